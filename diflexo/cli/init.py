"""`diflexo init`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option


def init(
    folder: Annotated[Path, Argument(help="Where to put the study.")] = Path("study"),
    blank: Annotated[
        bool, Option("--blank", help="Start a study of another country, from placeholders.")
    ] = False,
) -> None:
    """Copy out an editable study, with the shipped scenarios and their tables."""
    from diflexo import init_study

    study = init_study(folder, blank=blank)
    if blank:
        others = f"{folder / 'fleet.csv'} and {folder / 'series.csv'}"
        print(f"Replace the placeholders in {study}, {others}, then: diflexo value {study}")
    else:
        print(f"Edit {study} and the tables in {folder / 'inputs'}, then: diflexo run {study}")
