"""One plan for several weather years, as one programme and spread over workers.

Each scheduler and worker here is started by the test, on loopback.
"""

import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

import diflexo
from diflexo.model import problem
from diflexo.studies.jobs.store import Store
from diflexo.studies.spread import YearJob
from tests import tiny
from tests.sweep.test_cluster import LOOPBACK, local_cluster
from tests.tiny import YEAR

# Demand is 1 GW. A windy year alone builds 1 GW of wind, at 20 €/h, and a sunny one 1 GW of sun. A calm or
# dull year would leave either idle, so one plan needs both, at 40 €/h, or else gas, which costs 35.
EITHER = {
    "wind": tiny.wind(annuity=20 * YEAR),
    "pv": tiny.wind(annuity=20 * YEAR, profile="solar"),
    "gas": tiny.plant(25, annuity=10 * YEAR),
}
WINDY_OR_SUNNY = {
    "windy": tiny.series([1, 1], wind=[1, 1], solar=[0, 0]),
    "sunny": tiny.series([1, 1], wind=[0, 0], solar=[1, 1]),
}
# Gas emits 1 t/MWh at 10 €/MWh, and clean power costs 40. The cap allows 2 GW of gas all year.
CAPPED = {"gas": tiny.plant(10, gw=9, co2_t_per_mwh_fuel=1), "clean": tiny.plant(40, gw=9)}
LOW_OR_HIGH = {"low": [1, 1], "high": [3, 3]}


def plan(technologies, series, weights=None, sections=None, **options):
    years = {name: {"weight": weights[name] if weights else None} for name in series}
    scenario = tiny.scenario(technologies, weather_years=years, **sections or {})
    return diflexo.run(scenario, series=tiny.tables(series), progress=False, **options)


def capped(holds, technologies=CAPPED, **options):
    policy = {"co2_cap_mt": 2 * YEAR, "holds": holds}
    return plan(technologies, LOW_OR_HIGH, sections={"policy": policy}, **options)


def random_system(steps=6):
    rng = np.random.default_rng(5)
    fleet = {
        "gas": tiny.plant(60, annuity=8 * YEAR, co2_t_per_mwh_fuel=0.5),
        "wind": tiny.wind(annuity=15 * YEAR),
        "battery": tiny.store(annuity=2 * YEAR, hours=3, round_trip=0.8),
        "lakes": tiny.lake(0.3, 0.1, reservoir_gwh=1, balance="week"),
    }
    series = {name: tiny.series(rng.uniform(1, 2, steps), wind=rng.uniform(0, 1, steps)) for name in "abc"}
    return fleet, series, {"a": 0.5, "b": 0.3, "c": 0.2}, {"policy": {"co2_cap_mt": 0.4}}


WAYS = pytest.mark.parametrize("way", [{}, {"workers": 1}], ids=["together", "apart"])


@WAYS
def test_a_plan_that_neither_year_would_choose_alone(way):
    for name, built in (("windy", "wind"), ("sunny", "pv")):
        assert tiny.solve(EITHER, WINDY_OR_SUNNY[name]).capacity_gw == {**dict.fromkeys(EITHER, 0), built: 1}
    both = plan(EITHER, WINDY_OR_SUNNY, **way)
    assert both.capacity_gw == approx({"wind": 0, "pv": 0, "gas": 1}, abs=1e-4)
    assert both.system_cost_meur == approx(35 * YEAR)
    assert both.data.energy_price_eur_per_mwh @ both.data.weight_hours / 8760 == approx(35)


def test_one_year_stated_twice_gives_that_years_answer():
    fleet, series, _, sections = random_system()
    once = tiny.solve(fleet, series["a"], **sections)
    twice = plan(fleet, {"x": series["a"], "y": series["a"]}, {"x": 0.3, "y": 0.7}, sections)
    assert twice.capacity_gw == approx(once.capacity_gw)
    assert twice.data.revenue_meur.to_numpy() == approx(once.data.revenue_meur.to_numpy(), abs=1e-6)
    assert twice.system_cost_meur == approx(once.system_cost_meur)


@WAYS
def test_a_policy_holds_on_average_or_in_every_year(way):
    assert capped("on_average", **way).system_cost_meur == approx(2 * 10 * YEAR)
    each = capped("every_year", **way)
    assert each.system_cost_meur == approx((10 + 2 * 10 + 40) / 2 * YEAR)
    assert each.data.period_co2_cap_price_eur_per_t.to_numpy() == approx([0, 30], abs=1e-4)


def test_years_apart_meet_a_cap_that_one_of_them_could_not_meet_alone():
    assert capped("on_average", {"gas": CAPPED["gas"]}, workers=1).system_cost_meur == approx(20 * YEAR)
    with pytest.raises(diflexo.InfeasibleError, match="No plan meets every weather year"):
        capped("every_year", {"gas": CAPPED["gas"]}, workers=1)
    with pytest.raises(diflexo.InfeasibleError, match="No plan meets every weather year"):
        plan({"gas": CAPPED["gas"]}, LOW_OR_HIGH, sections={"policy": {"co2_cap_mt": YEAR}}, workers=1)


def test_years_apart_give_the_same_prices_and_start_again_where_they_stopped(tmp_path, monkeypatch):
    together, apart = plan(*random_system()), plan(*random_system(), workers=1, out=tmp_path)
    assert apart.system_cost_meur == approx(together.system_cost_meur, rel=1e-6)
    assert max(apart.certificate.values()) <= 1e-6
    for name in ("capacity_gw", "co2_cap_price_eur_per_t", "revenue_meur"):
        assert apart.data[name].to_numpy() == approx(together.data[name].to_numpy(), rel=1e-3, abs=1e-2)
    monkeypatch.delattr(YearJob, "solve")
    assert plan(*random_system(), workers=1, out=tmp_path).system_cost_meur == apart.system_cost_meur


def test_two_dask_workers_reach_the_same_cost_when_one_is_killed(monkeypatch, tmp_path):
    flags = ["--nthreads", "1", "--no-nanny", "--host", LOOPBACK, "--no-dashboard"]
    flags += ["--dashboard-address", f"{LOOPBACK}:0", "--local-directory", "."]
    written, killed, write = [], [], Store.write

    with local_cluster(0) as dask:
        line = [sys.executable, "-m", "dask", "worker", dask.scheduler_address, *flags]
        workers = [subprocess.Popen([*line, "--name", name], cwd=tmp_path) for name in "ab"]

        def kill_one_midway(store, key, outcome):
            write(store, key, outcome)
            written.append((key, store.hourly))
            busy = [worker.name for worker in list(dask.scheduler.workers.values()) if worker.processing]
            if len(written) >= 4 and busy and not killed:
                killed.append(workers["ab".index(busy[0])])
                killed[0].kill()

        monkeypatch.setattr(Store, "write", kill_one_midway)
        try:
            dask.wait_for_workers(2, timeout=120)
            spread = plan(*random_system(), scheduler=dask.scheduler_address)
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert killed and len(written) == len(set(written))
    assert spread.system_cost_meur == approx(plan(*random_system()).system_cost_meur, rel=1e-6)


def test_years_too_large_for_the_memory_can_be_valued_apart(monkeypatch):
    monkeypatch.setattr(problem, "memory_bytes", lambda: 1)
    with pytest.raises(diflexo.InputError, match="--workers 1, or --scheduler"):
        plan(EITHER, WINDY_OR_SUNNY)
    scenario = tiny.scenario(EITHER, weather_years={name: {"weight": 0.5} for name in WINDY_OR_SUNNY})
    valuation = diflexo.value(scenario, series=WINDY_OR_SUNNY, without="gas", workers=1, progress=False)
    assert valuation.value_meur == approx((40 - 35) * YEAR, rel=1e-5)
    assert sum(valuation.surplus_change_meur.values()) == approx(valuation.value_meur, rel=1e-4)


def test_a_sweep_plans_each_point_for_all_its_synthetic_years():
    years = {"one": {"seed": 1, "weight": 0.1}, "two": {"seed": 2, "weight": 0.9}}
    base = tiny.scenario({"gas": tiny.plant(10, gw=200)}, time={"hours": 24, "step": 24})
    costs = [diflexo.run(base, overrides={"series.seed": seed}).system_cost_meur for seed in (1, 2)]
    grid = {"technologies.gas.variable_om_eur_per_mwh": [10, 20]}
    sweep = diflexo.sweep({"base": base | {"weather_years": years}, "grid": grid}, workers=1, progress=False)
    assert costs[0] != approx(costs[1])
    assert sweep.data.system_cost_meur.to_numpy() == approx(np.dot(costs, [0.1, 0.9]) * np.array([1, 2]))


@pytest.mark.parametrize(
    ("weights", "series", "options", "message"),
    [
        ({"low": -0.5, "high": 1}, LOW_OR_HIGH, {}, r"weather_years\.low\.weight"),
        ({"low": 0.5, "high": 0.6}, LOW_OR_HIGH, {}, r"weather_years.*add up to 1\.1"),
        (
            None,
            {"low": [1, 1], "high": WINDY_OR_SUNNY["windy"]},
            {},
            r"weather_years\.high: .* different columns",
        ),
        (None, {"low": [1, 1]}, {"workers": 2}, "--workers: it spreads weather years"),
    ],
)
def test_bad_weather_years_are_refused_with_their_place(weights, series, options, message):
    with pytest.raises(diflexo.InputError, match=message):
        plan(CAPPED, series, weights, **options)
