"""The report of a study of adequacy."""

import json

import pandas as pd

from diflexo.report.content import (
    Headline,
    Page,
    file_name,
    numbers_table,
    scenario_tables,
    worst_certificate,
)
from diflexo.report.names import Names
from diflexo.report.wording import counted, listed, number, percent
from diflexo.results.studies.adequacy import FIRM, LOST_LOAD, SINGLE_YEARS, Adequacy

_SCARCITY = (
    "Expected, in a year. Stores can spread a shortfall over more hours at no cost, but not beyond those in "
    "which the price is the value of lost load."
)
_MISSES = "Each plan is operated in all the years. A missed policy is charged the joint plan's price for it."


def page(study: Adequacy) -> Page:
    about, found, names = study.data.attrs, study.tables(), Names(study.data)
    scenario, zones = json.loads(about["scenario"]), found["lost_load"]
    home, standard = zones.iloc[0], counted(about["standard_hours"], "hour")
    where = f" in {zones.index[0]}" if len(zones) > 1 else ""
    answer = [
        f"Load is lost{where} for {number(home['lost_load_hours'], 2)} hours in an average year, "
        f"which {'meets' if home['meets_standard'] else 'misses'} the standard of {standard}."
    ]
    if failing := [zone for zone in zones.index[1:] if not zones["meets_standard"][zone]]:
        answer.append(f"The standard is missed in {listed(failing)}.")
    headlines = [
        Headline("Expected lost load", number(home["lost_load_hours"], 2), "hours a year"),
        Headline("Expected energy not served", number(home["lost_load_gwh"]), "GWh a year"),
    ]
    tables = [numbers_table("Lost load", zones, LOST_LOAD, _SCARCITY)]
    if (years := found.get("lost_load_by_year")) is not None and zones["scarcity_hours"].any():
        tables.append(numbers_table("Lost load in each year", years, {"zone": "Zone", **LOST_LOAD}))
    if (firm := found.get("firm_shares")) is not None:
        shares = firm["firm_share"].dropna()
        if parts := [f"{percent(share)} for {names.in_sentence(name)}" for name, share in shares.items()]:
            answer.append(
                f"The share of capacity that is as good as a plant that never fails is {listed(parts)}."
            )
        note = "Each is measured with all the others in place, so they need not add up."
        tables.append(numbers_table("Firm shares", firm.rename(names), FIRM, note))
    if (alone := found.get("single_years")) is not None and "extra_cost_meur" in alone:
        extra = alone["extra_cost_meur"].round(3)
        answer.append(
            f"Planning on one year would have cost from {number(extra.min())} M€ a year more, on "
            f"{extra.idxmin()}, to {number(extra.max())} M€ more, on {extra.idxmax()}."
        )
        headlines.append(
            Headline("Planning on one year, at worst", number(extra.max(), sign="+"), "M€ a year")
        )
        tables.append(numbers_table("Plans made on one year", alone, SINGLE_YEARS, _MISSES))
    own = pd.DataFrame([json.loads(about["certificate"])]).add_prefix("certificate_")
    return Page(
        title="How reliable the plan is",
        description=scenario["description"],
        answer=answer,
        headlines=headlines,
        tables=tables,
        assumptions=scenario_tables(scenario),
        source=[f"Series: {listed(map(file_name, about['planned_series'].split(', ')), most=20)}."],
        certificate=worst_certificate(pd.concat([own, *found.values()])),
        warnings=study.failures,
        limits=json.loads(about["notes"]),
    )
