"""`diflexo accounts`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from diflexo.cli import options, output


def accounts(
    folder: Annotated[Path, Argument(help="The folder of a stored run.", show_default=False)],
    out: Annotated[Path | None, Option(metavar="DIR", help="Write the tables there, as CSV.")] = None,
    json: options.Json = False,
) -> None:
    """Show who earns and pays what in a stored run, with no solve."""
    import diflexo
    from diflexo.analysis.accounts_summary import summarise
    from diflexo.results.plain import as_plain
    from diflexo.results.result import load_result

    result = load_result(folder)
    tables = diflexo.accounts(result)
    if out:
        output.save_tables(
            "accounts", {f"accounts_{name}": table for name, table in tables.items()}, out, result.caveats
        )
    if json:
        plain = {name: as_plain(table) for name, table in tables.items()}
        output.print_json({**plain, "caveats": result.caveats, "warnings": result.warnings})
    else:
        print(summarise(result, tables))
