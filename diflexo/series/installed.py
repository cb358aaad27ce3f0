"""A country's installed wind and PV, from a shipped table of year ends."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from diflexo.series.columns.countries import Country


@dataclass(frozen=True)
class NationalFleet:
    country: Country
    name: str
    file: Path
    least_demand_mw: float
    """A series with a lower mean is not taken for the whole country's."""

    def year_ends(self) -> pd.DataFrame:
        return pd.read_csv(self.file, index_col="year")

    def capacity_mw(self, profile: str, time: pd.DatetimeIndex) -> np.ndarray:
        """A line from each 31 December to the next. NaN in the years that the table does not cover."""
        ends, step, clock = self.year_ends()[f"{profile}_mw"], pd.Timedelta(time.freq), self.country.timezone
        years = time.tz_convert(clock).year
        capacity_mw = np.full(len(time), np.nan)
        for year in years.unique():
            start, end = (pd.Timestamp(f"{each}-01-01", tz=clock) for each in (year, year + 1))
            rows = years == year
            if year - 1 in ends and year in ends:
                line = np.linspace(ends[year - 1], ends[year], -((start - end) // step))
                capacity_mw[rows] = line[(time[rows] - start) // step]
            elif year - 1 in ends and time[-1] < start + pd.Timedelta(days=1):
                # A year cut in UTC runs into the next local year.
                capacity_mw[rows] = ends[year - 1]
        return capacity_mw
