"""`diflexo sweep`."""

from typing import Annotated

from typer import Argument, Option

from diflexo.cli import many, options, output
from diflexo.errors import SolveError


def sweep(
    file: Annotated[
        str, Argument(help="A sweep file, or a shipped name such as renewable-share.", show_default=False)
    ],
    series: many.Series = None,
    overrides: options.Set = None,
    solver: options.Solver = None,
    trust_code: options.TrustCode = False,
    out: many.Out = None,
    cache: many.Cache = None,
    workers: many.Workers = None,
    scheduler: many.Scheduler = None,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Validate every point and count the solves, but solve nothing.")
    ] = False,
    json: options.Json = False,
) -> None:
    """See how the answer moves with costs, policies and the weather."""
    import diflexo
    from diflexo.results.plain import as_records

    folder = out or output.own_folder("sweep", file)
    result = diflexo.sweep(
        file,
        series=series,
        overrides=overrides or (),
        solver=solver,
        trust_code=trust_code,
        out=folder,
        cache=cache,
        workers=workers,
        scheduler=scheduler,
        dry_run=dry_run,
    )
    status, counts = result.data["status"], {n: result.data.attrs[n] for n in ("solves", "solves_needed")}
    if json:
        tables = result.tables()
        numbers = as_records(tables["sweep"].drop(columns=result.keys))
        runs = [
            {"parameters": values, "system_cost_meur": None, **row}
            for values, row in zip(result.parameters, numbers, strict=True)
        ]
        answer = {"points": status.size, **counts, "runs": runs, "caveats": result.caveats}
        if "sensitivity" in tables:
            answer["sensitivity"] = as_records(tables["sensitivity"].reset_index())
        output.print_json({**answer, "folder": str(folder)})
    elif dry_run:
        print(
            f"All {status.size:,} points are valid. They take {counts['solves']:,} solves, "
            f"of which {counts['solves_needed']:,} are still to do."
        )
    else:
        print(result.summary(), flush=True)
    if dry_run:
        return
    output.tell_saved(folder)
    if (missing := int((status != "optimal").sum())) == status.size:
        raise SolveError("no point has an optimum; the table gives each cause.")
    if missing:
        output.log.warning(
            "%d of %d points have no optimum; the table gives each cause.", missing, status.size
        )
