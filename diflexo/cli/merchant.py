"""`diflexo merchant`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from diflexo.cli import options, output


def merchant(
    folder: Annotated[Path, Argument(help="The folder of a stored run or valuation.", show_default=False)],
    out: Annotated[Path | None, Option(metavar="DIR", help="Write merchant_storage.csv there.")] = None,
    json: options.Json = False,
) -> None:
    """Set each store's value to the system beside its merchant profit and the missing money."""
    import diflexo
    from diflexo.merchant.summary import summarise_system
    from diflexo.results.plain import as_plain

    table = diflexo.merchant_storage(folder)
    if json:
        output.print_json({"technologies": as_plain(table), "caveats": table.attrs["caveats"]})
    else:
        print(summarise_system(table), flush=True)
    if out:
        output.save_tables("merchant", {"merchant_storage": table}, out, table.attrs["caveats"])
