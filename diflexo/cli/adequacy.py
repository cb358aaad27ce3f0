"""`diflexo adequacy`."""

from typing import Annotated

from typer import Argument, Option

from diflexo.cli import many, options, output


def adequacy(
    result: Annotated[str, Argument(help="The folder of a stored run.", show_default=False)],
    standard_hours: Annotated[
        float, Option(metavar="HOURS", help="The expected hours of lost load allowed in a year.")
    ] = 3,
    of: Annotated[
        list[str] | None, Option(metavar="NAME", help="Whose firm share to find. By default, storage.")
    ] = None,
    single_years: Annotated[bool, Option(help="Cost a plan made on each weather year alone.")] = True,
    solver: options.Solver = None,
    trust_code: options.TrustCode = False,
    out: many.Out = None,
    cache: many.Cache = None,
    workers: many.Workers = None,
    scheduler: many.Scheduler = None,
    json: options.Json = False,
) -> None:
    """Measure lost load, the firm share of storage, and the cost of planning on one year."""
    import diflexo
    from diflexo.results.plain import as_plain

    folder = out or output.own_folder("adequacy", result)
    study = diflexo.adequacy(
        result,
        standard_hours=standard_hours,
        of=of or "storage",
        single_years=single_years,
        solver=solver,
        trust_code=trust_code,
        out=folder,
        cache=cache,
        workers=workers,
        scheduler=scheduler,
    )
    if json:
        tables, names = study.tables(), ("lost_load", "firm_shares", "single_years")
        output.print_json(
            {
                "standard_hours": standard_hours,
                **{name: as_plain(tables[name]) if name in tables else {} for name in names},
                "caveats": study.caveats,
                "warnings": study.failures,
                "folder": str(folder),
            }
        )
    else:
        print(study.summary(), flush=True)
    output.tell_saved(folder)
