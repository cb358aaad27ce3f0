"""`diflexo compare`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from diflexo.cli import options, output


def compare(
    cases: Annotated[
        list[str],
        Argument(
            metavar="[NAME=]DIR...",
            help="Two or more stored runs or valuations. Changes are measured from the first.",
            show_default=False,
        ),
    ],
    out: Annotated[
        Path | None,
        Option(metavar="DIR", help="For report.html and the tables. By default, a new folder in results/."),
    ] = None,
    json: options.Json = False,
) -> None:
    """Set stored results side by side: the inputs that differ, and what they change."""
    import diflexo
    from diflexo.report.sources import named_folders, open_cases
    from diflexo.results.plain import as_plain

    opened = open_cases(named_folders(cases))
    folder = out or output.new_folder("comparison")
    comparison = diflexo.compare(opened.cases, folder)
    if json:
        tables = {name: as_plain(table) for name, table in comparison.tables().items()}
        about = {"caveats": comparison.caveats, "warnings": comparison.warnings, "folder": str(folder)}
        output.print_json({"cases": list(comparison.cases), **tables, **about})
    else:
        print(comparison.summary(), flush=True)
    output.log.info("Wrote %s", folder / "report.html")
