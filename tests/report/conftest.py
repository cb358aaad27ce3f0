"""One small stored result of each kind, with names that markup, spreadsheets and TeX would misread."""

from functools import cache

import pytest

import diflexo
from tests import tiny
from tests.report.cases import AWKWARD, GAS_COST, GAS_SIZE, WIND_COST, drawn_texts


@pytest.fixture(scope="session")
def stored(tmp_path_factory):
    """A folder with a subfolder for each kind. Tests copy what they mean to change."""
    root, series = tmp_path_factory.mktemp("stored"), tiny.series([1, 3], wind=[1, 0])
    quiet = {"series": series, "workers": 1, "progress": False}
    awkward = tiny.scenario(
        AWKWARD,
        name="=<i>$x$</i> 2030",
        description="<script>alert(1)</script>",
        reserves=tiny.reserves(afrr_up=0.01),
        capacity_mechanism={"requirement_gw": 3},
    )
    valuation = diflexo.value(awkward, series=series, out=root / "valuation", progress=False)
    valuation.with_result.save(root / "run")

    fleet = {"gas": tiny.plant(50, gw=10), "wind": tiny.wind(annuity=100, life_years=25)}
    base = tiny.scenario(fleet, name="tiny-2030", demand={"lost_load_eur_per_mwh": None})
    # With 1 GW of gas, the second hour cannot be served.
    diflexo.sweep({"base": base, "grid": {GAS_COST: [10, 50], GAS_SIZE: [1, 10]}}, out=root / "grid", **quiet)
    varied = {GAS_COST: [30, 80], WIND_COST: [150]}
    diflexo.sweep({"base": base, "one_at_a_time": varied}, out=root / "tornado", **quiet)
    dearer = {"base": base, "set": {GAS_COST: 80}}
    diflexo.pathway({"horizons": {2030: {"base": base}, 2040: dearer}}, series=series, out=root / "pathway")
    years = {"mild": tiny.series([1, 2], wind=[1, 0]), "cold": tiny.series([1, 12], wind=[1, 0])}
    diflexo.stress_test(tiny.solve(fleet, series), out=root / "stress", **quiet | {"series": years})
    prices = tiny.series([0.01, 0.05, 0.02, 0.09])["demand_mw"].rename("price")
    diflexo.arbitrage(prices, "battery", curves=True, out=root / "plant")
    return root


@pytest.fixture(scope="session")
def opened(stored):
    """Gives the result of a kind."""
    cases = {"<b>x</b>": stored / "valuation/without", "=1+1": stored / "valuation"}
    return cache(lambda kind: diflexo.compare(cases) if kind == "comparison" else diflexo.load(stored / kind))


@pytest.fixture(scope="session")
def written(opened, tmp_path_factory):
    """Gives a kind's report, and each of its figures with the box of every text drawn, in points."""

    @cache
    def write(kind):
        page = tmp_path_factory.mktemp(kind) / "a.html"
        return drawn_texts(lambda: diflexo.write_report(opened(kind), page, hours=False))

    return write
