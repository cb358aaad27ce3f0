"""The check against history: run a scenario or open a run, and score it against what was observed."""

import os
from pathlib import Path

import pandas as pd

from diflexo.errors import InputError
from diflexo.results.folder import DATASET_NAME
from diflexo.results.result import Result, load_result, stored_series
from diflexo.scenario.loading import shipped_names
from diflexo.series.sources import IN_MEMORY
from diflexo.studies.inputs import SeriesSource
from diflexo.studies.reproduction.observations import read_observations
from diflexo.studies.reproduction.runs import changed_keys, is_run_of, resolved, run_or_reuse
from diflexo.studies.reproduction.scores import score
from diflexo.studies.reproduction.sources import Sources

_PRICE_SCORES = {
    "mean_price": "Mean price",
    "correlation": "Hourly r",
    "daily_spread": "Daily spread",
    "battery_profit": "Battery",
}


def check_against_history(
    subject: str | os.PathLike[str] | Result, name: str, observed: SeriesSource | None, sources: Sources
) -> pd.DataFrame:
    """A run is scored as it stands, unless other series or overrides make it another problem."""
    if not isinstance(subject, Result) and subject not in shipped_names() and _is_stored_run(Path(subject)):
        subject = load_result(subject)
    overrides = sources.options["overrides"]
    if isinstance(subject, Result) and sources.series is None and not overrides:
        scenario, series = subject.scenario, stored_series(subject)
    else:
        scenario, series = resolved(sources, subject)
    if len(scenario.weather_years) > 1:
        raise InputError(f"{name}: history is one year, and this has several weather_years; keep one")
    if observed is None:
        observed = scenario.series.source if sources.series is None else sources.series
        if isinstance(observed, str) and observed in ("synthetic", IN_MEMORY):
            raise InputError(
                f"{name} has no observed series to be scored against; give --observed FILE or DIR"
            )
    # Read first, so that a fault in them does not cost a solve.
    observations = read_observations(scenario, observed)
    if isinstance(subject, Result) and is_run_of(subject, scenario, series):
        result = subject
    else:
        result = run_or_reuse(sources, name, scenario, series)
    sources.caveats += changed_keys(overrides) + result.caveats
    return score(result, observations)


def describe_scores(name: str, table: pd.DataFrame) -> str:
    """Two small tables, of prices and of energy."""
    keys = [key.removeprefix(f"{zone}.") for key, zone in table["zone"].items()]
    cells = list(map(_cell, keys, table["ours"], table["observed"], table["sets_input"]))
    grid = pd.Series(cells, [table["zone"].to_numpy(), keys]).unstack(sort=False, fill_value="")
    lines = [f"{name} against history. Each cell is ours / observed."]
    if "caveats" in table:
        lines.append(f"Caveats: {table['caveats'].iloc[0]}.")
    lines += ["", "Prices in €/MWh, and the reference battery's profit in €/kW a year"]
    lines.append(grid[list(_PRICE_SCORES)].rename(columns=_PRICE_SCORES).to_string())
    if rows := sorted((key for key in grid if key not in _PRICE_SCORES), key="net_exports".__eq__):
        energy = grid[rows].T.rename(lambda key: key.removeprefix("output.").replace("_", " "))
        lines += ["", "TWh a year", energy.to_string()]
    if table["sets_input"].any():
        lines.append("* The observed figure also sets an input of the model, so a match proves little.")
    return "\n".join(lines)


def _cell(key: str, ours: float, observed: float, sets_input: bool) -> str:
    if key == "correlation":
        return _number(ours, 2)
    pair = f"{_number(ours, 1)} / {_number(observed, 1)}"
    return f"{pair}*" if sets_input else f"{pair} "


def _is_stored_run(path: Path) -> bool:
    return path.suffix == ".nc" or (path / DATASET_NAME).is_file()


def _number(value: float, decimals: int) -> str:
    return "-" if pd.isna(value) else f"{value:z.{decimals}f}"
