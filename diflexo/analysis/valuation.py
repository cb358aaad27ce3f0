"""Two results side by side: what the difference between them is worth, and to whom."""

import os
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from diflexo.analysis import changes
from diflexo.analysis.comparison import differences, refuse_unlike
from diflexo.analysis.valuation_folder import read_valuation, write_valuation
from diflexo.analysis.valuation_summary import summarise
from diflexo.errors import InputError
from diflexo.results.display import Displayed
from diflexo.results.result import Result, load_result
from diflexo.results.text import each_once
from diflexo.results.units import negligible_gw
from diflexo.solve.certificate import TOLERANCE

_ABOUT_ASSETS = re.compile(
    r"((zones\.[^.]+\.)?technologies|links|templates|blocks)\.|own_blocks\.[^.]+\.enabled$"
)


@dataclass(frozen=True, repr=False)
class Valuation(Displayed):
    """The cost of the system without something, less its cost with it. Building one solves nothing.

    Raises:
        InputError: the results differ in horizon, series or demand.
    """

    with_result: Result
    without_result: Result
    subject: str = "the change"
    """What is valued, in words."""
    marginal: dict[str, float] | None = None
    """For a fixed amount, what one more increment is worth."""
    break_even: pd.DataFrame | None = None
    """The cost at which each unbuilt technology would enter, if that was asked for."""

    def __post_init__(self) -> None:
        if not isinstance(self.with_result, Result) or not isinstance(self.without_result, Result):
            raise InputError("a Valuation compares two results; open a stored one with diflexo.load")
        refuse_unlike(self.with_result, self.without_result)

    @property
    def value_meur(self) -> float:
        """The yearly saving, net of what the subject itself costs."""
        cost_meur = self.without_result.system_cost_meur
        saving = cost_meur - self.with_result.system_cost_meur
        # A loss that the certificates cannot tell from zero is solver noise.
        return 0.0 if -2 * TOLERANCE * abs(cost_meur) <= saving <= 0 else saving

    @cached_property
    def valued_gw(self) -> float:
        """The capacity that the counterfactual lacks; or, if it only changes rules, that they apply to."""
        fleets = changes.fleet_changes(self.with_result.data, self.without_result.data)
        limited = [name for name, is_limited in self._changed.items() if is_limited]
        if limited:
            gw = float(fleets.loc[limited, "capacity_change_gw"].clip(0).sum())
        else:
            gw = float(fleets.loc[list(self._changed), "capacity_with_gw"].sum())
        return gw if gw > negligible_gw(self.with_result.data) else 0.0

    @cached_property
    def valued_gwh(self) -> float:
        """The energy capacity that the counterfactual lacks. Part of it may lengthen stores that exist."""
        after, before = (result.data.capacity_gwh.to_series() for result in self._results)
        gwh = float(after.sub(before, fill_value=0.0)[list(self._changed)].clip(0).sum())
        return gwh if gwh > negligible_gw(self.with_result.data) else 0.0

    @property
    def value_eur_per_kw_year(self) -> float | None:
        """The average net value of that capacity; None if there is none."""
        return self.value_meur / self.valued_gw if self.valued_gw else None

    @property
    def gross_value_eur_per_kw_year(self) -> float | None:
        """The same, before its own investment and fixed O&M."""
        own = [fixed_costs_meur(result, list(self._changed)) for result in self._results]
        is_added = self.valued_gw and any(self._changed.values())
        return (self.value_meur + own[0] - own[1]) / self.valued_gw if is_added else None

    @property
    def share_of_system_cost(self) -> float | None:
        """The value over the system cost of the counterfactual."""
        cost_meur = self.without_result.system_cost_meur
        return self.value_meur / cost_meur if cost_meur > 0 else None

    @property
    def surplus_change_meur(self) -> dict[str, float]:
        """By party, with every market and policy counted. The changes add up to the value."""
        return self.tables()["surplus"]["complete_meur"].to_dict()

    @property
    def caveats(self) -> list[str]:
        """Why this is not a real hourly year, if it is not."""
        return list(dict.fromkeys(self.with_result.caveats + self.without_result.caveats))

    @property
    def warnings(self) -> list[str]:
        """What deserves a look before the numbers are used."""
        found = each_once({"With": self.with_result.warnings, "Without": self.without_result.warnings})
        if abs(self.value_meur) <= 2 * TOLERANCE * abs(self.without_result.system_cost_meur):
            found.append(
                "The value is zero within the solver's tolerance. "
                "Any change of prices or surplus is only a choice among equally good answers."
            )
        keys = differences(*self._results)
        if others := [key for key in keys if not _ABOUT_ASSETS.match(key)]:
            found.append(f"The value includes the effect of changing {', '.join(others)}.")
        return found

    def tables(self) -> dict[str, pd.DataFrame]:
        """`costs`, `technologies`, `prices` and `surplus`; and `zones`, `weather_years` or `break_even`."""
        extra = {} if self.break_even is None else {"break_even": self.break_even}
        return {name: table.copy() for name, table in {**self._tables, **extra}.items()}

    def headlines(self) -> dict[str, Any]:
        """The single numbers, by names that carry their units."""
        emissions = [float(result.data.emissions_mt.sum()) for result in self._results]
        return {
            "value_meur": self.value_meur,
            "valued_gw": self.valued_gw,
            "valued_gwh": self.valued_gwh,
            "value_eur_per_kw_year": self.value_eur_per_kw_year,
            "gross_value_eur_per_kw_year": self.gross_value_eur_per_kw_year,
            "share_of_system_cost": self.share_of_system_cost,
            "system_cost_with_meur": self.with_result.system_cost_meur,
            "system_cost_without_meur": self.without_result.system_cost_meur,
            "emissions_change_mt": emissions[0] - emissions[1],
            "co2_bill_change_meur": float(0.0 - self._tables["costs"].loc["co2", "saving_meur"]),
            **(self.marginal or {}),
        }

    def summary(self) -> str:
        """The valuation as text."""
        title = f"{self.with_result.scenario.name}: the value of {self.subject}"
        return summarise(title, self.headlines(), self.tables(), self.caveats, self.warnings)

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write both results and the tables. `load` opens them again."""
        totals = pd.Series(self.headlines(), name="value", dtype=float).rename_axis("quantity").to_frame()
        findings = {"subject": self.subject, "marginal": self.marginal, "break_even": self.break_even}
        tables = {"totals": totals, **self.tables()}
        write_valuation(Path(folder), self._results, findings, tables, self.summary())

    def __repr__(self) -> str:
        return self.summary()

    @property
    def _results(self) -> tuple[Result, Result]:
        return self.with_result, self.without_result

    @cached_property
    def _tables(self) -> dict[str, pd.DataFrame]:
        pair = self.with_result.data, self.without_result.data
        tables = {
            "costs": changes.cost_savings(*pair),
            "technologies": changes.fleet_changes(*pair),
            "prices": changes.price_changes(*pair),
            "surplus": changes.surplus_changes(*pair),
        }
        if len(self.with_result.zones) > 1:
            tables["zones"] = changes.zone_changes(*pair, tables["surplus"]["complete_meur"])
        if self.with_result.periods:
            tables["weather_years"] = changes.weather_savings(*pair)
        return tables

    @cached_property
    def _changed(self) -> dict[str, bool]:
        """The technologies that differ, each with whether the counterfactual allows less of it."""
        after, before = (result.scenario.active_technologies() for result in self._results)
        return {
            name: name not in before or before[name].highest_gw < tech.highest_gw
            for name, tech in after.items()
            if tech != before.get(name)
        }


def load_valuation(folder: str | os.PathLike[str]) -> Valuation:
    """Open a stored valuation, with no solve."""
    root, findings, costs_meur = read_valuation(Path(folder))
    results = [load_result(root / case) for case in costs_meur]
    if [result.system_cost_meur for result in results] != list(costs_meur.values()):
        raise InputError(f"{root}: with/ or without/ was replaced after this valuation was saved")
    return Valuation(results[0], results[1], **findings)


def fixed_costs_meur(result: Result, technologies: list[str]) -> float:
    costs = result.data.cost_meur.sel(category=["investment", "fixed_om"])
    return float(costs.where(costs.party.isin(technologies), 0).sum())
