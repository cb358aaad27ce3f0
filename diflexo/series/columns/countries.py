"""The names and clocks of European countries, to find one among the columns of a file."""

import re
from dataclasses import dataclass

from diflexo.files.names import fold

# ISO codes; the city of its clock; names in English, French, German and some of its own.
_TABLE = """
AT AUT Vienna austria autriche osterreich | BE BEL Brussels belgium belgique belgien
BG BGR Sofia bulgaria bulgarie bulgarien | CH CHE Zurich switzerland suisse schweiz
CZ CZE Prague czechia czech tchequie tschechien | DE DEU Berlin germany allemagne deutschland
DK DNK Copenhagen denmark danemark | EE EST Tallinn estonia estonie estland
ES ESP Madrid spain espagne spanien espana espanol | FI FIN Helsinki finland finlande finnland
FR FRA Paris france frankreich | GB GBR London uk britain kingdom royaume grossbritannien
GR GRC Athens greece grece griechenland | HR HRV Zagreb croatia croatie kroatien
HU HUN Budapest hungary hongrie ungarn | IE IRL Dublin ireland irlande irland
IT ITA Rome italy italie italien italia | LT LTU Vilnius lithuania lituanie litauen
LU LUX Luxembourg luxembourg luxemburg | LV LVA Riga latvia lettonie lettland
ME MNE Podgorica montenegro | NL NLD Amsterdam netherlands niederlande
NO NOR Oslo norway norvege norwegen | PL POL Warsaw poland pologne polen
PT PRT Lisbon portugal portugues | RO ROU Bucharest romania roumanie rumanien
RS SRB Belgrade serbia serbie serbien | SE SWE Stockholm sweden suede schweden
SI SVN Ljubljana slovenia slovenie slowenien | SK SVK Bratislava slovakia slovaquie slowakei
"""


@dataclass(frozen=True)
class Country:
    code: str
    timezone: str
    names: tuple[str, ...]


def _parse(entry: str) -> Country:
    code, long_code, city, *names = entry.split()
    return Country(code, f"Europe/{city}", (*names, long_code.lower()))


COUNTRIES = {country.code: country for country in map(_parse, re.split(r"[|\n]", _TABLE.strip()))}


def find_country(name: str) -> Country | None:
    """The country that a code, a name or a bidding zone such as `BZN|DK1` stands for."""
    name = name.rpartition("|")[2].strip()
    code = re.fullmatch(r"([A-Za-z]{2})(\d.*|[-(].*)?", name)
    named = (country for country in COUNTRIES.values() if fold(name) in country.names)
    return COUNTRIES.get(code[1].upper()) if code else next(named, None)


def countries_in(header: str) -> set[str]:
    """The codes of the countries that a header names. `de` and `at` are words too, so case counts."""
    codes = set(re.findall(r"(?<![A-Za-z])[A-Z]{2}(?![A-Za-z])", header))
    if header.isupper() and " " in header:
        codes -= {"DE", "AT"}
    first = re.match(r"([a-z]{2})_", header)
    codes |= {first[1].upper()} if first else set()
    return codes & COUNTRIES.keys() | countries_spelt_in(header)


def countries_spelt_in(text: str) -> set[str]:
    """The codes of the countries whose names stand in full in a text."""
    named = set(fold(text).split())
    return {code for code, country in COUNTRIES.items() if named & set(country.names[:-1])}
