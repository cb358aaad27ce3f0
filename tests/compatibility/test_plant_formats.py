"""arbitrage.nc in each of its formats. The samples must never be written anew."""

from pathlib import Path

from pytest import approx

import diflexo

HERE = Path(__file__).parent


def test_format_1_gains_what_format_2_adds_and_is_saved_as_that(tmp_path):
    stored = diflexo.load(HERE / "format-1/by-hand/plant")
    assert stored.revenue_by_source_eur == approx({"energy": 40})
    assert stored.tables()["years"]["optimum_profit_eur"].sum() == approx(40)
    assert "energy alone" in stored.summary()
    stored.save(tmp_path)
    again = diflexo.load(tmp_path)
    assert (again.data.attrs["format_version"], again.metrics) == (2, stored.metrics)


def test_format_2_holds_a_stack_and_a_life():
    # 1 MW of FCR at 25 €/MW/h, and 35.04 €/kW on a quarter of the power. The store then fades by half.
    stored = diflexo.load(HERE / "format-2/plant")
    assert stored.revenue_by_source_eur == approx({"energy": 0, "fcr": 50, "capacity": 2})
    assert stored.tables()["cash_flow"]["cash_flow_eur"].tolist() == approx([-100_000, 227_760, 223_380])
    assert stored.metrics["npv_eur"] == approx(351_140)
