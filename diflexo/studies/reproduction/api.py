"""Run the reproductions, and write their tables."""

import logging
import os
import pkgutil
from collections.abc import Iterable, Mapping
from importlib import import_module
from pathlib import Path
from types import ModuleType

import pandas as pd

from diflexo.errors import InputError, suggest
from diflexo.files.outputs import Output
from diflexo.scenario.loading import Overrides
from diflexo.studies.inputs import SeriesSource
from diflexo.studies.reproduction import papers as paper_modules
from diflexo.studies.reproduction.sources import Sources
from diflexo.studies.reproduction.verdict import VERDICTS, judge, published
from diflexo.studies.run import SolverName

PathName = str | os.PathLike[str]
log = logging.getLogger("diflexo")


def reproduce(
    papers: str | Iterable[str] = (),
    *,
    series: SeriesSource | None = None,
    data: PathName | Iterable[PathName] = (),
    overrides: Overrides = (),
    solver: SolverName | None = None,
    out: PathName | None = None,
    resume: bool = False,
    progress: bool = True,
) -> dict[str, pd.DataFrame]:
    """For each paper, a table of its printed figures, ours, the difference and a verdict.

    Args:
        papers: names such as "villavicencio". By default, every paper, but no variant.
        series: the French system in 2015, as a file or a table. By default it is downloaded from RTE.
        data: files, or folders of files, that hold the prices and metered output that some papers need.
        overrides: changes to each scenario of the system model. The tables then say so.
        solver: replaces each scenario's `solver.name`.
        out: a folder for the tables, and for the runs behind them.
        resume: reuse the runs in `out` that have the same scenario and series.
        progress: whether a long solve reports to standard error.
    """
    names = [papers] if isinstance(papers, str) else list(papers) or _default_papers()
    modules = {name: paper_module(name) for name in names}
    places = tuple(map(Path, [data] if isinstance(data, str | os.PathLike) else data))
    if missing := [place for place in places if not os.path.exists(place)]:  # noqa: PTH110
        raise InputError(f"{missing[0]}: there is no such file or folder")
    folder = None if out is None else Path(out)
    files = Output("reproduce", expected=tuple(f"{name}.csv" for name in names), signature=b",verdict")
    if folder is not None:
        files.check(folder)
    elif resume:
        raise InputError("--resume needs --out, the folder of the earlier reproduction")

    changes = overrides if isinstance(overrides, str | Mapping) else list(overrides)
    options = {"overrides": changes, "solver": solver, "progress": progress}
    tables = {}
    for name, module in modules.items():
        log.info("Reproducing %s", module.CITATION)
        sources = Sources("rte:2015" if series is None else series, places, options, folder, resume)
        table = judge(_printed(name, module), module.compute(sources))
        if sources.caveats:
            table["caveats"] = "; ".join(dict.fromkeys(sources.caveats))
        tables[name] = table
        if folder is not None:
            with files.write(folder) as staging:
                rounded = table.round({"ours": 4, "difference": 4, "difference_percent": 1})
                rounded.to_csv(staging / f"{name}.csv", float_format=_plain, lineterminator="\n")
    return tables


def paper_names() -> list[str]:
    return [module.name.replace("_", "-") for module in pkgutil.iter_modules(paper_modules.__path__)]


def paper_module(name: str) -> ModuleType:
    if name not in paper_names():
        raise InputError(f"unknown paper '{name}'. {suggest(name, paper_names())}")
    return import_module(f"{paper_modules.__name__}.{name.replace('-', '_')}")


def count_verdicts(table: pd.DataFrame) -> dict[str, int]:
    return {verdict: int((table["verdict"] == verdict).sum()) for verdict in VERDICTS}


def describe(name: str, table: pd.DataFrame) -> str:
    """A paper's table as text."""
    is_statement = _printed(name, paper_module(name))["paper"].isin(["yes", "no"])
    shown = table[["quantity", "unit"]].assign(**table[["paper", "ours", "difference"]].map(_cell))
    for column in ("paper", "ours"):
        shown[column] = shown[column].mask(is_statement, table[column].map({1: "yes", 0: "no"}).fillna("-"))
    shown = shown.assign(unit=shown["unit"].mask(is_statement, ""), verdict=table["verdict"])
    lines = [paper_module(name).CITATION]
    if "caveats" in table:
        lines.append(f"NOT A REAL REPRODUCTION: {table['caveats'].iloc[0]}.")
    text = shown.set_index("quantity").rename_axis(None).to_string()
    counts = ", ".join(f"{count} {verdict}" for verdict, count in count_verdicts(table).items() if count)
    return "\n".join([*lines, text, f"Of {len(table)} figures: {counts}."])


def _default_papers() -> list[str]:
    return [name for name in paper_names() if not getattr(paper_module(name), "ON_REQUEST", False)]


def _printed(name: str, module: ModuleType) -> pd.DataFrame:
    table = published(getattr(module, "PUBLISHED", name))
    for key, how in getattr(module, "SETS_INPUT", {}).items():
        table.loc[key, ["sets_input", "note"]] = ["yes" if how else "no", how or ""]
    return table


def _plain(value: float) -> str:
    return f"{value:z.8g}"


def _cell(value: float) -> str:
    return "-" if pd.isna(value) else f"{value:z,.{0 if abs(value) >= 1e4 else 2}f}"
