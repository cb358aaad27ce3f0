"""Committed systems of one to three zones, against an independent matrix and against PyPSA."""

import logging
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import diflexo
from tests import tiny

SYSTEMS = Path(__file__).with_name("systems")
# M€ a year, with new storage and without.
OPTIMA = {
    "committed": (14783.2713, 15345.4085),
    "two-zones": (30827.6567, 31608.6547),
    "three-zones": (61095.6795, 62921.614),
}


@pytest.mark.parametrize("name", OPTIMA)
def test_the_optimum_is_the_independent_one_and_the_surpluses_add_up(name):
    valuation = diflexo.value(SYSTEMS / f"{name}.yaml", progress=False)
    costs = valuation.with_result.system_cost_meur, valuation.without_result.system_cost_meur
    assert costs == approx(OPTIMA[name], rel=1e-6)
    assert sum(valuation.surplus_change_meur.values()) == approx(valuation.value_meur, abs=0.01)


def test_costs_and_prices_agree_with_pypsas_linearised_commitment():
    """A unit of PyPSA is a fleet here. Its units begin offline; so do ours, shut in the first hour."""
    pypsa = pytest.importorskip("pypsa")
    logging.getLogger("linopy").setLevel(logging.ERROR)
    random, hours = np.random.default_rng(3), 48
    shape = np.sin(np.linspace(0, 3 * np.pi, hours)) ** 2
    demand = {
        zone: (peak * shape * random.uniform(0.6, 1, hours)).round(4) for zone, peak in (("A", 9), ("B", 12))
    }
    # GW, €/MWh, least load, € for each MW started, € for each MW online.
    units = {
        "A": {"coal": (5, 21, 0.5, 70, 3), "ccgt": (4, 43, 0.4, 31, 5), "peaker": (20, 130, 0, 0, 0)},
        "B": {"coal": (3, 26, 0.5, 61, 2), "ccgt": (6, 47, 0.35, 37, 4), "peaker": (20, 150, 0, 0, 0)},
    }
    network = pypsa.Network(snapshots=range(hours))
    fleets = {zone: {} for zone in units}
    for zone, fleet in units.items():
        network.add("Bus", zone)
        network.add("Load", zone, bus=zone, p_set=demand[zone])
        for name, (gw, eur, least, start, idle) in fleet.items():
            network.add(
                "Generator",
                f"{zone} {name}",
                bus=zone,
                p_nom=gw,
                marginal_cost=eur,
                committable=True,
                p_min_pu=least,
                start_up_cost=start * gw,
                stand_by_cost=idle * gw,
                up_time_before=0,
                p_max_pu=(np.arange(hours) > 0).astype(float),
            )
            # With no slope, all of its fuel is burnt by being online.
            rule = {"min_load": least, "start_eur_per_mw": start}
            fleets[zone][name] = tiny.plant(
                eur, gw, fuel_slope=0, fuel_eur_per_mwh_fuel=idle, commitment=rule, profile="open"
            )
    for start, end, gw in (("A", "B", 1.5), ("B", "A", 1)):
        network.add("Link", start + end, bus0=start, bus1=end, p_nom=gw, efficiency=0.97, marginal_cost=0.5)
    network.optimize(linearized_unit_commitment=True, include_objective_constant=False, log_to_console=False)

    line = tiny.link(1.5, reverse_gw=1, loss=0.03, cost_eur_per_mwh=0.5)
    tables = {zone: tiny.series(gw, open=np.arange(hours) > 0) for zone, gw in demand.items()}
    ours = diflexo.run(tiny.two_zones(fleets["A"], fleets["B"], line), series=tables)
    assert ours.system_cost_meur / tiny.YEAR * hours == approx(network.objective, rel=1e-8)
    # Where nothing is needed, any low enough price is a dual.
    theirs, served = network.buses_t.marginal_price[["A", "B"]].to_numpy().T, np.array([*demand.values()]) > 0
    assert ours.data.energy_price_eur_per_mwh.to_numpy()[served] == approx(theirs[served], abs=1e-5)
    assert len(np.unique(theirs.round(3))) > 15
