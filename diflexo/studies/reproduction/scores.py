"""Score a run against history: prices, what a battery earns on them, output by fuel, and trade."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from diflexo.errors import InputError
from diflexo.merchant.plant import Plant
from diflexo.merchant.solvers.optimum import Optimiser
from diflexo.results.result import Result
from diflexo.scenario.schema import Scenario
from diflexo.scenario.series import Derived
from diflexo.studies.reproduction.observations import Observations, on_steps
from diflexo.studies.reproduction.verdict import verdict

REFERENCE_BATTERY = Plant(name="reference battery", power_mw=1, duration_hours=2, round_trip=0.85)
SPREAD_HOURS = 2
_SHORTEST_DAY_HOURS = 23


class Score(NamedTuple):
    key: str
    quantity: str
    unit: str
    observed: float
    ours: float
    sets_input: bool = False
    note: str = ""


def score(result: Result, observations: Mapping[str, Observations]) -> pd.DataFrame:
    """Each zone's scores, under keys such as FR.mean_price, with the verdict that a paper's figure gets."""
    scores = {}
    for name, observed in observations.items():
        zone = _ZoneRun(result.in_zone(name), result.scenario.in_zone(name), observed)
        for each in (*zone.price_scores(), *zone.output_scores(), *zone.trade_scores()):
            scores[f"{name}.{each.key}"] = {"zone": name, **each._asdict()}
    table = pd.DataFrame.from_dict(scores, orient="index").drop(columns="key").rename_axis("key")
    if table["observed"].isna().all():
        source = next(iter(observations.values())).name
        raise InputError(
            f"{source} has no price and no output in the hours of this run, so nothing is scored."
        )
    difference = table["ours"] - table["observed"]
    table.insert(5, "difference", difference)
    table.insert(6, "difference_percent", 100 * difference / table["observed"].abs().replace(0, np.nan))
    verdicts = [
        "not checked" if np.isnan(row.observed) else verdict(f"{row.observed:.3f}", row.ours, row.sets_input)
        for row in table.itertuples()
    ]
    table.insert(7, "verdict", verdicts)
    return table


def daily_spread(price: np.ndarray, step_hours: np.ndarray, days: np.ndarray) -> float:
    """The mean, over whole days, of the two dearest hours' price less the two cheapest hours'."""
    spreads = []
    for steps in pd.Series(days).groupby(days).indices.values():
        if step_hours[steps].sum() >= _SHORTEST_DAY_HOURS:
            steps = steps[np.argsort(price[steps])]
            cheapest, dearest = (
                np.diff(np.cumsum(step_hours[order]).clip(max=SPREAD_HOURS), prepend=0) @ price[order]
                for order in (steps, steps[::-1])
            )
            spreads.append((dearest - cheapest) / SPREAD_HOURS)
    return float(np.mean(spreads)) if spreads else np.nan


def battery_profit_eur(price: np.ndarray, step_hours: np.ndarray) -> float:
    """What the reference battery earns over these steps, with perfect foresight, ending as it starts."""
    schedule = Optimiser(REFERENCE_BATTERY, lp=False).solve(price, step_hours)
    return float((schedule.discharge_mw - schedule.charge_mw) * step_hours @ price)


class _ZoneRun:
    """One zone of a run beside its observations. Steps that these lack are left out on both sides."""

    def __init__(self, result: Result, scenario: Scenario, observed: Observations) -> None:
        self.data, self.scenario, self.observed = result.data, scenario, observed
        self.starts = pd.DatetimeIndex(self.data.time.to_numpy()).tz_localize("UTC")
        self.step_hours = self.data.step_hours.to_numpy()
        self.year_hours = float(self.data.weight_hours.sum())

    def price_scores(self) -> Iterator[Score]:
        ours = self.data.energy_price_eur_per_mwh.to_numpy()
        theirs = ours * np.nan if self.observed.price is None else self._on_steps(self.observed.price)
        kept = ~np.isnan(theirs)
        if not (is_observed := kept.any()):
            kept = ~kept
        hours = self.step_hours[kept]
        days = self.starts[kept].tz_convert(self.scenario.series.timezone).date

        def measure(price: np.ndarray) -> tuple[float, float, float]:
            per_kw_year = self.year_hours / hours.sum() / 1000 / REFERENCE_BATTERY.power_mw
            profit = battery_profit_eur(price, hours) * per_kw_year
            return np.average(price, weights=hours), daily_spread(price, hours, days), profit

        pairs = zip(measure(theirs[kept]) if is_observed else [np.nan] * 3, measure(ours[kept]), strict=True)
        mean, spread, battery = pairs
        covariance = np.cov(ours[kept], theirs[kept], aweights=hours, bias=True)
        scale = np.sqrt(covariance[0, 0] * covariance[1, 1])
        correlation = covariance[0, 1] / scale if scale > 1e-9 else np.nan
        note = self._left_out(kept)
        yield Score("mean_price", "Mean price", "EUR/MWh", *mean, note=note)
        yield Score("correlation", "Hourly correlation", "-", 1 if is_observed else np.nan, correlation)
        yield Score("daily_spread", "Daily spread of two hours", "EUR/MWh", *spread, note=note)
        yield Score("battery_profit", "Reference battery's profit", "EUR/kW/year", *battery, note=note)

    def output_scores(self) -> Iterator[Score]:
        inputs = {header for recipe in self.scenario.series.derived.values() for header in recipe.sum}
        for fuel, (columns, names) in self._fleets_by_fuel().items():
            theirs: pd.Series = sum(map(self.observed.power_mw, columns.sum))
            note = ""
            if columns.annual_twh:
                theirs = theirs * columns.annual_twh / (theirs.mean() * self.year_hours / 1e6)
                note = f"the reported output is scaled to {columns.annual_twh:g} TWh, as in the scenario"
            ours = 1000 * self.data.output_gw.sel(technology=names).sum("technology").to_numpy()
            is_weather = any(self.scenario.technologies[name].kind in ("renewable", "lake") for name in names)
            sets_input = is_weather or bool(inputs & set(columns.sum))
            twh = self._yearly_twh(self._on_steps(theirs), ours)
            yield Score(
                f"output.{fuel}", f"Output of {fuel.replace('_', ' ')}", "TWh", *twh, sets_input, note
            )

    def trade_scores(self) -> Iterator[Score]:
        if "net_imports_gw" not in self.data:
            return
        balance, ours = self.scenario.series.balance, -1000 * self.data.net_imports_gw.to_numpy()
        if balance:
            ours = ours + balance.outside_exports_twh * 1e6 / self.year_hours
        note, theirs = "", ours * np.nan
        if "net_exports_mw" in self.observed:
            theirs = self._on_steps(self.observed.power_mw("net_exports_mw"))
        elif balance and np.isclose(self.step_hours.sum(), self.year_hours):
            theirs = np.full(len(ours), balance.net_exports_twh * 1e6 / self.year_hours)
            note = "against the yearly figure in series.balance"
        yield Score("net_exports", "Net exports", "TWh", *self._yearly_twh(theirs, ours), bool(balance), note)

    def _fleets_by_fuel(self) -> dict[str, tuple[Derived, list[str]]]:
        """For each kind of observed output, the columns that add up to it and the technologies behind it.

        A technology belongs to the first of its fuel, name, template, profile and kind that is observed.
        """
        groups: dict[str, tuple[Derived, list[str]]] = {}
        for name, tech in self.scenario.active_technologies().items():
            keys = (getattr(tech, "fuel", None), name, tech.like, getattr(tech, "profile", None), tech.kind)
            for key in filter(None, keys):
                columns = self._columns(key, tech.kind)
                if all(header in self.observed for header in columns.sum):
                    groups.setdefault(key, (columns, []))[1].append(name)
                    break
        # Output that a broader sum already holds is not scored apart.
        for key, (columns, names) in list(groups.items()):
            if broader := [k for k, (other, _) in groups.items() if set(columns.sum) < set(other.sum)]:
                groups[broader[0]][1].extend(names)
                del groups[key]
        return groups

    def _columns(self, key: str, kind: str) -> Derived:
        """The columns that the scenario takes for the output of a renewable or a lake, or else KEY_mw."""
        derived = self.scenario.series.derived
        recipe = derived.get("inflow" if key == "lake" else key) if kind in ("renewable", "lake") else None
        return recipe if recipe and not recipe.zone and not recipe.year else Derived(sum=[f"{key}_mw"])

    def _on_steps(self, values: pd.Series) -> np.ndarray:
        return on_steps(values, self.starts, self.step_hours)

    def _yearly_twh(self, theirs_mw: np.ndarray, ours_mw: np.ndarray) -> tuple[float, float]:
        kept = ~np.isnan(theirs_mw)
        weights = self.step_hours * kept if kept.any() else self.step_hours
        theirs, ours = (np.average(np.nan_to_num(mw), weights=weights) for mw in (theirs_mw, ours_mw))
        return theirs * self.year_hours / 1e6 if kept.any() else np.nan, ours * self.year_hours / 1e6

    def _left_out(self, kept: np.ndarray) -> str:
        return "" if kept.all() else f"{self.step_hours[~kept].sum():g} h with no observed price are left out"
