"""What deserves a look before the numbers of a run are used."""

from collections.abc import Iterator

import xarray as xr

from diflexo.model.problem import Problem
from diflexo.model.window import Window
from diflexo.results.parts import zone_part
from diflexo.scenario.schema import Scenario
from diflexo.scenario.technologies import Generator
from diflexo.studies.diagnosis import POLICY_KEYS

# Weather years of one country differ by less. More suggests another country, or another unit.
_MOST_RESCALING = 1.25
# Above the oldest lignite plants.
_MOST_CO2_T_PER_MWH = 1.5


def doubts(problem: Problem, data: xr.Dataset) -> Iterator[str]:
    for zone, ledger in problem.ledger.zones.items():
        part, where = (zone_part(data, zone), f"{zone}: ") if "zone" in data.dims else (data, "")
        for text in _in_zone(problem.scenario.in_zone(zone), ledger.window, part):
            yield where + text


def _in_zone(scenario: Scenario, window: Window, data: xr.Dataset) -> Iterator[str]:
    if scenario.is_only_a_price:
        return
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
    yield from _excessive_emitters(scenario, data)
    # A few hours of lost load are part of many optima. This much means that something forbids serving it.
    demand_twh = float(data.demand_gw @ data.weight_hours) / 1000
    if data.lost_load_twh > 1e-3 * demand_twh:
        binding = [key for market, key in POLICY_KEYS.items() if _yearly_price(data, market) > 1e-3]
        cause = f" It is lost while meeting {' and '.join(binding)}." if binding else ""
        yield f"{data.lost_load_twh:.4g} TWh a year of load is lost, out of {demand_twh:.4g}.{cause}"
    short = data.reserve_shortfall_gw.sum("time") > 1e-3 * data.reserve_need_gw.sum("time")
    if short.any():
        yield f"Reserves fall short of the need for {', '.join(data['product'][short].to_numpy())}."


def _excessive_emitters(scenario: Scenario, data: xr.Dataset) -> Iterator[str]:
    running = data.output_twh > 1e-3 * data.output_twh.sum()
    rates = {
        name: tech.co2_t_per_mwh_fuel / tech.efficiency
        for name, tech in scenario.active_technologies().items()
        if isinstance(tech, Generator) and running.sel(technology=name)
    }
    if high := [f"{name} {rate:.1f}" for name, rate in rates.items() if rate > _MOST_CO2_T_PER_MWH]:
        yield (
            f"CO2 is overstated: no real plant emits this many tonnes a MWh ({', '.join(high)}). "
            "The paper's scenarios do; france-2030-policy does not."
        )


def _yearly_price(data: xr.Dataset, market: str) -> float:
    return next(float(array) for name, array in data.items() if str(name).startswith(f"{market}_price_"))
