"""The result of a study of adequacy."""

import os
from pathlib import Path

import pandas as pd

from diflexo.results.studies.stored import StoredStudy, as_text

LOST_LOAD = {
    "lost_load_hours": "Hours of lost load",
    "scarcity_hours": "Hours at its price",
    "lost_load_gwh": "Lost GWh",
    "peak_lost_load_gw": "Most GW lost",
}
FIRM = {
    "capacity_gw": "GW",
    "duration_hours": "Hours",
    "firm_gw": "Firm GW",
    "firm_share": "Firm share",
    "credited_share": "Share the scenario credits",
}
SINGLE_YEARS = {
    "planned_cost_meur": "Planned M€",
    "system_cost_meur": "In all years M€",
    "extra_cost_meur": "Extra M€",
    "penalties_meur": "Of which misses M€",
    "new_storage_gw": "New storage GW",
    "lost_load_hours": "Hours of lost load",
}
_TITLES = {
    "lost_load": ("Zone", LOST_LOAD | {"meets_standard": "Meets the standard"}),
    "firm_shares": ("Technology", FIRM),
    "single_years": ("Planned on", SINGLE_YEARS),
}
_ROUNDING_HOURS = 1e-6


class Adequacy(StoredStudy):
    """How reliable a plan is. The dimensions are `zone`, `technology` and, for weather years, `period`."""

    KIND = "adequacy"
    _REQUIRED = ("scenario", "notes", "standard_hours", "system_cost_meur", *LOST_LOAD)
    _TABLE_FILES = ("lost_load.csv", "lost_load_by_year.csv", "firm_shares.csv", "single_years.csv")

    def tables(self) -> dict[str, pd.DataFrame]:
        """`lost_load` and, if there are any, `lost_load_by_year`, `firm_shares` and `single_years`."""
        data = self.data
        zones = data[list(LOST_LOAD)].to_pandas()
        zones["meets_standard"] = zones["lost_load_hours"] <= data.attrs["standard_hours"] + _ROUNDING_HOURS
        tables = {"lost_load": zones}
        for name, dimensions, prefix in (
            ("lost_load_by_year", ("zone", "period"), "period_"),
            ("firm_shares", ("technology",), ""),
            ("single_years", ("period",), "alone_"),
        ):
            if columns := [key for key, array in data.items() if array.dims == dimensions]:
                table = data[columns].to_dataframe(dimensions)[columns]
                table = table.rename(columns=lambda key, prefix=prefix: key.removeprefix(prefix))
                tables[name] = table.reset_index("zone") if len(dimensions) > 1 else table
        return tables

    def summary(self) -> str:
        tables, standard = self.tables(), self.data.attrs["standard_hours"]
        lines = self._heading(f"adequacy in an average year, against a standard of {standard:g} hours")
        for name, (title, columns) in _TITLES.items():
            if name in tables:
                shown = tables[name].filter(columns).round(4).rename(columns=columns)
                lines += [as_text(shown.reset_index(names=title)), ""]
        return "\n".join([*lines, *self.failures, *self._described("notes")])

    @property
    def failures(self) -> list[str]:
        """Why a firm share, or the cost of a single year's plan, is missing."""
        causes = [table["cause"] for table in self.tables().values() if "cause" in table]
        return [f"{label}: {cause}" for column in causes for label, cause in column.items() if cause]


def load_adequacy(path: str | os.PathLike[str]) -> Adequacy:
    """Open a stored study of adequacy, from its folder or its `adequacy.nc`."""
    return Adequacy._open(Path(path))
