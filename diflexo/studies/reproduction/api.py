"""Run the reproductions, and write their tables."""

import logging
import os
import pkgutil
import re
from collections.abc import Iterable, Mapping
from importlib import import_module
from pathlib import Path
from types import ModuleType

import pandas as pd

from diflexo.errors import InputError, suggest
from diflexo.files.outputs import Output
from diflexo.results.folder import DATASET_NAME
from diflexo.results.result import Result
from diflexo.scenario.loading import Overrides, shipped_names
from diflexo.studies.inputs import SeriesSource
from diflexo.studies.reproduction import papers as paper_modules
from diflexo.studies.reproduction.history import check_against_history, describe_scores
from diflexo.studies.reproduction.sources import PAPERS_SERIES, Sources
from diflexo.studies.reproduction.verdict import VERDICTS, judge, published
from diflexo.studies.run import SolverName

PathName = str | os.PathLike[str]
Subject = PathName | Result
_DECIMALS = {"observed": 4, "ours": 4, "difference": 4, "difference_percent": 1}
log = logging.getLogger("diflexo")


def reproduce(
    papers: Subject | Iterable[Subject] = (),
    *,
    series: SeriesSource | None = None,
    data: PathName | Iterable[PathName] = (),
    observed: SeriesSource | None = None,
    overrides: Overrides = (),
    solver: SolverName | None = None,
    out: PathName | None = None,
    resume: bool = False,
    progress: bool = True,
) -> dict[str, pd.DataFrame]:
    """For each paper, a table of its printed figures, ours, the difference and a verdict.

    For a scenario or a run, the table holds each zone's observed prices, output and trade instead.

    Args:
        papers: names such as "villavicencio"; or scenarios such as "europe-2019", scenario files and
            runs, to score against history. By default, every paper, but no variant.
        series: for a paper, the French system in 2015, by default downloaded from RTE. For a scenario,
            what replaces its series, such as a folder of ZONE-YEAR.csv files.
        data: files, or folders of files, that hold the prices and metered output that some papers need.
        observed: what a scenario is scored against: such a folder, or a file or table for the home zone.
            By default, the source of its series.
        overrides: changes to each scenario of the system model. The tables then say so.
        solver: replaces each scenario's `solver.name`.
        out: a folder for the tables, and for the runs behind them.
        resume: reuse the runs in `out` that have the same scenario and series.
        progress: whether a long solve reports to standard error.
    """
    given = [papers] if isinstance(papers, str | os.PathLike | Result) else list(papers) or _default_papers()
    subjects = {_name(subject): subject for subject in given}
    if len(subjects) < len(set(given)):
        raise InputError("two of these scenarios or runs have the same name; score them one at a time")
    if observed is not None and all(map(_is_paper, given)):
        raise InputError(
            "--observed scores a scenario or a stored run; name one. A paper's files go in --data"
        )
    places = tuple(map(Path, [data] if isinstance(data, str | os.PathLike) else data))
    if missing := [place for place in places if not os.path.exists(place)]:  # noqa: PTH110
        raise InputError(f"{missing[0]}: there is no such file or folder")
    folder = None if out is None else Path(out)
    files = Output("reproduce", expected=tuple(f"{name}.csv" for name in subjects), signature=b",verdict")
    if folder is not None:
        files.check(folder)
    elif resume:
        raise InputError("--resume needs --out, the folder of the earlier reproduction")

    changes = overrides if isinstance(overrides, str | Mapping) else list(overrides)
    options = {"overrides": changes, "solver": solver, "progress": progress}
    tables = {}
    for name, subject in subjects.items():
        sources = Sources(series, places, options, folder, resume)
        if _is_paper(subject):
            module, sources.series = paper_module(name), PAPERS_SERIES if series is None else series
            log.info("Reproducing %s", module.CITATION)
            table = judge(_printed(name, module), module.compute(sources))
        else:
            table = check_against_history(subject, name, observed, sources)
        if sources.caveats:
            table["caveats"] = "; ".join(dict.fromkeys(sources.caveats))
        tables[name] = table
        if folder is not None:
            with files.write(folder) as staging:
                rounded = table.round(_DECIMALS)
                rounded.to_csv(staging / f"{name}.csv", float_format=_plain, lineterminator="\n")
    return tables


def paper_names() -> list[str]:
    return [module.name.replace("_", "-") for module in pkgutil.iter_modules(paper_modules.__path__)]


def paper_module(name: str) -> ModuleType:
    return import_module(f"{paper_modules.__name__}.{name.replace('-', '_')}")


def count_verdicts(table: pd.DataFrame) -> dict[str, int]:
    return {verdict: int((table["verdict"] == verdict).sum()) for verdict in VERDICTS}


def describe(name: str, table: pd.DataFrame) -> str:
    """A table as text."""
    if "observed" in table:
        return describe_scores(name, table)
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


def _is_paper(subject: Subject) -> bool:
    return isinstance(subject, str) and subject in paper_names()


def _name(subject: Subject) -> str:
    """What the table of a paper, a scenario or a run is called."""
    if isinstance(subject, Result):
        return re.sub(r"[^\w-]+", "-", subject.scenario.name)
    known = [*paper_names(), *shipped_names()]
    if subject in known:
        return str(subject)
    if not os.path.exists(subject):  # noqa: PTH110
        raise InputError(f"unknown paper, scenario or run '{subject}'. {suggest(str(subject), known)}")
    path = Path(subject).resolve()
    path = path.parent if path.name == DATASET_NAME else path
    return path.name if path.is_dir() else path.stem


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
