"""The reference pages leave nothing out."""

from pathlib import Path

import pandas as pd

import diflexo
from diflexo.merchant.catalogue import shipped_plants
from diflexo.merchant.plant import KEYS
from scripts import manual_reference, scenario_reference
from tests import tiny

DOCS = Path(__file__).parents[2] / "docs"


def missing(names, page):
    text = (DOCS / f"{page}.md").read_text("utf-8").replace("NAME", "wind")
    return [name for name in names if f"`{name}`" not in text]


def test_the_scenario_reference_is_what_the_schema_gives():
    written = scenario_reference.PAGE.read_text("utf-8")
    assert written == scenario_reference.page(), "run: python scripts/scenario_reference.py"


def test_the_command_and_python_references_are_what_the_code_gives():
    outdated = [
        page.name for page, text in manual_reference.pages().items() if page.read_text("utf-8") != text
    ]
    assert outdated == [], "run: python scripts/manual_reference.py"


def test_every_variable_and_attribute_of_a_result_is_described():
    data = tiny.solve({"gas": tiny.plant(50, gw=3)}, tiny.series([1, 2], wind=[1, 0])).data
    assert missing([*data, *data.attrs], "results") == []


def test_every_key_metric_and_table_of_a_plant_is_described():
    result = diflexo.arbitrage(pd.Series([10, 30, 50, 30], tiny.series([0] * 4).index))
    names = missing([*KEYS, *result.metrics, *result.tables()["rents"].index], "merchant-definitions")
    assert missing([name.removesuffix("_eur_per_mwh") for name in names], "merchant-definitions") == []
    assert missing([*shipped_plants(), *result.tables()], "merchant") == []


def test_every_public_name_and_command_has_a_description():
    assert [name for name in diflexo.__all__ if not getattr(diflexo, name).__doc__] == []
    assert [path for path, command in manual_reference.commands() if not command.help] == []
