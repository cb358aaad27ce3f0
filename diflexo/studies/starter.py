"""Copy out an editable study."""

import os
from pathlib import Path

from diflexo.errors import InputError
from diflexo.files.atomic import write_atomically
from diflexo.files.shipped import INPUTS, SCENARIOS

STUDY_NAME = "study.yaml"
_STUDY = """\
# Your scenario. Keys set here replace those of the file that it extends, and of that file's tables.
version: 1
# france-2030 is the paper's scenario. For today's France, extend scenarios/france-2030-outlook.yaml.
description: A study of France in 2030
extends: scenarios/france-2030.yaml

time:
  hours: 336  # two weeks, for a quick first run; null for the whole year

policy:
  co2_price: 20  # €/t
"""


def init_study(folder: str | os.PathLike[str], *, blank: bool = False) -> Path:
    """Copy the shipped scenarios and their tables into a folder. Returns the scenario file to edit.

    Args:
        folder: where to put the study.
        blank: give instead a small study of no country, with a fleet table and a series to replace.
    """
    root = Path(folder)
    files = {root / name: content for name, content in (_blank() if blank else _shipped()).items()}
    if taken := [path for path in files if os.path.lexists(path)]:
        raise InputError(f"{taken[0]}: the file exists, and nothing was written; choose another folder")
    for path, content in files.items():
        with write_atomically(path) as temporary:
            temporary.write_bytes(content)
    return root / STUDY_NAME


def _blank() -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in (INPUTS / "blank").iterdir()}


def _shipped() -> dict[str, bytes]:
    files = {STUDY_NAME: _STUDY.encode()}
    for path in SCENARIOS.rglob("*.yaml"):
        files[f"scenarios/{path.relative_to(SCENARIOS).as_posix()}"] = path.read_bytes()
    scenarios = b"".join(files.values())
    for path in INPUTS.rglob("*.csv"):
        if (name := f"inputs/{path.relative_to(INPUTS).as_posix()}").encode() in scenarios:
            files[name] = path.read_bytes()
    return files
