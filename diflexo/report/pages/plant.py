"""The report of a merchant plant."""

import json
from math import isnan

import pandas as pd

from diflexo.merchant.description import SOURCE_LABELS, Description, cash_flow_columns
from diflexo.merchant.plant import Plant, charge_power_mw
from diflexo.merchant.result import PlantResult
from diflexo.merchant.summary import metric_labels
from diflexo.report.content import (
    Headline,
    Page,
    PageTable,
    certificate_table,
    file_name,
    numbers_table,
    settings_table,
)
from diflexo.report.figures.plant import approach
from diflexo.report.wording import counted, fixed, number, term

_DURATIONS = {
    "best_hours": "Best, h",
    "best_net_eur_per_kw_year": "Net there, €/kW a year",
    "shortest_profitable_hours": "Pays from, h",
    "longest_profitable_hours": "Pays up to, h",
}


def page(result: PlantResult) -> Page:
    data, plant, metrics = result.data, result.plant, result.metrics
    prices, operation = (json.loads(data.attrs[key]) for key in ("prices", "operation"))
    hours, start = float(data.step_hours.sum()), data.indexes["time"][0].tz_localize("UTC")
    description = Description(data, plant)
    headlines = [
        Headline("Operating profit", number(metrics["profit_eur_per_kw_year"]), "€/kW a year"),
        Headline("Cycles", number(metrics["cycles_per_year"]), "a year"),
    ]
    if metrics["npv_eur"] is not None:
        scale, unit = (1e6, "M€") if abs(metrics["npv_eur"]) >= 1e6 else (1, "€")
        headlines.append(Headline("Net present value", number(metrics["npv_eur"] / scale), unit))
    elif metrics["spread_eur_per_mwh"] is not None:
        headlines.append(Headline("Spread", number(metrics["spread_eur_per_mwh"]), "€/MWh"))
    if metrics["irr"] is not None:
        headlines.append(Headline("Rate of return", fixed(100 * metrics["irr"], 1), "%"))
    rivals = json.loads(data.attrs.get("rivals", "[]"))
    return Page(
        title="What a storage plant earns",
        description=f"{plant.power_mw:,.6g} MW and {plant.energy_mwh:,.6g} MWh, with a round trip of "
        f"{plant.round_trip:.1%}, trading at given prices",
        answer=_answer(result, description),
        headlines=headlines,
        tables=_tables(result, description),
        assumptions=[
            settings_table("Plant", _settings(plant, description.parameters())),
            settings_table("Operation", operation),
            *(settings_table(f"Compared with {rival['name']}", rival) for rival in rivals),
        ],
        source=[
            f"Prices: {file_name(prices['source'])}, {counted(hours, 'hour')} from "
            f"{start.tz_convert(prices['timezone']):%Y-%m-%d %H:%M}, {prices['timezone']} time.",
            *(f"{line}." for line in description.other_prices()),
            *prices["notes"],
        ],
        certificate=certificate_table(
            {"The worst solve": result.certificate}, "An integer gap has a limit of its own."
        ),
        warnings=result.warnings,
        setting=f"{plant.name}, at the prices of {description.years()}",
        briefs=[_revenue_table(result)],
        limits=[f"Operation: {description.foresight()}.", f"Left out: {description.left_out()}."],
    )


def _settings(plant: Plant, parameters: dict[str, float]) -> dict[str, float | str]:
    sizes = {
        "power_mw": plant.power_mw,
        "charge_power_mw": charge_power_mw(plant),
        "energy_mwh": plant.energy_mwh,
    }
    return {"name": plant.name, **sizes, **parameters}


def _answer(result: PlantResult, description: Description) -> list[str]:
    metrics, tables = result.metrics, result.tables()
    earned = f"{number(metrics['profit_eur_per_kw_year'])} €/kW a year"
    first_year = " in its first year" if "cash_flow" in tables else ""
    answer = [
        description.verdict(),
        f"Its operating profit{first_year} is {earned}.",
        f"Investment: {description.investment()}.",
        f"It trades with {description.operation['foresight']}.",
    ]
    if "price_years" in tables:
        answer.insert(2, description.spread(tables["price_years"]))
    return answer


def _revenue_table(result: PlantResult) -> PageTable:
    by_source = result.tables()["revenue"].rename(SOURCE_LABELS)
    return numbers_table(
        "Revenue by source",
        pd.concat([by_source, by_source.sum().to_frame("Operating profit").T]),
        {"revenue_eur": "€", "revenue_eur_per_kw_year": "€/kW a year"},
        "Energy arbitrage is sales less purchases.",
    )._replace(totals=("Operating profit",))


def _life_tables(tables: dict[str, pd.DataFrame]) -> list[PageTable]:
    shown = []
    if "price_years" in tables:
        labels = {
            f"{name}_eur_per_kw_year": label for name, label in (SOURCE_LABELS | {"profit": "Profit"}).items()
        }
        table = tables["price_years"].set_index("prices").rename_axis("Prices")
        shown.append(
            numbers_table("By year of prices", table, labels, "With new cells, in €/kW a year.", alike=True)
        )
    if "cash_flow" in tables:
        table = tables["cash_flow"].rename_axis("Year")
        columns = cash_flow_columns(table)
        cells = (table[list(columns)] / 1000).rename(columns=columns)
        cells = cells.map(lambda keur: "" if isnan(keur) else fixed(keur, 0))
        cells.insert(0, "Store, MWh", table["energy_mwh"].map(lambda mwh: "" if isnan(mwh) else number(mwh)))
        if "price_years" in tables:
            cells.insert(0, "Prices", table["price_year"].map(tables["price_years"]["prices"]).fillna(""))
        note = "In k€, at each year's end. Wear is not cash: the store fades instead."
        shown.append(PageTable("Cash flow", cells.rename(str), note))
    return shown


def _tables(result: PlantResult, description: Description) -> list[PageTable]:
    tables = result.tables()
    methods = tables["methods"].rename(approach)
    rows = {
        label: [
            "n/a" if isnan(value) else format(value, f"z{spec}").replace("-", "−") for value in methods[name]
        ]
        for name, (label, spec) in metric_labels(description).items()
        if methods[name].notna().any()
    }
    shown = [
        *_life_tables(tables),
        PageTable(
            "Metrics", pd.DataFrame(rows, methods.index).T, "Amounts are for the whole period, unless stated."
        ),
        numbers_table(
            "Rents of the optimum", tables["rents"].rename(term), {"rent_eur": "€"}, "What each limit earns."
        ),
    ]
    if "duration_choice" in tables and tables["duration_choice"].notna().any(axis=None):
        note = "Where there is no figure, there is no such duration in the range tried."
        shown.append(numbers_table("Duration", tables["duration_choice"], _DURATIONS, note, 3))
    return shown
