"""The kinds of technology that a scenario can hold, and links."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from diflexo.scenario.assets import Asset, check_one_fuel_price
from diflexo.scenario.section import (
    ELECTRICITY,
    Amount,
    ByMonth,
    ByProduct,
    Efficiency,
    Name,
    Positive,
    Rate,
    Section,
    Share,
    SignedCost,
)
from diflexo.scenario.stores import Storage


class Commitment(Section):
    """Plants that start and stop. Any share of the fleet can be online, so the model stays linear."""

    min_load: Share = 0
    """Least output, as a share of the capacity that is online."""
    start_eur_per_mw: Amount = 0
    """Cost of each MW started, apart from start_fuel_mwh_per_mw."""
    start_fuel_mwh_per_mw: Amount = 0
    """Fuel that a generator burns for each MW started."""
    min_up_hours: Amount = 0
    """How long started capacity stays online. Above one step, it slows a solve severalfold."""
    min_down_hours: Amount = 0
    """How long stopped capacity stays offline. It slows a solve likewise."""
    fast_start: bool = False
    """Whether capacity that is offline starts in time to offer upward mFRR."""


class Dispatchable(Asset):
    """A fleet whose output is chosen."""

    variable_om_eur_per_mwh: SignedCost = 0
    """Variable operation and maintenance, per MWh of electricity."""
    min_load: Share = 0
    """Least output, as a share of the whole fleet."""
    max_load: Share = 1
    """Greatest output, as a share of the whole fleet."""
    profile: str | None = None
    """Hourly availability that multiplies max_load: NAME reads the series' column NAME_cf."""
    min_profile: str | None = None
    """Hourly least output as a share of the whole fleet, as for heat and power: NAME reads NAME_cf."""
    commitment: Commitment | None = None
    """Lets part of the fleet stop. Without it, all that is available is online."""
    availability_by_month: ByMonth | None = None
    """Share of max_load that is available in each local month, on top of any profile; null for all of it."""
    ramp_cost_eur_per_mw: Amount = 0
    """Cost of changing output, up or down."""
    ramp_up_per_min: Amount | None = None
    """Fastest rise, as a share of capacity; null for no limit."""
    ramp_down_per_min: Amount | None = None
    """Fastest fall, as a share of capacity; null for no limit."""
    reserve_up_per_min: Share = 0
    """Upward regulation rate, as a share of capacity; 0 offers no upward reserve."""
    reserve_down_per_min: Share = 0
    """Downward regulation rate, as a share of capacity; 0 offers no downward reserve."""

    @model_validator(mode="after")
    def _load_range(self) -> Self:
        if self.min_load > self.max_load:
            raise ValueError(f"min_load ({self.min_load:g}) is above max_load ({self.max_load:g})")
        if self.commitment and self.commitment.start_fuel_mwh_per_mw and not isinstance(self, Generator):
            raise ValueError("commitment.start_fuel_mwh_per_mw: only a generator burns fuel to start")
        _check_availability(self.availability_by_month)
        return self


def _check_availability(by_month: ByMonth | None) -> None:
    for month, share in by_month or ():
        if share > 1:
            raise ValueError(f"availability_by_month.{month} is {share:g}, but a share is at most 1")


class Generator(Dispatchable):
    """A fleet that burns fuel."""

    kind: Literal["generator"]
    policy_class: Literal["thermal", "nuclear", "renewable"] = "thermal"
    """How the renewable share and the nuclear cap count its output."""
    efficiency: Efficiency = 1
    """Electricity per unit of fuel at full load."""
    fuel_slope: Amount | None = None
    """MWh of fuel for one more MWh of electricity; null for 1/efficiency, which means no part-load loss."""
    fuel: Name | None = None
    """What it burns: one of `fuels`, or of `carriers`. Null uses the next two keys instead."""
    fuel_eur_per_mwh_fuel: Amount = 0
    """Price of a fuel of its own."""
    co2_t_per_mwh_fuel: Amount = 0
    """Emissions of a fuel of its own."""

    @model_validator(mode="after")
    def _fuel_is_never_negative(self) -> Self:
        check_one_fuel_price(self)
        least = max(self.min_load, self.max_load * self.commitment.min_load if self.commitment else 0)
        if self.max_load / self.efficiency - (self.fuel_slope or 0) * (self.max_load - least) < -1e-12:
            slope = self.fuel_slope
            raise ValueError(f"fuel_slope ({slope:g}) is so steep that fuel use at min_load is negative")
        return self


class Lake(Dispatchable):
    """Hydro plants below a seasonal reservoir."""

    kind: Literal["lake"]
    reservoir_gwh: Amount
    """Size of the reservoir, as electricity."""
    inflow_twh: Amount
    """Yearly inflow, as electricity. If the series has inflow_mw, lakes share that in proportion to this."""
    inflow_by_month: ByMonth | None = None
    """Weights that split the inflow between months; null for a flat year."""
    balance: Literal["step", "week", "month"] = "step"
    """How often the level must lie within the reservoir. Within a week or month, water moves freely."""
    leap_year_months: bool = False
    """Whether its February always has 29 days, as in the EOLES model. December is then cut short."""


class Converter(Dispatchable):
    """Plants that turn one carrier into another, such as electrolysers and hydrogen turbines.

    Capacity, loads and costs are per unit of electricity, drawn or made; if it has neither, of output.
    """

    kind: Literal["converter"]
    from_: Name = Field(alias="from")
    """What it takes: `electricity`, or one of `carriers` or `fuels`."""
    to: Name
    """What it gives: `electricity`, or one of `carriers`."""
    efficiency: Efficiency = 1
    """MWh given for each MWh taken."""
    policy_class: Literal["thermal", "nuclear", "renewable"] | None = None
    """How policies count the electricity that it makes; null not to count it, as for a store."""

    @model_validator(mode="after")
    def _joins_two_carriers(self) -> Self:
        if self.from_ == self.to:
            raise ValueError(f"from and to are both '{self.to}'")
        return self


class Renewable(Asset):
    """A fleet whose available output follows the weather."""

    kind: Literal["renewable"]
    profile: str
    """Capacity factors: NAME reads the series' column NAME_cf."""
    variable_om_eur_per_mwh: SignedCost = 0
    """Variable operation and maintenance."""
    curtailment_eur_per_mwh: Amount = 0
    """Cost of available output left unused."""
    reserve_need: ByProduct = ByProduct()
    """MW of reserve needed for each MW of total capacity."""
    offers_down_reserve: bool = False
    """Whether it may sell downward reserve, up to its output."""


class DemandSide(Asset):
    """Load that can be shed or shifted, within one enabled capacity."""

    kind: Literal["dsm"]
    shed_share: Share = 0
    """Share of each step's demand that can be shed; 0 for no shedding."""
    shed_eur_per_mwh: Amount | None = None
    """Cost of shedding."""
    shed_hours: Positive | None = None
    """Hours of full shedding allowed in any recovery window; null for no such limit."""
    shed_window_hours: Positive | None = None
    """Length of the recovery window."""
    shift_share: Share = 0
    """Share of each step's demand that can be raised or lowered; 0 for no shifting."""
    shift_eur_per_mwh: Amount | None = None
    """Cost of shifting, paid once for each MWh moved."""
    shift_window_hours: Positive | None = None
    """How far load can move, earlier or later."""

    @model_validator(mode="after")
    def _services_are_complete(self) -> Self:
        needs = {
            "shed_share": ("shed_eur_per_mwh",),
            "shed_hours": ("shed_window_hours",),
            "shift_share": ("shift_eur_per_mwh", "shift_window_hours"),
        }
        for given, needed in needs.items():
            missing = [key for key in needed if getattr(self, key) is None]
            if getattr(self, given) and missing:
                raise ValueError(f"{given} needs {' and '.join(missing)}")
        return self


class FlexibleLoad(Asset):
    """A daily need of energy, taken in the cheapest hours, as by vehicles. It adds to the series' demand."""

    kind: Literal["flexible_load"]
    can_build: bool = False
    """Whether power may be added."""
    can_retire: bool = False
    """Whether existing power may be retired."""
    daily_gwh: Amount
    """Energy needed each day."""
    day_starts_hour: Annotated[int, Field(ge=0, le=23)] = 0
    """The local hour by which a day's need is met, and the next one starts."""
    available_by_hour: Annotated[list[Share], Field(min_length=24, max_length=24)] | None = None
    """Share of capacity that is plugged in, for each local hour from midnight; null for all of it."""
    profile: str | None = None
    """Hourly availability on top of that: NAME reads the series' column NAME_cf."""


class Other(Asset):
    """Capacity that is sized like any other, and that one of your own blocks operates."""

    kind: Literal["other"]


class Link(Asset):
    """A line or pipe between two zones. Flows are measured where they leave."""

    kind: Literal["link"] = "link"
    from_: str = Field(alias="from")
    """The zone that the forward flow leaves. The keys on capacity describe that direction."""
    to: str
    """The zone that it reaches."""
    carrier: Name = ELECTRICITY
    """What it carries: `electricity`, or a carrier that both zones have."""
    can_build: bool = False
    """Whether capacity may be added. New capacity serves both directions."""
    can_retire: Literal[False] = False
    """Links are never retired."""
    reverse_gw: Amount | None = None
    """Existing capacity the other way; null for existing_gw."""
    loss: Rate = 0
    """Share of a flow that does not arrive."""
    cost_eur_per_mwh: Amount = 0
    """Cost of each MWh sent."""
    profile: str | None = None
    """Hourly availability: NAME reads the column NAME_cf in the series of the zone `from`."""
    reverse_profile: str | None = None
    """Likewise for the reverse flow; null for profile."""
    availability_by_month: ByMonth | None = None
    """Share of capacity that is available in each local month, on top of any profile."""
    derating: Share = 0
    """Share of what it can deliver to a zone that counts in that zone's capacity mechanism."""

    @property
    def existing_reverse_gw(self) -> float:
        return self.existing_gw if self.reverse_gw is None else self.reverse_gw

    @model_validator(mode="after")
    def _joins_two_zones(self) -> Self:
        if self.from_.casefold() == self.to.casefold():
            raise ValueError(f"from and to are both '{self.to}', but a link joins two zones")
        _check_availability(self.availability_by_month)
        return self


AnyTechnology = Generator | Lake | Renewable | Storage | DemandSide | Converter | FlexibleLoad | Other
Technology = Annotated[AnyTechnology, Field(discriminator="kind")]
KINDS: dict[str, type[Asset]] = {
    "generator": Generator,
    "lake": Lake,
    "renewable": Renewable,
    "storage": Storage,
    "dsm": DemandSide,
    "converter": Converter,
    "flexible_load": FlexibleLoad,
    "other": Other,
}
