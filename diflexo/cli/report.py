"""`diflexo report`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option


def report(
    folder: Annotated[
        Path, Argument(metavar="DIR", help="The folder of any stored result.", show_default=False)
    ],
    out: Annotated[Path | None, Option(metavar="FILE", help="By default, DIR/report.html.")] = None,
    no_hours: Annotated[
        bool, Option("--no-hours", help="Leave out the hours to explore, for a small page with no script.")
    ] = False,
) -> None:
    """Write one self-contained HTML page about a stored result, and print its path."""
    from diflexo import write_report

    print(write_report(folder, out, hours=not no_hours))
