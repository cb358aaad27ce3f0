"""What deserves a look before the numbers of a run are used. An ordinary run has no warning."""

from collections.abc import Iterator

import xarray as xr

from diflexo.model.problem import Problem
from diflexo.studies.run_warnings import inputs, prices, storage
from diflexo.studies.run_warnings.zone import SolvedZone

_CHECKS = (
    inputs.rescaled_demand,
    inputs.figures_of_another_system,
    inputs.trade_counted_twice,
    inputs.excessive_emitters,
    inputs.seasons_lost_to_weeks,
    prices.lost_load,
    prices.reserve_shortfall,
    prices.held_back_plants,
    storage.paid_overlap,
    storage.share_met_by_losses,
    storage.barred_from_down_reserve,
    storage.short_firm_stores,
    storage.turbines_with_no_stock,
)


def run_warnings(problem: Problem, data: xr.Dataset) -> Iterator[str]:
    for name in problem.ledger.zones:
        zone, where = SolvedZone(problem, data, name), f"{name}: " if "zone" in data.dims else ""
        if not zone.scenario.is_only_a_price:
            yield from (where + text for check in _CHECKS for text in check(zone))
    yield from storage.two_way_links(data)
