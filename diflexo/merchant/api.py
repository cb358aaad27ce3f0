"""Would a plant pay?"""

import logging
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Unpack

import numpy as np

from diflexo.errors import InputError
from diflexo.merchant.catalogue import PlantSource, resolve_plant
from diflexo.merchant.dataset import build_dataset, with_duration_curves, with_hours_curve, with_life
from diflexo.merchant.economics.curves import DURATIONS_HOURS
from diflexo.merchant.economics.life import Life, price_order
from diflexo.merchant.market import Moment, Prices, open_markets
from diflexo.merchant.operation.foresight import Forecast, Foresight, Horizon
from diflexo.merchant.operation.methods import PlantCase, run_methods
from diflexo.merchant.operation.observation import observe
from diflexo.merchant.operation.profiles import Profile, ProfileSource, load_profile
from diflexo.merchant.plant import KEYS, LARGEST_RATIO, SMALLEST_RATIO, Plant, ages
from diflexo.merchant.result import PlantResult
from diflexo.merchant.stack import ByProduct, Reserves, Stack, with_market_rules
from diflexo.results.studies.stored import study_files
from diflexo.series.reading import ReadOptions
from diflexo.series.single import Source, TimeSeries, read_output

MAX_CURVE_POINTS = 1000
MAX_CAPACITY_PRICE = 1000
log = logging.getLogger("diflexo")


def arbitrage(
    prices: Prices | Sequence[Prices],
    plant: PlantSource | None = None,
    *,
    overrides: Mapping[str, Any] | Iterable[str] | None = None,
    reserves: Reserves | None = None,
    reserve_reading: Mapping[str, ByProduct | None] | None = None,
    capacity_price: float | Sequence[float] | None = None,
    years: Sequence[int] | None = None,
    initial: float | None = None,
    final: float | None = None,
    foresight: Horizon | None = None,
    replan_hours: float | None = None,
    forecast: Forecast = "perfect",
    lp: bool = False,
    profiles: Iterable[str | os.PathLike[str]] | Mapping[str, ProfileSource] = (),
    observed: Source | TimeSeries | None = None,
    curves: bool = False,
    caps_hours: Sequence[float] | None = None,
    durations_hours: Sequence[float] | None = None,
    against: Iterable[PlantSource] = (),
    start: Moment | None = None,
    end: Moment | None = None,
    out: str | os.PathLike[str] | None = None,
    **reading: Unpack[ReadOptions],
) -> PlantResult:
    """Find a price-taking plant's most profitable schedule, and say whether it would pay.

    Args:
        prices: a file, a pandas object, what `read_prices` gave, or a system result or its folder.
            A list of them gives the years of a cash flow; the schedule and metrics are those of the first.
        plant: a `Plant`, a shipped name, a table, or a storage technology of that system result.
        overrides: changes to the plant, as a mapping or as strings such as `duration_hours=8`.
        reserves: the prices of each product to sell, as `{"fcr": FILE}` or `["fcr=FILE"]`; a list of files
            for several years. On a system result, `"all"` or a bare product takes the result's own prices.
        reserve_reading: what those files leave open, as in `{"column": "FR", "unit": "EUR/MW/block"}`; also
            `timezone`, `sheet`, `time_column` and `stamps`. `{"unit": {"fcr": ...}}` is for one product.
        capacity_price: in euros per firm kW a year; one, or one for each year of prices. With `reserves`,
            a system result gives its own.
        years: the calendar year from which each set of prices holds. By default they come in turn.
        initial: the level at the start, as a share. By default the store ends where it starts.
        final: with `initial`, the least level at the end. By default it is free.
        foresight: "whole" (the default), "day", "week" or a number of hours that each plan sees.
        replan_hours: plan again this often, which makes the horizon a rolling one.
        forecast: "yesterday" or "last-week" plans on those prices, a day at a time, and pays the real ones.
        lp: solve the plain linear programme, which may charge while it discharges.
        profiles: daily profiles to simulate: shipped names, files, or lists of shares by name.
        observed: metered net output in MW, to compare with the optimum.
        curves: add the metrics against discharging hours, and profit against duration.
        caps_hours: the yearly caps of the first curve. Giving them asks for it.
        durations_hours: the durations of the second. Giving them asks for it.
        against: other plants to put on the duration curve.
        start: the first moment of the prices to use, on their local clock.
        end: the moment at which to stop.
        out: a folder to save the result in.
        reading: the options of `read_prices`, such as `column` and `timezone`.

    Raises:
        InputError: an input is wrong.
        SolveError: there is no certified optimum.
    """
    for name in reading.keys() - ReadOptions.__annotations__.keys():
        if keys := [key for key in KEYS if key.startswith(name)]:
            raise InputError(
                f"{name}: describe the plant with overrides, as in overrides={{'{keys[0]}': ...}}"
            )
    sight = Foresight.of(foresight, replan_hours, forecast)
    caps, durations = _points("--caps", caps_hours), _points("--durations", durations_hours)
    daily = _profiles(profiles)
    if out is not None:
        study_files(PlantResult).check(Path(out))
    stack = Stack.of(reserves, reserve_reading or {}, reading)
    sources = list(prices) if isinstance(prices, list | tuple) else [prices]
    if not sources:
        raise InputError("prices: the list is empty")
    opened = [market for source in sources for market in open_markets(source, **reading)]
    if len(opened) > 1 and (start is not None or end is not None):
        raise InputError("--start, --end: they cut one set of prices, and several are given")
    markets = [
        stack.added_to(market.between(start, end), price, plant if isinstance(plant, str) else None)
        for market, price in zip(opened, _capacity_prices(capacity_price, len(opened)), strict=True)
    ]
    market = markets[0]
    chosen = with_market_rules(resolve_plant(plant, overrides, market.system), market)
    case = PlantCase(chosen, market, sight, initial, final, lp)
    price_order(chosen, len(markets), years)  # Checks them before any solve.
    others = [against] if isinstance(against, Plant | str | os.PathLike) else against
    rivals = [with_market_rules(resolve_plant(other, None, market.system), market) for other in others]
    if len({each.name for each in (case.plant, *rivals)}) <= len(rivals):
        raise InputError("--against: each plant needs a name of its own")
    if observed is not None and not isinstance(observed, TimeSeries):
        observed = read_output(observed, keep_gaps=True)

    schedules = run_methods(case, daily, None if observed is None else observe(observed, market))
    data = build_dataset(case, schedules, markets)
    if len(markets) > 1 or (chosen.life_years and (ages(chosen) or years)):
        data = with_life(data, Life(case, markets, years, schedules[case.headline]))
    if caps or (curves and not market.is_stacked):
        data = with_hours_curve(data, case, caps)
    if curves or durations or rivals:
        data = with_duration_curves(data, case, rivals, durations or DURATIONS_HOURS)
    result = PlantResult(data)
    for warning in result.warnings:
        log.warning("%s", warning)
    if out is not None:
        result.save(out)
    return result


def _capacity_prices(given: float | Sequence[float] | None, count: int) -> list[float | None]:
    if given is None:
        return [None] * count
    try:
        prices = np.broadcast_to(np.asarray(given, float), count)
    except (TypeError, ValueError):
        raise InputError(
            f"--capacity-price: give one price, or one for each set of prices ({count})"
        ) from None
    for price in prices[~((prices >= 0) & (prices <= MAX_CAPACITY_PRICE))][:1]:
        raise InputError(
            f"--capacity-price: {price:g} is no price in €/kW a year, from 0 to {MAX_CAPACITY_PRICE}. "
            "For 30,000 €/MW, write 30."
        )
    return prices.tolist()


def _points(flag: str, given: Sequence[float] | None) -> list[float] | None:
    if given is None:
        return None
    try:
        points = np.unique(np.asarray(given, float))
    except (TypeError, ValueError):
        points = np.zeros(0)
    if (
        not 0 < len(points) <= MAX_CURVE_POINTS
        or not ((points >= SMALLEST_RATIO) & (points <= LARGEST_RATIO)).all()
    ):
        raise InputError(f"{flag}: give numbers of hours above zero, such as 2,4,8")
    return points.tolist()


def _profiles(given: Iterable[str | os.PathLike[str]] | Mapping[str, ProfileSource]) -> dict[str, Profile]:
    if not isinstance(given, Mapping):
        sources = [given] if isinstance(given, str | os.PathLike) else list(given)
        if not all(isinstance(source, str | os.PathLike) for source in sources):
            raise InputError("profiles: give a list of shares a name, as in {'mine': shares}")
        given = {Path(source).stem: source for source in sources}
        if len(given) < len(sources):
            raise InputError("--profile: each profile needs a name of its own")
    return {str(name): load_profile(source) for name, source in given.items()}
