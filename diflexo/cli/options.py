"""Arguments that several commands share."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from diflexo.errors import InputError

Scenario = Annotated[
    str,
    Argument(help="A shipped name such as france-2030, a YAML file, or a stored result.", show_default=False),
]
Series = Annotated[str | None, Option(metavar="synthetic|rte:YEAR|FILE", help="Demand and weather.")]
Set = Annotated[
    list[str] | None, Option("--set", metavar="KEY=VALUE", help="Change a key, such as time.hours=336.")
]
Without = Annotated[
    list[str] | None,
    Option(
        metavar="NAME", help="Build no more of a technology, or of a kind such as storage; or ban a block."
    ),
]
Solver = Annotated[
    Literal["auto", "highs", "banded"] | None, Option(help="auto picks by size, and falls back on HiGHS.")
]
TrustCode = Annotated[
    bool, Option("--trust-code", help="Let the Python files that the scenario names in own_blocks run.")
]
Out = Annotated[
    Path | None, Option(metavar="DIR", help="Where to write. By default, a new folder in results/.")
]
Json = Annotated[bool, Option("--json", help="Print one JSON object, and nothing else.")]


def numbers(flag: str, text: str | None) -> list[float] | None:
    try:
        return None if text is None else [float(part) for part in text.split(",")]
    except ValueError:
        raise InputError(f"{flag} {text}: write numbers with commas between them, such as 2,4,8") from None


YearWorkers = Annotated[
    int | None, Option(metavar="N", help="Solve the weather years apart, on this many local processes.")
]
YearScheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Solve them apart on the workers of this Dask scheduler.")
]
