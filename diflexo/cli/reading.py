"""The options of every command that reads a series. Messages name them, so each keeps one spelling."""

from typing import Annotated, Literal

from typer import Option

_PANEL = "Reading a file (needed only when a message asks)"

Column = Annotated[
    str | None,
    Option(metavar="NAME", help="The column to read, or part of its name.", rich_help_panel=_PANEL),
]
Unit = Annotated[
    str | None, Option(metavar="NAME", help="Its unit, such as EUR/kWh or GW.", rich_help_panel=_PANEL)
]
Timezone = Annotated[
    str | None,
    Option(metavar="TZ", help="The clock of stamps that state none, such as UTC.", rich_help_panel=_PANEL),
]
TimeColumn = Annotated[
    str | None, Option(metavar="NAME", help="The column of dates.", rich_help_panel=_PANEL)
]
DateOrder = Annotated[
    Literal["day-first", "month-first"] | None, Option(help="How to read 01/02/2024.", rich_help_panel=_PANEL)
]
Decimal = Annotated[
    Literal["point", "comma"] | None, Option(help="The decimal mark.", rich_help_panel=_PANEL)
]
Sheet = Annotated[
    str | None,
    Option(metavar="NAME", help="A sheet of a workbook, or a file in a zip.", rich_help_panel=_PANEL),
]
FirstHour = Annotated[
    str | None,
    Option(metavar="TIME", help="When a table of hours with no dates starts.", rich_help_panel=_PANEL),
]
Stamps = Annotated[
    Literal["start", "end"] | None,
    Option(help="Which end of its step a stamp marks.", rich_help_panel=_PANEL),
]
CurrencyRate = Annotated[
    float | None,
    Option(
        metavar="RATE", help="Euros for one unit of the file's currency. 1 keeps it.", rich_help_panel=_PANEL
    ),
]
PumpingColumn = Annotated[
    str | None,
    Option(metavar="NAME", help="A column to take from the output, or none.", rich_help_panel=_PANEL),
]
FillGapsHours = Annotated[
    float, Option(metavar="HOURS", help="Bridge gaps up to this length with a line.", rich_help_panel=_PANEL)
]
