"""The scenario as a whole: its zones, links and weather years, and the settings that they share."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import Field, JsonValue, model_validator

from diflexo.scenario.section import Amount, Name, Positive, Rate, Section, Share
from diflexo.scenario.series import SeriesOptions
from diflexo.scenario.technologies import AnyTechnology, Link, Technology
from diflexo.scenario.zone import Fuel, Zone, ZoneSections

FORMAT_VERSION = 1
# Parties that appear in each zone's accounts beside its technologies.
CONSUMERS = "consumers"
POLICY = "policy"
UNNAMED_ZONE = "home"


class Time(Section):
    """The window of the series that is modelled."""

    start: Amount = 0
    """Hours from the start of the series."""
    hours: Positive | None = None
    """Length of the window; null for the rest of the series."""
    step: Annotated[float, Field(ge=1 / 60, le=8784)] = 1
    """Length of a step, in hours. If it does not divide the window, the last step is shorter."""
    representative_weeks: Annotated[int, Field(ge=2, le=1000)] | None = None
    """For a quick look, model only this many weighted weeks of each year, the peak's among them."""


class Finance(Section):
    """How investment turns into yearly costs."""

    discount_rate: Rate | None = None
    """Rate for annuities that are not stated."""
    retirement_share: Share = 0
    """Yearly cost of retired capacity, as a share of its overnight cost."""


class WeatherYear(Section):
    """One of the years that a plan must meet. What it leaves out comes from each zone's `series`."""

    source: str | None = Field(default=None, min_length=1)
    """The home zone's series, or a folder with one for each zone."""
    sources: dict[str, str] = Field(default_factory=dict)
    """The series of other zones, by zone, where there is no such folder."""
    year: Annotated[int, Field(ge=1900, le=2200)] | None = None
    """Which year of a folder, or of a longer file, to read. With no seed, it seeds synthetic weather."""
    seed: Annotated[int, Field(ge=0, lt=2**32)] | None = None
    """Which synthetic weather to generate."""
    weight: Annotated[float, Field(gt=0, le=1)] | None = None
    """Its probability. Give one for every year, adding up to 1, or none for equal weights."""


class Simplifications(Section):
    """Rows of Villavicencio (2017) that let a plant do what no real one could. They serve to reproduce it."""

    storage_overlap: bool = False
    """A store may charge and discharge at full power at once, passing on energy that it never held."""
    reserves_without_energy: bool = False
    """Lakes offer reserve with no water behind it, and a hold time may be shorter than the delivery time."""
    firm_without_energy: bool = False
    """Stores and lakes count in the capacity mechanism whatever their duration."""
    shedding_by_first_step: bool = False
    """The demand in the first step of a recovery window limits shedding in all of it."""


class Blocks(Section):
    """Switches for whole parts of the model."""

    investment: bool = True
    """New capacity."""
    retirement: bool = True
    """Retiring existing capacity."""
    generator: bool = True
    """Every technology of kind generator."""
    lake: bool = True
    """Every technology of kind lake."""
    renewable: bool = True
    """Every technology of kind renewable."""
    storage: bool = True
    """Every technology of kind storage, existing ones included."""
    dsm: bool = True
    """Every technology of kind dsm."""
    converter: bool = True
    """Every technology of kind converter."""
    flexible_load: bool = True
    """Every technology of kind flexible_load."""
    other: bool = True
    """Every technology of kind other."""
    link: bool = True
    """Every link, which leaves each zone an island."""
    commitment: bool = True
    """Starts and stops. Without them a committed fleet has no minimum load, and burns no idle fuel."""
    ramping: bool = True
    """Ramping costs and limits."""
    reserves: bool = True
    """The reserve markets."""
    capacity_mechanism: bool = True
    """The capacity market."""
    policy: bool = True
    """Every policy, the CO2 price included."""


class OwnBlock(Section):
    """A Python function of your own that extends the model. It runs only with `--trust-code`."""

    code: Annotated[str, Field(pattern=r"\.py$")]
    """The file, which ends in .py."""
    function: str = "add"
    """Its function, which is called as `add(model, ledger, scenario, **options)`."""
    options: dict[str, JsonValue] = Field(default_factory=dict)
    """Its keyword arguments, in lower case."""
    enabled: bool = True
    """False leaves the block out, as `--without NAME` does."""


class Solver(Section):
    """How the optimum is found. None of this changes what it is."""

    name: Literal["auto", "highs", "banded"] = "auto"
    """auto chooses by size, and hands over to HiGHS if the banded solver fails."""
    threads: Annotated[int, Field(ge=1, le=1024)] | None = None
    """Cores to use; null for all."""
    time_limit_s: Positive | None = None
    """Give up, with no result, after this long."""
    highs_options: dict[str, bool | int | float | str] = Field(default_factory=dict)
    """HiGHS's own options, which replace the defaults chosen here."""


class Scenario(ZoneSections):
    """A resolved scenario: everything that defines a run, apart from the series' values."""

    version: Literal[1] = 1
    """Version of the scenario format. A file that states none is version 1."""
    name: str = "scenario"
    """Label of the results; by default the file's name."""
    description: str = ""
    """Free text."""
    zone: Annotated[str, Field(pattern=r"^\w[\w -]*$")] = UNNAMED_ZONE
    """Name of the home zone, which the top-level sections describe."""
    time: Time = Time()
    finance: Finance = Finance()
    blocks: Blocks = Blocks()
    simplifications: Simplifications = Simplifications()
    solver: Solver = Solver()
    weather_years: Annotated[dict[str, WeatherYear], Field(max_length=1000)] = Field(default_factory=dict)
    templates: dict[str, dict[str, Any]] = Field(default_factory=dict)
    """Common definitions, by name, each with any keys of a technology."""
    technologies: Annotated[dict[str, Technology], Field(min_length=1, max_length=500)]
    zones: Annotated[dict[str, Zone], Field(max_length=100)] = Field(default_factory=dict)
    links: Annotated[dict[str, Link], Field(max_length=500)] = Field(default_factory=dict)
    own_blocks: Annotated[dict[Name, OwnBlock], Field(max_length=100)] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _parts_fit_together(self) -> Self:
        from diflexo.scenario.consistency import check_consistency  # It needs this class.

        check_consistency(self)
        return self

    @property
    def zone_names(self) -> list[str]:
        """The home zone, then the others."""
        return [self.zone, *self.zones]

    @property
    def weather_weights(self) -> dict[str, float]:
        """The probability of each weather year."""
        stated = {name: year.weight or 1 for name, year in self.weather_years.items()}
        return {name: weight / sum(stated.values()) for name, weight in stated.items()}

    def hold_hours(self, product: str) -> float:
        """How long energy must stand behind a reserve: at least while it is being delivered."""
        stated = getattr(self.reserves, f"{product[:4]}_hold_hours")
        if self.reserves is None or self.simplifications.reserves_without_energy:
            return stated
        return max(stated, self.reserves.delivery_minutes(product) / 60)

    def label(self, zone: str, name: str) -> str:
        """What results call a zone's party: `ccgt` in the home zone, and `DE.ccgt` in another."""
        return name if zone == self.zone else f"{zone}.{name}"

    def zone_key(self, zone: str, key: str) -> str:
        """Where a key of a zone is written, such as `zones.DE.demand`."""
        return key if zone == self.zone else f"zones.{zone}.{key}"

    def key_of(self, label: str) -> str:
        """Where the technology or link with this label is written, for overrides and messages."""
        zone, _, name = label.rpartition(".")
        return (
            f"links.{name}"
            if label in self.links
            else self.zone_key(zone or self.zone, f"technologies.{name}")
        )

    def in_zone(self, zone: str) -> "Scenario":
        """One zone as a scenario of its own, with the prices and the series that it inherits."""
        alone: dict[str, Any] = {"zone": zone, "zones": {}, "links": {}}
        if zone == self.zone:
            return self.model_copy(update=alone)
        own = self.zones[zone]
        fuels = {name: fuel.model_copy(update={"budget_twh": None}) for name, fuel in self.fuels.items()}
        for name, fuel in own.fuels.items():
            stated = {key: value for key, value in fuel if value is not None}
            fuels[name] = fuels.get(name, Fuel()).model_copy(update=stated)
        policy = own.policy
        if policy.co2_price is None:
            policy = policy.model_copy(update={"co2_price": self.policy.co2_price})
        series = dict(own.series)
        if own.series.source is None:
            series |= {"source": self.series.source, "seed": self.series.seed}
        series["year"] = own.series.year or self.series.year
        inherited = {"fuels": fuels, "policy": policy, "series": SeriesOptions(**series)}
        return self.model_copy(update={**dict(own), **inherited, **alone})

    def all_technologies(self) -> dict[str, AnyTechnology | Link]:
        """The technologies of every zone and then the links, by label, switched on or not."""
        found: dict[str, AnyTechnology | Link] = dict(self.technologies)
        for zone, sections in self.zones.items():
            found |= {self.label(zone, name): tech for name, tech in sections.technologies.items()}
        return found | self.links

    def active_technologies(self) -> dict[str, AnyTechnology | Link]:
        """Those that are switched on, as the switches in `blocks` leave them."""
        return {
            label: tech.model_copy(update=dict(self._switched_off(tech)))
            for label, tech in self.all_technologies().items()
            if tech.enabled and getattr(self.blocks, tech.kind)
        }

    def _switched_off(self, tech: AnyTechnology | Link) -> Iterator[tuple[str, Any]]:
        if not self.blocks.investment:
            yield "can_build", False
        if not self.blocks.retirement:
            yield "can_retire", False
        if not self.blocks.commitment and getattr(tech, "commitment", None):
            yield "commitment", None
            if tech.kind == "generator":
                yield "fuel_slope", None

    def __repr__(self) -> str:
        counts = {
            "zones": len(self.zones) and len(self.zone_names),
            "technologies": len(self.all_technologies()) - len(self.links),
            "links": len(self.links),
            "weather years": len(self.weather_years),
        }
        sizes = ", ".join(f"{name}: {count}" for name, count in counts.items() if count)
        return f"<Scenario {self.name}; {sizes}; series: {self.series.source}>"

    __str__ = __repr__
