"""From a sweep file to its validated points, and the solves that they need."""

import logging
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Annotated, Any, Literal

from pydantic import Field

from diflexo.errors import InputError
from diflexo.files.netcdf import is_valid_name
from diflexo.model.own_blocks import BlockReader
from diflexo.scenario.loading import Overrides
from diflexo.scenario.section import Section
from diflexo.scenario.settings import Setting, split_key
from diflexo.series import SeriesReader
from diflexo.studies.jobs.files import (
    BASE,
    SOURCE,
    FileSource,
    ManySeries,
    StudyFile,
    merged,
    named_series,
    overlap,
    override_settings,
    read_study_file,
)
from diflexo.studies.jobs.job import Job
from diflexo.studies.jobs.runner import Task
from diflexo.studies.jobs.system import SystemJob, warn_of_one_fleet
from diflexo.studies.sweep import designs
from diflexo.studies.sweep.designs import Design, Point, read_design
from diflexo.studies.sweep.points import Runs, Study, Valuations

_TAKEN_NAMES = {
    *(
        "point",
        "varied",
        "quantity",
        "key",
        "statistic",
        "sensitivity",
        "technology",
        "kind",
        "party",
        "zone",
        "category",
    ),
    *("status", "cause", "caveats", "warnings", "parameters", "solve", "counterfactual_solve"),
}
_FEWEST_TO_SHARE_A_START = 8
"""Each worker spends half a solve on finding the start, and gains up to a third of each."""
log = logging.getLogger("diflexo")


class SweepOptions(Section):
    """The keys of a sweep file, apart from its base, its settings and its design."""

    description: str = ""
    study: Literal["run", "value", "arbitrage"] = "run"
    without: str | list[str] | None = None
    hourly: bool = False
    max_points: Annotated[int, Field(ge=1, le=1_000_000)] = 10_000


@dataclass
class Plan:
    file: StudyFile
    options: SweepOptions
    design: Design
    study: Study
    fixed: list[Setting]
    factors: dict[str, list[Setting]]
    """For each factor, the keys that it multiplies, with their values in the base."""
    sources: dict[str, str] = field(default_factory=dict)
    """The series that the caller passed, by label. Their paths do not start from the file."""
    _middle_jobs: dict[int, SystemJob] = field(default_factory=dict)
    """By role. The others start from it, so no point's numbers depend on the order or on the workers."""

    @cached_property
    def points(self) -> list[Point]:
        return list(self.design.points())

    def settings(self, point: Point) -> list[Setting]:
        return merged(self.fixed, [s for name, value in point.items() for s in self._settings(name, value)])

    def parameters(self) -> list[Point]:
        """The value of every swept key at each point, where one at a time leaves the others at the base."""
        if self.design.kind != "one_at_a_time":
            return self.points
        base = {
            name: 1 if name in self.factors else self.study.value_of(self.file.with_paths(axis), self.fixed)
            for name, axis in self.design.axes.items()
        }
        return [base | point for point in self.points]

    def tasks(self, build_models: bool) -> tuple[list[list[str]], dict[str, Task]]:
        """Validate every point. Returns the keys of each point's solves, and each distinct solve."""
        keys = []
        tasks: dict[str, Task] = {}
        for number, point in enumerate(self.points):
            try:
                jobs = self.study.jobs(self.settings(point))
                for role, job in enumerate(jobs):
                    if job.key not in tasks:
                        if build_models or not tasks:
                            job.check()
                        tasks[job.key] = Task(partial(self._job, number, role), job.size, job.threads)
            except InputError as error:
                values = ", ".join(f"{name}={value}" for name, value in point.items()) or "the base"
                raise InputError(f"{error}\nNothing was solved. This is point {number}: {values}.") from None
            keys.append([job.key for job in jobs])
        for role, own_keys in enumerate(zip(*keys, strict=True)):
            if len(set(own_keys)) >= _FEWEST_TO_SHARE_A_START:
                middle = self._job(len(keys) // 2, role)
                if isinstance(middle, SystemJob):
                    self._middle_jobs[role] = middle
        return keys, tasks

    def _job(self, number: int, role: int) -> Job:
        job = self.study.jobs(self.settings(self.points[number]))[role]
        return replace(job, neighbour=self._middle_jobs.get(role)) if isinstance(job, SystemJob) else job

    def _settings(self, name: str, value: Any) -> list[Setting]:
        axis = self.design.axes[name]
        if name in self.factors:
            if type(value) not in (int, float):
                raise axis.error(f"a factor is a number, but got {value!r:.60}")
            return [replace(s, value=value * s.value, place=axis.place) for s in self.factors[name]]
        setting = self.file.with_paths(replace(axis, value=value))
        return [
            replace(setting, value=self.sources[value]) if setting.key == SOURCE and self.sources else setting
        ]


def read_plan(
    source: FileSource,
    series: ManySeries | None,
    overrides: Overrides,
    solver: str | None,
    trust_code: bool = False,
) -> Plan:
    file = read_study_file(source, "sweep")
    design, factors = read_design(file), file.take("factors")
    own = [file.with_paths(setting) for setting in file.take("set")]
    # The base is read last, since it means nothing until the kind of study is known.
    base = replace(file, settings=[s for s in file.settings if s.key[0] == "base"])
    file.settings = [s for s in file.settings if s.key[0] != "base"]
    options = file.options(SweepOptions, ["base", "set", "factors", *designs.SECTIONS])

    sources, tables = named_series(series)
    fixed = merged(own, override_settings(overrides, solver))
    fixed = merged(fixed, _place_series(file, design, sources))
    if not design.axes:
        raise InputError(f"{file.origin}: nothing is swept; give one of {', '.join(designs.SECTIONS)}")
    if (count := design.count()) > options.max_points:
        raise InputError(
            f"{file.origin}: {count:,} points pass the limit of {options.max_points:,}. "
            "Sweep fewer values, take a sample, or raise max_points."
        )
    if "base" in design.axes and (design.kind != "grid" or base.settings):
        raise design.axes["base"].error("to sweep the base, use a grid and give no other base")
    if factors and {"base", "tables"} & set(design.axes):
        raise factors[0].error(
            "a factor multiplies the values of one base, so base and tables cannot be swept"
        )
    study = _study(base, options, tables, "base" in design.axes, BlockReader(trust_code))
    scaled = {".".join(factor.key): _scaled_keys(factor, design, study, fixed) for factor in factors}
    plan = Plan(file, options, design, study, fixed, scaled, sources)
    _refuse_clashes(plan)
    return plan


def _study(
    file: StudyFile,
    options: SweepOptions,
    tables: dict[str, Any],
    base_is_swept: bool,
    read_blocks: BlockReader,
) -> Study:
    if options.study == "arbitrage":
        from diflexo.studies.sweep.plants import read_arbitrages

        if options.without:
            raise InputError(f"{file.origin}: without: this key applies to a power system, not to a plant")
        return read_arbitrages(file, tables)
    without = [options.without] if isinstance(options.without, str) else options.without or []
    base, read = None if base_is_swept else file.take_scenario(*BASE), SeriesReader(tables)
    if options.study == "value":
        return Valuations(base, [], read, read_blocks, without or ["storage"])
    return Runs(base, without, read, read_blocks)


def _place_series(file: StudyFile, design: Design, sources: dict[str, str]) -> list[Setting]:
    """The caller's series replace those that the file sweeps. Otherwise one is fixed, and several swept."""
    swept = next((name for name, axis in design.axes.items() if file.with_paths(axis).key == SOURCE), None)
    if not sources or (len(sources) == 1 and not swept):
        return [Setting(SOURCE, source, "series") for source in sources.values()]
    if design.sample is not None:
        raise InputError("--series: a sampled design takes one series; sweep several with a grid")
    if swept:
        log.info("The series given replace those that %s sweeps.", file.origin)
    design.axes[swept or "series"] = Setting(SOURCE, list(sources), "series")
    return []


def _scaled_keys(factor: Setting, design: Design, study: Study, fixed: list[Setting]) -> list[Setting]:
    if ".".join(factor.key) not in design.axes:
        raise factor.error("this factor is not swept; give its values in the design")
    names = factor.value if isinstance(factor.value, list) else [factor.value]
    if not names:
        raise factor.error("expected a list of the keys that it multiplies")
    scaled = []
    for name in names:
        wanted = Setting(split_key((), str(name), factor.place), None, factor.place)
        value = study.value_of(wanted, fixed)
        if type(value) not in (int, float):
            raise wanted.error(f"a factor multiplies numbers, but the base has {value!r:.60}")
        scaled.append(replace(wanted, value=value))
    return scaled


def _refuse_clashes(plan: Plan) -> None:
    """A key that is given twice would lose one of its values. Around a base, `set` gives the base's."""
    taken = [] if plan.design.kind == "one_at_a_time" else plan.fixed
    swept: list[Setting] = []
    for name, axis in plan.design.axes.items():
        if not is_valid_name(name):
            raise axis.error(
                "a swept key names a dimension of sweep.nc, so it must start with a letter or a digit, be "
                "short, hold no slash or control character, and not end in a space"
            )
        if name in _TAKEN_NAMES:
            raise axis.error("the results use this name; rename the factor")
        for setting in plan.factors.get(name) or [plan.file.with_paths(axis)]:
            # A factor multiplies what `set` gives, and the caller's series replace it.
            rivals = swept if name in plan.factors or axis.place == "series" else swept + taken
            if rival := next((other for other in rivals if overlap(other.key, setting.key)), None):
                raise setting.error(f"the key is swept, but it is also set at {rival.place}")
            swept.append(setting)
    if "series" in plan.design.axes or ".".join(SOURCE) in plan.design.axes:
        warn_of_one_fleet(plan.study.describe(plan.settings(plan.points[-1])).get("series"))
