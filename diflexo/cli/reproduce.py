"""`diflexo reproduce`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from diflexo.cli import options, output


def reproduce(
    papers: Annotated[
        list[str] | None,
        Argument(
            help="A paper such as villavicencio; or a scenario such as europe-2019, a YAML file or a stored "
            "run, to score against history. By default, every paper.",
            show_default=False,
        ),
    ] = None,
    series: Annotated[
        str | None,
        Option(metavar="rte:YEAR|FILE|DIR", help="Demand and weather. For a paper, rte:2015 by default."),
    ] = None,
    data: Annotated[
        list[Path] | None, Option(metavar="FILE|DIR", help="Prices and metered output that some papers need.")
    ] = None,
    observed: Annotated[
        str | None,
        Option(metavar="FILE|DIR", help="What to score a scenario against. By default, its series."),
    ] = None,
    overrides: options.Set = None,
    solver: options.Solver = None,
    out: options.Out = None,
    resume: Annotated[bool, Option("--resume", help="Reuse the matching runs kept in --out.")] = False,
    json: options.Json = False,
) -> None:
    """Set our figures beside those of a paper, or beside history, with a verdict."""
    from contextlib import suppress

    import diflexo
    from diflexo.results.plain import as_plain
    from diflexo.studies.reproduction.api import count_verdicts, describe

    folder = out or (None if resume else output.new_folder("reproduction"))
    try:
        tables = diflexo.reproduce(
            papers or (),
            series=series,
            data=data or (),
            observed=observed,
            overrides=overrides or (),
            solver=solver,
            out=folder,
            resume=resume,
        )
    finally:
        if folder and not out:
            with suppress(OSError):
                folder.rmdir()  # Only if nothing was written.
    if json:
        answer = {
            name: {
                "verdicts": count_verdicts(table),
                "figures": as_plain(table),
            }
            for name, table in tables.items()
        }
        output.print_json({"papers": answer, "folder": str(folder)})
    else:
        print("\n\n".join(describe(name, table) for name, table in tables.items()), flush=True)
    if folder:
        output.tell_saved(folder)
