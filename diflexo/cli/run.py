"""`diflexo run`."""

from diflexo.cli import options, output


def run(
    scenario: options.Scenario,
    series: options.Series = None,
    overrides: options.Set = None,
    without: options.Without = None,
    solver: options.Solver = None,
    trust_code: options.TrustCode = False,
    out: options.Out = None,
    workers: options.YearWorkers = None,
    scheduler: options.YearScheduler = None,
    json: options.Json = False,
) -> None:
    """Find the least-cost capacities, their hourly operation and every price."""
    import diflexo
    from diflexo.files.atomic import check_writable

    if out is None:
        check_writable(output.RESULTS)
    result = diflexo.run(
        scenario,
        series=series,
        overrides=overrides or (),
        without=without or (),
        solver=solver,
        trust_code=trust_code,
        out=out,
        workers=workers,
        scheduler=scheduler,
    )
    folder = out or output.new_folder(result.scenario.name)
    if out is None:
        result.save(folder)
    if json:
        output.print_json(
            {
                "system_cost_meur": result.system_cost_meur,
                "capacity_gw": result.capacity_gw,
                "certificate": result.certificate,
                "solver": result.data.attrs["solver"],
                "caveats": result.caveats,
                "warnings": result.warnings,
                "folder": str(folder),
            }
        )
    else:
        print(result.summary(), flush=True)
    output.tell_saved(folder)
