"""The report of a pathway."""

import json

from diflexo.report.content import (
    Headline,
    Page,
    file_name,
    in_use,
    numbers_table,
    scenario_tables,
    worst_certificate,
)
from diflexo.report.findings import amounts
from diflexo.report.names import Names
from diflexo.report.pages.sweep import remarks
from diflexo.report.wording import listed, number
from diflexo.results.studies.pathway import COSTS, FORESIGHT, Pathway
from diflexo.results.units import NEGLIGIBLE_SHARE_OF_PEAK


def page(pathway: Pathway) -> Page:
    data, table = pathway.data, pathway.tables()["pathway"]
    years, scenarios = list(table.index), json.loads(data.attrs["scenarios"])
    last, final = years[-1], table.iloc[-1]
    # A pathway does not hold its demand, so its largest fleet stands in for the peak.
    floor_gw = NEGLIGIBLE_SHARE_OF_PEAK * float(data["capacity_gw"].sum("technology").max())
    names, extra = Names(data), final["extra_cost_meur"]
    built = amounts(data["new_gw"].sum("year").to_series(), floor_gw, names)
    answer = [
        f"The system costs {number(table['system_cost_meur'].iloc[0])} M€ a year in {years[0]}, "
        f"and {number(final['system_cost_meur'])} in {last}, counting what earlier years leave to pay.",
        f"On the way it builds {built or 'nothing'}.",
    ]
    headlines = [Headline(f"System cost in {last}", number(final["system_cost_meur"]), "M€ a year")]
    if abs(extra) > 1e-5 * abs(final["system_cost_meur"]):
        side = "more" if extra > 0 else "less"
        answer.append(
            f"Planning year by year makes {last} cost {number(abs(extra))} M€ {side} than planning it alone."
        )
        headlines.append(Headline("Over planning it alone", number(extra, sign="+"), "M€ a year"))
    if stranded := amounts(data["stranded_gw"].sel(year=last).to_series(), floor_gw, names):
        answer.append(f"Of what was built earlier, {last} alone would not have wanted {stranded}.")
    headlines.append(Headline(f"CO2 in {last}", number(final["total_emissions_mt"]), "Mt a year"))
    sources = [f"{file_name(keys['series']['source'])} for {year}" for year, keys in scenarios.items()]
    by_year = {year: str(year) for year in years}
    costs = table[list(COSTS)].T.rename(lambda name: COSTS[name].replace("  from", "Extra, from"))
    foreseen = []
    if "foresight_value_meur" in data:
        worth, total = float(data["foresight_value_meur"]), float(data["present_cost_meur"])
        answer.append(
            f"Planning every horizon at once would save {number(round(worth, 2))} M€ in all, out of "
            f"{number(total)} M€, discounted to {years[0]} at {100 * data.attrs['discount_rate']:g}%."
        )
        headlines.append(
            Headline("Value of foresight", number(round(worth, 2)), f"M€ in all, as of {years[0]}")
        )
        fleet = in_use(data["foresight_capacity_gw"].to_pandas().T).rename(names)
        foreseen = [
            numbers_table("With foresight", table, FORESIGHT),
            numbers_table("Capacity with foresight, GW", fleet, by_year, alike=True),
        ]
    return Page(
        title=f"A pathway through {listed(map(str, years), most=6)}",
        description=data.attrs["description"],
        answer=answer,
        headlines=headlines,
        tables=[
            numbers_table("Costs, M€ a year", costs, by_year, alike=True),
            numbers_table(
                "Capacity, GW", in_use(data["capacity_gw"].to_pandas().T).rename(names), by_year, alike=True
            ),
            *foreseen,
        ],
        assumptions=[part for year, keys in scenarios.items() for part in scenario_tables(keys, f", {year}")],
        source=[f"Series: {listed(sources, most=20)}."],
        certificate=worst_certificate(table),
        warnings=remarks(table),
    )
