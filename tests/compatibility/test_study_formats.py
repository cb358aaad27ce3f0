"""Stored alternatives, adequacy and foresight, with figures worked by hand. Never write the samples anew."""

from pathlib import Path

from pytest import approx

import diflexo
from tests.tiny import YEAR

STORED = Path(__file__).with_name("format-2")


def test_alternatives_open_with_their_plans():
    study = diflexo.load(STORED / "alternatives")
    assert study.ranges == {"wind": approx({"min_gw": 0.6, "least_cost_gw": 1, "max_gw": 1.4})}
    assert study.plan("wind-min").system_cost_meur == approx(47 * YEAR)


def test_a_study_of_adequacy_opens():
    tables = diflexo.load(STORED / "adequacy").tables()
    assert tables["firm_shares"]["firm_share"]["gas"] == approx(1)
    assert tables["single_years"]["extra_cost_meur"].tolist() == approx([385 * YEAR, 585 * YEAR])


def test_a_pathway_with_foresight_opens():
    assert "Foresight is worth 438.00 M€" in diflexo.load(STORED / "foresight").summary()
