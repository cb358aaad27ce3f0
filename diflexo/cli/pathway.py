"""`diflexo pathway`."""

from typing import Annotated

from typer import Argument, Option

from diflexo.cli import many, options, output


def pathway(
    file: Annotated[str, Argument(help="A pathway file, or a shipped name.")] = "france",
    foresight: Annotated[
        bool | None, Option(help="Plan all the horizons at once too. By default, as the file says.")
    ] = None,
    series: options.Series = None,
    overrides: options.Set = None,
    solver: options.Solver = None,
    trust_code: options.TrustCode = False,
    out: many.Out = None,
    cache: many.Cache = None,
    json: options.Json = False,
) -> None:
    """Chain horizons, and measure what each inherits against planning it alone."""
    import diflexo
    from diflexo.results.plain import as_records

    folder = out or output.own_folder("pathway", file)
    result = diflexo.pathway(
        file,
        foresight=foresight,
        series=series,
        overrides=overrides or (),
        solver=solver,
        trust_code=trust_code,
        out=folder,
        cache=cache,
    )
    if json:
        horizons = as_records(result.tables()["pathway"].reset_index())
        totals = {str(name): float(total) for name, total in result.data.items() if not total.dims}
        output.print_json({"horizons": horizons, **totals, "caveats": result.caveats, "folder": str(folder)})
    else:
        print(result.summary(), flush=True)
    output.tell_saved(folder)
