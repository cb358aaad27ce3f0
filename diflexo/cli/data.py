"""`diflexo data`."""

from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Argument, Context, Option, Typer

from diflexo.cli import options, output, reading

app = Typer(help="List, download, inspect and convert series.")
Source = Annotated[str, Argument(help="A file, rte:YEAR or energy-charts:ZONE:YEAR.", show_default=False)]


def _given(context: Context) -> dict[str, Any]:
    """The options of the command that say how to read a file."""
    from diflexo.series.reading import ReadOptions

    return {name: value for name, value in context.params.items() if name in ReadOptions.__annotations__}


@app.callback(invoke_without_command=True)
def _start(context: Context) -> None:
    if context.invoked_subcommand is None:
        list_sources()
        print("\n`diflexo data --help` lists the commands.")


@app.command("list")
def list_sources(json: options.Json = False) -> None:
    """Show the series that have a name, their licences, and what is in the cache."""
    from diflexo.series.downloads.catalogue import as_text, catalogue

    if json:
        output.print_json(catalogue())
    else:
        print(as_text(catalogue()))


@app.command()
def download(
    names: Annotated[
        list[str], Argument(help="Such as rte:2015 or energy-charts:FR:2017.", show_default=False)
    ],
) -> None:
    """Fetch series into the cache, and print where each file is."""
    from diflexo.series.downloads.services import download_series

    for name in names:
        print(download_series(name), flush=True)


@app.command()
def zones(
    folder: Annotated[Path, Argument(help="Where the files ZONE-YEAR.csv go.", show_default=False)],
    year: Annotated[int, Option(help="Such as 2019.", show_default=False)],
    zone: Annotated[
        list[str] | None, Option(metavar="CODE", help="A country. By default, France and its neighbours.")
    ] = None,
    prices: Annotated[bool, Option(help="Add day-ahead prices, which only scoring reads.")] = True,
) -> None:
    """Download each country's load, output and prices from Energy-Charts, for --series DIR."""
    from diflexo.series.downloads.zones import DEFAULT_ZONES, download_zones

    for path in download_zones(folder, year, zone or DEFAULT_ZONES, prices=prices):
        print(path)


@app.command()
def inspect(
    context: Context,
    source: Source,
    json: options.Json = False,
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
) -> None:
    """Show each column's unit, period, step, gaps and mean."""
    from diflexo.series.inspection import as_mapping, as_text, inspect_series

    table = inspect_series(source, **_given(context))
    if json:
        output.print_json(as_mapping(table))
    else:
        print(as_text(table))


@app.command()
def convert(
    context: Context,
    source: Source,
    out: Annotated[Path, Argument(help="The .csv or .nc file to write.", show_default=False)],
    kind: Annotated[
        Literal["system", "prices", "output", "fcr", "afrr_up", "afrr_down", "mfrr_up", "mfrr_down"] | None,
        Option("--as", help="What to take, if the file leaves it open."),
    ] = None,
    overrides: Annotated[
        list[str] | None,
        Option("--set", metavar="KEY=VALUE", help="A series key, such as series.country=FR."),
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
    pumping_column: reading.PumpingColumn = None,
) -> None:
    """Write a series in the plain layout: UTC, MW, EUR/MWh and capacity factors."""
    from diflexo.series.conversion import convert_series

    table = convert_series(source, out, kind, overrides or (), **_given(context))
    output.log.info(f"Wrote {len(table):,} rows of {', '.join(table)} to {out}")


@app.command()
def reserves(
    context: Context,
    source: Source,
    actual: Annotated[str, Option(metavar="NAME", help="The column of what happened.", show_default=False)],
    forecast: Annotated[str, Option(metavar="NAME", help="The column of its forecast.", show_default=False)],
    installed_mw: Annotated[
        list[float] | None,
        Option(metavar="MW", help="For wind or PV. Give it twice for the start and the end."),
    ] = None,
    json: options.Json = False,
    unit: reading.Unit = None,
    timezone: reading.Timezone = None,
    time_column: reading.TimeColumn = None,
    date_order: reading.DateOrder = None,
    decimal: reading.Decimal = None,
    sheet: reading.Sheet = None,
    first_hour: reading.FirstHour = None,
    fill_gaps_hours: reading.FillGapsHours = 0,
    stamps: reading.Stamps = None,
) -> None:
    """Estimate reserve factors from a forecast and its outcome, as lines for a scenario."""
    from diflexo.series.forecast_errors import as_yaml, estimate_reserve_factors

    factors = estimate_reserve_factors(source, actual, forecast, installed_mw or None, **_given(context))
    if json:
        output.print_json({"factors": factors.to_dict(), **factors.attrs})
    else:
        print(as_yaml(factors))
