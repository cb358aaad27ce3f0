"""`diflexo arbitrage`."""

from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Argument, Option

from diflexo.cli import options, output, reading
from diflexo.errors import InputError, SolveError


def _plant(metavar: str, text: str) -> Any:
    return Option(metavar=metavar, help=text, rich_help_panel="The plant")


def _market(metavar: str, text: str) -> Any:
    return Option(metavar=metavar, help=text, rich_help_panel="Other markets and years")


def _operation(metavar: str | None, text: str) -> Any:
    return Option(metavar=metavar, help=text, rich_help_panel="Its operation")


def _comparison(metavar: str | None, text: str) -> Any:
    return Option(metavar=metavar, help=text, rich_help_panel="Comparisons and curves", show_default=False)


def arbitrage(
    prices: Annotated[
        list[str],
        Argument(
            help="A file of prices, energy-charts:FR:2017, or a stored system result. "
            "Several are the years of a cash flow.",
            show_default=False,
        ),
    ],
    plant: Annotated[
        str | None, _plant("NAME|FILE", "One of `diflexo plants`, a table, or a store of that result.")
    ] = None,
    power: Annotated[float | None, _plant("MW", "Discharge power. With no plant, 1 MW.")] = None,
    charge_power: Annotated[float | None, _plant("MW", "Charge power, if it differs.")] = None,
    energy: Annotated[float | None, _plant("MWH", "Size of the store. With no plant, 4 hours.")] = None,
    round_trip: Annotated[float | None, _plant("R", "Losses split equally. With no plant, 0.85.")] = None,
    charge_efficiency: Annotated[float | None, _plant("SHARE", "From the grid to the store.")] = None,
    discharge_efficiency: Annotated[float | None, _plant("SHARE", "From the store to the grid.")] = None,
    min_level: Annotated[float | None, _plant("SHARE", "Least level.")] = None,
    self_discharge: Annotated[float | None, _plant("SHARE", "Share of the level lost each hour.")] = None,
    variable_cost: Annotated[float | None, _plant("EUR", "Cost of each MWh discharged.")] = None,
    max_hours_per_year: Annotated[float | None, _plant("HOURS", "Cap on discharge at full power.")] = None,
    max_cycles_per_year: Annotated[float | None, _plant("N", "Cap on full cycles.")] = None,
    overrides: Annotated[
        list[str] | None,
        Option(
            "--set",
            metavar="KEY=VALUE",
            help="Any other key, such as overnight_eur_per_kwh=200.",
            rich_help_panel="The plant",
        ),
    ] = None,
    reserve: Annotated[
        list[str] | None,
        _market(
            "PRODUCT=FILE",
            "Sell fcr, afrr_up, afrr_down, mfrr_up or mfrr_down too. "
            "On a stored result: all, or a product alone.",
        ),
    ] = None,
    reserve_column: Annotated[
        list[str] | None, _market("NAME", "The column of those files, or its country; or PRODUCT=NAME.")
    ] = None,
    reserve_unit: Annotated[
        list[str] | None,
        _market("UNIT", "EUR/MW/h or EUR/MW/block, if a file does not say; or PRODUCT=UNIT."),
    ] = None,
    reserve_timezone: Annotated[
        list[str] | None, _market("TZ", "Their clock, if not that of --timezone.")
    ] = None,
    reserve_sheet: Annotated[list[str] | None, _market("NAME", "Their sheet.")] = None,
    reserve_time_column: Annotated[list[str] | None, _market("NAME", "Their column of dates.")] = None,
    reserve_stamps: Annotated[
        list[str] | None, _market("start|end", "Which end of a block a stamp marks.")
    ] = None,
    capacity_price: Annotated[
        str | None, _market("EUR,...", "Per firm kW a year: one price, or one for each set of prices.")
    ] = None,
    years: Annotated[
        str | None, _market("YEAR,...", "The year from which each set of prices holds. By default, in turn.")
    ] = None,
    initial: Annotated[
        float | None, _operation("SHARE", "Level at the start. By default the store is cyclic.")
    ] = None,
    final: Annotated[float | None, _operation("SHARE", "With --initial, the least level at the end.")] = None,
    foresight: Annotated[str | None, _operation("whole|day|week|HOURS", "How far each plan sees.")] = None,
    replan_hours: Annotated[
        float | None, _operation("HOURS", "Plan again this often: a rolling horizon.")
    ] = None,
    forecast: Annotated[
        Literal["perfect", "yesterday", "last-week"], _operation(None, "The prices that it plans on.")
    ] = "perfect",
    lp: Annotated[
        bool,
        Option(
            "--lp",
            help="The plain LP, which may charge while it discharges.",
            rich_help_panel="Its operation",
        ),
    ] = False,
    start: Annotated[str | None, _operation("DATE", "Use the prices from this date on.")] = None,
    end: Annotated[str | None, _operation("DATE", "Stop as this date begins.")] = None,
    profile: Annotated[
        list[str] | None, _comparison("NAME|FILE", "A daily profile: debille-mean, debille-max or a table.")
    ] = None,
    observed: Annotated[str | None, _comparison("FILE", "Metered net output.")] = None,
    observed_column: Annotated[str | None, _comparison("NAME", "Its column.")] = None,
    observed_pumping_column: Annotated[
        str | None, _comparison("NAME", "Its column of pumping, or none.")
    ] = None,
    observed_time_column: Annotated[str | None, _comparison("NAME", "Its column of dates.")] = None,
    observed_stamps: Annotated[
        Literal["start", "end"] | None, _comparison(None, "Which end of its step each of its stamps marks.")
    ] = None,
    observed_unit: Annotated[str | None, _comparison("NAME", "Its unit, if the file states none.")] = None,
    observed_sheet: Annotated[str | None, _comparison("NAME", "Its sheet.")] = None,
    observed_timezone: Annotated[
        str | None, _comparison("TZ", "Its clock, if not that of --timezone.")
    ] = None,
    curves: Annotated[
        bool | None, _comparison(None, "Break-even hours and best duration. On with --out, for energy alone.")
    ] = None,
    caps: Annotated[str | None, _comparison("H,H,...", "Yearly caps on discharging hours to try.")] = None,
    durations: Annotated[str | None, _comparison("H,H,...", "Durations to try.")] = None,
    against: Annotated[
        list[str] | None, _comparison("NAME|FILE", "Another plant for the duration curve.")
    ] = None,
    column: reading.Column = None,
    unit: reading.Unit = None,
    timezone: reading.Timezone = None,
    time_column: reading.TimeColumn = None,
    date_order: reading.DateOrder = None,
    decimal: reading.Decimal = None,
    sheet: reading.Sheet = None,
    first_hour: reading.FirstHour = None,
    fill_gaps_hours: reading.FillGapsHours = 0,
    stamps: reading.Stamps = None,
    currency_rate: reading.CurrencyRate = None,
    out: Annotated[Path | None, Option(metavar="DIR", help="Store the result there.")] = None,
    json: options.Json = False,
) -> None:
    """Find what one storage plant earns from a series of prices, and whether it would pay."""
    import diflexo
    from diflexo.merchant.result import as_json, runs_pay_more

    flags = {
        "power_mw": power,
        "charge_power_mw": charge_power,
        "energy_mwh": energy,
        "round_trip": round_trip,
        "charge_efficiency": charge_efficiency,
        "discharge_efficiency": discharge_efficiency,
        "min_level": min_level,
        "self_discharge_per_hour": self_discharge,
        "discharge_cost_eur_per_mwh": variable_cost,
        "max_hours_per_year": max_hours_per_year,
        "max_cycles_per_year": max_cycles_per_year,
    }
    changes = [f"{key}={value!r}" for key, value in flags.items() if value is not None] + (overrides or [])
    layout: dict[str, Any] = {
        "timezone": timezone,
        "date_order": date_order,
        "decimal": decimal,
        "first_hour": first_hour,
        "fill_gaps_hours": fill_gaps_hours,
    }
    meter: dict[str, Any] = {
        "column": observed_column,
        "pumping_column": observed_pumping_column,
        "time_column": observed_time_column,
        "stamps": observed_stamps,
        "unit": observed_unit,
        "sheet": observed_sheet,
        "timezone": observed_timezone,
    }
    if observed is None and any(meter.values()):
        raise InputError("the options that start with --observed- need --observed FILE")
    meter |= {**layout, "timezone": observed_timezone or timezone, "flag_prefix": "observed-"}
    call = partial(
        diflexo.arbitrage,
        prices,
        plant,
        overrides=changes,
        reserve_reading={
            "column": reserve_column,
            "unit": reserve_unit,
            "timezone": reserve_timezone,
            "sheet": reserve_sheet,
            "time_column": reserve_time_column,
            "stamps": reserve_stamps,
        },
        capacity_price=options.numbers("--capacity-price", capacity_price),
        years=_years(years),
        initial=initial,
        final=final,
        foresight=foresight,  # type: ignore[arg-type]
        replan_hours=replan_hours,
        forecast=forecast,
        lp=lp,
        start=start,
        end=end,
        column=column,
        unit=unit,
        time_column=time_column,
        sheet=sheet,
        stamps=stamps,
        currency_rate=currency_rate,
        **layout,
    )
    result = call(
        reserves=reserve,
        profiles=profile or (),
        observed=None if observed is None else diflexo.read_output(observed, keep_gaps=True, **meter),
        curves=out is not None and not (reserve or capacity_price) if curves is None else curves,
        caps_hours=options.numbers("--caps", caps),
        durations_hours=options.numbers("--durations", durations),
        against=against or (),
        out=out,
    )
    if not json:
        print(result.summary(), flush=True)
    # Energy alone has always been the answer on a stored run, so its other markets are shown beside it.
    stacked = None
    if not reserve and runs_pay_more(result):
        try:
            stacked = call(reserves="all")
        except (InputError, SolveError) as error:
            output.log.warning("The run's other markets are left out: %s", error)
    if json:
        beside = {"stacked": as_json(stacked)} if stacked else {}
        output.print_json(as_json(result) | beside | {"folder": out and str(out)})
    elif stacked:
        print(f"\nWITH EVERY MARKET OF THE RUN (--reserve all)\n{stacked.summary()}", flush=True)
    if out:
        output.tell_saved(out)


def _years(text: str | None) -> list[int] | None:
    try:
        return None if text is None else [int(part) for part in text.split(",")]
    except ValueError:
        raise InputError(f"--years {text}: write years with commas between them, such as 2030,2035") from None
