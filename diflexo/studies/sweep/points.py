"""What a point on a power system is: a run, or a valuation made of two."""

from dataclasses import dataclass, field, replace
from typing import Any, Protocol

from diflexo.errors import suggest
from diflexo.model.own_blocks import BlockReader
from diflexo.results.units import NEGLIGIBLE_SHARE_OF_PEAK
from diflexo.scenario.loading import load_scenario, select
from diflexo.scenario.schema import Scenario
from diflexo.scenario.settings import Setting
from diflexo.series import SeriesReader
from diflexo.solve.certificate import TOLERANCE
from diflexo.studies.jobs.files import BASE, changed
from diflexo.studies.jobs.job import Job, Quantity, Record, labelled
from diflexo.studies.jobs.system import SystemJob, one_thread_by_default


class Study(Protocol):
    @property
    def roles(self) -> tuple[str, ...]:
        """What each job of a point is called in the dataset."""

    def jobs(self, settings: list[Setting]) -> list[Job]:
        """The jobs of the point that has these settings, validated."""

    def combine(self, records: list[Record]) -> Record:
        """The point's record, from those of its jobs."""

    def value_of(self, wanted: Setting, settings: list[Setting]) -> Any:
        """What a key holds under these settings."""

    def describe(self, settings: list[Setting]) -> dict[str, Any]:
        """The resolved inputs of a point, as plain data."""


@dataclass
class Runs:
    base: Scenario | None
    """None if the design sweeps it."""
    without: list[str]
    read: SeriesReader
    read_blocks: BlockReader

    @property
    def roles(self) -> tuple[str, ...]:
        return ("solve",)

    def jobs(self, settings: list[Setting]) -> list[Job]:
        return [self._job(settings)]

    def combine(self, records: list[Record]) -> Record:
        return records[0]

    def value_of(self, wanted: Setting, settings: list[Setting]) -> Any:
        value = changed(*self._split(settings)).model_dump(mode="json", by_alias=True)
        for part in wanted.key:
            names = {name.casefold(): name for name in value} if isinstance(value, dict) else {}
            if part.casefold() not in names:
                raise wanted.error(f"the base has no such key. {suggest(part, names)}")
            value = value[names[part.casefold()]]
        return value

    def describe(self, settings: list[Setting]) -> dict[str, Any]:
        return changed(*self._split(settings), self.without).model_dump(mode="json", by_alias=True)

    def _split(self, settings: list[Setting]) -> tuple[Scenario, list[Setting]]:
        """The point's base, and its changes to it."""
        base = self.base or next(load_scenario(str(s.value)) for s in settings if s.key == BASE)
        return base, [s for s in settings if self.base or s.key != BASE]

    def _job(self, settings: list[Setting]) -> SystemJob:
        scenario = one_thread_by_default(changed(*self._split(settings), self.without))
        return SystemJob(scenario, self.read(scenario), blocks=self.read_blocks(scenario))


@dataclass
class Valuations(Runs):
    of: list[str]
    """What is valued: the counterfactual builds no more of it."""
    valued: set[str] = field(default_factory=set)
    """The technologies that it stands for, at any point."""

    @property
    def roles(self) -> tuple[str, ...]:
        return "solve", "counterfactual_solve"

    def jobs(self, settings: list[Setting]) -> list[Job]:
        job = self._job(settings)
        self.valued |= set(select(job.scenario, self.of))
        return [job, replace(job, scenario=load_scenario(job.scenario, without=self.of))]

    def combine(self, records: list[Record]) -> Record:
        built, banned = records
        if built.status != "optimal":
            return built
        if banned.status != "optimal":
            return Record(banned.status, banned.cause and f"Without {', '.join(self.of)}: {banned.cause}")

        def gain(name: str) -> dict[str, float]:
            before = banned.by_label(name)
            return {label: value - before.get(label, 0) for label, value in built.by_label(name).items()}

        cost_without_meur, added_gw = banned.total("system_cost_meur"), gain("capacity_gw")
        value_meur = cost_without_meur - built.total("system_cost_meur")
        # As in a Valuation, what the solver's tolerance cannot tell from zero is zero.
        if -2 * TOLERANCE * abs(cost_without_meur) <= value_meur < 0:
            value_meur = 0.0
        valued_gw = sum(max(gw, 0) for name, gw in added_gw.items() if name in self.valued)
        if valued_gw <= NEGLIGIBLE_SHARE_OF_PEAK * built.total("peak_demand_gw"):
            valued_gw = 0.0
        totals = {
            "value_meur": value_meur,
            "value_eur_per_kw_year": value_meur / valued_gw if valued_gw else float("nan"),
            "valued_gw": valued_gw,
            "system_cost_without_meur": cost_without_meur,
            "emissions_change_mt": sum(gain("emissions_mt").values()),
        }
        numbers = {Quantity(name): value for name, value in totals.items()} | built.numbers
        numbers |= labelled("saving_meur", "category", {c: -meur for c, meur in gain("cost_meur").items()})
        numbers |= labelled("surplus_change_meur", "party", gain("surplus_meur"))
        numbers |= labelled("capacity_change_gw", "technology", added_gw)
        warnings = built.warnings + [f"Without {', '.join(self.of)}: {text}" for text in banned.warnings]
        return replace(built, numbers=numbers, warnings=warnings)
