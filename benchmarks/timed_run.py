"""`diflexo run` with the arguments given, followed by one line of JSON with the seconds of each phase."""

import json
import sys
import time
from collections import Counter
from collections.abc import Callable
from importlib import import_module
from typing import Any

from diflexo.cli import main
from diflexo.results.result import Result
from diflexo.solve.banded.system import BandedSystem

seconds: Counter[str] = Counter()


def time_calls(owner: object, name: str, phase: str) -> None:
    function: Callable[..., Any] = getattr(owner, name)

    def timed(*arguments: Any, **keywords: Any) -> Any:
        started = time.perf_counter()
        try:
            return function(*arguments, **keywords)
        finally:
            seconds[phase] += time.perf_counter() - started

    setattr(owner, name, timed)


if __name__ == "__main__":
    run, banded, driver = (
        import_module(f"diflexo.{name}") for name in ("studies.run", "solve.banded", "solve.driver")
    )
    for phase, places in {
        "build": [(run, "build_problem")],
        "analyse": [(banded, "presolve"), (banded, "standard_form"), (banded, "BandedSystem")],
        "iterate": [(banded, "iterate")],
        "factorise": [(BandedSystem, "factorise")],
        "substitute": [(BandedSystem, "solve")],
        "highs": [(driver, "solve_with_highs")],
        "finish": [(driver, "cleanest"), (run, "share_curtailment"), (run, "extract"), (Result, "save")],
    }.items():
        for owner, name in places:
            time_calls(owner, name, phase)
    sys.argv = ["diflexo", "run", *sys.argv[1:]]
    try:
        main()
    except SystemExit as stop:
        if stop.code:
            raise
    print(json.dumps(seconds))
