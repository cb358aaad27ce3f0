"""Storage earns only what a real store could. Values are in M€ a year, worked by hand."""

import numpy as np
import pytest
from pytest import approx

import diflexo
from diflexo.errors import InfeasibleError
from diflexo.model.problem import build_problem
from diflexo.studies.inputs import resolve
from tests import tiny
from tests.model.worked import least_cost_meur, worked
from tests.tiny import YEAR

WINDY = tiny.series([1, 1], wind=[1, 1])
PEAKER = tiny.plant(100, annuity=60, reserve_up_per_min=0.2, derating=1)
PAPER = dict.fromkeys(("storage_overlap", "reserves_without_energy", "firm_without_energy"), True)


def store(per_kw, per_kwh, **keys):
    return tiny.store(annuity=per_kw, **keys) | {"annuity_eur_per_kwh_year": per_kwh}


def value(technologies, table, **sections):
    return diflexo.value(tiny.scenario(technologies, **sections), series=table, progress=False)


@pytest.mark.parametrize(
    ("technologies", "sections", "by_the_paper_s_rows"),
    [
        pytest.param(
            {"wind": tiny.wind(2, curtailment_eur_per_mwh=100), "store": store(50, 400, round_trip=0.5)},
            {},
            100 * YEAR - 2 * 50,
            id="burning surplus",
        ),
        pytest.param(
            {"base": tiny.plant(20, 1.1), "peaker": PEAKER, "store": store(10, 40, hours=4, round_trip=0.9)},
            {"reserves": tiny.reserves(mfrr_up=0.2)},
            0.2 * (60 - 10 - 0.1 * 20 * YEAR),
            id="selling upward reserve",
        ),
        pytest.param(
            {
                "gas": tiny.plant(50, 1, derating=1),
                "peaker": PEAKER,
                "store": store(20, 35, hours=8, round_trip=0.9, derating=0.9),
            },
            {"capacity_mechanism": {"requirement_gw": 1.9}},
            0.9 * 60 - 20,
            id="counting as firm",
        ),
    ],
)
def test_what_a_store_of_no_energy_earned_by_the_paper_s_rows_is_gone(
    technologies, sections, by_the_paper_s_rows
):
    assert value(technologies, WINDY, **sections).value_meur == approx(0, abs=1e-6)
    paper = value(technologies, WINDY, simplifications=PAPER, **sections)
    assert paper.value_meur == approx(by_the_paper_s_rows)
    assert paper.with_result.data.capacity_gwh.sum() == approx(0, abs=1e-9)
    assert any(warning.startswith(("With: Charging and", "With: Short stores")) for warning in paper.warnings)


def test_a_store_of_no_energy_cannot_meet_a_renewable_share():
    system = {"gas": tiny.plant(50, 1, min_load=0.6), "wind": tiny.wind(annuity=100)}
    with pytest.raises(InfeasibleError, match="renewable_share"):
        tiny.solve(
            system | {"store": store(50, 20, round_trip=0.5, max_gwh=0)},
            WINDY,
            policy={"renewable_share": 0.6},
        )


@pytest.mark.parametrize(
    ("hours", "share", "finding"),
    [
        (0.001, 0.5, "the renewable share is missed"),
        (0.1, None, "flattered by losses"),
        (0.5, 0.6, "met only by losses"),
    ],
)
def test_a_stress_test_does_not_pass_a_renewable_share_met_by_burning_surplus(hours, share, finding):
    burner = tiny.store(1, hours=hours, round_trip=0.2, variable_om_eur_per_mwh=1)
    system = {"gas": tiny.plant(50, 1), "wind": tiny.wind(2), "store": burner}
    plan = tiny.solve(system, tiny.series([1] * 4, wind=[1, 1, 1, 0]), policy={"renewable_share": 0.6})
    calm = {"calm": tiny.series([1] * 8, wind=[1] * 4 + [0] * 4)}
    test = diflexo.stress_test(plan, calm, workers=1, progress=False)
    assert share is None or test.data.renewable_share.item() == approx(share, abs=1e-3)
    assert finding in test.summary() and "every policy is met" not in test.summary()


def test_a_lake_with_no_reservoir_shifts_nothing():
    """A store of 0.5 GW and 6 GWh saves the night's inflow."""
    system = {"gas": tiny.plant(100, 1), "lake": tiny.lake(1, 0.5), "store": store(50, 10, hours=12)}
    assert value(system, tiny.series([0] * 12 + [1] * 12)).value_meur == approx(0.25 * 100 * YEAR - 25 - 60)


def test_a_dry_lake_holds_no_reserve():
    system = {"base": tiny.plant(20, 1), "peaker": PEAKER, "lake": tiny.lake(1, 0, reserve_up_per_min=0.05)}
    result = tiny.solve(system, [1, 1], reserves=tiny.reserves(mfrr_up=0.2))
    assert result.system_cost_meur == approx(20 * YEAR + 0.2 * 60)


def test_a_quiet_hour_does_not_cap_the_shedding_that_follows():
    dsm = tiny.dsm(1, shed_share=0.5, shed_eur_per_mwh=100, shed_hours=2, shed_window_hours=4)
    result = tiny.solve(
        {"base": tiny.plant(10, 0.5), "peak": tiny.plant(1000, 1), "dsm": dsm}, [0.1, 1, 0.1, 0.1]
    )
    assert result.data.shed_gw.sel(technology="dsm").values == approx([0, 0.5, 0, 0])


def test_wind_that_may_turn_down_leaves_a_store_nothing_to_earn():
    """Gas runs 0.1 GW only to be able to turn down. A store of 0.1 GW and 0.2 GWh replaces it."""
    system = {
        "gas": tiny.plant(100, 1, reserve_down_per_min=0.2),
        "store": store(50, 20, hours=4, min_hours=2),
    }
    barred, allowed = (
        value(
            system | {"wind": tiny.wind(2, offers_down_reserve=offers)},
            WINDY,
            reserves=tiny.reserves(mfrr_down=0.1),
        )
        for offers in (False, True)
    )
    assert (barred.value_meur, allowed.value_meur) == approx((10 * YEAR - 5 - 4, 0))
    assert "Without: Downward reserve is paid 87.60 M€ a year in hours when wind" in " ".join(barred.warnings)
    assert allowed.with_result.warnings == allowed.without_result.warnings == []


@pytest.mark.parametrize(("minutes", "need"), [(15, {"mfrr_up": 1}), (60, {"mfrr_up": 1, "mfrr_down": 1})])
def test_cycling_within_a_step_holds_no_more_reserve_than_the_energy_lasts(minutes, need):
    """1 GWh holds 0.5 GW for two hours, up and down together, whatever the power and the step."""
    system = {"base": tiny.plant(0, 1), "store": tiny.store(10, hours=0.1)}
    sections = {"demand": {"lost_load_eur_per_mwh": 1000}, "time": {"step": minutes / 60}}
    case = worked(system, [1, 1], ["reserve_swing"], reserves=tiny.reserves(**need), **sections)
    assert case("reserve_gw", "store").sum(axis=0) == approx(0.5)


def random_store(rng):
    """It is free, so that any use at all would give it a value."""
    shapes = [
        {"round_trip": rng.uniform(0.3, 1)},
        {"round_trip": 1.4, "fuel_per_mwh": 1.1, "fuel_eur_per_mwh_fuel": rng.uniform(0, 10)},
        {"round_trip": None, "charge_efficiency": 0.6, "discharge_efficiency": 0.5, "charge_ratio": 3},
        {"round_trip": 0.5, "charger": {"annuity_eur_per_kw_year": 0}},
    ]
    keys = {"min_level": rng.choice([0, 0.2]), "self_discharge_per_hour": rng.choice([0, 0.3]), "derating": 1}
    return store(0, 0, hours=4, max_gw=5, **keys) | shapes[rng.integers(len(shapes))]


def random_markets(rng):
    holds = {"afrr_hold_hours": rng.choice([0, 0.5]), "mfrr_hold_hours": rng.choice([0, 2])}
    needs = {f"{speed}_{way}": rng.uniform(0, 0.2) for speed in ("afrr", "mfrr") for way in ("up", "down")}
    policy = {
        "renewable_share": rng.uniform(0.2, 0.7),
        "renewable_share_net_of_losses": bool(rng.integers(2)),
        "nuclear_share": rng.uniform(0.2, 0.5),
        "nuclear_share_of": str(rng.choice(["demand", "generation"])),
        "co2_cap_mt": rng.uniform(0.2, 2),
    }
    sections = {
        "reserves": tiny.reserves(**needs) | holds,
        "capacity_mechanism": {"requirement_gw": 3, "firm_hours": [None, 0.01, 4][rng.integers(3)]},
        "policy": policy,
        "market": {"price_eur_per_mwh": -30, "supply_gw": 0.5, "purchase_gw": 0},
    }
    return {name: keys for name, keys in sections.items() if rng.random() < 0.7}


@pytest.mark.parametrize("seed", range(12))
def test_a_store_with_no_energy_is_worth_nothing_whatever_the_markets_and_policies(seed):
    rng = np.random.default_rng(seed)
    reserve = {"reserve_up_per_min": 0.01, "reserve_down_per_min": 0.01, "derating": 0.9}
    system = {
        "nuclear": tiny.plant(10, annuity=200, policy_class="nuclear", min_load=0.6, **reserve),
        "gas": tiny.plant(60, annuity=50, co2_t_per_mwh_fuel=0.4, ramp_cost_eur_per_mw=20, **reserve),
        "wind": tiny.wind(2, annuity=100, curtailment_eur_per_mwh=rng.choice([0, 50])),
        "lake": tiny.lake(0.3, 0.1, rng.choice([0, 1]), **reserve),
    }
    minutes = int(rng.choice([1, 15, 60, 180]))
    table = tiny.series(rng.uniform(0.5, 2, 4), step=f"{minutes}min", wind=rng.uniform(0, 1, 4))
    sections = random_markets(rng) | {
        "demand": {"lost_load_eur_per_mwh": 3000},
        "time": {"step": minutes / 60},
    }
    candidate = random_store(rng)
    none, empty, real = (
        least_cost_meur(build_problem(*resolve(tiny.scenario(system | added, **sections), table)))
        for added in ({}, {"store": candidate | {"max_gwh": 0}}, {"store": candidate | {"min_level": 0}})
    )
    assert empty == approx(none, rel=1e-7)
    assert real < none - 0.1  # The same store with energy is of use, so the system is a fair test.


def test_a_warning_that_both_cases_share_is_given_once():
    technologies = {"gas": tiny.plant(100, 0.5), "store": store(50, 20, hours=4)}
    valuation = value(technologies, WINDY, demand={"annual_twh": 1})
    (shared,) = valuation.with_result.warnings
    assert valuation.without_result.warnings == [shared]
    assert [warning for warning in valuation.warnings if shared in warning] == [shared]
