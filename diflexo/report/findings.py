"""The first screen of a power system's report: the setting, what is built, and what the answer rests on."""

from collections.abc import Iterator, Sequence

import pandas as pd
import xarray as xr

from diflexo.analysis.accounts import accounts
from diflexo.analysis.prices import yearly_prices
from diflexo.report.content import PageTable
from diflexo.report.figures.weather_years import storage_revenue_eur_per_kw
from diflexo.report.names import Names, country_of, year_in, zone_name
from diflexo.report.wording import capitalised, counted, listed, market, number, percent, power, rounded, term
from diflexo.results.result import Result, json_attribute
from diflexo.results.units import negligible_gw

MOST_PARTIES = 6
_MOST_COLUMNS = 3
# A smaller price, in the unit of its market, is what the solver leaves of zero.
_LEAST_PRICE = 0.005


def setting_of(result: Result) -> str:
    """Such as 'France, 2030 · weather of 2015'."""
    scenario, times = json_attribute(result, "scenario"), result.data.indexes["time"]
    country, others = country_of(scenario), len(result.zones) - 1
    if others:
        country = f"{country} and {counted(others, 'other zone')}" if country else counted(others + 1, "zone")
    place = ", ".join(str(part) for part in (country, year_in(scenario["name"])) if part)
    weather = f"weather of {times[len(times) // 2].year}"
    if result.periods:
        weather = counted(len(result.periods), "weather year")
    if json_attribute(result, "series")["synthetic"]:
        weather = f"{weather}, synthetic" if result.periods else "synthetic weather"
    return " · ".join(filter(None, (place, weather, f"scenario {scenario['name']}")))


def amounts(
    gw: pd.Series, floor_gw: float, names: Names, gwh: pd.Series | None = None, of: str = "of"
) -> str:
    """Such as '84 GW of wind and 2.7 GW of pumped hydro (12 hours)', largest first."""
    largest = gw[gw > floor_gw].sort_values(ascending=False)
    items = [f"{power(size)} {of} {names.in_sentence(name)}" for name, size in largest.items()]
    for row, (name, size) in enumerate(largest.items()):
        if gwh is not None and gwh.get(name, 0) > floor_gw:
            items[row] = f"{items[row]} ({duration(gwh[name] / size)})".replace(") (", ", ")
    if len(items) > 5:
        items[4:] = [f"{power(largest.iloc[4:].sum())} {of} {len(items) - 4} other technologies"]
    return listed(items)


def fleet_change(gw: pd.Series, floor_gw: float, names: Names, gwh: pd.Series | None = None) -> str:
    """Such as '2.8 GW more of solar PV; and 5.7 GW less of wind'."""
    more, less = amounts(gw, floor_gw, names, gwh, "more of"), amounts(-gw, floor_gw, names, of="less of")
    return "; and ".join(filter(None, (more, less)))


def duration(hours: float) -> str:
    return counted(float(f"{hours:.2g}"), "hour")


def stored_gwh(data: xr.Dataset) -> pd.Series:
    return data.capacity_gwh.where(data.kind.isin(["storage", "carrier_storage"]), 0.0).to_series()


def earnings_table(result: Result, technologies: Sequence[str], title: str) -> PageTable:
    """The size of each technology that is in service, and what a kW of it earns in each market."""
    data, names = result.data, Names(result.data)
    fleet = pd.DataFrame({"gw": data.capacity_gw.to_series(), "new": data.new_gw.to_series()})
    fleet = fleet.loc[list(technologies)].where(lambda gw: gw > negligible_gw(data), 0.0)
    fleet = fleet[fleet["gw"] > 0].sort_values(["new", "gw"], ascending=False)
    shown = fleet[:_MOST_COLUMNS]
    rows = {"In service": shown["gw"].map(power), "Of which new": shown["new"].map(_power_or_none)}
    if (hours := stored_gwh(data)[shown.index] / shown["gw"]).any():
        rows["Duration"] = hours.map(lambda value: duration(value) if value else "–")
    eur_per_kw = data.revenue_meur.to_pandas().loc[shown.index].div(shown["gw"], axis=0)
    eur_per_kw = eur_per_kw[eur_per_kw.sum().sort_values(ascending=False).index]
    decimals = 0 if eur_per_kw.abs().max(axis=None) >= 20 else 1
    for name, column in eur_per_kw.assign(total=eur_per_kw.sum(axis=1)).round(decimals).items():
        if column.any() or name == "total":
            rows[capitalised(market(name))] = column.map(
                lambda x: f"{x:z,.{decimals}f} €/kW".replace("-", "−")
            )
    note = "Revenue is yearly, net of the power bought, and before fuel and all other costs."
    if len(fleet) > len(shown):
        note += f" Smaller: {listed(map(names.in_sentence, fleet.index[len(shown) :]))}."
    return PageTable(
        title, pd.DataFrame(rows).T.rename(columns=names) if len(shown) else pd.DataFrame(), note
    )


def revenue_shares(data: xr.Dataset, gw: pd.Series) -> str:
    """Such as '61% from the energy market and 39% from the capacity market', for parts of fleets."""
    gw = gw[gw > negligible_gw(data)]
    share = gw / data.capacity_gw.to_series()[gw.index]
    meur = data.revenue_meur.to_pandas().loc[gw.index].mul(share, axis=0).sum().clip(lower=0)
    if not meur.sum() > 0:
        return ""
    largest = (meur / meur.sum()).sort_values(ascending=False)
    return listed(f"{part:.0%} from {market(name)}" for name, part in largest[largest >= 0.05].items())


def binding_table(result: Result, suffix: str = "") -> PageTable:
    rows: dict[str, str] = {}
    for zone in result.zones:
        part, is_home = result.in_zone(zone), zone == result.zones[0]
        rules = [*_priced_rules(part), *(_tax(part) if is_home else ()), *_capacity_limits(part)]
        rows |= {rule if len(result.zones) == 1 else f"{rule} ({zone})": price for rule, price in rules}
    note = "Easing a limit by one unit would save its price."
    return PageTable(f"Assumptions that bind{suffix}", pd.DataFrame({"Price": rows}), note)


def revenue_range(result: Result) -> list[str]:
    """A sentence on how the home zone's storage revenue varies, if there are stores and weather years."""
    table = storage_revenue_eur_per_kw(result.in_zone()) if result.periods else pd.DataFrame()
    if table.empty:
        return []
    totals = table.sum(axis=1).round(2)
    ends = (f"{number(totals[year], 2)} €/kW in “{year}”" for year in (totals.idxmin(), totals.idxmax()))
    return [f"Across weather years, the revenue of storage{at_home(result)} runs from {' to '.join(ends)}."]


def at_home(result: Result) -> str:
    """Such as ' in France', where a figure could be taken for that of all zones."""
    return f" in {zone_name(result.zones[0])}" if len(result.zones) > 1 else ""


def limits_of(result: Result) -> list[str]:
    """What the model leaves out, in this scenario, and which way that pushes the value of storage."""
    scenario, home = result.scenario, result.in_zone()
    found = ["Every plant knows the whole year ahead and bids its cost. Real stores forecast, and earn less."]
    if any(is_on for _, is_on in scenario.simplifications):
        found.append("The scenario keeps simplifications that let stores earn what no real one could.")
    if not result.periods:
        found.append("The plan meets one year of weather. Another year may favour another plan.")
    if len(result.zones) > 1 or scenario.market:
        found.append(
            "There is no grid within a zone, so nothing is congested there and no store relieves it."
        )
    else:
        found.append(
            "There are no neighbours and no grid: trade does not answer prices, and nothing is congested."
        )
    abroad = [
        tech for zone in result.zones[1:] for tech in scenario.in_zone(zone).active_technologies().values()
    ]
    if abroad and all(tech.lowest_gw == tech.highest_gw for tech in abroad):
        found.append("The other zones' fleets are fixed: whatever prices do, they build and close nothing.")
    if "online_gw" in home.data and home.data.online_gw.any():
        found.append("Fleets start and stop by any fraction, and no plant fails without warning.")
    else:
        found.append(
            "Plants never start or stop, which narrows the daily spread of prices that stores live on."
        )
    if home.data.reserve_need_gw.any():
        found.append("Reserves are paid for standing by. The energy that they deliver is not modelled.")
    else:
        found.append("No reserves are bought, so stores earn nothing from them.")
    return found


def _priced_rules(result: Result) -> Iterator[tuple[str, str]]:
    data, policy = result.data, result.scenario.policy
    for name, row in yearly_prices(data).iterrows():
        price, unit = row["price"], row["unit"].replace("EUR", "€").replace("/year", " a year")
        if name == "capacity":
            price, unit = price / 1000, "€/kW a year"
        if abs(price) < _LEAST_PRICE:
            continue
        if name == "capacity":
            rule = f"{power(float(data.capacity_requirement_gw))} of firm capacity is required"
        elif name == "renewable_share" and policy.renewable_share:
            rule, unit = f"Renewables give at least {percent(policy.renewable_share)}", "€/MWh not renewable"
        elif name == "nuclear_cap" and policy.nuclear_share is not None:
            rule = f"Nuclear gives at most {percent(policy.nuclear_share)} of {policy.nuclear_share_of}"
        elif name == "co2_cap" and policy.co2_cap_mt is not None:
            rule = f"CO2 is capped at {number(policy.co2_cap_mt)} Mt a year"
        elif name.endswith("_budget") and (fuel := result.scenario.fuels.get(name.removesuffix("_budget"))):
            rule = f"{term(name)} of {number(fuel.budget_twh, 2)} TWh a year"
        else:
            rule = term(name)
        yield rule, f"{number(price, 2)} {unit}"


def _tax(result: Result) -> Iterator[tuple[str, str]]:
    """Its mean over what is emitted, since it may vary in the year."""
    data = result.data
    emissions_mt = float(data.emissions_mt.sum())
    if (
        "co2" in data.category
        and (tax_meur := float(data.cost_meur.sel(category="co2").sum())) > 0
        and emissions_mt > 0
    ):
        yield "CO2 is taxed", f"{number(tax_meur / emissions_mt, 2)} €/t"


def _capacity_limits(result: Result) -> Iterator[tuple[str, str]]:
    """All that a plant or store does scales with its size, so its profit a kW is the price of its limit."""
    data, floor_gw, limited = result.data, negligible_gw(result.data), {}
    for name, tech in result.scenario.active_technologies().items():
        gw, new_gw = (float(data[variable].sel(technology=name)) for variable in ("capacity_gw", "new_gw"))
        has_other_limit = getattr(tech, "max_gwh", None) is not None or getattr(tech, "charger", None)
        scales = tech.kind in ("generator", "renewable", "storage", "converter") and not has_other_limit
        at_most, at_least = gw >= tech.highest_gw - floor_gw, gw <= tech.lowest_gw + floor_gw
        if scales and new_gw > floor_gw and (at_most or at_least):
            limited[name] = gw, at_most, at_least
    profit_meur = accounts(result)["technologies"]["economic_profit_meur"] if limited else {}
    for name, (gw, at_most, at_least) in limited.items():
        eur_per_kw = profit_meur[name] / gw
        if abs(eur_per_kw) > 10 * _LEAST_PRICE and (at_most if eur_per_kw > 0 else at_least):
            rule = (
                f"At {'most' if eur_per_kw > 0 else 'least'} {power(gw)} of {Names(data).in_sentence(name)}"
            )
            yield rule, f"{rounded(abs(eur_per_kw), 2)} €/kW a year"


def _power_or_none(gw: float) -> str:
    return power(gw) if gw else "none"
