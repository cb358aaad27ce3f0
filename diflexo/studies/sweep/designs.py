"""Which points a sweep visits."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import import_module
from itertools import product
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from diflexo.errors import InputError
from diflexo.scenario.section import Section
from diflexo.scenario.settings import Setting
from diflexo.studies.jobs.files import StudyFile, validated

SECTIONS = ("grid", "one_at_a_time", "sample")
MORRIS_LEVELS = 4
Point = dict[str, Any]
"""The value of each key that the point changes."""


class Sample(Section):
    method: Literal["latin_hypercube", "morris", "sobol"] = "latin_hypercube"
    size: Annotated[int, Field(ge=2)]
    """Points of a Latin hypercube, trajectories of Morris, or the base sample of Sobol."""
    seed: Annotated[int, Field(ge=0, lt=2**32)] = 0


@dataclass
class Design:
    kind: str
    """grid, one_at_a_time, or the method of a sample."""
    axes: dict[str, Setting]
    """By swept key: its list of values, or the two ends of its range."""
    sample: Sample | None = None

    def count(self) -> int:
        """The number of points, found without listing them."""
        lengths = [len(axis.value) for axis in self.axes.values()]
        if self.sample is None:
            return math.prod(lengths) if self.kind == "grid" else 1 + sum(lengths)
        return self.sample.size * {"morris": len(lengths) + 1, "sobol": len(lengths) + 2}.get(self.kind, 1)

    def points(self) -> Iterator[Point]:
        if self.kind == "one_at_a_time":
            yield {}
            yield from ({name: value} for name, axis in self.axes.items() for value in axis.value)
            return
        lists = (axis.value for axis in self.axes.values())
        for values in product(*lists) if self.sample is None else self.draw().tolist():
            yield dict(zip(self.axes, values, strict=True))

    def draw(self) -> np.ndarray:
        """The sample, with a row for each point and a column for each key."""
        assert self.sample is not None
        size, seed, problem = self.sample.size, self.sample.seed, self.salib_problem()
        if self.kind == "morris":
            return salib("sample.morris").sample(problem, size, num_levels=MORRIS_LEVELS, seed=seed)
        if self.kind == "sobol":
            return salib("sample.sobol").sample(problem, size, calc_second_order=False, seed=seed)
        from scipy.stats import qmc  # Slow to import.

        unit_cube = qmc.LatinHypercube(len(self.axes), seed=seed).random(size)
        return qmc.scale(unit_cube, *np.transpose(problem["bounds"]))

    def salib_problem(self) -> dict[str, Any]:
        bounds = [axis.value for axis in self.axes.values()]
        return {"num_vars": len(bounds), "names": list(self.axes), "bounds": bounds}


def salib(module: str) -> Any:
    try:
        return import_module(f"SALib.{module}")
    except ImportError:
        raise InputError("Morris and Sobol designs need SALib: pip install SALib") from None


def read_design(file: StudyFile) -> Design:
    """With no design at all, a grid with no keys: the series may still give it one."""
    ranges = file.take("sample", "ranges")
    sections = {name: settings for name in SECTIONS if (settings := file.take(name))}
    if ranges:
        sections.setdefault("sample", [])
    if len(sections) > 1:
        raise InputError(f"{file.origin}: a sweep has one design, but this has {' and '.join(sections)}")
    kind, settings = next(iter(sections.items()), ("grid", []))
    if kind != "sample":
        return Design(kind, {".".join(setting.key): _values(setting) for setting in settings})

    sample = validated(Sample, settings, f"{file.origin}: sample", ["ranges"])
    if not ranges:
        raise InputError(f"{file.origin}: sample.ranges: this key is required; give KEY: [lowest, highest]")
    if sample.method == "sobol" and sample.size.bit_count() != 1:
        raise InputError(f"{file.origin}: sample.size: Sobol needs a power of two, but got {sample.size}")
    return Design(sample.method, {".".join(setting.key): _range(setting) for setting in ranges}, sample)


def _values(setting: Setting) -> Setting:
    values = setting.value
    if not isinstance(values, list) or not values:
        raise setting.error(f"expected a list of values, such as [1, 2], but got {values!r:.60}")
    seen = set()
    for value in values:
        if not isinstance(value, str | int | float | None):
            raise setting.error(f"a swept value is a number, a text, true, false or null, not {value!r:.60}")
        if value in seen:
            raise setting.error(f"the value {value!r} is repeated")
        seen.add(value)
    return setting


def _range(setting: Setting) -> Setting:
    ends = setting.value
    numeric = isinstance(ends, list) and all(type(end) in (int, float) and math.isfinite(end) for end in ends)
    if not numeric or len(ends) != 2 or ends[0] >= ends[1]:
        raise setting.error(f"expected two numbers, [lowest, highest], but got {ends!r:.60}")
    return setting
