"""The report of a run."""

from diflexo.analysis.prices import hourly_prices, mean_price, yearly_prices
from diflexo.report import findings
from diflexo.report.content import (
    Headline,
    Page,
    Table,
    certificate_table,
    file_name,
    in_use,
    numbers_table,
    scenario_tables,
)
from diflexo.report.names import Names
from diflexo.report.wording import counted, number, rounded, term
from diflexo.results.result import Result, described
from diflexo.results.units import negligible_gw

_TECHNOLOGIES = {
    "existing_gw": "Existing GW",
    "new_gw": "Built GW",
    "retired_gw": "Retired GW",
    "capacity_gw": "Total GW",
    "capacity_gwh": "Store GWh",
    "output_twh": "Output TWh",
    "emissions_mt": "CO2 Mt",
}
_STATISTICS = {"min": "Lowest", "median": "Median", "mean": "Mean", "max": "Highest"}


def page(result: Result) -> Page:
    data, scenario = result.data, described(result, "scenario")
    cost, price, emissions = result.system_cost_meur, mean_price(data), float(data.emissions_mt.sum())
    demand_twh = float((data.demand_gw * data.weight_hours).sum()) / 1000
    names, floor_gw, stores = Names(data), negligible_gw(data), data.technology[data.kind == "storage"].values
    new_gwh = findings.stored_gwh(data) - data.existing_gwh.to_series()
    built = findings.amounts(data.new_gw.to_series(), floor_gw, names, new_gwh)
    retired = findings.amounts(data.retired_gw.to_series(), floor_gw, names)
    answer = [
        f"The cheapest plan for {rounded(demand_twh)} TWh of demand costs {rounded(cost)} M€ a year.",
        f"It builds {built or 'nothing'}.",
        f"It retires {retired or 'nothing'}.",
    ]
    if shares := findings.revenue_shares(data, data.capacity_gw.to_series()[stores]):
        answer.append(f"Storage's revenue comes {shares}.")
    if (lost_twh := float(data.lost_load_twh)) > 1e-6 * demand_twh:
        answer.append(f"It leaves {rounded(1000 * lost_twh, 2)} GWh of demand unserved each year.")
    return Page(
        title="The least-cost power system",
        description=scenario["description"],
        setting=findings.setting_of(result),
        answer=answer,
        headlines=[
            Headline("System cost", rounded(cost), "M€ a year"),
            Headline("Mean price", number(round(price, 2), 2), "€/MWh"),
            Headline("CO2", number(round(emissions, 3), 2), "Mt a year"),
            Headline("Curtailment", number(round(float(data.curtailment_twh.sum()), 3), 2), "TWh a year"),
        ],
        briefs=[
            findings.earnings_table(result, stores, "Storage, and its revenue by market"),
            findings.binding_table(result),
        ],
        limits=findings.limits_of(result),
        tables=_tables(result),
        assumptions=scenario_tables(scenario),
        source=source_of(result),
        certificate=certificate_table({"This run": result.certificate}, solved_by(result)),
        warnings=[names.in_text(warning) for warning in result.warnings],
    )


def source_of(result: Result) -> list[str]:
    series, data = described(result, "series"), result.data
    start = data.indexes["time"][0].tz_localize("UTC").tz_convert(series["timezone"])
    lines = [
        f"Demand and weather: {file_name(series['source'])}. The run covers "
        f"{counted(float(data.step_hours.sum()), 'hour')} in {counted(data.sizes['time'], 'step')}, "
        f"from {start:%Y-%m-%d %H:%M}, {series['timezone']} time.",
        *series["notes"],
    ]
    if blocks := described(result, "own_blocks"):
        lines.append(f"The model had blocks of its author's own: {', '.join(blocks)}.")
    return lines


def solved_by(result: Result) -> str:
    version = described(result, "versions")["diflexo"]
    return f"Solved by diflexo {version}, with the solver {result.data.attrs['solver']}."


def _tables(result: Result) -> list[Table]:
    data = result.data
    fleet = in_use(result.tables()["technologies"][list(_TECHNOLOGIES)]).rename(Names(data))
    costs = data.cost_meur.sum("party").to_series().rename(term)
    costs = costs[costs.abs() > 1e-8 * costs.abs().max()]
    costs["Total"] = result.system_cost_meur
    prices, yearly = hourly_prices(data).rename(term), yearly_prices(data).rename(term)
    yearly["unit"] = [unit.replace("EUR", "€").replace("/year", " a year") for unit in yearly["unit"]]
    yearly["price"] = [number(price, 4) for price in yearly["price"].round(4)]
    return [
        numbers_table("Technologies", fleet, _TECHNOLOGIES, "Output and CO2 are for a year."),
        numbers_table(
            "System cost", costs.to_frame("cost"), {"cost": "M€ a year"}, "Past investment is left out."
        ),
        numbers_table(
            "Hourly prices", prices, _STATISTICS, "Energy is in €/MWh, and reserves in €/MW/h.", 5, alike=True
        ),
        numbers_table(
            "Yearly prices", yearly, {"price": "Price", "unit": "Unit", "turnover_meur": "M€ a year"}
        ),
    ]
