"""Follow each page of the manual as a reader would. docs/architecture.md gives the rules."""

import re
import shlex
from pathlib import Path
from types import SimpleNamespace

import pytest
import requests
import typer
from pytest import approx

import diflexo
from diflexo.cli import app
from diflexo.scenario import loading

ROOT = Path(__file__).parents[2]
PAGES = {path.stem: path for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))}
BLOCK = re.compile(
    r"^(?P<exempt><!-- not run: .+? -->\n+)?"
    r'```(?P<language>\w*)(?: title="(?P<file>[^"]+)")?\n(?P<code>.*?)^```',
    re.DOTALL | re.MULTILINE,
)
COMMAND = re.compile(r"^(?:\w*\$ +)?(?:\S+/)?diflexo (.*)", re.MULTILINE)
MAX_STEPS, MAX_HOURS = 8, 24


class NeedsDownload(BaseException):
    """Not an Exception, so that nothing takes it for a failed connection and tries again."""


@pytest.fixture
def follow(command, monkeypatch, tmp_path):
    """Follow a page, offline and on short windows. Returns the names that its Python defined."""
    validate = loading.validate

    def validate_and_shorten(*arguments):
        scenario = validate(*arguments)
        hours = min(scenario.time.hours or MAX_HOURS, MAX_HOURS, MAX_STEPS * (scenario.time.step or 1))
        time = scenario.time.model_copy(update={"hours": hours})
        return scenario.model_copy(update={"time": time})

    def refuse(*_, **__):
        raise NeedsDownload

    monkeypatch.setattr(loading, "validate", validate_and_shorten)
    monkeypatch.setattr(requests.Session, "request", refuse)
    monkeypatch.setenv("DIFLEXO_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")  # Workers take longer to start than these take to solve.

    def run_until_a_download(lines):
        for words in lines:
            try:
                done = command(*words)
            except NeedsDownload:
                return
            assert done.code == 0, f"diflexo {shlex.join(words)}\n{done.err}"

    def follow(page):
        names = {}
        for block in BLOCK.finditer(PAGES[page].read_text("utf-8")):
            if block["file"]:
                Path(block["file"]).parent.mkdir(exist_ok=True)
                Path(block["file"]).write_text(block["code"], "utf-8")
            elif block["language"] == "python":
                code = compile(block["code"], f"an example of {page}.md", "exec")
                check_names(block["code"])
                if not block["exempt"]:
                    exec(code, names)
            else:
                texts = COMMAND.findall(block["code"].replace("\\\n", " "))
                lines = [shlex.split(text, comments=True) for text in texts]
                for words in lines:
                    check_usage(words)
                if block["language"] == "sh" and not block["exempt"]:
                    run_until_a_download(lines)
        return SimpleNamespace(**names)

    return follow


def check_usage(words):
    """Raise if there is no such command or flag, or if an argument is missing."""
    found = typer.main.get_command(app)
    while hasattr(found, "commands") and not words[0].startswith("-"):
        found, words = found.commands[words[0]], words[1:]
    if not {"--help", "--version"} & set(words):
        found.make_context("diflexo", list(words))


def check_names(text):
    assert set(re.findall(r"(?<![\w/.])diflexo\.([A-Za-z]\w*)", text)) <= set(diflexo.__all__)


def tutorial(names):
    low, high = (diflexo.load(f"results/co2-{price}") for price in (80, 150))
    assert high.system_cost_meur > low.system_cost_meur
    assert names.valuation.value_meur >= diflexo.load("results/storage").value_meur - 1e-6
    files = ("results/storage/report.html", "results/co2/report.html", "dispatch.png")
    assert all(Path(name).stat().st_size for name in files)


def scenarios(_):
    assert diflexo.load("results/hydrogen").capacity_gw["hydrogen"] >= 1
    blank = diflexo.load("results/mine").with_result
    assert set(blank.capacity_gw) == {"ccgt", "peakers", "wind", "pv", "batteries"}
    assert "synthetic series" in blank.caveats and blank.warnings == []


def own_block(_):
    data = diflexo.load("results/imports").data
    assert 0 < data.capacity_gw.sel(technology="line") <= 5
    assert data.import_quota_price_eur_per_mwh > 0
    assert data.output_twh.sel(technology="line") == approx(10)
    # It is built between its bounds, so it earns nothing.
    assert data.revenue_meur.sel(party="line").sum() == approx(float(data.cost_meur.sel(party="line").sum()))


# What a page's examples must have found, beyond running without an error.
OUTCOMES = {"tutorial": tutorial, "scenarios": scenarios, "own-block": own_block}


@pytest.mark.parametrize("page", [name for name, path in PAGES.items() if "```" in path.read_text("utf-8")])
def test_the_examples_work(page, follow):
    names = follow(page)
    if page in OUTCOMES:
        OUTCOMES[page](names)


@pytest.mark.parametrize("page", PAGES)
def test_the_text_names_only_public_calls(page):
    check_names(PAGES[page].read_text("utf-8").replace("diflexo.NAME", ""))


@pytest.mark.parametrize("line", ["run france-2030 --serie x", "walk france-2030", "data convert x"])
def test_a_wrong_command_would_be_noticed(line):
    with pytest.raises(Exception, match=r"--serie|walk|(?i:out)"):
        check_usage(line.split())
