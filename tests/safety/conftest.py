import shutil
from pathlib import Path

import pytest

import diflexo

STUDY = Path(__file__).parents[1] / "compatibility/format-1/study"
PRICES = "time,price_eur_per_mwh\n2020-01-01T00:00Z,10\n2020-01-01T01:00Z,50\n"


@pytest.fixture(scope="session")
def stored(tmp_path_factory):
    """A folder with one result of each kind, named by its command, and their inputs in study/."""
    root = tmp_path_factory.mktemp("author")
    study = shutil.copytree(STUDY, root / "study")
    (study / "prices.csv").write_text(PRICES)
    years = [study / "day.csv", study / "cloudy.csv"]
    shared = {"cache": root / "cache", "progress": False}
    diflexo.value(study / "island.yaml", out=root / "value").with_result.save(root / "run")
    diflexo.arbitrage(study / "prices.csv", out=root / "arbitrage")
    file = {"base": study / "island.yaml", "hourly": True}
    diflexo.sweep(file, series=years, out=root / "sweep", workers=1, **shared)
    diflexo.stress_test(root / "run", years[1:], out=root / "stress", workers=1, **shared)
    diflexo.pathway(study / "pathway.yaml", out=root / "pathway", **shared)
    return root


@pytest.fixture
def here(stored, tmp_path):
    """A copy of `stored`, where `command` runs."""
    return shutil.copytree(stored, tmp_path, dirs_exist_ok=True)
