"""The result of a search for alternatives."""

import json
import math
import os
from collections.abc import Mapping
from pathlib import Path

import pandas as pd
import xarray as xr

from diflexo.errors import InputError, suggest
from diflexo.files.outputs import subfolder
from diflexo.results.result import Result, load_result
from diflexo.results.studies.stored import StoredStudy, as_text, wide_table

BEST = "least-cost"
ENDS = ("min", "max")
PLANS = "plans"
RANGES = {"min_gw": "Least GW", "least_cost_gw": "At least cost GW", "max_gw": "Most GW"}
COLUMNS = {
    "system_cost_meur": "Cost M€",
    "extra_cost_meur": "Extra M€",
    "new_storage_gw": "New storage GW",
    "total_emissions_mt": "CO2 Mt",
    "mean_price_eur_per_mwh": "Mean €/MWh",
}


class Alternatives(StoredStudy):
    """Plans that cost nearly as little as the best. The dimensions are `plan`, and `group` for the ranges."""

    KIND = "alternatives"
    _REQUIRED = ("scenario", "groups", "slack", "of", "budget_meur", "extra_cost_meur", *RANGES)
    _TABLE_FILES = ("ranges.csv", "plans.csv")

    def __init__(self, data: xr.Dataset, plans: Mapping[str, Result | Path] | None = None) -> None:
        super().__init__(data)
        self._plans = dict(plans or {})
        if plans:
            self.data = data.assign_attrs(plans=json.dumps(list(plans), ensure_ascii=False))

    @property
    def system_cost_meur(self) -> float:
        """The least cost."""
        return float(self.data["system_cost_meur"].sel(plan=BEST))

    @property
    def ranges(self) -> dict[str, dict[str, float | None]]:
        """By name, `min_gw`, `least_cost_gw` and `max_gw`, which is None if no cost limits it."""
        return {
            str(name): {key: gw if math.isfinite(gw) else None for key, gw in row.items()}
            for name, row in self.tables()["ranges"].to_dict("index").items()
        }

    def plan(self, label: str) -> Result:
        """The whole run of the `least-cost` plan, or of an end such as `storage-min` or `storage-max`."""
        if label not in self._plans:
            raise InputError(f"there is no stored plan '{label}'. {suggest(label, self._plans)}")
        plan = self._plans[label]
        if isinstance(plan, Path):
            folder, plan = plan, load_result(plan)
            if not math.isclose(plan.system_cost_meur, self.data["system_cost_meur"].sel(plan=label).item()):
                raise InputError(f"{folder}: this is no longer the plan that the study found; run it again")
        return plan

    def tables(self) -> dict[str, pd.DataFrame]:
        """`ranges` has a row for each name, and `plans` one for each plan."""
        ranges = self.data[list(RANGES)].to_pandas().rename_axis("name")
        plans = wide_table(self.data, ["plan"]).set_axis(self.data.indexes["plan"])
        return {"ranges": ranges, "plans": plans}

    def summary(self) -> str:
        tables, slack = self.tables(), float(self.data.attrs["slack"])
        lines = self._heading(
            f"plans within {100 * slack:g}% of the least cost of {self.system_cost_meur:,.2f} M€ a year"
        )
        ranges = tables["ranges"].rename(columns=RANGES).reset_index(names="Total capacity of")
        plans = tables["plans"].loc[self._described("plans")]
        shown = plans[list(COLUMNS)].round(4).rename(columns=COLUMNS).reset_index(names="Plan")
        lines += [as_text(ranges.round(4)), "", as_text(shown)]
        if len(ranges) > 1:
            lines += ["", "Each range stands alone: one plan cannot in general reach the ends of two."]
        warned = plans["warnings"][plans["warnings"] != ""]
        for text, alike in warned.groupby(warned, sort=False):
            lines.append(f"Warning, {', '.join(alike.index)}: {text}")
        return "\n".join(lines)

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write the dataset, tables and summary, and each end's run in plans/."""
        for label in self._plans:
            self.plan(label).save(subfolder(subfolder(Path(folder), PLANS), label))
        super().save(folder)


def load_alternatives(path: str | os.PathLike[str]) -> Alternatives:
    """Open stored alternatives, from their folder or their `alternatives.nc`."""
    study = Alternatives._open(Path(path))
    folder = (Path(path) if Path(path).is_dir() else Path(path).parent).absolute()
    if any(Path(label).name != label or label == ".." for label in study._described("plans")):
        raise InputError(f"{path}: the file is damaged: a plan's name is not that of a folder")
    study._plans = {label: folder / PLANS / label for label in study._described("plans")}
    return study
