"""A valuation's folder: valuation.json, its tables, and the two results in with/ and without/."""

import hashlib
import json
import os
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import pandas as pd

from diflexo.errors import InputError
from diflexo.files.outputs import Output, subfolder
from diflexo.results.folder import RUN_FILES, SUMMARY_NAME, write_run_files, write_summary, write_tables
from diflexo.results.formats import MAIN_FILES, check_format, kinds_in, missing
from diflexo.results.paths import FileNames
from diflexo.results.plain import as_plain
from diflexo.results.result import Result

FORMAT_VERSION = 2
FILE_NAME = MAIN_FILES["value"]
CASES = ("with", "without")
_TABLES = ("totals", "costs", "technologies", "prices", "surplus", "break_even")
_FILES = Output("value", FILE_NAME, (SUMMARY_NAME, *(f"{name}.csv" for name in _TABLES)))


def is_valuation(path: Path) -> bool:
    return "value" in kinds_in(path)


def check_valuation_folder(folder: Path) -> None:
    """Fail now, and not after a long solve."""
    _FILES.check(folder)
    for case in CASES:
        RUN_FILES.check(subfolder(folder, case))


def write_valuation(
    folder: Path,
    results: tuple[Result, Result],
    findings: Mapping[str, Any],
    tables: Mapping[str, pd.DataFrame],
    summary: str,
) -> None:
    check_valuation_folder(folder)
    break_even = findings["break_even"]
    record = {
        "format": "diflexo value",
        "format_version": FORMAT_VERSION,
        "system_cost_meur": {case: run.system_cost_meur for case, run in zip(CASES, results, strict=True)},
        **findings,
        "break_even": None if break_even is None else as_plain(break_even, "split"),
    }
    record["sha256"] = _checksum(record)
    # All three folders are written in full before any earlier file is replaced.
    with ExitStack() as stack:
        for case, run in zip(CASES, results, strict=True):
            staging = stack.enter_context(RUN_FILES.write(folder / case))
            write_run_files(staging, folder / case, run.data, run.tables(), run.summary())
        top = stack.enter_context(_FILES.write(folder, title=summary.partition("\n")[0]))
        write_tables(tables, top, "; ".join(results[0].caveats))
        write_summary(summary, top / SUMMARY_NAME)
        FileNames(results[0].data).in_files(top)
        (top / FILE_NAME).write_text(json.dumps(record, indent=2, allow_nan=False) + "\n", encoding="utf-8")


def read_valuation(path: Path) -> tuple[Path, dict[str, Any], dict[str, float]]:
    """The folder, what was found beyond the two results, and the system cost that each must have."""
    file = path if path.name == FILE_NAME else path / FILE_NAME
    if not os.path.isfile(file):  # noqa: PTH113
        raise missing(path, "value")
    try:
        record = json.loads(file.read_bytes())
        check_format(file, record, "value", FORMAT_VERSION)
        # Format 1 has no checksum.
        if ("sha256" in record or record["format_version"] != 1) and record.get("sha256") != _checksum(
            record
        ):
            raise InputError(f"{file}: the file is damaged: its checksum does not match")
        return file.parent, _findings(record), {case: record["system_cost_meur"][case] for case in CASES}
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{file}: cannot be read ({error.strerror})") from None
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"{file}: the file is damaged ({error!r})") from None


def _checksum(record: Mapping[str, Any]) -> str:
    """Of the values, so that other line endings or indents change nothing."""
    values = {key: value for key, value in record.items() if key != "sha256"}
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()


def _findings(record: dict[str, Any]) -> dict[str, Any]:
    marginal, table = record["marginal"], record["break_even"]
    return {
        "subject": str(record["subject"]),
        "marginal": marginal and {name: float(number) for name, number in marginal.items()},
        "break_even": table and pd.DataFrame(**table, dtype=float).rename_axis("technology"),
    }
