"""The report of a valuation."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from diflexo.analysis.changes import LINKS
from diflexo.analysis.comparison import differences
from diflexo.analysis.text import with_total
from diflexo.analysis.valuation import Valuation
from diflexo.analysis.valuation_summary import BREAK_EVEN, COSTS, FLEETS, PRICES
from diflexo.report import findings
from diflexo.report.content import (
    Headline,
    Page,
    PageTable,
    certificate_table,
    in_use,
    numbers_table,
    scenario_tables,
)
from diflexo.report.figures.valuation import (
    GROUPS,
    names_of,
    noise_meur,
    state_gain_meur,
    state_label,
    subject_of,
    zone_gains_meur,
)
from diflexo.report.names import zone_name
from diflexo.report.pages.run import solved_by, source_of, system_tables
from diflexo.report.wording import (
    decimals_for,
    fixed,
    listed,
    lower,
    number,
    percent,
    power,
    quantity,
    rounded,
    setting,
    term,
)
from diflexo.results.result import json_attribute
from diflexo.results.units import negligible_gw

_ZONE_CHANGES = {
    "mean_price_change_eur_per_mwh": "Mean price €/MWh",
    "net_imports_change_twh": "Net imports TWh a year",
    "emissions_change_mt": "CO2 Mt a year",
}


def page(valuation: Valuation) -> Page:
    runs = {"With": valuation.with_result, "Without": valuation.without_result}
    run, scenario = valuation.with_result, json_attribute(valuation.with_result, "scenario")
    is_zero = abs(valuation.value_meur) <= noise_meur(valuation)
    keys = pd.DataFrame.from_dict(differences(*runs.values()), "index", object, list(runs)).map(setting)
    return Page(
        title=f"The value of {subject_of(valuation)}",
        description=scenario["description"],
        setting=findings.setting_of(run),
        answer=_no_value(valuation) if is_zero else _answer(valuation),
        headlines=_headlines(valuation, is_zero),
        briefs=[
            findings.earnings_table(run, _valued(valuation), "What is valued, and its revenue by market"),
            *([] if is_zero else [_winners(valuation), *_winners_by_zone(valuation)]),
            findings.binding_table(run),
        ],
        limits=findings.limits_of(run),
        tables=_tables(valuation),
        assumptions=[
            PageTable("What differs between the two runs", keys.rename_axis("Key"), is_numeric=False),
            *scenario_tables(scenario),
        ],
        source=source_of(run),
        certificate=certificate_table({case: run.certificate for case, run in runs.items()}, solved_by(run)),
        warnings=[names_of(valuation).in_text(warning) for warning in valuation.warnings],
    )


def _valued(valuation: Valuation) -> list[str]:
    """The technologies that the two scenarios treat differently."""
    after, before = (
        run.scenario.active_technologies() for run in (valuation.with_result, valuation.without_result)
    )
    return [name for name, tech in after.items() if tech != before.get(name)]


def _added(valuation: Valuation) -> pd.DataFrame:
    """The change in each technology's GW, the GWh that come with them, and those that lengthen old stores."""
    after, before = (
        pd.DataFrame({"gw": run.data.capacity_gw.to_series(), "gwh": findings.stored_gwh(run.data)})
        for run in (valuation.with_result, valuation.without_result)
    )
    added = after.sub(before, fill_value=0.0)
    # Where a fleet grows longer, new power takes its share of the energy, and the rest goes to old power.
    share = (added["gw"] / after["gw"]).where(added["gw"] > 0, 0.0)
    own_gwh = added["gwh"].clip(upper=share * after["gwh"])
    return added.assign(gwh=own_gwh, longer_gwh=added["gwh"] - own_gwh)


def _headlines(valuation: Valuation, is_zero: bool) -> list[Headline]:
    headlines = [Headline("System value", "0" if is_zero else rounded(valuation.value_meur), "M€ a year")]
    if gw := valuation.valued_gw:
        size, unit = power(gw).split()
        added = _added(valuation).loc[_valued(valuation)].query("gw > 0")
        if np.isclose(added["gw"].sum(), gw) and added["gwh"].sum() > negligible_gw(
            valuation.with_result.data
        ):
            unit += f", for {findings.duration(added['gwh'].sum() / gw)}"
        headlines.append(Headline("Capacity valued", size, unit))
        headlines.append(
            Headline("Value a kW, net of its cost", rounded(valuation.value_meur / gw, 2), "€/kW a year")
        )
    elif valuation.valued_gwh:
        headlines.append(Headline("Added to stores that exist", number(valuation.valued_gwh, 2), "GWh"))
    if not is_zero:
        change_mt = round(valuation.headlines()["emissions_change_mt"], 3)
        headlines.append(Headline("Change in CO2", number(change_mt, 2, "+"), "Mt a year"))
    return headlines


def _decimals(valuation: Valuation, gains_meur: Iterable[float]) -> int:
    """Two digits of the value, unless the gains that add up to it are far larger."""
    return min(decimals_for([valuation.value_meur], 2), decimals_for([*gains_meur, valuation.value_meur], 4))


def _winners(valuation: Valuation) -> PageTable:
    names, changes = names_of(valuation), valuation.tables()["surplus"]["complete_meur"]
    decimals = _decimals(valuation, changes)
    shown = changes[changes.round(decimals) != 0].abs().nlargest(findings.MOST_PARTIES).index
    rows = changes[shown].sort_values(ascending=False).rename(names)
    if round(rest := changes.drop(shown).sum(), decimals):
        rows["All others"] = rest
    rows["System value"], note = valuation.value_meur, "Each party's change in revenue less cost."
    if round(tax_meur := state_gain_meur(valuation).sum(), decimals):
        rows[state_label(valuation)], rows["With the state counted"] = (
            tax_meur,
            valuation.value_meur + tax_meur,
        )
        note += " The value counts the CO2 tax as a cost, as for damage done."
        note += " The last row counts it as a transfer, and puts no value on emissions."
    cells = rows.map(lambda meur: fixed(meur, decimals, "+")).to_frame("M€ a year")
    return PageTable(
        "Who gains and who loses", cells, note, totals=("System value", "With the state counted")
    )


def _winners_by_zone(valuation: Valuation) -> list[PageTable]:
    if len(valuation.with_result.zones) == 1:
        return []
    table = zone_gains_meur(valuation).rename(columns=lambda name: GROUPS[name].label)
    decimals = _decimals(valuation, table.to_numpy().ravel())
    table = with_total(table.loc[:, table.round(decimals).any()].assign(Net=table.sum(axis=1)))
    cells = table.map(lambda meur: fixed(meur, decimals, "+"))
    return [
        PageTable("Who gains in each zone", cells, "M€ a year. The owners of links gain congestion rent.")
    ]


def _no_value(valuation: Valuation) -> list[str]:
    cost = rounded(valuation.with_result.system_cost_meur)
    answer = [
        f"The system costs {cost} M€ a year with or without {subject_of(valuation)}, so the value is zero."
    ]
    added_gw = valuation.tables()["technologies"]["capacity_change_gw"]
    if added_gw.max() <= negligible_gw(valuation.with_result.data):
        answer.append("The cheapest plan builds nothing more when it may.")
    return answer


def _answer(valuation: Valuation) -> list[str]:
    value, share, data = valuation.value_meur, valuation.share_of_system_cost, valuation.with_result.data
    of_cost = "" if share is None else f", or {percent(abs(share))}"
    change = f"{'falls' if value > 0 else 'rises'} by {rounded(abs(value))} M€ a year{of_cost}"
    count = len(valuation.with_result.zones)
    system = f"the system's {count} zones" if count > 1 else "the system"
    answer = [f"With {subject_of(valuation)}, the cost of {system} {change}."]
    if "weather_years" in valuation.tables():
        yearly = valuation.tables()["weather_years"]["saving_meur"]
        ends = (f"{rounded(yearly[year])} M€ in “{year}”" for year in (yearly.idxmin(), yearly.idxmax()))
        answer.append(f"That is the mean over weather years. The saving runs from {' to '.join(ends)}.")

    names, added, valued = names_of(valuation), _added(valuation), _valued(valuation)
    if own := findings.fleet_change(added["gw"][valued], negligible_gw(data), names, added["gwh"]):
        answer.append(f"The plan has {own}.")
    for name, gwh in added["longer_gwh"][valued].items():
        if gwh > negligible_gw(data):
            hours = findings.duration(float((data.capacity_gwh / data.capacity_gw).sel(technology=name)))
            also = "It also" if own else "The plan builds no new power. It"
            answer.append(
                f"{also} adds {number(gwh, 2)} GWh to the {names.in_sentence(name)} that exist, "
                f"which then hold {hours}."
            )
    if shares := findings.revenue_shares(data, added["gw"][valued]):
        answer.append(f"The revenue of what it adds comes {shares}.")
    if other := findings.fleet_change(added["gw"].drop(valued), negligible_gw(data), names):
        answer.append(f"The rest of the fleet has {other}.")
    savings = valuation.tables()["costs"]["saving_meur"].rename(lambda name: lower(term(name)))
    if saved := _largest(savings, valuation):
        spent = _largest(-savings, valuation)
        answer.append(
            f"The system saves most on {saved}" + (f", and spends more on {spent}." if spent else ".")
        )
    answer += findings.revenue_range(valuation.with_result)
    if (marginal := (valuation.marginal or {}).get("marginal_value_eur_per_kw_year")) is not None:
        answer.append(f"One more kW would be worth {number(marginal, 2)} € a year, net of its cost.")
    return answer


def _largest(meur: pd.Series, valuation: Valuation) -> str:
    largest = meur[meur > max(noise_meur(valuation), 1e-3 * meur.abs().max())].nlargest(2)
    return listed(f"{name} ({rounded(amount)} M€)" for name, amount in largest.items())


def _tables(valuation: Valuation) -> list[PageTable]:
    tables, names = valuation.tables(), names_of(valuation)
    prices = tables["prices"].filter(PRICES, axis=0).rename(PRICES)
    surplus = with_total(in_use(tables["surplus"]).rename(names)).round(6)
    shown = [
        numbers_table(
            "System cost, M€ a year",
            with_total(in_use(tables["costs"].rename(term))),
            COSTS,
            digits=6,
            alike=True,
        ),
        numbers_table(
            "Capacity, output and emissions",
            in_use(tables["technologies"][list(FLEETS)]).rename(names),
            FLEETS,
        ),
        numbers_table(
            f"Prices{findings.at_home(valuation.with_result)}",
            prices,
            {name: term(name) for name in prices},
            digits=7,
            alike=True,
        ),
        numbers_table(
            "Change in surplus, M€ a year",
            surplus,
            {name: quantity(name) for name in surplus},
            "The three markets are energy, reserves and capacity. The next columns are transfers.",
            alike=True,
        ),
    ]
    if "zones" in tables:
        changes = tables["zones"].drop(LINKS, errors="ignore").rename(zone_name)
        shown.append(numbers_table("Changes in each zone", changes, _ZONE_CHANGES, digits=3))
    shown += system_tables(valuation.with_result, f", with {subject_of(valuation)}")
    if "break_even" in tables:
        table = (
            tables["break_even"].assign(cost_percent=100 * tables["break_even"]["cost_share"]).rename(names)
        )
        note = "Zero means that it is of no use even at no investment cost."
        shown.append(
            numbers_table("Cost at which an unbuilt technology would enter", table, BREAK_EVEN, note, 3)
        )
    return shown
