"""python timed_run.py ARGUMENTS [--cpu]: `diflexo run`, then a line of JSON with each phase's seconds."""

import json
import sys
import time
from collections import Counter
from collections.abc import Callable
from importlib import import_module
from typing import Any

from diflexo.cli import main

seconds: Counter[str] = Counter()
clock = time.process_time if "--cpu" in sys.argv else time.perf_counter


def time_calls(owner: object, name: str, phase: str) -> None:
    function: Callable[..., Any] = getattr(owner, name)

    def timed(*arguments: Any, **keywords: Any) -> Any:
        started = clock()
        try:
            return function(*arguments, **keywords)
        finally:
            seconds[phase] += clock() - started

    setattr(owner, name, timed)


if __name__ == "__main__":
    run, banded, driver = (
        import_module(f"diflexo.{name}") for name in ("studies.run", "solve.banded", "solve.driver")
    )
    system = banded.BandedSystem
    for phase, places in {
        "build": [(run, "build_problem")],
        "analyse": [(banded, "presolve"), (banded, "standard_form"), (banded, "BandedSystem")],
        "iterate": [(banded, "iterate")],
        "factorise": [(system, "factorise")],
        "substitute": [(system, "solve")],
        "highs": [(driver, "solve_with_highs")],
        "finish": [(driver, "snap_to_bounds"), (run, "settle_ties"), (run, "extract"), (run.Result, "save")],
    }.items():
        for owner, name in places:
            time_calls(owner, name, phase)
    sys.argv = ["diflexo", "run", *(word for word in sys.argv[1:] if word != "--cpu")]
    try:
        main()
    except SystemExit as stop:
        if stop.code:
            raise
    print(json.dumps(seconds))
