"""Numbers as people write them: decimal commas, thousands separators, signs and units."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from diflexo.files.names import quote, word_set

MISSING = word_set("- -- – — * ? na n/a n.a. #n/a nan null none nd dc n/e <na>") | {""}
"""What publishers and spreadsheets write for a missing value, in lower case."""

_UNIT = r"(?:[€$£¢%]|c€|EUR|USD|GBP|CHF|[kMGT]?Wh?|ct)(?: ?/ ?[kM]Wh)?"
_NUMBER = re.compile(
    rf"(?P<open>\()?(?P<sign>[-+]?) ?(?P<before>{_UNIT})? ?(?P<late_sign>-?)(?(before)(?:(?P=before) ?)?)"
    rf"(?P<last_sign>-?)(?P<digits>[\d.,' ]*\d[.,]?)(?P<exponent>e[-+]?\d{{1,3}})?(?P<trailing_sign>-?)"
    rf" ?(?P<after>{_UNIT})?(?(open)\))",
    re.IGNORECASE | re.ASCII,
)
_SIGNS = ("open", "sign", "late_sign", "last_sign", "trailing_sign")
_TYPOGRAPHY = str.maketrans("−–’", "--'")
_DIGITS = {
    mark: re.compile(rf"(?:\d*|[1-9]\d{{0,2}}([{group}' ])\d{{3}}(?:\1\d{{3}})*)(?:[{mark}]\d*)?")
    for mark, group in (".,", ",.")
}
_SPACES = " \u00a0\u202f"
_PLAIN = {
    mark: re.compile(
        rf"-?(?:\d{{1,20}}(?:[{mark}]\d+)?(?:[eE][-+]?\d\d?)?"
        rf"|[1-9]\d{{0,2}}(?:[{group}{_SPACES}]\d{{3}}){{1,5}}(?:[{mark}]\d+)?)",
        re.ASCII,
    )
    for mark, group in (".,", ",.")
}
# How many different numbers it takes to show a format, rather than one person's typing.
_HABIT = 3


@dataclass(frozen=True)
class _Written:
    by_mark: dict[str, float]
    """The value under each decimal mark that can read the text."""
    digits: str
    unit: str

    @property
    def ambiguous(self) -> bool:
        return len(set(self.by_mark.values())) > 1


@lru_cache(maxsize=65536)
def _take_apart(text: str) -> _Written | None:
    if len(text) > 60:
        return None
    parts = _NUMBER.fullmatch(unicodedata.normalize("NFKC", text).translate(_TYPOGRAPHY).strip())
    if not parts or len(signs := "".join(filter(None, parts.group(*_SIGNS)))) > 1:
        return None
    digits, exponent = parts["digits"].strip(), parts["exponent"] or ""
    by_mark = {}
    for mark, pattern in _DIGITS.items():
        match = pattern.fullmatch(digits)
        if match and not (match[1] and exponent):
            value = float(digits.replace(match[1] or " ", "").replace(mark, ".") + exponent)
            by_mark[mark] = -value if signs in ("-", "(") else value
    if not by_mark or not all(map(math.isfinite, by_mark.values())):
        return None
    before, after = parts["before"] or "", parts["after"] or ""
    return _Written(by_mark, digits, f"{before}/{after}" if before and after else before or after)


def is_number(text: str) -> bool:
    return _take_apart(text) is not None


def is_missing(text: str) -> bool:
    return text.strip().lower() in MISSING


def marks_shown(column: Iterable[str]) -> set[str]:
    """The decimal marks that the numbers of one column prove to be in use."""
    numbers = [number for text in set(column) if (number := _take_apart(text))]
    marks = {mark for number in numbers if len(number.by_mark) == 1 for mark in number.by_mark}
    # A format that writes 609 has no fixed decimals, so it would not keep the last zero of 73,240.
    short = [number for number in numbers if number.digits.isdigit() and 0 < int(number.digits) < 1000]
    padded = [number.digits[-4] for number in numbers if number.ambiguous and number.digits.endswith("0")]
    if not marks and min(len(short), len(padded)) >= _HABIT:
        return {"," if separator == "." else "." for separator in padded}
    return marks


def read_plain(column: list[str]) -> list[float] | None:
    """The quick way through a long column: its values, if all are bare numbers with one reading."""
    text = "\n".join(column)
    if text.count("\n") >= len(column):
        return None
    marks = [mark for mark, pattern in _PLAIN.items() if all(map(pattern.fullmatch, column))]
    if not marks or (len(marks) == 2 and ("." in text or "," in text)):
        return None
    table = str.maketrans(marks[0], ".", _SPACES + ".,".replace(marks[0], ""))
    return list(map(float, text.translate(table).split("\n")))


@dataclass(frozen=True)
class NumberStyle:
    """How to read 1,234 or 1.234 in one column. Every other number has a single reading."""

    mark: str | None
    """The decimal mark, or None if the file leaves it open."""
    groups_thousands: bool = True

    @classmethod
    def of(cls, column: list[str], delimiter: str | None, beside: Iterable[list[str]] = ()) -> "NumberStyle":
        """The style that a column shows, or else the columns `beside` it."""
        marks = marks_shown(column) or set().union(*map(marks_shown, beside))
        if not marks and delimiter == "," and not any("," in text and is_number(text) for text in column):
            marks = {"."}
        ungrouped = any(re.match(r"\s*[-+]?\d{4}", text) and is_number(text) for text in column)
        return cls(marks.pop() if len(marks) == 1 else None, not ungrouped)

    def read(self, text: str) -> tuple[float, str]:
        """The value of a cell and the unit written in it. A ValueError says why it has none."""
        number = _take_apart(text)
        if number is None:
            raise ValueError(f"{quote(text)} is not a number")
        if not number.ambiguous:
            return next(iter(number.by_mark.values())), number.unit
        if self.mark is None or (self.mark not in number.digits and not self.groups_thousands):
            small, large = sorted(number.by_mark.values(), key=abs)
            raise AmbiguousNumberError(f"{quote(text)} could mean {small:g} or {large:g}")
        return number.by_mark[self.mark], number.unit


class AmbiguousNumberError(ValueError):
    """The separator of a number may mark decimals or thousands."""
