"""The options of one reading of a source, and what the user is told about it."""

import logging
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypedDict

from diflexo.errors import InputError, suggest
from diflexo.scenario.series import known_timezone

log = logging.getLogger("diflexo")
_SCENARIO_KEYS = {"timezone": "file_timezone", "time_column": "columns.time"}
_CHOICES = {
    "date_order": ("day-first", "month-first"),
    "decimal": ("point", "comma"),
    "stamps": ("start", "end"),
}
# Where a command reads a second file, these options have a flag of their own for it.
_OF_ONE_FILE = ("column", "pumping_column", "unit", "sheet", "timezone", "time_column", "stamps")


class ReadOptions(TypedDict, total=False):
    """What settles a file that leaves something open. Each is also an option of the command line."""

    column: str | None
    unit: str | None
    timezone: str | None
    time_column: str | None
    date_order: str | None
    decimal: str | None
    sheet: str | None
    first_hour: str | None
    fill_gaps_hours: float
    stamps: str | None
    currency_rate: float | None
    pumping_column: str | None


@dataclass
class Reading:
    column: str | None = None
    unit: str | None = None
    timezone: str | None = None
    """The clock of stamps that state none, if the user named it."""
    local_timezone: str = "Europe/Paris"
    """The clock that is assumed, with a warning, if nobody names one."""
    time_column: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    first_hour: str | None = None
    fill_gaps_hours: float = 0
    stamps: str | None = None
    """Whether a stamp marks the start or the end of its step, if the user said."""
    currency_rate: float | None = None
    """The euros that one unit of the file's currency is worth."""
    pumping_column: str | None = None
    in_scenario: bool = False
    """Whether messages name scenario keys or command-line options."""
    flag_prefix: str = ""
    """Of the flags for a second file that a command reads."""
    quiet: bool = False
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> "Reading":
        for name in options.keys() - {*ReadOptions.__annotations__, "flag_prefix"}:
            raise InputError(f"unknown option '{name}'. {suggest(name, ReadOptions.__annotations__)}")
        return cls(**{name: value for name, value in options.items() if value is not None})

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if (value := getattr(self, name)) not in (None, *choices):
                raise InputError(f"{self.option(name, value)}: choose {' or '.join(choices)}.")
        if not 0 <= self.fill_gaps_hours < float("inf"):
            raise InputError(f"{self.option('fill_gaps_hours', self.fill_gaps_hours)}: give 0 or more hours.")
        rate = self.currency_rate
        if rate is not None and not (isinstance(rate, int | float) and 0 < rate < float("inf")):
            raise InputError(f"{self.option('currency_rate', rate)}: give a number above 0.")
        if self.timezone is not None:
            try:
                self.timezone = known_timezone(self.timezone)
            except ValueError as error:
                raise InputError(f"{self.option('timezone', self.timezone)}: {error}.") from None

    def option(self, name: str, value: object) -> str:
        """An option as the user would type it."""
        if self.in_scenario:
            return "--set " + shlex.quote(f"series.{_SCENARIO_KEYS.get(name, name)}={value}")
        prefix = self.flag_prefix if name in _OF_ONE_FILE else ""
        return f"--{prefix}{name.replace('_', '-')} {shlex.quote(str(value))}"

    def ask(self, doubt: str, name: str, answers: Sequence[object], or_others: bool = False) -> InputError:
        """The refusal of a reader that is unsure: its doubt, then the option with each likely answer."""
        options = [self.option(name, answer) for answer in list(dict.fromkeys(answers))[:4]]
        more = ", or another" if or_others or len(answers) > 4 else ""
        return InputError(f"{doubt}. Say which: {' or '.join(options)}{more}.")

    def tell(self, note: str, level: int = logging.INFO) -> None:
        if note not in self.notes:
            self.notes.append(note)
            if not self.quiet:
                log.log(level, "%s", note)

    def warn(self, note: str) -> None:
        self.tell(note, logging.WARNING)
