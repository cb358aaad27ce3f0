"""What a horizon of a pathway costs, against the same year planned alone."""

from collections import defaultdict
from dataclasses import replace

from diflexo.scenario.schema import Scenario
from diflexo.studies.jobs.job import Quantity, Record, labelled
from diflexo.studies.pathway.fleet import Fleet, overnight_cost, sizes_in, yearly_cost

# These would be read as the whole year's, though they leave out what earlier horizons owe.
_DROPPED = ("system_cost_meur", "surplus_meur", "zone_cost_meur")


def account(fleet: Fleet, scenario: Scenario, chained: Record, alone: Record) -> Record:
    """The horizon's record with what it inherits. `fleet` is as the horizon found it."""
    technologies, finance = scenario.active_technologies(), scenario.finance
    table: dict[str, dict[str, float]] = defaultdict(lambda: dict.fromkeys(technologies, 0.0))
    retirement_meur = premium_meur = 0.0
    for (name, unit), stock in fleet.stocks.items():
        tech, wanted = technologies[name], sizes_in(alone, unit).get(name, float("nan"))
        retirement_meur += stock.retired * finance.retirement_share * (overnight_cost(tech, unit) or 0)
        if new_cost := yearly_cost(tech, unit, finance):
            premium_meur += stock.annuities_meur - stock.built_size * new_cost
        # Stranded: built on the way, and beyond what the year would hold if it were planned alone.
        excess = stock.initial.size - stock.initial.retired + stock.built_size - wanted
        stranded = min(max(excess, 0.0), stock.built_size)
        table[f"carried_{unit}"][name] = stock.built_size
        table[f"stranded_{unit}"][name] = stranded
        table["carried_annuities_meur"][name] += stock.annuities_meur
        table["stranded_annuities_meur"][name] += stock.annuities_meur * stranded / (stock.built_size or 1)

    annuities_meur = sum(table["carried_annuities_meur"].values())
    cost_meur = chained.total("system_cost_meur") + annuities_meur + retirement_meur
    alone_meur = alone.numbers.get(Quantity("system_cost_meur"), float("nan"))
    totals = {
        "system_cost_meur": cost_meur,
        "horizon_cost_meur": chained.total("system_cost_meur"),
        "annuities_owed_meur": annuities_meur,
        "retirement_owed_meur": retirement_meur,
        "alone_cost_meur": alone_meur,
        "extra_cost_meur": cost_meur - alone_meur,
        "vintage_premium_meur": premium_meur,
        "mix_cost_meur": cost_meur - alone_meur - premium_meur,
        "alone_emissions_mt": alone.numbers.get(Quantity("total_emissions_mt"), float("nan")),
    }
    numbers = {Quantity(name): value for name, value in totals.items()}
    numbers |= {column: value for column, value in chained.numbers.items() if column.name not in _DROPPED}
    numbers[Quantity("cost_meur", "category", "investment")] += annuities_meur
    numbers[Quantity("cost_meur", "category", "retirement")] += retirement_meur
    table["alone_capacity_gw"] = dict.fromkeys(technologies, float("nan")) | alone.by_label("capacity_gw")
    for name, values in table.items():
        numbers |= labelled(name, "technology", values)
    own = [text for text in (alone.cause, *alone.warnings) if text and text not in chained.warnings]
    return replace(chained, numbers=numbers, warnings=chained.warnings + [f"Planned alone: {t}" for t in own])
