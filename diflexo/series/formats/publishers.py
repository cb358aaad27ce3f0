"""What publishers say in their documentation and not in their files: units, clocks and date orders.

To add a publisher, add an entry to `PUBLISHERS`. RTE and ENTSO-E need more, and have modules of their own.
"""

import re
from dataclasses import dataclass, field, replace

from diflexo.files.names import fold
from diflexo.series.table import Table


@dataclass(frozen=True)
class Publisher:
    name: str
    headers: tuple[str, ...] = ()
    """Its files have all of these, as `fold` spells them."""
    title: str = ""
    """A pattern that the text above its tables matches, as `fold` spells it."""
    renamed: dict[str, str] = field(default_factory=dict)
    """For a pattern of headers, what they mean. An empty name drops a column that only numbers the rows."""
    timezone: str | None = None
    date_order: str | None = None
    stamps: str | None = None
    currency: str | None = None


PUBLISHERS = (
    Publisher(
        "Open Power System Data",
        ("utc timestamp", "cet cest timestamp"),
        renamed={
            "GB.*_price_.*": r"\g<0> (GBP/MWh)",
            ".*_price_.*": r"\g<0> (EUR/MWh)",
            ".*_profile": r"\g<0> (fraction)",
            ".*_load_.*|.*_actual|.*_capacity": r"\g<0> (MW)",
        },
    ),
    Publisher(
        "NESO",
        ("settlement date", "settlement period", "nd"),
        renamed={
            "ND": "National demand (ND, MW)",
            "TSD|.*_(DEMAND|GENERATION|CAPACITY|FLOW|PUMPING)": r"\g<0> (MW)",
        },
        timezone="Europe/London",
        date_order="day-first",
    ),
    Publisher(
        "British settlement periods",
        ("settlement date", "settlement period"),
        timezone="Europe/London",
        date_order="day-first",
        currency="GBP",
    ),
    Publisher(
        "OMIE", title=r"\bomie\b|\bemision\b|^marginalpdbc", timezone="Europe/Madrid", date_order="day-first"
    ),
    Publisher(
        "GME",
        ("data date yyyymmdd", "ora hour"),
        renamed={"PUN.*": r"\g<0> (EUR/MWh)"},
        timezone="Europe/Rome",
    ),
    Publisher(
        "AEMO",
        ("settlementdate", "rrp"),
        renamed={"TOTALDEMAND": r"\g<0> (MW)"},
        timezone="Australia/Brisbane",
        stamps="end",
        currency="AUD",
    ),
    Publisher(
        "CAISO",
        ("intervalstarttime gmt", "lmp type"),
        # Its prices stand in a column called MW.
        renamed={"MW|PRC": "Value", "GROUP|POS|OPR[_ ].*": ""},
        currency="USD",
    ),
    Publisher(
        "ERCOT",
        ("delivery date", "settlement point price"),
        timezone="America/Chicago",
        date_order="month-first",
        currency="USD",
    ),
)


def adapt_publisher(table: Table) -> Table:
    """The table with what its publisher leaves unsaid. A table from nobody known is returned as it is."""
    headers = set(map(fold, table.columns))
    for publisher in PUBLISHERS:
        if headers >= set(publisher.headers) and re.search(publisher.title, fold(table.title)):
            columns = {_renamed(header, publisher): cells for header, cells in table.columns.items()}
            columns.pop("", None)
            return replace(
                table,
                columns=columns,
                publisher=publisher.name,
                timezone=publisher.timezone or table.timezone,
                date_order=publisher.date_order,
                stamps=publisher.stamps,
                usual_currency=publisher.currency,
            )
    return table


def _renamed(header: str, publisher: Publisher) -> str:
    for pattern, name in publisher.renamed.items():
        if (match := re.fullmatch(pattern, header, re.IGNORECASE)) and not re.search(r"[(\[]", header):
            return match.expand(name)
    return header
