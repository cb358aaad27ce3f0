"""The time zone that a header, a cell or a title names."""

import re
from dataclasses import dataclass

from diflexo.files.names import fold, word_set, words
from diflexo.scenario.series import known_timezone
from diflexo.series.columns.countries import COUNTRIES, countries_in
from diflexo.series.time.hours import TIME_VOCABULARY

WINTER_TIME = {"CET": "Etc/GMT-1", "EET": "Etc/GMT-2", "WET": "UTC"}

_WRITTEN_OUT = re.compile(
    r"(?<![a-z])(?:(?:europe|america|asia|africa|australia|atlantic|pacific)/[a-z_]+"
    r"|(?:utc|gmt) ?[-+] ?\d\d?(?::?\d\d)?)",
    re.IGNORECASE,
)
_NAMES = {
    "UTC": r"(?:utc|gmt)(?:time|date|hour)\w*|\w*(?:utc|gmt)|t u|zulu|"
    "universal time|temps universel|heure universelle|weltzeit|(?:heures?|en) tu",
    "CET": "cet|cest|mez|mesz|central european|heure francaise",
    "EET": "eet|eest|eastern european",
    "WET": "western european",
    "Europe/London": "bst",
}
# In a sentence these are ordinary words, unless they are in capitals.
_SHORT_NAMES = {"wet": "WET", "tu": "UTC", "ut": "UTC", "z": "UTC"}
# Each stands for several clocks, or is used both with and without summer time.
_DOUBTFUL_NAMES = word_set(
    """est edt ept cst cdt cpt mst mdt mpt pst pdt ppt ast adt hst ist jst kst sgt msk brt lst
    aest aedt awst nzst nzdt"""
)
_DOUBTFUL = re.compile(
    r"\b(?:(?:standard|winter|solar|nem|eastern|central|mountain|pacific|prevailing) time|heure d hiver"
    r"|heure solaire|normalzeit|winterzeit|(?:no|without) (?:dst|daylight|summer)|ohne sommerzeit)\b"
)
_SPEAKS_OF_CLOCK = re.compile(
    r"\b(?:time ?zone|fuseau(?: horaire)?|zeitzone|(?:times|timestamps|hours) (?:are )?in"
    r"|times(?:tamps)?(?= .* time$)(?: are)?) (.+)"
)
_DATE_FORMAT = re.compile(r"(?:([ymdhsjat])\1++)+|[ymdhsjt]|\d+|iso\d*|min")
_ABOUT_THE_FILE = word_set(
    """generated exported created updated downloaded retrieved published printed extracted
    extrait exporte genere"""
)
_CITIES = {fold(country.timezone.partition("/")[2]): country for country in COUNTRIES.values()}


@dataclass(frozen=True)
class NamedClock:
    zone: str | None = None
    firm: bool = True
    """False for a place or a fixed offset, which people write loosely. The user's word then wins."""
    doubt: str | None = None
    """Text that speaks of a clock, and does not settle which."""

    def __bool__(self) -> bool:
        return bool(self.zone or self.doubt)


def clock_in_header(header: str) -> NamedClock:
    """All the words of a time column's header are about time, so a place or a bracket names its clock."""
    if named := _clock_in(header, set(words(header)) - {"est"} | _capitals(header)):
        return named
    bracketed = re.findall(r"[(\[]([^()\[\]]+)[)\]]", header)
    spelt = header.lower() if header.isupper() and not bracketed else header
    places = {COUNTRIES[code].timezone for code in countries_in(spelt) if code != "PT" or "PT" not in header}
    places |= {_CITIES[word].timezone for word in words(header) if word in _CITIES}
    if (last := "".join(words(header)[1:][-1:]).upper()) in COUNTRIES.keys() - {"AT", "DE", "NO", "PT"}:
        places.add(COUNTRIES[last].timezone)
    if len(places) == 1:
        return NamedClock(places.pop(), firm=False)
    unread = [word for text in bracketed for word in words(text) if word not in TIME_VOCABULARY]
    # Most clocks are abbreviated in capitals that end in T.
    abbreviated = not header.isupper() and any(
        name.endswith("t") for name in _capitals(header) - TIME_VOCABULARY - {"dt"}
    )
    offset = re.search(r"(?<!\w)[-+]\d\d?:?\d\d\b", header)
    if (
        abbreviated
        or offset
        or words(header)[-1:] == ("est",)
        or not all(map(_DATE_FORMAT.fullmatch, unread))
    ):
        return NamedClock(doubt=header)
    return NamedClock()


def clock_in_title(title: str, header: str) -> NamedClock:
    """The clock that the text around a table gives to the column `header`, or else to the whole."""
    lines = [
        line for line in title.split("\n") if not _ABOUT_THE_FILE & set(words(line)) or "time" in line.lower()
    ]
    phrases = [p for p in re.split(r"[,;\n]", "\n".join(lines)) if not _ABOUT_THE_FILE & set(words(p))]
    own = [phrase for phrase in phrases if header and re.search(rf"(?<!\w){re.escape(header)}\b", phrase)]
    for text in ("\n".join(own), "\n".join(phrases)):
        if named := _clock_in(text, _capitals(text) - {"tu", "ut", "z"}):
            return named
        for place in re.findall(r"(\w+) (?:local )?time\b|\bheure de (\w+)", fold(text)):
            if (named := clock_in_header("".join(place))).zone and not named.firm:
                return named
    for phrase in phrases:
        said = _SPEAKS_OF_CLOCK.search(fold(phrase))
        if said and not set(said[1].split()) <= TIME_VOCABULARY | {"the", "in", "is"}:
            named = clock_in_header(f"({said[1]})")
            return NamedClock(named.zone, firm=False) if named.zone else NamedClock(doubt=phrase)
    return NamedClock()


def _capitals(text: str) -> set[str]:
    return {word.lower() for word in re.findall(r"(?<![A-Z])[A-Z]{1,4}(?![A-Za-z])", text)}


def _clock_in(text: str, abbreviations: set[str]) -> NamedClock:
    zones, rest = set(), fold(_WRITTEN_OUT.sub(" ", text))
    for name in _WRITTEN_OUT.findall(text):
        try:
            zones.add(known_timezone(name.replace(" ", "")))
        except ValueError:
            return NamedClock(doubt=name)
    cities = {zone for zone in zones if not zone.startswith("Etc/")}
    zones |= {zone for zone, names in _NAMES.items() if re.search(rf"\b(?:{names})\b", rest)}
    zones |= {_SHORT_NAMES[word] for word in abbreviations & _SHORT_NAMES.keys()}
    if "Europe/London" in zones and "utc" not in rest:
        zones.discard("UTC")  # GMT/BST
    doubtful = abbreviations & _DOUBTFUL_NAMES or (zones != {"UTC"} and _DOUBTFUL.search(rest))
    if (doubtful and not cities) or ("UTC" in zones and len(zones) > 1):
        return NamedClock(doubt=text)
    # "CET (UTC+1)" and "Europe/Paris (CET)" explain a clock rather than name two.
    family = cities or {zone for zone in zones if not zone.startswith("Etc/")} or zones
    if len(family) != 1:
        return NamedClock(doubt=text if family else None)
    zone = family.pop()
    return NamedClock(zone, firm=not zone.startswith("Etc/"))
