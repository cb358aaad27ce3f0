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
description: A study of France in 2030
extends: scenarios/france-2030.yaml

time:
  hours: 336  # two weeks, for a quick first run; null for the whole year

policy:
  co2_price: 20  # €/t
"""


def init_study(folder: str | os.PathLike[str]) -> Path:
    """Copy the shipped scenarios and their tables into a folder. Returns the scenario file to edit."""
    root = Path(folder)
    files = {root / STUDY_NAME: _STUDY.encode()}
    for path in SCENARIOS.rglob("*.yaml"):
        files[root / "scenarios" / path.relative_to(SCENARIOS)] = path.read_bytes()
    scenarios = b"".join(files.values())
    for path in INPUTS.rglob("*.csv"):
        if f"inputs/{path.relative_to(INPUTS).as_posix()}".encode() in scenarios:
            files[root / "inputs" / path.relative_to(INPUTS)] = path.read_bytes()
    if taken := [path for path in files if os.path.lexists(path)]:
        raise InputError(f"{taken[0]}: the file exists, and nothing was written; choose another folder")
    for path, content in files.items():
        with write_atomically(path) as temporary:
            temporary.write_bytes(content)
    return root / STUDY_NAME
