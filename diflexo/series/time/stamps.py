"""Dates and times of day, as people write them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property, lru_cache

import numpy as np

from diflexo.errors import InputError
from diflexo.files.names import fold, quote
from diflexo.series.reading import Reading

DAY = 86400
HOUR = 3600
FIRST_YEAR, LAST_YEAR = 1900, 2200

_MONTH_NAMES = (
    "january janvier januar|february fevrier februar|march mars marz|april avril|may mai|june juin juni|"
    "july juillet juli|august aout|september septembre|october octobre oktober|november novembre|"
    "december decembre dezember"
)
_MONTHS = _MONTH_NAMES.split("|")
_WORD = r"[^\W\d_]{3,9}\.?"
_STAMP = re.compile(
    r"[\s'=\"]*(?:[^\W\d_]{2,10}\.?,? )??("
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.] ?\d\d?[-/.] ?(?:\d{4}|\d\d)(?!\d)"
    r"|(?:19|20)\d\d[01]\d[0-3]\d(?![.,]\d)"
    rf"|\d\d?(?:er|st|nd|rd|th|\.)?[-/ ]?{_WORD}[-/ ,]*(?:\d{{4}}|\d\d)(?![\d:])"
    rf"|{_WORD} \d\d?(?:st|nd|rd|th)?,? \d{{4}}"
    r")(.*?)( [-–] \d\d?[./]\d\d?[./].*| ?[-–/] ?\d{4}-\d\d-.*)?",
    re.DOTALL,
)
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "mez": 1, "cest": 2, "mesz": 2}
_ZONES |= {"eet": 2, "eest": 3, "edt": -4, "est": -5, "cdt": -5, "mdt": -6, "pdt": -7, "pst": -8}
_ZONES |= {"aest": 10, "aedt": 11}
# A clock named as CET/CEST or Europe/Paris gives no offset. It is read with the header.
_CLOCK_NAME = re.compile(r" \(?[a-z]{3,}/[a-z_]{3,}\)?$")
_CLOCK = re.compile(
    r"(?:(?:[t_:,-]|à|at|um) ?)?(?:(?P<hour>\d\d?)(?:[ab](?=:))?"
    r"(?: ?[:h.] ?(?P<minute>\d\d)?(?:[:.](?P<second>\d\d(?:[.,]\d+)?))?)?"
    r"|(?P<packed>\d{4}|\d{6})) ?(?:(?P<half>[ap])\.?m\.?|uhr)?"
    rf" ?\(?(?P<zone>{'|'.join(_ZONES)})?\)?"
    r"(?: ?(?P<sign>[-+–]) ?(?P<shift>\d\d?)(?:[:h]?(?P<shift_minutes>\d\d))?(?::00|h)?)?"
    r"(?: ?\(\w+\)| utc|\[\S+\])?"
)


@dataclass(frozen=True)
class Stamps:
    """What a column of stamps says, one entry a row, in seconds."""

    midnight: np.ndarray
    """From 1970 to the start of the day, on the clock that the stamp uses."""
    time_of_day: np.ndarray
    offset: np.ndarray
    """How far that clock is ahead of UTC; NaN where the stamp does not say."""
    counted: bool = False
    """The times of day come from numbered periods, which may count straight through a change of clock."""
    are_starts: bool = False
    """The cells leave no doubt of it: they are intervals, or periods numbered from 1."""

    @cached_property
    def wall(self) -> np.ndarray:
        """What the clock shows, from 1970. Spreadsheets can turn 01:00 into 00:59:59, which is put right."""
        wall = self.midnight + self.time_of_day
        minutes = (wall / 60).round() * 60
        return np.where(np.abs(wall - minutes) <= 1, minutes, wall.round())

    def in_own_days(self) -> "Stamps":
        """The same stamps, with a time before midnight given to the day before."""
        back = DAY * (self.time_of_day < -1)
        return replace(self, midnight=self.midnight - back, time_of_day=self.time_of_day + back)


@lru_cache(maxsize=4096)
def is_stamp(text: str) -> bool:
    parts = _STAMP.fullmatch(text[:100])
    return bool(parts and _numbers_of(parts[1]) and (not _tidy(parts[2]) or is_time_of_day(parts[2])))


def is_time_of_day(text: str) -> bool:
    return bool(_CLOCK.fullmatch(_tidy(text)))


def _tidy(text: str) -> str:
    return _CLOCK_NAME.sub("", " ".join(text[:100].lower().replace('"', "").split()))


def _numbers_of(text: str) -> tuple[int, int, int, bool] | None:
    """Year, month and day, and whether month and day may be the other way round."""
    digits = re.findall(r"\d+", text)
    if name := re.search(_WORD, re.sub(r"(?<=\d)(st|nd|rd|th|er)\b", "", text)):
        start = fold(name[0])
        months = [n for n, names in enumerate(_MONTHS, 1) if any(w.startswith(start) for w in names.split())]
        if len(months) != 1 or len(digits) != 2:
            return None
        year, month, day, swappable = int(digits[1]), months[0], int(digits[0]), False
    elif len(digits) == 1:
        year, month, day, swappable = int(text[:4]), int(text[4:6]), int(text[6:]), False
    elif len(digits[0]) == 4:
        year, month, day, swappable = int(digits[0]), int(digits[1]), int(digits[2]), False
    else:
        year, month, day, swappable = int(digits[2]), int(digits[1]), int(digits[0]), True
    return year + (0 if year > 99 else 2000 if year < 70 else 1900), month, day, swappable


def _midnights(texts: list[str], month_first: bool) -> np.ndarray:
    """NaN marks a date that does not exist."""
    seconds = np.full(len(texts), np.nan)
    for index, text in enumerate(texts):
        year, month, day, swappable = _numbers_of(text) or (0, 0, 0, False)
        try:
            found = date(year, day, month) if swappable and month_first else date(year, month, day)
        except ValueError:
            continue
        if FIRST_YEAR <= year <= LAST_YEAR:
            seconds[index] = (found - date(1970, 1, 1)).days * DAY
    return seconds


def _read_dates(
    texts: list[str], usual: str | None, place: Callable[[int], str], reading: Reading
) -> np.ndarray:
    day_first, month_first = _midnights(texts, False), _midnights(texts, True)
    if reading.date_order:
        return month_first if reading.date_order == "month-first" else day_first
    if np.isnan(day_first).any() or np.isnan(month_first).any():
        return min(day_first, month_first, key=lambda seconds: np.isnan(seconds).sum())
    differing = np.flatnonzero(day_first != month_first)
    # Nobody who writes dates with dots puts the month first.
    if not differing.size or "." in texts[differing[0]]:
        return day_first
    doubt = f"{place(differing[0])}: {quote(texts[differing[0]])} may put the day or the month first"
    orders = {"day-first": day_first, "month-first": month_first}
    unbroken = [name for name, days in orders.items() if (np.diff(np.unique(days)) == DAY).all()]
    if usual and (usual in unbroken or not unbroken):
        return orders[usual]
    if len(unbroken) != 1:
        raise reading.ask(doubt, "date_order", list(orders))
    reading.warn(
        f"{doubt}. Read as {unbroken[0]}, the only order in which the days follow each other; "
        f"{reading.option('date_order', unbroken[0])} confirms it."
    )
    return orders[unbroken[0]]


def _distinct(texts: Sequence[str]) -> tuple[list[str], np.ndarray]:
    """A long series has few different dates and times of day, so each is parsed once."""
    codes: dict[str, int] = {}
    of_row = np.array([codes.setdefault(text, len(codes)) for text in texts])
    return list(codes), of_row


def _read_clock(text: str) -> tuple[float, float, float]:
    """The time of day, the offset of a named zone, and the signed time that follows. NaN if absent."""
    parts = _CLOCK.fullmatch(_tidy(text) or "0")
    if not parts:
        return np.nan, np.nan, np.nan
    packed = parts["packed"] or ""
    hour, minute = int(parts["hour"] or packed[:2]), int(parts["minute"] or packed[2:4] or 0)
    second = float((parts["second"] or packed[4:] or "0").replace(",", "."))
    if parts["half"]:
        hour = hour % 12 + 12 * (parts["half"] == "p") if hour <= 12 else 99
    seconds = hour * HOUR + minute * 60 + second
    shift = int(parts["shift"]) * HOUR + int(parts["shift_minutes"] or 0) * 60 if parts["sign"] else np.nan
    return (
        seconds if minute < 60 and second <= 60 and seconds <= DAY + HOUR else np.nan,
        _ZONES.get(parts["zone"], np.nan) * HOUR,
        shift if parts["sign"] == "+" else -shift,
    )


def read_times_of_day(midnight: np.ndarray, texts: Sequence[str], place: Callable[[int], str]) -> Stamps:
    """The stamps of these days at these times. Of an interval, the start counts."""
    distinct, of_row = _distinct(texts)
    seconds, zone, shift = np.array([_read_clock(text) for text in distinct]).T
    # 04:00-05:00 is an hour in Paris but an instant in New York; only an end moves with its start.
    short = ((-shift - seconds) % DAY <= 2 * HOUR) & np.signbit(shift)
    moves_along = 1 < len(np.unique(shift)) > 0.8 * len(np.unique(seconds))
    if are_intervals := any(" - " in text for text in distinct) or bool(moves_along and short.mean() > 0.5):
        shift[:] = np.nan
    for row in np.flatnonzero((np.isnan(seconds) | (np.abs(shift) > 14 * HOUR))[of_row])[:1]:
        raise InputError(f"{place(row)}: {quote(texts[row])} is not a time of day.")
    offset = np.where(np.isnan(shift), zone, shift)
    return Stamps(midnight, seconds[of_row], offset[of_row], are_starts=are_intervals)


def read_stamps(
    texts: Sequence[str], usual: str | None, place: Callable[[int], str], reading: Reading
) -> Stamps:
    """Read dates, each with or without a time of day. `usual` is the date order of their publisher."""
    dates, rests = [], []
    for row, parts in enumerate(map(_STAMP.fullmatch, texts)):
        if parts is None:
            cause = f"{quote(texts[row])} is not a date" if texts[row].strip() else "the date is missing"
            raise InputError(f"{place(row)}: {cause}.")
        dates.append(parts[1])
        rests.append(parts[2])
    distinct, of_row = _distinct(dates)
    midnight = _read_dates(distinct, usual, lambda index: place(dates.index(distinct[index])), reading)[
        of_row
    ]
    for row in np.flatnonzero(np.isnan(midnight))[:1]:
        raise InputError(
            f"{place(row)}: {quote(dates[row])} is not a date from {FIRST_YEAR} to {LAST_YEAR}, "
            f"read in the order {reading.date_order or 'of the other rows'}."
        )
    stamps = read_times_of_day(midnight, rests, place)
    return replace(stamps, are_starts=True) if parts and parts[3] else stamps
