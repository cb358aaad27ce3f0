"""`diflexo value`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from diflexo.cli import options, output

if TYPE_CHECKING:
    from diflexo.analysis.valuation import Valuation


def value(
    scenario: Annotated[
        str,
        Argument(
            help="A shipped name, a YAML file, or a stored valuation to show again.", show_default=False
        ),
    ],
    series: options.Series = None,
    overrides: options.Set = None,
    without: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="The technology or kind to value. By default, storage."),
    ] = None,
    existing: Annotated[bool, Option("--existing", help="Value its existing capacity too.")] = False,
    amount_gw: Annotated[
        float | None, Option(metavar="GW", help="Value this much of it, on average and at the margin.")
    ] = None,
    bar_from: Annotated[
        list[str] | None, Option(metavar="reserves|capacity", help="Value only its access to a market.")
    ] = None,
    break_even: Annotated[
        bool, Option("--break-even", help="Find the cost at which each unbuilt technology would enter.")
    ] = False,
    solver: options.Solver = None,
    trust_code: options.TrustCode = False,
    out: options.Out = None,
    workers: options.YearWorkers = None,
    scheduler: options.YearScheduler = None,
    json: options.Json = False,
) -> None:
    """Solve with and without storage: what it is worth, and who gains and loses."""
    import diflexo
    from diflexo.analysis.valuation import load_valuation
    from diflexo.analysis.valuation_folder import is_valuation
    from diflexo.files.atomic import check_writable
    from diflexo.scenario.loading import shipped_names
    from diflexo.studies.value import add_break_even

    if scenario not in shipped_names() and is_valuation(Path(scenario)):
        stored = Path(scenario) if Path(scenario).is_dir() else Path(scenario).parent
        if series or overrides or without or existing or amount_gw is not None or bar_from or solver:
            raise diflexo.InputError(
                f"{stored} is a stored valuation, which takes only --break-even, --out and --json. "
                f"To ask a new question of its scenario, name {stored / 'with'}."
            )
        valuation, folder = load_valuation(stored), out or stored
        if is_changed := out is not None:
            valuation.save(folder)
    else:
        is_changed = True
        if out is None:
            check_writable(output.RESULTS)
        valuation = diflexo.value(
            scenario,
            without=without or "storage",
            existing=existing,
            amount_gw=amount_gw,
            bar_from=bar_from or (),
            series=series,
            overrides=overrides or (),
            solver=solver,
            trust_code=trust_code,
            out=out,
            workers=workers,
            scheduler=scheduler,
        )
        folder = out or output.new_folder(f"{valuation.with_result.scenario.name}-value")
        if out is None:
            valuation.save(folder)
    if break_even and valuation.break_even is None:
        output.log.info(
            "Saved in %s. Now finding break-even costs, with one solve for each technology.", folder
        )
        valuation, is_changed = add_break_even(valuation, trust_code), True
        valuation.save(folder)

    if json:
        output.print_json({**_as_json(valuation), "folder": str(folder)})
    else:
        print(valuation.summary(), flush=True)
    if is_changed:
        output.tell_saved(folder)


def _as_json(valuation: "Valuation") -> dict[str, Any]:
    from diflexo.results.plain import as_plain

    tables = valuation.tables()
    return {
        "subject": valuation.subject,
        **valuation.headlines(),
        "saving_meur": tables["costs"]["saving_meur"].to_dict(),
        "capacity_change_gw": tables["technologies"]["capacity_change_gw"].to_dict(),
        "prices": as_plain(tables["prices"]),
        "surplus_change_meur": valuation.surplus_change_meur,
        "three_market_surplus_change_meur": tables["surplus"]["three_markets_meur"].to_dict(),
        "bridge": tables["surplus"].iloc[:, 1:-1].to_dict(),
        **({"break_even": as_plain(tables["break_even"])} if "break_even" in tables else {}),
        "certificates": {
            "with": valuation.with_result.certificate,
            "without": valuation.without_result.certificate,
        },
        "caveats": valuation.caveats,
        "warnings": valuation.warnings,
    }
