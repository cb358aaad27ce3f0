"""`diflexo saturation`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from diflexo.cli import options, output


def saturation(
    scenario: options.Scenario,
    of: Annotated[str | None, Option(metavar="NAME", help="The storage technology, such as li_ion.")] = None,
    gw: Annotated[str, Option(metavar="GW,GW,...", help="The capacities to try.")] = "0.25,0.5,1,2,4,8",
    hours: Annotated[float, Option(metavar="H", help="Its energy over its power.")] = 2,
    series: options.Series = None,
    overrides: options.Set = None,
    without: options.Without = None,
    solver: options.Solver = None,
    trust_code: options.TrustCode = False,
    out: Annotated[Path | None, Option(metavar="DIR", help="Write the table and its figure there.")] = None,
    json: options.Json = False,
) -> None:
    """Show how a store's revenue per kW falls, market by market, as more of it is built."""
    import diflexo
    from diflexo.merchant.summary import summarise_saturation
    from diflexo.results.plain import as_plain

    table = diflexo.saturation(
        scenario,
        of,
        sizes_gw=options.numbers("--gw", gw) or (),
        duration_hours=hours,
        series=series,
        overrides=overrides or (),
        without=without or (),
        solver=solver,
        trust_code=trust_code,
        out=out,
    )
    if json:
        points = as_plain(table.reset_index(), "records")
        output.print_json({**table.attrs, "points": points, "folder": out and str(out)})
    else:
        print(summarise_saturation(table), flush=True)
    if out:
        output.log.info("Saved in %s", out)
