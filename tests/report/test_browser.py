import os
import shutil

import numpy as np
import pytest

import diflexo
from tests import tiny
from tests.report.cases import KINDS, NAMES

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")
# Text that spills out of its own box would lie over its neighbour.
SPILLS = """[...document.querySelectorAll('h1, h3, p, li, dt, dd, th, td')]
    .filter(box => box.scrollWidth > box.clientWidth + 1).map(box => box.textContent)"""


@pytest.fixture(scope="module")
def browser():
    path = next(
        filter(None, map(shutil.which, [os.environ.get("DIFLEXO_TEST_BROWSER", ""), *BROWSERS])), None
    )
    if path is None:
        pytest.skip("no browser: put Chromium on the PATH, or name it in DIFLEXO_TEST_BROWSER")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu", "--disable-quic"])


@pytest.mark.parametrize("kind", KINDS)
def test_the_page_stands_alone_and_fits_a_desktop_and_a_phone(browser, written, kind):
    address = written(kind)[0].as_uri()
    page, complaints, requests = browser.new_page(offline=True), [], []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", complaints.append)
    page.on("request", lambda request: requests.append(request.url))
    page.goto(address)
    for width in (1280, 360):
        page.set_viewport_size({"width": width, "height": 740})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert page.evaluate(SPILLS) == []
        assert page.locator(".flag").bounding_box()["y"] < 50
    widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
    assert len(widths) >= 2 and all(widths)
    sections = page.evaluate("[...document.querySelectorAll('section')].map(section => section.id)")
    assert sections == ["answer", "figures", "tables", "assumptions", "source", "certificate"]
    assert page.locator("script, i").count() == 0
    if kind in ("run", "valuation"):
        assert set(NAMES) <= set(page.locator("#tables th").all_inner_texts())
    assert complaints == [] and [url for url in requests if not url.startswith("data:")] == [address]
    page.close()


@pytest.fixture(scope="module")
def weeks(tmp_path_factory):
    """Enough hours to open on daily means, in which no two hours are alike."""
    random = np.random.default_rng(0)
    series = tiny.series(random.uniform(1, 9, 1200), wind=random.uniform(0, 1, 1200))
    fleet = {f"plant {n}": tiny.plant(10.37 * n, gw=2) for n in range(1, 6)}
    fleet |= {"wind": tiny.wind(gw=3), "</script><i>": tiny.store(gw=1, round_trip=0.8)}
    result = tiny.solve(fleet, series)
    return result.data, diflexo.write_report(result, tmp_path_factory.mktemp("weeks") / "a.html").as_uri()


@pytest.mark.parametrize("device", ["desktop", "phone"])
def test_zooming_in_reads_the_stored_hour(browser, weeks, device):
    (data, address), is_phone = weeks, device == "phone"
    screen = {"viewport": {"width": 360 if is_phone else 1280, "height": 740}, "timezone_id": "Asia/Tokyo"}
    page, complaints = browser.new_page(offline=True, has_touch=is_phone, is_mobile=is_phone, **screen), []
    page.set_default_timeout(120_000)
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", complaints.append)
    page.goto(address)
    page.wait_for_selector("#hours-panels[data-view]")
    frame = page.locator(".frame").first

    def read(share):
        """Point at a share of the time axis. Returns the time shown, and each name's value."""
        position = {"x": 48 + share * (frame.bounding_box()["width"] - 56), "y": 100}
        (frame.tap if is_phone else frame.hover)(position=position)
        labels, values = (page.locator(f".key {part}").all_inner_texts() for part in (".label", "output"))
        numbers = [float(value.replace("−", "-")) for value in values]
        return page.inner_text("#hours-when"), list(zip(labels, numbers, strict=True))

    when, values = read(0.51)
    assert when.startswith("Mean of 24 h from 2015-01-26 00:00 UTC")
    assert dict(values)["Demand"] == pytest.approx(
        data.demand_gw.sel(time="2015-01-26").mean().item(), abs=1e-3
    )
    if is_phone:
        page.tap("#hours-tools >> text=Day")
        page.tap("[aria-label=Later]")
    else:  # From the start of 27 January to its end.
        page.click("#hours-tools >> text=Week")
        for share, button in ((4 / 7, page.mouse.down), (5 / 7, page.mouse.up)):
            box = frame.bounding_box()
            page.mouse.move(box["x"] + 48 + share * (box["width"] - 56), box["y"] + 100, steps=3)
            button()
    when, values = read(18.5 / 24)
    assert when.startswith("1 h from 2015-01-27 18:00 UTC")
    hour = data.sel(time="2015-01-27 18:00")
    stored = [*hour.net_output_gw.to_numpy(), hour.demand_gw, hour.level_gwh[-1]]
    names = [*hour.technology.to_numpy(), "Demand", "level"]
    shown = dict([*values[:-1][::-1], ("level", values[-1][1])])
    assert shown["Price"] == pytest.approx(hour.energy_price_eur_per_mwh.item(), abs=0.005)
    for name, value in zip(names, stored, strict=True):
        assert shown.get(name.capitalize(), shown.get(name, 0)) == pytest.approx(float(value), abs=5e-4), name
    drawn = page.evaluate("document.querySelector('.plot').data.find(trace => trace.name == 'Demand')")
    assert drawn["y"][drawn["x"].index("2015-01-27T18:00:00.000")] == shown["Demand"]
    assert page.evaluate("document.documentElement.scrollWidth") <= screen["viewport"]["width"]
    assert complaints == [] and page.locator("i").count() == 0
    page.close()
