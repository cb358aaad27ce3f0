"""The report of a run."""

import numpy as np
import pandas as pd

from diflexo.analysis.cases import every_key
from diflexo.analysis.prices import hourly_prices, mean_price, yearly_prices
from diflexo.report import findings
from diflexo.report.content import (
    Headline,
    Page,
    PageTable,
    certificate_table,
    file_name,
    in_use,
    numbers_table,
    scenario_tables,
)
from diflexo.report.figures.weather_years import storage_revenue_eur_per_kw
from diflexo.report.figures.zones import links_of
from diflexo.report.names import Names, zone_name
from diflexo.report.roles import electricity_twh
from diflexo.report.wording import counted, listed, number, rounded, term
from diflexo.results.result import Result, json_attribute
from diflexo.results.tables import weather_table, zone_table
from diflexo.results.units import negligible_gw

_TECHNOLOGIES = {
    "existing_gw": "Existing GW",
    "new_gw": "Built GW",
    "retired_gw": "Retired GW",
    "capacity_gw": "Total GW",
    "capacity_gwh": "Store GWh",
    "output_twh": "Electricity TWh",
    "emissions_mt": "CO2 Mt",
}
_STATISTICS = {"min": "Lowest", "median": "Median", "mean": "Mean", "max": "Highest"}
_ZONES = {
    "mean_price_eur_per_mwh": "Mean price €/MWh",
    "demand_twh": "Demand TWh",
    "net_imports_twh": "Net imports TWh",
    "emissions_mt": "CO2 Mt",
}
_LINKS = {
    "capacity_gw": "Total GW",
    "new_gw": "Built GW",
    "forward_twh": "Forward TWh",
    "reverse_twh": "Reverse TWh",
    "congested_percent": "Full, % of time",
    "congestion_rent_meur": "Congestion rent M€",
}
_YEARS = {
    "probability": "Probability",
    "system_cost_meur": "System cost M€",
    "mean_price_eur_per_mwh": "Mean price €/MWh",
    "lost_load_gwh": "Lost load GWh",
    "emissions_mt": "CO2 Mt",
    "storage_eur_per_kw": "Storage revenue €/kW",
}


def page(result: Result) -> Page:
    data, scenario, home = result.data, json_attribute(result, "scenario"), result.in_zone().data
    names, stores = Names(data), home.technology[home.kind == "storage"].to_numpy()
    return Page(
        title="The least-cost power system",
        description=scenario["description"],
        setting=findings.setting_of(result),
        answer=_answer(result, stores),
        headlines=[
            Headline("System cost", rounded(result.system_cost_meur), "M€ a year"),
            Headline(f"Mean price{findings.at_home(result)}", number(round(mean_price(home), 2), 2), "€/MWh"),
            Headline("CO2", number(round(float(data.emissions_mt.sum()), 3), 2), "Mt a year"),
            Headline("Curtailment", number(round(float(data.curtailment_twh.sum()), 3), 2), "TWh a year"),
        ],
        briefs=[
            findings.earnings_table(result, stores, "Storage, and its revenue by market"),
            *_zone_tables(result),
            findings.binding_table(result),
        ],
        limits=findings.limits_of(result),
        tables=_tables(result),
        assumptions=scenario_tables(every_key(result.scenario)),
        source=source_of(result),
        certificate=certificate_table({"This run": result.certificate}, solved_by(result)),
        warnings=[*_part_warning(result), *map(names.in_text, result.warnings)],
    )


def _part_warning(result: Result) -> list[str]:
    if not (part := result.data.attrs.get("part")):
        return []
    trade = (
        " Its cost leaves out what it pays or earns by trade."
        if "net_imports_gw" in result.data and len(result.zones) == 1
        else ""
    )
    return [f"This is only {part} of a result, whose plan was chosen for the whole.{trade}"]


def _answer(result: Result, stores: np.ndarray) -> list[str]:
    data, names, floor_gw = result.data, Names(result.data), negligible_gw(result.data)
    demand_twh = float((data.demand_gw * data.weight_hours).sum()) / 1000
    new_gwh = findings.stored_gwh(data) - data.existing_gwh.to_series()
    built = findings.amounts(data.new_gw.to_series(), floor_gw, names, new_gwh)
    retired = findings.amounts(data.retired_gw.to_series(), floor_gw, names)
    where = f" in {len(result.zones)} zones" if len(result.zones) > 1 else ""
    cost = f"{rounded(result.system_cost_meur)} M€ a year{' on average' if result.periods else ''}"
    answer = [f"The cheapest plan for {rounded(demand_twh)} TWh of demand{where} costs {cost}."]
    if built or retired:
        answer += [f"It builds {built or 'nothing'}.", f"It retires {retired or 'nothing'}."]
    else:
        answer.append("It builds and retires nothing.")
    if shares := findings.revenue_shares(data, data.capacity_gw.to_series()[stores]):
        answer.append(f"The revenue of storage{findings.at_home(result)} comes {shares}.")
    answer += findings.revenue_range(result)
    if (lost_twh := float(data.lost_load_twh.sum())) > 1e-6 * demand_twh:
        year = "in a mean year" if result.periods else "each year"
        answer.append(f"The plan leaves {rounded(1000 * lost_twh, 2)} GWh of demand unserved {year}.")
    return answer


def _zone_tables(result: Result) -> list[PageTable]:
    if len(result.zones) == 1:
        return []
    return [
        numbers_table("Zones", zone_table(result.data).rename(zone_name), _ZONES, "Amounts are yearly.", 3)
    ]


def system_tables(result: Result, suffix: str = "") -> list[PageTable]:
    """The links and the weather years, if there are any."""
    tables = []
    if "link" in result.data.dims:
        note = "Amounts are yearly. Forward is from the zone that is named first. The rent is before costs."
        table = links_of(result).rename(Names(result.data))
        tables.append(numbers_table(f"Links{suffix}", table.round(3), _LINKS, note, 3))
    if result.periods:
        table = weather_table(result.data)
        table["lost_load_gwh"] = (1000 * table["lost_load_twh"]).round(3)
        if not (revenue := storage_revenue_eur_per_kw(result.in_zone())).empty:
            table["storage_eur_per_kw"] = revenue.sum(axis=1)
        note = f"All but the system cost are{home} alone." if (home := findings.at_home(result)) else ""
        tables.append(numbers_table(f"Weather years{suffix}", table, _YEARS, note, 3))
    return tables


def source_of(result: Result) -> list[str]:
    series = json_attribute(result, "series")
    data = result.in_period(result.periods[0]).data if result.periods else result.data
    start = data.indexes["time"][0].tz_localize("UTC").tz_convert(series["timezone"])
    years = [year for zone in series.get("zones", {}).values() for year in zone.values()] or [series]
    files = listed(dict.fromkeys(file_name(year["source"]) for year in years), most=24)
    lines = [
        f"Demand and weather: {files}. The {'first weather year' if result.periods else 'run'} covers "
        f"{counted(float(data.step_hours.sum()), 'hour')} in {counted(data.sizes['time'], 'step')}, "
        f"from {start:%Y-%m-%d %H:%M}, {series['timezone']} time.",
        *dict.fromkeys(note for year in years for note in year["notes"]),
    ]
    if blocks := json_attribute(result, "own_blocks"):
        lines.append(f"The model had blocks of its author's own: {', '.join(blocks)}.")
    return lines


def solved_by(result: Result) -> str:
    version = json_attribute(result, "versions")["diflexo"]
    return f"Solved by diflexo {version}, with the solver {result.data.attrs['solver']}."


def _tables(result: Result) -> list[PageTable]:
    data = result.data
    fleet = pd.DataFrame({name: data[name].to_series() for name in _TECHNOLOGIES})
    fleet = in_use(fleet.assign(output_twh=electricity_twh(data))[data.kind.to_numpy() != "link"]).rename(
        Names(data)
    )
    costs = data.cost_meur.sum("party").to_series().rename(term)
    costs = costs[costs.abs() > 1e-8 * costs.abs().max()]
    costs["Total"] = result.system_cost_meur
    zones = {f"{zone}: " if len(result.zones) > 1 else "": result.in_zone(zone).data for zone in result.zones}
    prices, yearly = (
        pd.concat([table_of(part).rename(term).add_prefix(zone, axis=0) for zone, part in zones.items()])
        for table_of in (hourly_prices, yearly_prices)
    )
    yearly = yearly.astype({"price": float, "turnover_meur": float})
    yearly["unit"] = [unit.replace("EUR", "€").replace("/year", " a year") for unit in yearly["unit"]]
    yearly["price"] = [number(price, 4) for price in yearly["price"].round(4)]
    return [
        numbers_table(
            "Technologies",
            fleet,
            _TECHNOLOGIES,
            "Electricity and CO2 are for a year. Electricity that is used is negative.",
        ),
        *system_tables(result),
        numbers_table(
            "System cost", costs.to_frame("cost"), {"cost": "M€ a year"}, "Past investment is left out."
        ),
        numbers_table(
            "Hourly prices",
            prices,
            _STATISTICS,
            "Reserves are in €/MW/h, and the rest in €/MWh.",
            5,
            alike=True,
        ),
        numbers_table(
            "Yearly prices", yearly, {"price": "Price", "unit": "Unit", "turnover_meur": "M€ a year"}
        ),
    ]
