import json
import shutil

import pytest
import xarray as xr

import diflexo
from diflexo.report.html import page_of
from diflexo.report.sources import open_source
from diflexo.results.formats import write_dataset
from tests import tiny
from tests.report.cases import GAS_SIZE, KINDS

FILES = {"run": "result.nc", "plant": "arbitrage.nc", "grid": "sweep.nc", "pathway": "pathway.nc"}
FILES |= {"stress": "stress.nc", "valuation": "with/result.nc"}


def rewrite(file, change):
    write_dataset(change(xr.load_dataset(file, decode_timedelta=False)), file)


@pytest.mark.parametrize(
    ("kind", "sentence"),
    [
        (
            "run",
            "The cheapest plan for 17.5 TWh of demand costs 613 M€ a year.",
        ),
        (
            "run",
            "It builds 1.0 GW of $a_b$ (1 hour).",
        ),
        ("valuation", "With new storage, the cost of the system falls by 263 M€ a year, or 30%."),
        ("valuation", "The system saves most on O&M (307 M€), and spends more on investment (43.8 M€)."),
        ("grid", "Across 2 points, the system cost runs from 175 to 757 M€ a year."),
        ("grid", "2 of the 4 points have no optimum."),
        ("pathway", "The system costs 757 M€ a year in 2030, and 1,151 in 2040"),
        ("stress", "It falls short in 1. In the dearest of those, cold, 8760 GWh of load is lost."),
        ("plant", "It trades with perfect foresight."),
    ],
)
def test_the_answer_is_that_worked_by_hand(stored, kind, sentence):
    assert sentence in " ".join(page_of(open_source(stored / kind)).answer)


def test_the_command_writes_the_page_in_the_folder_and_keeps_a_users_own(stored, command, tmp_path):
    page = shutil.copytree(stored / "stress", tmp_path / "here") / "report.html"
    assert command("report", "here").out.strip() == str(page.relative_to(tmp_path))
    first = page.read_bytes()
    assert command("report", "here/stress.nc").code == 0 and page.read_bytes() == first
    page.write_text("mine")
    done = command("report", "here")
    assert done.code == 2 and "did not write this file" in done.err and page.read_text() == "mine"
    assert command("report", "here", "--out", "here/stress.nc").code == 2


def test_what_cannot_be_drawn_is_explained(tmp_path):
    fleet = {"gas": tiny.plant(50, gw=10), "dear": tiny.store(annuity=500)}
    useless = diflexo.value(tiny.scenario(fleet), series=tiny.series([1]), progress=False)
    text = diflexo.write_report(useless, tmp_path / "a.html", hours=False).read_text(encoding="utf-8")
    assert "so the value is zero" in text and "since neither system has any storage" in text

    base = tiny.scenario(fleet, demand={"lost_load_eur_per_mwh": None})
    failed = diflexo.sweep({"base": base, "grid": {GAS_SIZE: [1, 2]}}, series=tiny.series([3]), workers=1)
    text = diflexo.write_report(failed, tmp_path / "b.html").read_text(encoding="utf-8")
    assert "None of the 2 points has an optimum" in text and "<img" not in text


@pytest.mark.parametrize("kind", KINDS)
def test_a_notebook_shows_the_answer_with_names_as_text(opened, kind):
    text = opened(kind)._repr_html_()
    assert "Not a real hourly year" in text and "<table" in text and "mathjax_ignore" in text
    assert "<b>x" not in text and "<i>" not in text
    assert ("&lt;b&gt;x&lt;/b&gt;" in text) == (kind in ("run", "valuation", "comparison"))


def test_a_figure_shows_in_a_notebook_without_pyplot(stored):
    assert diflexo.load(stored / "stress").plot()._repr_png_()[0].startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "arguments", [("report",), ("plot",), ("export", "a.xlsx"), ("export", "a.csv", "--iamc")]
)
def test_a_missing_result_exits_2(command, tmp_path, arguments):
    (tmp_path / "empty").mkdir()
    (tmp_path / "notes.txt").touch()
    for name, cause in {
        "nowhere": "no such folder",
        "empty": "holds none of",
        "notes.txt": "no result here",
    }.items():
        done = command(arguments[0], name, *arguments[1:])
        assert done.code == 2 and cause in done.err and name in done.err


@pytest.mark.parametrize("kind", FILES)
@pytest.mark.parametrize(
    ("harm", "cause"),
    [
        (lambda file: file.write_bytes(file.read_bytes()[:3000]), "damaged"),
        (lambda file: rewrite(file, lambda data: data.assign_attrs(format_version=99)), "format 99"),
        (lambda file: rewrite(file, lambda data: data.assign_attrs(format_version="?")), "damaged"),
        (lambda file: rewrite(file, lambda data: data.drop_vars(list(data.data_vars))), "damaged"),
    ],
)
def test_a_damaged_or_newer_result_exits_2(stored, command, tmp_path, kind, harm, cause):
    harm(shutil.copytree(stored / kind, tmp_path / "bad") / FILES[kind])
    done = command("report", "bad")
    assert done.code == 2 and cause in done.err
    assert not (tmp_path / "bad/report.html").exists()


def test_a_part_that_only_a_figure_needs_is_missed_too(stored, command, tmp_path):
    rewrite(
        shutil.copytree(stored / "run", tmp_path / "bad") / "result.nc", lambda d: d.drop_vars("level_gwh")
    )
    done = command("report", "bad")
    assert done.code == 2 and "damaged" in done.err and "level_gwh" in done.err


def test_a_newer_valuation_exits_2(stored, command, tmp_path):
    file = shutil.copytree(stored / "valuation", tmp_path / "bad") / "valuation.json"
    file.write_text(json.dumps(json.loads(file.read_text()) | {"format_version": 99}))
    done = command("report", "bad")
    assert done.code == 2 and "upgrade" in done.err
