import pytest

from benchmarks.peer_case import with_diflexo, with_pypsa
from diflexo.studies.inputs import resolve


@pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::DeprecationWarning")
def test_costs_capacities_and_prices_agree_with_pypsa():
    table = resolve("france-2030")[1].home.table[2400:2736]
    ours, theirs = with_diflexo(table, {"name": "banded"}), with_pypsa(table, {"solver": "simplex"})
    assert ours["capacity_gw"]["battery"] > 0 and ours["co2_eur_per_t"] > 0
    assert ours["cost_meur"] == pytest.approx(theirs["cost_meur"], rel=1e-8)
    for name in ("capacity_gw", "price_eur_per_mwh", "co2_eur_per_t"):
        assert ours[name] == pytest.approx(theirs[name], abs=1e-3)
