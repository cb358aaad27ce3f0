"""What must hold of the shipped model, with every block at work."""

import tracemalloc
from functools import cache
from itertools import combinations

import numpy as np
import pytest
from pyomo.core import Constraint, Var
from pytest import approx

import diflexo
from diflexo.model.problem import build_problem
from diflexo.scenario.section import PRODUCTS, ByMonth
from diflexo.solve.templates import StepRows, StepVariable
from diflexo.studies.inputs import resolve
from diflexo.studies.run import solve_problem
from tests import tiny
from tests.model.worked import france, least_cost_meur, worked

NEED = "reserves.need_per_load."
BASE = {
    "without": "storage",
    "time": {"start": 1000, "hours": 24, "step": 4},
    "technologies": {"ocot": {"reserve_up_per_min": 0}, "ocgt": {"enabled": False}},
    "demand.scale": 1.01,
    "capacity_mechanism.requirement_gw": 130,
    "policy.renewable_share": 0.5,
    "policy.nuclear_share": 0.35,
    "policy.co2_cap_mt": 92,
}
# Between them, these cases give every market a price.
CASES = {
    name: BASE | {NEED + product: need for product, need in zip(PRODUCTS, needs, strict=True)}
    for name, needs in {
        "easy": (0.1, 0.03, 0.1, 0.03),
        "afrr": (0.2, 0.05, 0.2, 0.05),
        "mfrr": (0.01, 0.01, 0.7, 0.01),
    }.items()
}


@cache
def solved(case):
    return solve_problem(france(**CASES[case])).data


def slope_keur(case, key):
    """What the prices say of the change of cost, for one more unit of an input."""
    data, inputs = solved(case), CASES[case]
    demand_gwh = data.demand_gw * data.weight_hours
    per_need = (data.reserve_price_eur_per_mwh * demand_gwh).sum("time").to_series().add_prefix(NEED)
    nuclear_rent = data.nuclear_cap_price_eur_per_mwh * demand_gwh.sum()
    renewable_gwh = 1000 * data.output_twh.sel(technology=["wind", "pv", "lakes"]).sum()
    # More demand also needs more reserve, and allows more nuclear.
    reserve_bill = sum(inputs[need] * bill for need, bill in per_need.items())
    bill = (data.energy_price_eur_per_mwh * demand_gwh).sum() + reserve_bill - 0.35 * nuclear_rent
    return {
        **per_need,
        "demand.scale": bill / 1.01,
        "capacity_mechanism.requirement_gw": data.capacity_price_eur_per_mw,
        "policy.renewable_share": data.renewable_share_price_eur_per_mwh * renewable_gwh / 0.5**2,
        "policy.nuclear_share": -nuclear_rent,
        "policy.co2_cap_mt": -1000 * data.co2_cap_price_eur_per_t,
    }[key]


@pytest.mark.parametrize(
    ("case", "key"),
    [
        ("easy", "demand.scale"),
        ("easy", "capacity_mechanism.requirement_gw"),
        ("easy", "policy.nuclear_share"),
        ("easy", NEED + "afrr_down"),
        ("easy", NEED + "mfrr_down"),
        ("afrr", NEED + "afrr_up"),
        ("mfrr", NEED + "mfrr_up"),
        ("afrr", "policy.renewable_share"),
        ("afrr", "policy.co2_cap_mt"),
    ],
)
def test_nudging_an_input_changes_the_cost_by_its_price(case, key):
    nudge = 1e-5 * CASES[case][key]
    nudged_meur = least_cost_meur(france(**CASES[case] | {key: CASES[case][key] + nudge}))
    change_meur = nudged_meur - float(solved(case).system_cost_meur)
    assert abs(change_meur) > 1e-5
    assert 1000 * change_meur / nudge == approx(float(slope_keur(case, key)), rel=1e-3)


def test_the_reported_operation_balances():
    data = solved("afrr")
    supply = data.output_gw - data.charge_gw + data.shed_gw + data.lowered_gw - data.raised_gw
    assert (supply.sum("technology") + data.lost_load_gw).to_numpy() == approx(data.demand_gw.to_numpy())
    assert float(data.emissions_mt.sum()) == approx(92)
    assert float(data.firm_capacity_gw.sum()) == approx(130)
    assert float(data.cost_meur.sum()) == approx(float(data.system_cost_meur))
    assert abs(data.revenue_meur.sum("party")).max() < 1e-6


RESTRICTIONS = {
    "ramping": True,
    "reserves": True,
    "capacity_mechanism": True,
    "policy": True,
    "retirement": False,
    "dsm": False,
}


@cache
def cost_with(*restrictions):
    blocks = {name: on if name in restrictions else not on for name, on in RESTRICTIONS.items()}
    changes = {
        "technologies": {"dsm": {"shed_eur_per_mwh": 1, "annuity_eur_per_kw_year": 0.1}},
        "reserves": {"need_per_load": {"afrr_up": 0.4}},
    }
    time = {"start": 4400, "hours": 24, "step": 3}
    return least_cost_meur(france("france-2020", "storage", time=time, blocks=blocks, **changes))


@pytest.mark.parametrize(("one", "other"), list(combinations(RESTRICTIONS, 2)))
def test_a_second_restriction_never_lowers_the_cost(one, other):
    assert cost_with(one, other) >= max(cost_with(one), cost_with(other)) - 1e-6
    assert min(cost_with(one), cost_with(other)) > cost_with() + 1e-3


def test_where_a_cyclic_window_starts_does_not_matter():
    day = france(time={"hours": 1}).window.series.table.iloc[4000:4008]
    settings = {"demand.annual_twh": None, "technologies.dsm.shift_eur_per_mwh": 1}

    def cost(hours):
        table = day.apply(np.roll, shift=hours)
        return least_cost_meur(build_problem(*resolve("france-2030", table, settings, "storage", "highs")))

    assert cost(5) == approx(cost(0), rel=1e-9)


@pytest.mark.parametrize(("year", "hours"), [(2015, 8760), (2016, 8784)])
@pytest.mark.parametrize("monthly", [False, True])
def test_a_year_of_any_length_pays_one_annuity_and_gets_all_its_inflow(year, hours, monthly):
    months = {name: n for n, name in enumerate(ByMonth.model_fields)}
    fleet = {
        "gas": tiny.plant(1, annuity=100, min_gw=5),
        "lake": tiny.lake(9, 0, 9000, inflow_twh=10, inflow_by_month=months if monthly else None),
    }
    table = tiny.series(np.ones(hours), start=f"{year - 1}-12-31 23:00")
    sections = {"time": {"step": 168}, "demand": {"annual_twh": 30}, "series": {"timezone": "Europe/Paris"}}
    case = worked(fleet, table, **sections)
    assert case("weight_hours").sum() == case("step_hours").sum() == hours
    assert case("output_twh") == approx([20, 10])
    assert case("system_cost_meur") == approx(5 * 100 + 20)


@pytest.mark.parametrize(
    ("start", "month", "hours"), [("2015-03-29", "mar", 743), ("2015-10-25", "oct", 745)]
)
def test_a_month_with_a_clock_change_spreads_its_inflow_over_its_true_hours(start, month, hours):
    months = dict.fromkeys(ByMonth.model_fields, 0) | {month: 1}
    fleet = {"lake": tiny.lake(9, 0, inflow_twh=1, inflow_by_month=months)}
    case = worked(fleet, tiny.series([1, 1, 1], start=start), series={"timezone": "Europe/Paris"})
    assert case("inflow_gw", "lake") == approx([1000 / hours] * 3)


def test_steps_average_the_series_and_scaling_comes_before_the_window():
    table = tiny.series([1, 2, 3, 4, 5, 9], step="30min")
    time = {"start": 0.5, "hours": 1.75, "step": 0.75}
    case = worked({"gas": tiny.plant(1, 99)}, table, time=time, demand={"annual_twh": 8 * tiny.YEAR})
    assert case("step_hours") == approx([0.75, 0.75, 0.25])
    assert case("demand_gw") == approx(2 * np.array([(2 * 2 + 3) / 3, (3 + 2 * 4) / 3, 5]))


def test_a_build_grows_in_proportion_to_the_hours():
    def build(hours):
        inputs = resolve("france-2030", overrides={"time.hours": hours}, without="storage")
        tracemalloc.start()
        problem = build_problem(*inputs)
        peak_bytes = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return problem, np.array([problem.compiled.program.matrix.nnz, peak_bytes])

    (_, small), (problem, large) = build(336), build(4 * 336)
    assert (large < 4.1 * small).all()
    # Making Pyomo objects step by step is what takes time. Only the lakes' weekly sums do.
    rows = [c for c in problem.model.component_objects(Constraint) if isinstance(c, StepRows)]
    made = [v.name for v in problem.model.component_objects(Var) if isinstance(v, StepVariable) and v.made()]
    assert rows and not any(constraint.expanded for constraint in rows)
    assert made == ["technology[lakes].output"]


def test_a_tiny_island_gets_the_same_prices_as_a_country():
    fleet = {
        "diesel": tiny.plant(200, annuity=100),
        "wind": tiny.wind(annuity=300),
        "store": tiny.store(annuity=200),
    }
    prices = [
        diflexo.run(
            tiny.scenario(fleet), series=tiny.series(gw * np.array([1, 3]), wind=[0.9, 0.1]), progress=False
        ).data.energy_price_eur_per_mwh.to_numpy()
        for gw in (1e-4, 50)
    ]
    assert prices[0] == approx(prices[1])
