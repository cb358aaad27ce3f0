"""The two promises: what is public keeps working, and what was stored keeps opening.

The files in format-1/ stand for those that users hold, and must never be written anew. Release 0.1.0 wrote
them from the invented island in study/, and found the figures below. Those of by-hand/ are worked by hand.
"""

from pathlib import Path

import pytest
from pytest import approx

import diflexo
from tests import tiny
from tests.compatibility import json_keys, surface

STORED = Path(__file__).with_name("format-1")
STUDY = STORED / "study"
COST_MEUR = 739.170537
VALUES_MEUR = [3345.730754, 3343.868528]  # at 30 and 90 € a tonne of CO2
PATHWAY_MEUR = [COST_MEUR, 811.695292]


def costs(study):
    return study.data["system_cost_meur"].to_numpy().tolist()


# Each folder's class, and figures that it holds.
FOLDERS = {
    "run": ("Result", lambda run: (run.system_cost_meur, run.capacity_gw["battery"]), (COST_MEUR, 1.56)),
    "valuation": (
        "Valuation",
        lambda valuation: (valuation.value_meur, valuation.surplus_change_meur["consumers"]),
        (VALUES_MEUR[0], 3644.084192),
    ),
    "sweep": ("Sweep", lambda sweep: sweep.tables()["sweep"]["value_meur"].tolist(), VALUES_MEUR),
    "stress": ("StressTest", costs, [COST_MEUR, 954.520228]),
    "pathway": ("Pathway", costs, PATHWAY_MEUR),
    "by-hand/run": ("Result", lambda run: run.system_cost_meur, 3 * 40 + 50 * 1.5 * tiny.YEAR),
    "by-hand/plant": (
        "PlantResult",
        lambda plant: [plant.profit_eur, *plant.tables()["duration_curve"]["profit_eur_per_kw_year"]],
        [40, 43.8, 87.6],
    ),
}


@pytest.mark.parametrize("folder", FOLDERS)
def test_a_stored_result_opens_with_its_figures(folder, tmp_path):
    kind, figures, expected = FOLDERS[folder]
    stored = diflexo.load(STORED / folder)
    assert isinstance(stored, getattr(diflexo, kind))
    assert figures(stored) == approx(expected)
    stored.save(tmp_path)
    assert diflexo.load(tmp_path).summary() == stored.summary()


@pytest.mark.parametrize("folder", ["run", "valuation"])
def test_format_2_opens_with_the_figures_of_format_1(folder):
    """format-2/ holds the same two studies, migrated and saved by the first release of that format."""
    _, figures, expected = FOLDERS[folder]
    stored = diflexo.load(STORED.with_name("format-2") / folder)
    assert figures(stored) == approx(expected)
    run = getattr(stored, "with_result", stored)
    assert Path(run.scenario.series.source).samefile(STUDY / "day.csv")


def test_a_run_of_zones_weather_years_and_hydrogen_opens_and_runs_again():
    """A needs 1 GW, and 1 for hydrogen, at 10 €/MWh. B needs 4 GW or 1, and pays 50 beyond a link of 2 GW."""
    stored = diflexo.load(STORED.with_name("format-2") / "zones")
    for result in (stored, diflexo.run(stored)):
        assert result.system_cost_meur == approx((0.25 * (40 + 100) + 0.75 * 30) * tiny.YEAR)
        cold = result.in_period("cold")
        assert cold.in_zone("B").data.energy_price_eur_per_mwh.values == approx([50, 50])
        assert cold.in_zone("A").data.hydrogen_price_eur_per_mwh.values == approx([20, 20])
        assert cold.tables()["links"].loc["ab", "congestion_rent_meur"] == approx(2 * 40 * tiny.YEAR)


def test_a_stored_plant_gives_a_report(tmp_path):
    page = diflexo.write_report(STORED / "by-hand/plant", tmp_path / "report.html").read_text("utf-8")
    assert "<figure" in page and "<table" in page


AGAIN = [
    ("run", lambda: diflexo.run(STUDY / "island.yaml")),
    ("run", lambda: diflexo.run(STORED / "run")),
    ("by-hand/run", lambda: diflexo.run(STORED / "by-hand/run")),
    ("sweep", lambda: diflexo.sweep(STUDY / "sweep.yaml", workers=1)),
    (
        "stress",
        lambda: diflexo.stress_test(STORED / "run", [STUDY / "day.csv", STUDY / "cloudy.csv"], workers=1),
    ),
    ("pathway", lambda: diflexo.pathway(STUDY / "pathway.yaml")),
]


@pytest.mark.parametrize(("folder", "solve"), AGAIN)
def test_stored_inputs_keep_their_meaning(folder, solve):
    _, figures, expected = FOLDERS[folder]
    today = solve()
    assert figures(today) == approx(expected)
    # Tables, figures and exports may use any of today's variables, so a reader must supply those it lacks.
    assert set(today.data) <= set(diflexo.load(STORED / folder).data)


def test_nothing_public_is_gone():
    offered = set(surface.offered())
    assert [line for line in surface.promised() if line not in offered] == []


@pytest.mark.parametrize("name", json_keys.COMMANDS)
def test_no_json_key_is_gone(name, command):
    offered, promised = set(json_keys.offered(name)), json_keys.promised(name)
    # An empty list or mapping may since have gained keys of its own.
    offered |= {line[:end] for line in offered for end, letter in enumerate(line) if letter in ".["}
    assert promised and [line for line in promised if line not in offered] == []
