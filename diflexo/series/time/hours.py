"""The hour in a column of its own: a time of day, or the number of a period."""

import re

import numpy as np

from diflexo.errors import InputError
from diflexo.files.names import fold, quote, word_set, words
from diflexo.series.columns.units import find_unit
from diflexo.series.reading import Reading
from diflexo.series.table import Table
from diflexo.series.time.stamps import DAY, HOUR, Stamps, is_time_of_day, read_times_of_day

HOUR_WORDS = word_set(
    """hour hours heure heures h hr he stunde hora ora period periode periodo time uhrzeit zeit
    interval quarter godzina hodina uur"""
)
DATE_WORDS = word_set("time date datetime timestamp datum unix epoch utc horodate horodatage fecha")
DATE_PARTS = {
    "year": word_set("year annee an jahr ano"),
    "month": word_set("month mois monat mes"),
    "day": word_set("day jour tag dia"),
    "minute": word_set("minute minutes"),
}
_CALENDAR = HOUR_WORDS.union(DATE_WORDS, *DATE_PARTS.values(), word_set("t step week weekday"))
_END = word_set("end ending fin bis ende to until he tot eind einde hasta")
_START = word_set("start starting from begin beginning debut von beginn van desde inicio")
TIME_VOCABULARY = _CALENDAR | _END | _START
TIME_VOCABULARY |= word_set(
    """of de du la local locale lokal lokalzeit ortszeit cet cest number no n seconds s ms
    delivery livraison settlement"""
)
_NUMBERED = re.compile(r"(?:h|he|hour|heure)? ?(\d{1,3})(?:[.,]0+)? ?[ab*]?", re.IGNORECASE)
_STEPS = (HOUR, HOUR // 2, HOUR // 4, HOUR // 6, HOUR // 12)


def names_only_time(header: str) -> bool:
    name = set(words(header))
    return bool(name & _CALENDAR) and name <= TIME_VOCABULARY


def edge_named(header: str) -> str | None:
    """The end of each step that a header says it gives: "start", "end" or None."""
    joined = re.findall(r"(start|end)(?:time|date)\b|(?:hour|period|interval)(start|end)", fold(header))
    name = set(words(header)).union(*joined)
    return "start" if name & _START else "end" if name & _END else None


def hour_columns(table: Table, date_header: str) -> list[str]:
    """The column of hours, then any that count finer periods."""

    def holds_hours(header: str) -> bool:
        cells = table.sample(header)
        named = bool(HOUR_WORDS & set(words(header))) and not find_unit(header)
        if not cells or header == date_header:
            return False
        if named and _NUMBERED.fullmatch(cells[0]):
            return True
        return is_time_of_day(cells[0]) and (named or bool(re.search("[:hH]", cells[0])))

    def doubt(header: str) -> tuple[bool, bool]:
        is_clock = ":" in table.sample(header)[0]
        return not (is_clock or names_only_time(header)), edge_named(header) == "end"

    found = sorted(filter(holds_hours, table.columns), key=doubt)
    return found[:1] + list(filter(names_only_time, found[1:]))


def with_hours(days: Stamps, table: Table, headers: list[str], reading: Reading) -> tuple[Stamps, str]:
    """The stamps of these days and hours, and the header that says most about them."""
    texts = table.texts(headers[0])
    for row in [row for row, text in enumerate(texts) if not text.strip()][:1]:
        raise InputError(f"{table.place(row)}: the hour is missing.")
    counters = {h: numbers for h in headers if (numbers := _numbers(table, h)) is not None}
    if headers[0] not in counters:
        if any(len(text) > 2 and text.isdigit() for text in set(texts)):
            texts = [text.strip().zfill(4) for text in texts]
        return read_times_of_day(days.midnight, texts, table.place), headers[0]
    header = max(counters, key=lambda each: counters[each].max())
    numbers, within = counters.pop(header), None
    counters = {name: other for name, other in counters.items() if other.max() > 1}
    for other in counters.values():
        if other.max() in (2, 4, 6, 12) and _distinct(numbers, other) > _distinct(numbers):
            within = other
    if counters and within is None:
        # Periods of the day, beside the hours that they fall in.
        per_hour = np.ceil(_distinct(numbers) / _distinct(next(iter(counters.values()))))
        step = np.full(len(numbers), HOUR / per_hour)
    else:
        step = _period_lengths(days.midnight, numbers, table, header)
    first = _first_number(numbers, table, header, reading)
    time_of_day = (numbers - first) * step
    if within is not None:
        parts = _distinct(within)
        time_of_day = time_of_day + (within - min(within.min(), 1)) * step / parts
    for row in np.flatnonzero(time_of_day >= DAY + HOUR)[:1]:
        raise InputError(f"{table.place(row)}: a day has no hour {quote(table.texts(header)[row])}.")
    if first:
        reading.tell(f"{table.name}: {quote(header)} counts from 1, so 1 starts at midnight.")
    offset = np.full(len(numbers), np.nan)
    return Stamps(days.midnight, time_of_day, offset, counted=True, are_starts=bool(first)), header


def _numbers(table: Table, header: str) -> np.ndarray | None:
    """The numbers of a column's periods. None for anything else, such as 0, 100, 200 for the hours."""
    texts = table.texts(header)
    numbered = {text: _NUMBERED.fullmatch(text.strip()) for text in set(texts)}
    numbers = {text: int(parts[1]) for text, parts in numbered.items() if parts}
    highest = max(numbers.values(), default=0)
    if len(numbers) < len(numbered) or (highest >= 100 and len(numbers) < highest / 2):
        return None
    return np.array([numbers[text] for text in texts])


def _distinct(*columns: np.ndarray) -> int:
    return np.unique(np.array(columns), axis=1).shape[1]


def _period_lengths(midnight: np.ndarray, numbers: np.ndarray, table: Table, header: str) -> np.ndarray:
    """The length of each period, which the number of them in a day gives."""
    # One stray 26 among hours is a mistake, not a file of half-hours.
    if _distinct(numbers) <= 30:
        return np.full(len(numbers), HOUR)
    step = next(
        (step for step in _STEPS if DAY - HOUR <= (numbers.max() + 1) * step <= DAY + HOUR + step), None
    )
    if step is None:
        raise InputError(
            f"{table.name}: {quote(header)} counts up to {numbers.max()}, which makes no whole day of hours, "
            "half-hours or quarter-hours. Give at least one whole day."
        )
    # Markets have moved from hours to quarter-hours, and their files go on counting from 1.
    hourly = midnight < midnight[numbers > 25].min()
    return np.where(hourly & (numbers[hourly].min(initial=2) <= 1), HOUR, step)


def _first_number(numbers: np.ndarray, table: Table, header: str, reading: Reading) -> int:
    """The number of the period that starts at midnight."""
    if numbers.min() == 0:
        return 0
    if numbers.max() >= 24:
        return 1
    if edge := reading.stamps or edge_named(header):
        return int(edge == "end")
    if numbers.min() == 1:
        return 1
    cause = f"{table.name}: hour {numbers[0]} of {quote(header)} may start or end at {numbers[0]}:00"
    raise reading.ask(cause, "stamps", ["start", "end"])
