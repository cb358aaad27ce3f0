"""The `series` section of a scenario: where demand and weather come from, and how to read them."""

import re
from functools import cache
from typing import Annotated, Literal, Self
from zoneinfo import available_timezones

from pydantic import AfterValidator, Field, model_validator

from diflexo.errors import suggest
from diflexo.scenario.section import Amount, Positive, Section


@cache
def _zones() -> dict[str, str]:
    return {zone.lower(): zone for zone in available_timezones()}


def known_timezone(name: str) -> str:
    """The name of a time zone as the IANA database spells it."""
    if name in ("UTC", "Europe/Paris"):  # Listing every zone takes a while.
        return name
    if fixed := re.fullmatch(r"(?:UTC|GMT) ?([-+])0?(\d|1[0-2])(?::00)?", name, re.IGNORECASE):
        # The database counts these offsets westwards.
        return f"Etc/GMT{'-' if fixed[1] == '+' else '+'}{fixed[2]}"
    zones = _zones()
    if name.lower() in zones:
        return zones[name.lower()]
    hint = suggest(name, zones)
    nearest = zones.get(hint.split("'")[1], "") if hint.startswith("Did") else "Europe/Paris"
    raise ValueError(f"unknown time zone '{name}'. Use a name such as '{nearest}' or 'UTC'")


Timezone = Annotated[str, AfterValidator(known_timezone)]
Year = Annotated[int, Field(ge=1900, le=2200)]
Names = Annotated[list[str], Field(min_length=1)]
SignedTwh = Annotated[float, Field(ge=-1e6, le=1e6)]


class Derived(Section):
    """A series in MW that is made from observed columns, by the steps below in their order."""

    sum: Names
    """The headers of the columns to add up, or the names of series derived above this one."""
    zone: str | None = None
    """Borrow the columns from this zone's file in the same folder."""
    year: Year | None = None
    """Borrow the columns from this year's file, moved by whole weeks so that weekdays match."""
    annual_twh: Positive | None = None
    """Scale to this yearly total."""
    take: Literal["highest", "lowest", "mean"] | None = None
    """Replace each value by the highest, the lowest or the mean of those nearby."""
    within_hours: Annotated[float, Field(gt=0, le=8784)] | None = None
    """How far nearby reaches, before and after."""
    mean_cf: Annotated[float, Field(gt=0, lt=1)] | None = None
    """Make it a profile with this yearly mean, as for newer turbines. It is scaled, and cut off at 1."""

    @model_validator(mode="after")
    def _nearby_has_a_reach(self) -> Self:
        if (self.take is None) != (self.within_hours is None):
            raise ValueError("give take and within_hours together")
        return self


class YearlyBalance(Section):
    """Two constants that correct demand: for unreported output, and for trade with zones left out."""

    output: Names
    """The columns and derived series that hold the observed output of the zone's technologies."""
    net_exports_twh: SignedTwh
    """The year's published exports less imports, over every border."""
    outside_exports_twh: SignedTwh = 0
    """The part of them that goes to zones which the scenario leaves out."""


class SeriesOptions(Section):
    """The series of a power system. Most keys are needed only when a message asks for them."""

    source: str = Field(default="synthetic", min_length=1)
    """`synthetic` (a generated French year), `rte:YEAR` (downloaded from RTE), a file, or a folder of
    files named ZONE-YEAR.csv."""

    year: Year | None = None
    """Picks the files of a folder, or one calendar year of a longer file."""

    timezone: Timezone = "Europe/Paris"
    """The system's local clock. It defines calendar years and months."""

    add_net_exports: bool = True
    """Add net exports to consumption, where the series has them."""

    seed: int = Field(default=40, ge=0, lt=2**32)
    """Chooses the weather of the synthetic year. The default is the most typical of fifty."""

    country: str | None = None
    """The country of the series, such as `FR`. It picks one country in a file that holds several."""

    columns: dict[str, str] = Field(default_factory=dict)
    """The header of `time`, `demand`, `net_exports`, `inflow`, `wind`, `solar` or another technology."""

    units: dict[str, str] = Field(default_factory=dict)
    """The unit of a series whose header states none, such as `demand: GW` or `wind: "%"`."""

    installed_mw: dict[str, Positive | Annotated[list[Positive], Field(min_length=2)]] = Field(
        default_factory=dict
    )
    """The capacity behind an output series: one figure, or a list spread evenly from start to end."""

    file_timezone: Timezone | None = None
    """The clock of time stamps that state none. By default it is `timezone`."""

    date_order: Literal["day-first", "month-first"] | None = None
    """How to read a date such as 01/02/2024, where the file leaves it open."""

    decimal: Literal["point", "comma"] | None = None
    """The decimal mark, where numbers such as 1,234 leave it open."""

    sheet: str | None = None
    """The sheet of a workbook, or the file in an archive, that holds the series."""

    first_hour: str | None = None
    """The date and time of the first row, for a table of consecutive hours that has no dates."""

    stamps: Literal["start", "end"] | None = None
    """Whether each time stamp marks the start or the end of its step, where the file leaves it open."""

    currency_rate: Positive | None = None
    """The euros that one unit of the file's currency is worth, for prices that are not in euros."""

    fill_gaps_hours: Amount = 0
    """Bridge gaps up to this length with a straight line. By default a gap is an error."""

    derived: dict[str, Derived] = Field(default_factory=dict)
    """Series made from observed columns: `demand`, `inflow`, and a profile for each name in `installed_mw`.
    If there are any, no other column is looked for."""

    balance: YearlyBalance | None = None
    """Closes the zone's yearly balance, by correcting the derived demand."""

    @model_validator(mode="after")
    def _balance_has_a_demand(self) -> Self:
        if self.balance and "demand" not in self.derived:
            raise ValueError("balance corrects a derived demand; add derived.demand: {sum: [HEADER]}")
        return self
