"""How commands print their answers, and where they store them."""

import json
import logging
import re
from collections.abc import Mapping
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

from diflexo.cli.terminal import warned

if TYPE_CHECKING:
    import pandas as pd

log = logging.getLogger("diflexo")
RESULTS = Path("results")
# What other commands draw from a result, and write beside it.
_DERIVED = ("report.html", "figures")


def print_json(answer: Mapping[str, Any], *, is_document: bool = False) -> None:
    """The answer's `warnings` gain all that the command logged.

    A document, such as a scenario that can be read back, has that key only if there is a warning.
    """
    own = list(answer.get("warnings", ()))
    warnings = own + [text for text in warned if not any(text in each for each in own)]
    if warnings or not is_document:
        answer = {**answer, "warnings": warnings}
    print(json.dumps(answer, indent=2, allow_nan=False), flush=True)


def tell_saved(folder: Path) -> None:
    log.info("Saved in %s", folder)
    for path in (folder / name for name in _DERIVED):
        if path.exists():
            log.warning("%s was drawn from an earlier result; draw it again before you use it.", path)


def save_tables(command: str, tables: Mapping[str, "pd.DataFrame"], folder: Path, caveats: list[str]) -> None:
    from diflexo.files.outputs import Output
    from diflexo.results.folder import write_tables

    with Output(command).write(folder) as staging:
        write_tables(tables, staging, "; ".join(caveats))
    log.info("Saved in %s", folder)


def new_folder(name: str) -> Path:
    """results/NAME, or NAME-2 and so on, so that no earlier result is replaced unasked."""
    stem = _folder_name(name)
    for number in count(1):
        folder = RESULTS / (stem if number == 1 else f"{stem}-{number}")
        try:
            folder.mkdir(parents=True)  # Claims the name against another command.
        except FileExistsError:
            continue
        except OSError:
            pass  # Saving reports the cause.
        break
    return folder


def own_folder(command: str, source: str) -> Path:
    """The same for the same command, so that running it again carries on."""
    path = Path(source).absolute()
    name = path.parent.name if path.name == "result.nc" else path.name.removesuffix(".yaml")
    return RESULTS / _folder_name(f"{command}-{name}")


def _folder_name(name: str) -> str:
    return re.sub(r"[^\w-]+", "-", name)[:80].strip("-") or "result"
