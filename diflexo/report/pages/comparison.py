"""The report of a comparison."""

import pandas as pd

from diflexo.analysis.cases import STATE, Comparison
from diflexo.analysis.changes import LINKS
from diflexo.analysis.text import with_total
from diflexo.analysis.valuation import Valuation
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
from diflexo.report.figures.comparison import changes, floor_gw, levels, names_of, noise_meur
from diflexo.report.figures.valuation import subject_of
from diflexo.report.names import zone_name
from diflexo.report.pages.run import source_of
from diflexo.report.wording import (
    decimals_for,
    fixed,
    listed,
    rounded,
    setting,
    term,
    unit_of,
    with_unit,
)
from diflexo.results.result import json_attribute
from diflexo.scenario.schema import CONSUMERS

_MOST_INPUTS_IN_BRIEF = 8


def page(comparison: Comparison) -> Page:
    runs, names = comparison.runs, names_of(comparison)
    (first, base), *_ = runs.items()
    inputs = _inputs(comparison)
    in_words = inputs.cells.rename(lambda key: f"{names.setting(key)} ({unit_of(key)})".removesuffix(" ()"))
    brief = inputs._replace(cells=in_words[:_MOST_INPUTS_IN_BRIEF].rename_axis(None))
    if more := len(inputs.cells) - len(brief.cells):
        brief = brief._replace(note=f"There are {more:,} more under Assumptions.")
    settings = [findings.setting_of(run).split(" · ") for run in runs.values()]
    return Page(
        title=f"{listed(f'“{name}”' for name in list(runs)[1:])} against “{first}”",
        description="",
        setting=" · ".join(part for part in settings[0] if all(part in other for other in settings)),
        answer=_answer(comparison),
        headlines=_headlines(comparison),
        briefs=[brief, _totals(comparison), _winners(comparison), *_winners_by_zone(comparison)],
        limits=_limits(comparison),
        tables=[
            *_tables(comparison),
            *(findings.binding_table(run, f", in {name}") for name, run in runs.items()),
        ],
        assumptions=[inputs, *scenario_tables(json_attribute(base, "scenario"), f", in {first}")],
        source=[f"{name}. {' '.join(source_of(run)[:1])}" for name, run in runs.items()],
        certificate=certificate_table({name: run.certificate for name, run in runs.items()}),
        warnings=[names.in_text(warning) for warning in comparison.warnings],
    )


def _are_valuations(comparison: Comparison) -> bool:
    return all(isinstance(case, Valuation) for case in comparison.cases.values())


def _limits(comparison: Comparison) -> list[str]:
    """One that only some cases have says which."""
    limits = {name: findings.limits_of(run) for name, run in comparison.runs.items()}
    cases = {
        limit: [name for name in limits if limit in limits[name]] for own in limits.values() for limit in own
    }
    return [
        limit if len(names) == len(limits) else f"{listed(names)}: {limit}" for limit, names in cases.items()
    ]


def _answer(comparison: Comparison) -> list[str]:
    first, totals, names = next(iter(comparison.cases)), changes(comparison, "totals"), names_of(comparison)

    def more_or_less(amount: float, unit: str, noise: float) -> str:
        return (
            f"{rounded(abs(amount))} {unit} {'more' if amount > 0 else 'less'}"
            if abs(amount) > noise
            else "the same"
        )

    leads, details = [], []
    for name, change in totals.items():
        cost = more_or_less(change["cost_net_of_tax_meur"], "M€ a year", noise_meur(comparison))
        is_taxed = levels(comparison, "totals").loc["co2_tax_meur"].any()
        net = ", net of CO2 tax," if is_taxed else ""
        emits = more_or_less(change["total_emissions_mt"], "Mt of CO2", 5e-4)
        leads.append(f"Against “{first}”, “{name}” costs {cost}{net} and emits {emits}.")
        fleet = findings.fleet_change(changes(comparison, "capacity")[name], floor_gw(comparison), names)
        details.append(f"The plan of “{name}” has {fleet or 'the same capacities'}.")
    if _are_valuations(comparison):
        values = listed(
            f"{line.number} M€ a year in “{name}”"
            for name, line in zip(comparison.cases, _headlines(comparison), strict=True)
        )
        subjects = {subject_of(case) for case in comparison.cases.values() if isinstance(case, Valuation)}
        leads.insert(0, f"The value{f' of {subjects.pop()}' if len(subjects) == 1 else ''} is {values}.")
    return leads + details


def _headlines(comparison: Comparison) -> list[Headline]:
    totals = levels(comparison, "totals")
    quantity, label = (
        ("value_meur", "System value") if _are_valuations(comparison) else ("system_cost_meur", "System cost")
    )
    values = totals.loc[quantity].dropna()
    values = values.where(values.abs() > noise_meur(comparison), 0.0)
    digits = 3 if values.map(rounded).is_unique else 5
    return [Headline(f"{label}, {name}", rounded(meur, digits), "M€ a year") for name, meur in values.items()]


def _inputs(comparison: Comparison) -> PageTable:
    table = comparison.tables()["inputs"]
    cells = table.map(lambda value: "none" if value is None else setting(value))
    return PageTable("Inputs that differ", cells.rename_axis("Key"), is_numeric=False)


def _by_row(comparison: Comparison, table: pd.DataFrame, digits: int) -> pd.DataFrame:
    """As text, where each row has its own unit, and so its own decimals."""
    signs = [""] * len(comparison.cases) + ["+"] * len(comparison.change_columns)
    rows = {}
    for name, row in table.round(4).iterrows():
        decimals = min(decimals_for(row, digits), 3)
        cells = [fixed(x, decimals, sign) if pd.notna(x) else "–" for x, sign in zip(row, signs, strict=True)]
        if row.round(decimals).any():
            rows[name] = cells
    return pd.DataFrame.from_dict(rows, "index", columns=table.columns)


def _totals(comparison: Comparison) -> PageTable:
    tables = comparison.tables()
    table = pd.concat([tables["totals"], tables["prices"].loc[["energy_mean_eur_per_mwh"]]])
    cells = _by_row(comparison, table, 3).rename(with_unit).rename(columns=_change_labels(comparison))
    note = "The system cost includes the CO2 tax. That is a transfer to the state, and uses up nothing."
    if home := next(filter(None, map(findings.at_home, comparison.runs.values())), ""):
        note += f" The price is that{home}, and the rest is for all zones."
    return PageTable("Costs, emissions and prices", cells, note)


def _winners(comparison: Comparison) -> PageTable:
    table = changes(comparison, "surplus")
    sizes = table.abs().max(axis=1)
    shown = sizes[sizes > noise_meur(comparison)].nlargest(findings.MOST_PARTIES).index
    if sizes[STATE] > noise_meur(comparison):
        shown = shown.union([STATE])
    rows = table.loc[shown].sort_values(table.columns[0], ascending=False).rename(names_of(comparison))
    decimals = decimals_for(sizes[shown], 3)
    roles = {CONSUMERS: "Other consumers", STATE: "Other states' CO2 revenue"}
    rest = table.drop(shown).groupby(lambda party: roles.get(party.rpartition(".")[2], "All others")).sum()
    rows = pd.concat([rows, rest[rest.round(decimals).any(axis=1)].sort_index(ascending=False)])
    cells = with_total(rows).map(lambda meur: fixed(meur, decimals, "+")) if len(shown) else pd.DataFrame()
    note = f"M€ a year, against {next(iter(comparison.cases))}. The total is the saving, net of CO2 tax."
    return PageTable("Who gains and who loses", cells, note)


def _winners_by_zone(comparison: Comparison) -> list[PageTable]:
    if "zones" not in comparison.tables():
        return []
    table = changes(comparison, "zones").rename(
        lambda zone: "Owners of links" if zone == LINKS else zone_name(zone)
    )
    decimals = decimals_for([*table.to_numpy().ravel(), 1e3 * noise_meur(comparison)], 3)
    cells = with_total(table).map(lambda meur: fixed(meur, decimals, "+"))
    return [PageTable("Who gains in each zone", cells, "M€ a year, with each state's CO2 revenue.")]


def _change_labels(comparison: Comparison) -> dict[str, str]:
    columns = comparison.change_columns
    return {column: "Change" if len(columns) == 1 else f"Change, {name}" for name, column in columns.items()}


def _tables(comparison: Comparison) -> list[PageTable]:
    tables, names = comparison.tables(), names_of(comparison)
    labels = {name: name for name in comparison.cases} | _change_labels(comparison)
    titles = {
        "capacity": "Capacity, GW",
        "storage": "Energy capacity, GWh",
        "output": "Output, each in its own carrier, TWh a year",
        "emissions": "CO2, Mt a year",
        "surplus": "Revenue less cost, M€ a year",
    }
    shown = {title: in_use(tables[name]).rename(names) for name, title in titles.items()}
    shown = {"System cost, M€ a year": with_total(in_use(tables["costs"]).rename(term)), **shown}
    prices = _by_row(comparison, tables["prices"], 3).rename(names.heading).rename(columns=labels)
    return [
        *(numbers_table(title, table, labels, alike=True) for title, table in shown.items()),
        PageTable("Prices", prices),
    ]
