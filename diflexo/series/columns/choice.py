"""Which column holds a quantity: the one that the user names, or that the headers prove."""

import re

from diflexo.errors import InputError
from diflexo.files.names import fold, quote, quote_all, words
from diflexo.series.columns import vocabulary as v
from diflexo.series.columns.countries import countries_in, find_country
from diflexo.series.columns.units import find_unit, is_only_a_unit
from diflexo.series.contents import Column, Contents

_QUANTITIES = v.PRICE | v.DEMAND | v.WIND | v.SOLAR | v.INFLOW | v.EXPORTS | v.IMPORTS | v.FACTOR | v.CAPACITY
_QUANTITIES |= v.STORAGE | v.DISCHARGE | v.FORECAST | v.FUELS | v.OTHER_SERIES | v.PLANTS
# Some languages join their words, as in Erdgaspreis.
_NOT_THE_THING = re.compile("gas|gaz|kohle|forecast|prognos|previs|spread")


def bare(header: str) -> frozenset[str]:
    """The words of a header, less those of its unit."""
    return frozenset(words(header.replace("MW", "mw"))) - v.UNITS


def kind_of(header: str) -> str | None:
    unit = find_unit(header)
    return unit.kind if unit else None


def is_plain(header: str, names: frozenset[str]) -> bool:
    """Whether a header holds only `names`, a unit, a country, and words that do not narrow the meaning."""
    unitless = re.sub(r"[(\[][^()\[\]]*[)\]]", lambda m: "" if is_only_a_unit(m[0]) else m[0], header)
    return all(
        word.isdigit() or find_country(word) or kind_of(word) == "money"
        for word in bare(unitless) - names - v.NEUTRAL - v.SOURCES
    )


def is_forecast_or_fuel(header: str) -> bool:
    return bool(bare(header) & (v.FORECAST | v.FUELS) or _NOT_THE_THING.search(fold(header)))


def unnamed(headers: list[str], kinds: tuple[str, ...]) -> list[str]:
    """The headers that name no known quantity, and whose unit does not rule out one of `kinds`."""
    return [h for h in headers if kind_of(h) in (None, "unknown", *kinds) and not bare(h) & _QUANTITIES]


def choose(
    contents: Contents,
    claims: list[str],
    rivals: list[str],
    names: frozenset[str],
    quantity: str,
    option: str,
) -> str:
    """The column of a quantity, where the headers prove it. Otherwise the user is asked.

    `claims` are the headers that speak of the quantity, and `rivals` those that name none. The more a
    claim's words narrow it, the fewer rivals it can bear. A forecast or a fuel never wins.
    """
    real = [header for header in claims if not is_forecast_or_fuel(header)]
    if real and contents.are_copies(real):
        name = bare(real[0])
        plain_rivals = [header for header in rivals if is_plain(header, names)]
        if (
            (name <= names and (name or not plain_rivals))
            or (name & names and is_plain(real[0], names) and not plain_rivals)
            or (real == claims and not rivals)
        ):
            return real[0]
    candidates = list(dict.fromkeys([*real, *rivals, *claims]))
    if len(candidates) == len(claims) == 1:
        raise _ask(contents, candidates, f"{quote(claims[0])} may not be the {quantity}", option)
    if claims:
        raise _ask(contents, candidates, _several(candidates, f"could be the {quantity}"), option)
    cause = _several(contents.headers, f"hold numbers, and none says that it is the {quantity}")
    raise _ask(contents, candidates or contents.headers, cause, option)


def only(contents: Contents, headers: list[str], claim: str, option: str) -> str:
    if len(headers) > 1:
        raise _ask(contents, headers, _several(headers, claim), option)
    return headers[0]


def _several(headers: list[str], claim: str) -> str:
    return f"{len(headers)} columns {claim}: {quote_all(headers)}"


def _ask(contents: Contents, headers: list[str], cause: str, option: str) -> InputError:
    return contents.reading.ask(f"{contents.name}: {cause}", option, headers)


def find_named(contents: Contents, name: str, option: str, among: list[str] | None = None) -> str:
    """The header that is `name`, or else the one that holds its words or names its country."""
    country = find_country(name) if len(words(name)) == 1 and name.isalpha() else None
    tests = (
        lambda header: header == name,
        lambda header: fold(header) == fold(name),
        lambda header: bare(header) == bare(name) != frozenset(),
        lambda header: country is not None and country.code in countries_in(header),
        lambda header: set(words(header)) >= set(words(name)) != set(),
    )
    for test in tests:
        if found := list(filter(test, contents.headers)):
            fitting = [header for header in found if header in (among or ())]
            return only(contents, fitting or found, f"match {quote(name)}", option)
    raise InputError(
        f"{contents.name}: no column of numbers is called {quote(name)}. "
        f"It has {quote_all(contents.headers)}."
    )


def require_kind(column: Column, kinds: tuple[str, ...], wanted: str, hint: str) -> None:
    if column.unit and column.unit.kind not in kinds:
        raise InputError(f"{column.subject} is in {column.unit.name}, which is no unit of {wanted}. {hint}")
