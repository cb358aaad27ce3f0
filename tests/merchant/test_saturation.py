"""Revenue per kW against the capacity built, in a system worked by hand."""

import json

import pytest
import yaml
from pytest import approx

import diflexo
from tests import tiny

FLEET = {"base": tiny.plant(10, gw=5), "mid": tiny.plant(30, gw=3), "peak": tiny.plant(50, gw=9)}


def test_each_market_pays_until_it_is_full(command, tmp_path):
    # Demand is 2 and 9 GW. The spread is 40 €/MWh until the store has displaced 1 GW of peak, then 20
    # until it fills the 3 GW of spare base, then nothing. Firm plant costs 7 €/kW until it covers the 2 GW.
    technologies = {
        **FLEET,
        "standby": tiny.plant(900, annuity=7, derating=1),
        "store": tiny.store(annuity=100, derating=1),
    }
    scenario = tiny.scenario(technologies, capacity_mechanism={"requirement_gw": 2, "firm_hours": 1})
    table = diflexo.saturation(
        scenario, sizes_gw=[2.5, 0.5, 1.5, 4], series=tiny.series([2, 9]), out=tmp_path / "out"
    )
    assert table["energy_eur_per_kw_year"].tolist() == approx(
        [eur * tiny.YEAR for eur in (20, 10, 10, 0)], abs=1e-6
    )
    assert table["capacity_eur_per_kw_year"].tolist() == approx([7, 7, 0, 0], abs=1e-6)
    assert table["operating_profit_eur_per_kw_year"].iloc[0] == approx(20 * tiny.YEAR + 7)
    assert table["fixed_cost_if_new_eur_per_kw_year"].tolist() == approx([-100] * 4)
    assert "2 hours scaled to a year" in (tmp_path / "out" / "saturation.svg").read_text("utf-8")

    (tmp_path / "s.yaml").write_text(yaml.safe_dump(json.loads(json.dumps(scenario))))
    tiny.series([2, 9]).to_csv(tmp_path / "s.csv")
    line = ["saturation", "s.yaml", "--series", "s.csv", "--gw", "0.5"]
    assert json.loads(command(*line, "--json").out)["points"][0]["capacity_eur_per_kw_year"] == approx(7)
    assert "Operating profit" in command(*line).out


@pytest.mark.parametrize(
    ("options", "cause"),
    [({}, "name one of"), ({"of": "peak"}, "a, b"), ({"of": "a", "sizes_gw": [0]}, "above zero")],
)
def test_a_bad_question_is_refused(options, cause):
    scenario = tiny.scenario({**FLEET, "a": tiny.store(1), "b": tiny.store(1)})
    with pytest.raises(diflexo.InputError, match=cause):
        diflexo.saturation(scenario, series=tiny.series([2, 9]), **options)
