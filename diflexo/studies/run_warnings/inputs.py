"""Inputs that give a plausible but wrong number."""

from collections.abc import Iterator

from diflexo.scenario.technologies import Generator
from diflexo.studies.run_warnings.zone import SolvedZone

# Weather years of one country differ by less. More suggests another country, or another unit.
_MOST_RESCALING = 1.25
# Above the oldest lignite plants.
_MOST_CO2_T_PER_MWH = 1.5


def rescaled_demand(zone: SolvedZone) -> Iterator[str]:
    scenario, window = zone.scenario, zone.ledger.window
    factor = window.demand_scale / scenario.demand.scale
    series_days = len(window.series.table) * window.row_hours / 24 / max(1, len(scenario.weather_years))
    if scenario.demand.annual_twh is not None and series_days < 364:
        yield (
            f"demand.annual_twh scales {series_days:g} days of demand as if they were typical of a year; "
            "set it to null to keep the demand as read."
        )
    elif max(factor, 1 / factor) > _MOST_RESCALING:
        yield (
            f"demand.annual_twh multiplies the demand of {window.series.source} by {factor:.3g}; "
            "set it to null to keep the demand as read."
        )


def excessive_emitters(zone: SolvedZone) -> Iterator[str]:
    least_twh, high = 1e-3 * float(zone.data.output_twh.sum()), []
    for name, tech in zone.technologies(Generator):
        fuel = zone.scenario.fuels.get(tech.fuel or "")
        rate = ((fuel.co2_t_per_mwh or 0) if fuel else tech.co2_t_per_mwh_fuel) / tech.efficiency
        if rate > _MOST_CO2_T_PER_MWH and zone.of(name, "output_twh") > least_twh:
            high.append(f"{name} {rate:.1f}")
    if high:
        yield (
            f"CO2 is overstated: no real plant emits this many tonnes a MWh ({', '.join(high)}). "
            "The paper's scenarios do; france-2030-policy does not."
        )
