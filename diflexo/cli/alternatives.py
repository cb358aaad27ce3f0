"""`diflexo alternatives`."""

from typing import Annotated

from typer import Argument, Option

from diflexo.cli import many, options, output
from diflexo.errors import InputError


def alternatives(
    scenario: options.Scenario,
    more: Annotated[list[str] | None, Argument(metavar="[NAME]...", help="More names, after --of.")] = None,
    slack: Annotated[float, Option(metavar="SHARE", help="The extra cost allowed: 0.01 is 1%.")] = 0.01,
    of: Annotated[
        list[str] | None, Option(metavar="NAME", help="The technologies or kinds. By default, storage.")
    ] = None,
    points: Annotated[int, Option(metavar="N", help="Plans to cost on the way to each end.")] = 1,
    series: options.Series = None,
    overrides: options.Set = None,
    solver: options.Solver = None,
    trust_code: options.TrustCode = False,
    out: many.Out = None,
    cache: many.Cache = None,
    workers: many.Workers = None,
    scheduler: many.Scheduler = None,
    json: options.Json = False,
) -> None:
    """Find how little and how much of a technology a plan can hold, for a little more cost."""
    import diflexo
    from diflexo.results.plain import as_records

    if more and not of:
        raise InputError(f"unexpected argument '{more[0]}'; to name a technology, write --of {more[0]}")
    folder = out or output.own_folder("alternatives", scenario)
    study = diflexo.alternatives(
        scenario,
        slack=slack,
        of=[*of, *(more or ())] if of else "storage",
        points=points,
        series=series,
        overrides=overrides or (),
        solver=solver,
        trust_code=trust_code,
        out=folder,
        cache=cache,
        workers=workers,
        scheduler=scheduler,
    )
    if json:
        plans = study.tables()["plans"]
        output.print_json(
            {
                "system_cost_meur": study.system_cost_meur,
                "slack": slack,
                "ranges": study.ranges,
                "plans": as_records(plans.reset_index()),
                "caveats": study.caveats,
                "warnings": [f"{label}: {text}" for label, text in plans["warnings"].items() if text],
                "folder": str(folder),
            }
        )
    else:
        print(study.summary(), flush=True)
    output.tell_saved(folder)
