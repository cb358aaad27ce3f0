"""Open any kind of stored result."""

import logging
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from json import JSONDecodeError
from pathlib import Path
from typing import Any, NamedTuple

from diflexo.analysis.cases import Comparison
from diflexo.analysis.valuation import Valuation, load_valuation
from diflexo.errors import InputError
from diflexo.merchant.result import PlantResult, load_plant_result
from diflexo.results.formats import MAIN_FILES, kinds_in, missing
from diflexo.results.result import Result, json_attribute, load_result
from diflexo.results.studies.adequacy import Adequacy, load_adequacy
from diflexo.results.studies.alternatives import Alternatives, load_alternatives
from diflexo.results.studies.pathway import Pathway, load_pathway
from diflexo.results.studies.stress import StressTest, load_stress_test
from diflexo.results.studies.sweep import Sweep, load_sweep

Stored = (
    Result | Valuation | PlantResult | Sweep | Pathway | StressTest | Adequacy | Alternatives | Comparison
)
Source = Stored | str | os.PathLike[str]
Cases = Sequence[Source] | Mapping[str, Source]


class _Kind(NamedTuple):
    type: type
    command: str
    load: Callable[[Path], Any]


# A kind's name is also that of its modules in figures/ and pages/.
_KINDS = {
    "valuation": _Kind(Valuation, "value", load_valuation),
    "run": _Kind(Result, "run", load_result),
    "plant": _Kind(PlantResult, "arbitrage", load_plant_result),
    "sweep": _Kind(Sweep, "sweep", load_sweep),
    "pathway": _Kind(Pathway, "pathway", load_pathway),
    "stress": _Kind(StressTest, "stress", load_stress_test),
    "adequacy": _Kind(Adequacy, "adequacy", load_adequacy),
    "alternatives": _Kind(Alternatives, "alternatives", load_alternatives),
}


def kind_of(result: object) -> str:
    if isinstance(result, Comparison):  # It is drawn from other results, and never stored.
        return "comparison"
    for name, kind in _KINDS.items():
        if isinstance(result, kind.type):
            return name
    raise InputError(f"expected a result of diflexo, or its folder, but got a {type(result).__name__}")


def name_of(result: Stored) -> str:
    if isinstance(result, Comparison):
        return ", ".join(result.cases)
    run = result.with_result if isinstance(result, Valuation) else result
    return json_attribute(run, "scenario")["name"] if isinstance(run, Result) else run.data.attrs["name"]


def folder_of(path: str | os.PathLike[str]) -> Path:
    return Path(path) if Path(path).is_dir() else Path(path).parent


def load(path: str | os.PathLike[str]) -> Stored:
    """Open what a command or a call stored, from its folder or its main file, with no solve.

    Raises:
        InputError: there is no result there, or it is damaged, or a later release wrote it.
    """
    kind = _find(Path(path))
    try:
        result = kind.load(Path(path))
        result.summary()  # It reads most of what is stored, so a lost part shows now.
    except InputError:
        raise
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        raise InputError(f"{path}: {MAIN_FILES[kind.command]} is damaged ({error!r:.200})") from error
    return result


def open_source(source: Source) -> Stored:
    if isinstance(source, str | os.PathLike):
        return load(source)
    kind_of(source)
    return source


def open_cases(cases: Cases) -> Comparison:
    if isinstance(cases, str) or not isinstance(cases, Mapping | Sequence):
        raise InputError("a comparison needs two cases or more, as a list or by name")
    named = cases if isinstance(cases, Mapping) else dict(zip(_case_names(cases), cases, strict=True))
    opened: dict[str, Any] = {str(name): open_source(source) for name, source in named.items()}
    return Comparison(opened)


def named_folders(arguments: Sequence[str]) -> dict[str, str]:
    """From a command's arguments, each DIR or NAME=DIR."""
    pairs = [
        ("", "", text) if os.path.lexists(text) or "=" not in text else text.partition("=")
        for text in arguments
    ]
    defaults = iter(_case_names([folder for name, _, folder in pairs if not name]))
    names = [name or next(defaults) for name, _, _ in pairs]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"two cases are named '{repeated[0]}'; name each, as in NAME=DIR")
    return {name: folder for name, (_, _, folder) in zip(names, pairs, strict=True)}


def _case_names(sources: Sequence[Source]) -> list[str]:
    """The shortest ends of their paths that differ. A result in memory has its scenario's name."""
    paths = [
        (Path(source).parent if Path(source).name in MAIN_FILES.values() else Path(source)).resolve().parts
        if isinstance(source, str | os.PathLike)
        else (name_of(open_source(source)),)
        for source in sources
    ]
    for depth in (1, 2, 3):
        if len(set(names := ["/".join(parts[-depth:]) for parts in paths])) == len(paths):
            return names
    return [f"{parts[-1]} ({position})" for position, parts in enumerate(paths, 1)]


@contextmanager
def read_as_whole(source: Source | Cases) -> Iterator[None]:
    """Report a part that a stored result has lost as bad input. Any other fault is ours, and passes."""
    try:
        yield
    except (KeyError, AttributeError, JSONDecodeError) as error:
        is_lost_part = not isinstance(error, AttributeError) or "'Dataset' object" in str(error)
        if is_lost_part and isinstance(source, str | os.PathLike):
            raise InputError(
                f"{source}: the result is damaged: it has lost a part ({error!s:.120})"
            ) from error
        raise


def _find(path: Path) -> _Kind:
    if not (found := kinds_in(path)):
        raise missing(path)
    for other in found[1:]:
        message = "%s holds several results. This is %s; for the other, name %s."
        logging.getLogger("diflexo").warning(message, path, MAIN_FILES[found[0]], path / MAIN_FILES[other])
    return next(kind for kind in _KINDS.values() if kind.command == found[0])
