"""`diflexo pathway`."""

from typing import Annotated

from typer import Argument

from diflexo.cli import many, options, output


def pathway(
    file: Annotated[str, Argument(help="A pathway file, or a shipped name.")] = "france",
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
        series=series,
        overrides=overrides or (),
        solver=solver,
        trust_code=trust_code,
        out=folder,
        cache=cache,
    )
    if json:
        horizons = as_records(result.tables()["pathway"].reset_index())
        output.print_json({"horizons": horizons, "caveats": result.caveats, "folder": str(folder)})
    else:
        print(result.summary(), flush=True)
    output.tell_saved(folder)
