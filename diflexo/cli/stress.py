"""`diflexo stress`."""

from typing import Annotated

from typer import Argument, Option

from diflexo.cli import many, options, output
from diflexo.errors import SolveError


def stress(
    result: Annotated[str, Argument(help="The folder of a stored run.", show_default=False)],
    series: many.Series = None,
    synthetic_years: Annotated[int, Option(metavar="N", help="Add this many generated years.")] = 0,
    premium: Annotated[
        float,
        Option(metavar="EUR", help="Most paid to meet a policy, per MWh or tonne above its planned price."),
    ] = 100,
    overrides: options.Set = None,
    solver: options.Solver = None,
    trust_code: options.TrustCode = False,
    out: many.Out = None,
    cache: many.Cache = None,
    workers: many.Workers = None,
    scheduler: many.Scheduler = None,
    json: options.Json = False,
) -> None:
    """Operate the capacities of a result in other weather years."""
    import diflexo
    from diflexo.results.plain import as_records

    folder = out or output.own_folder("stress", result)
    test = diflexo.stress_test(
        result,
        series,
        synthetic_years=synthetic_years,
        premium_eur=premium,
        overrides=overrides or (),
        solver=solver,
        trust_code=trust_code,
        out=folder,
        cache=cache,
        workers=workers,
        scheduler=scheduler,
    )
    if json:
        output.print_json(
            {
                "planned_cost_meur": float(test.data["planned_cost_meur"]),
                "runs": as_records(test.tables()["stress"].reset_index()),
                "caveats": test.caveats,
                "folder": str(folder),
            }
        )
    else:
        print(test.summary(), flush=True)
    output.tell_saved(folder)
    if (test.data["status"] != "optimal").all():
        raise SolveError("no year has an optimum; the table gives each cause.")
