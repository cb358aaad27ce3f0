"""What the package says of itself is true."""

import ast
import re
import subprocess
import sys
import tomllib
from importlib import metadata
from itertools import chain
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from ruamel.yaml import YAML

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]
# Reports embed the script of the first, zoneinfo loads the second, and a sweep the third by its name.
NEVER_IN_AN_IMPORT = {"plotly", "tzdata", "salib"}
NOT_ON_WINDOWS = {"fcntl", "grp", "posix", "pty", "pwd", "readline", "resource", "syslog", "termios", "tty"}


def imported():
    for path in (ROOT / "diflexo").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = [node.module] if isinstance(node, ast.ImportFrom) else [a.name for a in node.names]
                yield from (name.partition(".")[0] for name in names)


def test_the_dependencies_are_what_is_imported():
    modules = set(imported())
    assert not modules & NOT_ON_WINDOWS
    homes = metadata.packages_distributions()
    used = {canonicalize_name(homes[name][0]) for name in modules - sys.stdlib_module_names - {"diflexo"}}
    lines = [*PROJECT["dependencies"], *EXTRAS["dask"], *EXTRAS["sensitivity"]]
    assert used | NEVER_IN_AN_IMPORT == {canonicalize_name(Requirement(line).name) for line in lines}


def test_each_dependency_is_pinned_to_a_version_that_it_allows():
    lines = [line for line in (ROOT / "constraints.txt").read_text("utf-8").splitlines() if line[0] != "#"]
    assert [line for line in lines if not re.fullmatch(r"[\w.-]+==[\w.]+", line)] == []
    pins = {canonicalize_name(name): version for name, version in (line.split("==") for line in lines)}
    for need in map(Requirement, chain(PROJECT["dependencies"], *EXTRAS.values())):
        if need.name != "diflexo":
            assert pins[canonicalize_name(need.name)] in need.specifier, need


def test_the_citation_is_of_this_release():
    citation = YAML(typ="safe").load(ROOT / "CITATION.cff")
    assert (citation["version"], citation["license"]) == (PROJECT["version"], PROJECT["license"])


def test_help_imports_nothing_heavy():
    heavy = (
        "highspy jinja2 matplotlib netCDF4 numba numpy openpyxl pandas pydantic pyomo requests scipy xarray"
    )
    line = [sys.executable, "-X", "importtime", "-m", "diflexo", "--help"]
    done = subprocess.run(line, capture_output=True, encoding="utf-8", errors="replace", check=True)
    loaded = set(re.findall(r"\| +(\w+)$", done.stderr, re.MULTILINE))
    assert "arbitrage" in done.stdout and "typer" in loaded
    assert not loaded & set(heavy.split())
