"""Inputs that give a plausible but wrong number."""

from collections.abc import Iterator
from math import inf

from diflexo.model.window import HOURS_PER_WEEK
from diflexo.scenario.stores import Storage
from diflexo.scenario.technologies import Generator, Lake
from diflexo.series.system import WITH_EXPORTS
from diflexo.studies.run_warnings.zone import SolvedZone

# Weather years of one country differ by less. More suggests another country, or another unit.
_MOST_RESCALING = 1.25
# Capacity requirements lie near the peak of a cold year.
_MOST_FIRM_PER_PEAK = 1.4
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


def figures_of_another_system(zone: SolvedZone) -> Iterator[str]:
    """A scenario's absolute figures stay as they are when it is given another country's series."""
    scenario, window = zone.scenario, zone.ledger.window
    days, peak_gw = len(window.series.table) * window.row_hours / 24, window.peak_demand_gw
    if days < 7 or peak_gw <= 0:
        return
    # Part of a year may miss the season of the peak.
    most = _MOST_FIRM_PER_PEAK if days >= 364 else 2 * _MOST_FIRM_PER_PEAK
    of_peak = f"the peak demand of {window.series.source} ({peak_gw:.3g} GW)"
    required_gw = (
        scenario.capacity_mechanism.requirement_gw
        if "capacity" in zone.ledger.markets and scenario.capacity_mechanism
        else None
    )
    if required_gw and not 0.5 <= required_gw / peak_gw <= most:
        yield (
            f"capacity_mechanism.requirement_gw ({required_gw:g}) is {required_gw / peak_gw:.2g} times "
            f"{of_peak}. If it is meant for another system, set it to null and give peak_share."
        )
    # A neighbour may be given spare plants on purpose.
    existing_gw = sum(tech.existing_gw for _, tech in zone.technologies(Generator))
    if not zone.ledger.zones.keys() - {scenario.zone} and existing_gw > 2 * most * peak_gw:
        yield (
            f"The existing plants ({existing_gw:.3g} GW) are {existing_gw / peak_gw:.2g} times {of_peak}. "
            "If they are another country's, start from `diflexo init --blank`."
        )


def trade_counted_twice(zone: SolvedZone) -> Iterator[str]:
    series = zone.ledger.window.series
    if (
        "net_imports_gw" in zone.data
        and zone.data.net_imports_gw.any()
        and any(WITH_EXPORTS in note for note in series.notes)
    ):
        yield (
            f"The demand of {series.source} includes its net exports, and the zone trades over links too. "
            f"Unless those go to other zones, set {zone.ledger.key('series.add_net_exports')} to false."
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


def seasons_lost_to_weeks(zone: SolvedZone) -> Iterator[str]:
    """A store counts if it could take over a week to fill and empty, whether it was built or not."""
    if not zone.scenario.time.representative_weeks:
        return
    seasonal = [
        name
        for name, tech in zone.scenario.active_technologies().items()
        if tech.highest_gw
        and (
            (isinstance(tech, Lake) and tech.reservoir_gwh)
            or (isinstance(tech, Storage) and (tech.max_hours or inf) > HOURS_PER_WEEK / 2)
        )
    ]
    if seasonal:
        yield (
            "Representative weeks carry no energy from one week to another, which undervalues "
            f"{', '.join(seasonal)}. Check the result on whole years."
        )
