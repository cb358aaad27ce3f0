import re
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from matplotlib import rcParams
from matplotlib.colors import to_hex, to_rgb
from matplotlib.dates import num2date

import diflexo
from diflexo.report.colours import KNOWN
from tests import tiny
from tests.report.cases import NAMES, VALUE_MEUR, bars_of, check_texts

DRAWN = {
    "run": "capacity energy dispatch price-duration storage-map reserves adequacy",
    "valuation": "value surplus capacity storage adequacy prices costs revenues profits dispatch",
    "plant": "schedule daily-profiles metrics hours duration",
    "grid": "response heat-map capacity",
    "tornado": "response tornado",
    "pathway": "capacity changes alone costs",
    "stress": "costs shortfalls",
    "comparison": "value capacity energy costs surplus price-duration prices",
}


@pytest.mark.parametrize("kind", DRAWN)
def test_every_figure_is_legible_and_carries_its_units_and_caveats(written, kind):
    page, drawings = written(kind)
    names = re.findall('<figure id="(.*)">', page.read_text(encoding="utf-8"))
    assert names == DRAWN[kind].split()
    for name, (sheet, boxes) in zip(names, drawings, strict=True):
        check_texts(sheet, boxes)
        assert any("scaled to a year" in text.get_text() for text in boxes), name
        for axes in sheet.axes:
            assert axes.has_data(), name
            assert "(" in axes.get_xlabel() + axes.get_ylabel(), name


def test_the_waterfall_steps_to_the_value(stored):
    fuel, investment = tiny.YEAR * 35, tiny.YEAR * 5
    assert bars_of(diflexo.plot(stored / "valuation").axes[0]) == {
        "O&M": pytest.approx([0, fuel]),
        "Investment": pytest.approx([fuel, -investment]),
        "System value": pytest.approx([0, VALUE_MEUR], abs=1e-6),
    }


def test_capacity_is_kept_built_or_retired():
    old = tiny.plant(50, gw=3, can_retire=True, overnight_eur_per_kw=1, fixed_om_eur_per_kw_year=10)
    result = tiny.solve({"old": old, "new": tiny.plant(0, annuity=1, max_gw=1.5)}, [2])
    assert bars_of(diflexo.plot(result, "capacity").axes[0]) == {
        "Old": pytest.approx([0, 0.5, 0, -2.5]),
        "New": pytest.approx([0, 1.5]),
    }


def test_the_tornado_is_measured_from_the_base(stored):
    # Gas gives 3 GW half of the time, and 1 GW of wind is built at either cost.
    assert bars_of(diflexo.plot(stored / "tornado", "tornado").axes[0]) == {
        "Gas, variable O&M\n(€/MWh)": pytest.approx([0, -20 * 1.5 * tiny.YEAR, 0, 30 * 1.5 * tiny.YEAR]),
        "Wind, annuity (€/kW a\nyear)": pytest.approx([0, 50]),
    }


def test_the_heat_map_leaves_a_failed_point_blank(stored):
    cells = diflexo.plot(stored / "grid", "heat-map").axes[0].images[0].get_array()
    assert cells.mask.tolist() == [[True, True], [False, False]]
    assert cells[1].tolist() == pytest.approx([10 * 2 * tiny.YEAR, 50 * 1.5 * tiny.YEAR + 100])


def test_weeks_and_the_storage_map_follow_the_local_clock():
    # From midnight in Paris on 23 March 2015, across the change of clocks. Demand peaks at 18:00 there.
    series = tiny.series([1] * 335, start="2015-03-22 23:00")
    series.loc[series.index.tz_convert("Europe/Paris").hour == 18, "demand_mw"] = 3000
    fleet = {"base": tiny.plant(10, gw=2), "peak": tiny.plant(90, gw=9), "s": tiny.store(1, round_trip=0.9)}
    result = diflexo.run(
        tiny.scenario(fleet, series={"timezone": "Europe/Paris"}), series=series, progress=False
    )
    grid = diflexo.plot(result, "storage-map").axes[0].images[0].get_array()
    assert grid.shape == (24, 14) and set(grid.argmax(axis=0)) == {18}
    assert np.argwhere(grid.mask).tolist() == [[2, 6]]
    for week in (2, "2015-03-30"):
        start = num2date(diflexo.plot(result, "dispatch", week=week).axes[0].get_xlim()[0])
        assert abs(start - pd.Timestamp("2015-03-30", tz="Europe/Paris")).total_seconds() < 1
    ends = num2date(result.plot("dispatch", start="2015-03-24", end="2015-04-02").axes[0].get_xlim())
    assert pd.DatetimeIndex(ends).round("s").strftime("%d %H:%M").tolist() == ["23 23:00", "02 22:00"]  # UTC
    with pytest.raises(diflexo.InputError, match="before the start"):
        result.plot("dispatch", start="2015-03-25", end="2015-03-24")
    for week in (0, 3, "2016-01-01", "soon", 1.5):
        with pytest.raises(diflexo.InputError, match="from 1 to 2, or a day from 2015-03-23 to 2015-04-05"):
            diflexo.plot(result, "dispatch", week=week)


def test_a_technology_keeps_its_colour_and_no_style_leaks(stored):
    def colours(kind, name):
        legend = diflexo.plot(stored / kind, name).legends[0]
        pairs = zip(legend.texts, legend.legend_handles, strict=True)
        return {text.get_text(): to_hex(h.get_facecolor()) for text, h in pairs if text.get_text() in NAMES}

    before = dict(rcParams)
    dispatch = colours("run", "dispatch")
    assert len(set(dispatch.values())) == 3
    assert colours("valuation", "adequacy").items() <= dispatch.items()
    assert dict(rcParams) == before


# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
VISION = {
    "normal": np.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}


@pytest.mark.parametrize("vision", VISION)
def test_colour_blind_readers_can_tell_technologies_apart(vision):
    def lab(colour):
        rgb = np.array(to_rgb(colour))
        seen = np.clip(
            VISION[vision] @ np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92), 0, 1
        )
        x, y, z = np.cbrt([[0.434, 0.376, 0.190], [0.213, 0.715, 0.072], [0.018, 0.109, 0.873]] @ seen)
        return np.array([116 * y, 500 * (x - y), 200 * (y - z)])

    for (a, (first, hatch)), (b, (second, other_hatch)) in combinations(KNOWN.items(), 2):
        assert hatch != other_hatch or np.linalg.norm(lab(first) - lab(second)) > 10, (a, b)


def test_the_command_saves_each_format_with_names_as_text(stored, command, tmp_path):
    for suffix, start in {"svg": b"<?xml", "png": b"\x89PNG", "pdf": b"%PDF"}.items():
        assert command("plot", stored / "run", "capacity", "--out", f"a.{suffix}").out == f"a.{suffix}\n"
        assert (tmp_path / f"a.{suffix}").read_bytes().startswith(start)
    drawing = (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert all(f">{name}</text>" in drawing for name in ("&lt;b&gt;x&lt;/b&gt;", "=1+1", "$a_b$"))
    done = command("plot", stored / "tornado", "--out", "all", "--quantity", "capacity_gw.wind")
    assert [file.name for file in (tmp_path / "all").glob("*.svg")] == ["response.svg"]
    assert "no key changes the result" in done.err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("run dispach", "Did you mean 'dispatch'?"),
        ("run capacity --week 1", "takes no week"),
        ("run dispatch --end 2016-01-01", "end: expected a day from 2015-01-01 to 2015-01-01"),
        ("run dispatch --week 1 --start 2015-01-01", "but not both"),
        ("run --quantity x", "no figure of this result takes a quantity"),
        ("run capacity --out a.jpg", ".svg, .png or .pdf"),
        ("run capacity --out a.png --format pdf", "does not end in .pdf"),
        ("run --out a.svg", "can hold one figure"),
        ("grid tornado", "it needs the design one_at_a_time"),
        ("grid response --quantity system_cost", "Did you mean 'system_cost_meur'?"),
    ],
)
def test_a_wrong_request_is_refused(stored, command, tmp_path, arguments, cause):
    kind, *rest = arguments.split()
    done = command("plot", stored / kind, *rest)
    assert done.code == 2 and cause in done.err
    assert not list(tmp_path.iterdir())
