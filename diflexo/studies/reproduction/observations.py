"""What happened in each zone of a scenario, to be set beside a run. None of it reaches the model."""

import logging
import os

import numpy as np
import pandas as pd

from diflexo.errors import InputError
from diflexo.scenario.schema import UNNAMED_ZONE, Scenario
from diflexo.series.columns.choice import bare
from diflexo.series.folders import is_folder, zone_file
from diflexo.series.reading import Reading
from diflexo.series.single import price_headers
from diflexo.series.sources import Source, open_source
from diflexo.series.time import axis

log = logging.getLogger("diflexo")


class Observations:
    """One zone's price and its columns NAME_mw. Gaps stay gaps."""

    def __init__(self, source: Source, timezone: str, inputs: set[str]) -> None:
        """`inputs` are the names of prices that the scenario reads, such as that of gas."""
        self._contents = contents = open_source(source, Reading(local_timezone=timezone))
        self.name = contents.name
        others = [bare(f"{name} price") for name in inputs]
        found = [header for header in price_headers(contents) if bare(header) not in others]
        found = [header for header in found if bare(header) == {"price"}] or found
        if len(found) > 1:
            raise InputError(
                f"{self.name}: {len(found)} columns could be the price: {', '.join(found)}. "
                "Call the one to score price_eur_per_mwh."
            )
        self.price = contents.read(found[0], ("price",)).values if found else None
        if self.price is None:
            log.warning("%s has no column price_eur_per_mwh, so its prices are not scored.", self.name)

    def __contains__(self, header: str) -> bool:
        return header in self._contents.headers

    def power_mw(self, header: str) -> pd.Series:
        return self._contents.read(header, ("power",)).values


def read_observations(scenario: Scenario, source: Source) -> dict[str, Observations]:
    """By zone. A folder serves every zone that it has a file for, and anything else the home zone."""
    zones = {name: scenario.in_zone(name) for name in scenario.zone_names}
    prices = [zone.policy.co2_price for zone in zones.values()]
    prices += [fuel.price_eur_per_mwh for zone in zones.values() for fuel in zone.fuels.values()]
    inputs = {price for price in prices if isinstance(price, str)}
    if not (isinstance(source, str | os.PathLike) and is_folder(os.fspath(source))):
        return {scenario.zone_names[0]: Observations(source, scenario.series.timezone, inputs)}
    found, absent = {}, []
    for name, zone in zones.items():
        if zone.is_only_a_price:
            continue
        try:
            code = (zone.series.country or name) if name == UNNAMED_ZONE else name
            path = zone_file(source, code, zone.series.year)
        except InputError as error:
            absent.append(error)
            continue
        found[name] = Observations(path, zone.series.timezone, inputs)
    if not found:
        raise absent[0]
    for cause in absent:
        log.warning("%s That zone is not scored.", cause)
    return found


def on_steps(values: pd.Series, starts: pd.DatetimeIndex, step_hours: np.ndarray) -> np.ndarray:
    """The mean of a series over each step of a run. NaN where any part of the step is missing."""
    row_s = axis.step_seconds(values)
    first = (starts - values.index[0]).total_seconds().to_numpy() / row_s
    last = first + step_hours * 3600 / row_s

    def integral(rows: np.ndarray) -> np.ndarray:
        edges, totals = np.arange(len(rows) + 1), np.append(0, np.cumsum(rows))
        return np.interp(last, edges, totals) - np.interp(first, edges, totals)

    covered = np.isclose(integral(values.notna().to_numpy()), last - first, rtol=1e-6, atol=0)
    return np.where(covered, integral(values.fillna(0).to_numpy()) / (last - first), np.nan)
