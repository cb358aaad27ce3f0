"""The result for one plant."""

import os
from functools import cached_property
from math import isnan
from pathlib import Path
from typing import Any

import pandas as pd

from diflexo.merchant.dataset import from_format_1
from diflexo.merchant.description import Description
from diflexo.merchant.plant import Plant
from diflexo.merchant.summary import summarise
from diflexo.merchant.tables import plant_tables
from diflexo.results.plain import as_plain
from diflexo.results.studies.stored import StoredStudy


class PlantResult(StoredStudy):
    """A plant's schedules and metrics by method, and its curves if they were asked for."""

    KIND = "arbitrage"
    _FORMAT_VERSION = 2
    _REQUIRED = ("plant", "prices", "operation", "certificate", "warnings", "metrics", "rent_eur")
    _TABLE_FILES = ("arbitrage_*.csv",)

    @property
    def profit_eur(self) -> float:
        """Revenue less purchases and running costs, over the whole period, with the foresight asked for."""
        return float(self._headline["profit_eur"])

    @property
    def revenue_by_source_eur(self) -> dict[str, float]:
        """What adds up to `profit_eur`: `energy` net of purchases, each other market, and running costs."""
        earnings = self.data.earnings_eur.sel(approach=self._described("operation")["headline"])
        return {str(source): float(eur) for source, eur in earnings.to_series().items()}

    @property
    def metrics(self) -> dict[str, float | None]:
        """Of the same schedule, by names that carry their units. None stands for undefined."""
        return {str(name): None if isnan(value) else float(value) for name, value in self._headline.items()}

    @cached_property
    def plant(self) -> Plant:
        return Plant.model_construct(**self._described("plant"))

    @property
    def certificate(self) -> dict[str, float]:
        """The worst relative `gap`, `primal_residual`, `dual_residual` and `integer_gap` of its solves."""
        return self._described("certificate")

    @property
    def caveats(self) -> list[str]:
        """Why this is not a real hourly year, if it is not."""
        return self._described("caveats")

    @property
    def warnings(self) -> list[str]:
        """What deserves a look before the numbers are used."""
        return self._described("warnings")

    def tables(self) -> dict[str, pd.DataFrame]:
        """`methods`, `schedule`, `daily_profiles`, `years`, `rents` and `revenue`.

        A life adds `cash_flow` and `price_years`, and each curve adds its own.
        """
        return plant_tables(self.data)

    def summary(self) -> str:
        """The result in a screen of text."""
        return summarise(self.data, self.plant, self.tables())

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write the dataset, tables and summary. A failure leaves earlier files whole."""
        self._write(Path(folder), self.tables(), f"{self.KIND}_", "; ".join(self.caveats))

    @property
    def _headline(self) -> pd.Series:
        return self.data.metrics.sel(approach=self._described("operation")["headline"]).to_series()


def load_plant_result(path: str | os.PathLike[str]) -> PlantResult:
    """Open a stored plant result, from its folder or its `arbitrage.nc`, with no solve."""
    stored = PlantResult._open(Path(path))
    return PlantResult(from_format_1(stored.data)) if stored.data.attrs["format_version"] == 1 else stored


def runs_pay_more(result: PlantResult) -> bool:
    """Whether its prices are those of stored runs that also pay for reserves or capacity."""
    return result._described("markets")["runs_pay_more"]


def as_json(result: PlantResult) -> dict[str, Any]:
    """The result as JSON can hold it, with null for what is undefined."""
    data, tables = result.data, result.tables()
    description = Description(data, result.plant)
    answer: dict[str, Any] = {
        "steps": data.sizes["time"],
        "hours": float(data.step_hours.sum()),
        "mean_price_eur_per_mwh": float(data.price_eur_per_mwh.weighted(data.step_hours).mean()),
        **result.metrics,
        "revenue_by_source_eur": result.revenue_by_source_eur,
        "markets": result._described("markets"),
        "left_out": description.left_out(),
        "plant": result.plant.model_dump(),
        "methods": as_plain(tables["methods"]),
        "rents_eur": tables["rents"]["rent_eur"].to_dict(),
    }
    if description.is_stacked:
        # With energy alone this key has always been the sales, and stays so.
        answer["revenue_eur"] = result.revenue_by_source_eur
    if "hours_curve" in tables:
        hours = float(data.break_even_hours_per_year)
        answer["break_even_hours_per_year"] = None if isnan(hours) else hours
    for name in (
        "cash_flow",
        "price_years",
        "hours_curve",
        "duration_curve",
        "duration_choice",
        "overtakings",
    ):
        if name in tables:
            answer[name] = as_plain(tables[name].reset_index(), "records")
    return answer | {
        "certificate": result.certificate,
        "caveats": result.caveats,
        "warnings": result.warnings,
    }
