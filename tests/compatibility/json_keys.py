"""The keys of each command's JSON. `python -m tests.compatibility.json_keys` appends new ones to the list."""

import json
import os
import shlex
import tempfile
from collections.abc import Iterator
from contextlib import chdir
from pathlib import Path

from typer.testing import CliRunner

from diflexo.cli import app

PROMISED = Path(__file__).with_name("json-keys.txt")
STORED = Path(__file__).with_name("format-1")
COMMANDS = {
    "run": "run {study}/island.yaml",
    "check": "check {study}/island.yaml",
    "value": "value {study}/island.yaml --without battery --amount-gw 1",
    "value --break-even": "value {study}/island.yaml --set technologies.battery.annuity_eur_per_kw_year=1e5 "
    "--break-even",
    "accounts": "accounts {stored}/run",
    "merchant": "merchant {stored}/valuation",
    "sweep": "sweep {study}/sweep.yaml --workers 1",
    "sweep morris": "sweep morris.yaml --workers 1",
    "stress": "stress {stored}/run --series {study}/cloudy.csv --workers 1",
    "pathway": "pathway {study}/pathway.yaml",
    "alternatives": "alternatives {study}/island.yaml --of battery --points 0 --workers 1",
    "adequacy": "adequacy {stored}/run --workers 1",
    "arbitrage": "arbitrage prices.csv --plant battery --curves --caps 100 --durations 1,2 --foresight day",
    "plants": "plants",
    "reproduce": "reproduce belderbos",
    "data list": "data list",
    "data inspect": "data inspect prices.csv",
    "data reserves": "data reserves errors.csv --actual actual_mw --forecast forecast_mw",
}


def promised(name: str) -> list[str]:
    return [line for line in PROMISED.read_text("utf-8").splitlines() if line.startswith(f"{name}: ")]


def offered(name: str) -> list[str]:
    """Run the command in the current folder."""
    _write_inputs()
    words = [word.format(stored=STORED, study=STORED / "study") for word in shlex.split(COMMANDS[name])]
    done = CliRunner().invoke(app, [*words, "--json"], catch_exceptions=False, env={"DIFLEXO_CACHE": "cache"})
    return list(dict.fromkeys(f"{name}: {key}" for key in _keys(json.loads(done.stdout))))


def _write_inputs() -> None:
    stamps = [f"2020-01-{1 + hour // 24:02}T{hour % 24:02}:00Z" for hour in range(480)]
    prices = [f"{stamp},{20 + 3 * (hour % 24)}\n" for hour, stamp in enumerate(stamps[:48])]
    errors = [f"{stamp},1000,{900 + hour % 200}\n" for hour, stamp in enumerate(stamps)]
    Path("prices.csv").write_text("time,price_eur_per_mwh\n" + "".join(prices))
    Path("errors.csv").write_text("time,actual_mw,forecast_mw\n" + "".join(errors))
    sample = {"method": "morris", "size": 2, "ranges": {"policy.co2_price": [30, 90]}}
    Path("morris.yaml").write_text(
        json.dumps({"base": os.fspath(STORED / "study/island.yaml"), "sample": sample})
    )


def _keys(value: object, path: str = "") -> Iterator[str]:
    """Paths to the innermost values, such as runs[].status."""
    if isinstance(value, dict) and value:
        for key, inner in value.items():
            yield from _keys(inner, f"{path}.{key}" if path else key)
    elif isinstance(value, list) and any(isinstance(inner, dict) for inner in value):
        for inner in value:
            yield from _keys(inner, f"{path}[]")
    else:
        yield path


if __name__ == "__main__":
    PROMISED.touch()
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        new = [line for name in COMMANDS for line in offered(name)]
    lines = dict.fromkeys([*PROMISED.read_text("utf-8").splitlines(), *new])
    PROMISED.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8", newline="\n")
