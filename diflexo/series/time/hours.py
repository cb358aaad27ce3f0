"""The hour in a column of its own: a time of day, or a number that counts from 0 or from 1."""

import re
from dataclasses import replace

import numpy as np

from diflexo.errors import InputError
from diflexo.files.names import quote, words
from diflexo.series.columns.units import find_unit
from diflexo.series.reading import Reading
from diflexo.series.table import Table
from diflexo.series.time.stamps import DAY, HOUR, Stamps, is_time_of_day, read_times_of_day

HOUR_WORDS = {
    "hour",
    "hours",
    "heure",
    "heures",
    "h",
    "hr",
    "he",
    "stunde",
    "hora",
    "ora",
    "period",
    "periode",
}
HOUR_WORDS |= {"periodo", "time", "uhrzeit", "zeit", "interval", "quarter", "godzina", "hodina", "uur"}
END_WORDS = {"end", "ending", "fin", "bis", "ende", "to", "until", "he"}
_NUMBERED = re.compile(r"(?:h|he|hour|heure)? ?(\d{1,3})(?:[.,]0+)? ?[ab*]?", re.IGNORECASE)


def marks_the_end(header: str) -> bool:
    return bool(END_WORDS & set(words(header))) and not {"from", "start", "debut", "von"} & set(words(header))


def hour_column(table: Table, date_header: str) -> str | None:
    def holds_hours(header: str) -> bool:
        cells = table.sample(header)
        named = bool(HOUR_WORDS & set(words(header))) and not find_unit(header)
        if not cells or header == date_header:
            return False
        if named and _NUMBERED.fullmatch(cells[0]):
            return True
        return is_time_of_day(cells[0]) and (named or bool(re.search("[:hH]", cells[0])))

    return min(filter(holds_hours, table.columns), key=marks_the_end, default=None)


def with_hours(days: Stamps, table: Table, header: str, reading: Reading) -> Stamps:
    texts = table.texts(header)
    for row in [row for row, text in enumerate(texts) if not text.strip()][:1]:
        raise InputError(f"{table.place(row)}: the hour is missing.")
    numbered = {text: _NUMBERED.fullmatch(text.strip()) for text in set(texts)}
    numbers = {text: int(parts[1]) for text, parts in numbered.items() if parts}
    if len(numbers) < len(numbered) or max(numbers.values()) > 100:
        padded = [f"{numbers[text]:04}" for text in texts] if len(numbers) == len(numbered) else texts
        if any(len(text) == 4 and text.isdigit() for text in numbered):
            padded = [text.strip().zfill(4) for text in texts]
        return ending_at_24(Stamps(days.midnight, *read_times_of_day(padded, table.place)), table, reading)
    first, highest = min(min(numbers.values()), 1), max(numbers.values())
    # One stray 26 among hours is a mistake, not a file of half-hours.
    step = HOUR if len(set(numbers.values())) <= 30 else HOUR // 2 if highest <= 50 else HOUR // 4
    time_of_day = (np.array([numbers[text] for text in texts]) - first) * step
    for row in np.flatnonzero(time_of_day >= DAY + HOUR)[:1]:
        raise InputError(f"{table.place(row)}: a day has no hour {quote(texts[row])}.")
    if first:
        reading.tell(
            f"{table.name}: {quote(header)} counts from 1, so 1 is the {step // 60} minutes from midnight."
        )
    return Stamps(days.midnight, time_of_day, np.full(len(texts), np.nan), counted=True)


def ending_at_24(stamps: Stamps, table: Table, reading: Reading) -> Stamps:
    """Days that run from 01:00 to 24:00 are stamped at the end of each step."""
    step = stamps.time_of_day.min()
    if step == 0 or stamps.time_of_day.max() < DAY:
        return stamps
    reading.tell(f"{table.name}: days end at 24:00, so each stamp is taken as the end of its step.")
    return replace(stamps, time_of_day=stamps.time_of_day - step, counted=True)
