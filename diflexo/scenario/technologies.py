"""What a scenario says of each kind of technology, and of links."""

from math import inf, sqrt
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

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


class Asset(Section):
    """Capacity and its fixed costs, common to every kind."""

    like: str | None = None
    """The template whose keys it takes, unless it states them. By default, the template of its own name."""
    label: str | None = None
    """Its name in reports, such as "lithium-ion batteries"."""
    enabled: bool = True
    """False removes the technology, existing capacity included."""
    existing_gw: Amount = 0
    """Capacity already built. Its investment is sunk."""
    min_gw: Amount = 0
    """Least total capacity."""
    max_gw: Amount | None = None
    """Greatest total capacity; null for no limit."""
    can_build: bool = True
    """Whether capacity may be added."""
    can_retire: bool = True
    """Whether existing capacity may be retired."""
    annuity_eur_per_kw_year: Amount | None = None
    """Yearly cost of new capacity; null to compute it from the overnight cost, life and discount rate."""
    overnight_eur_per_kw: Amount | None = None
    """Investment cost, which also sets the cost of retiring."""
    life_years: Annotated[float, Field(ge=1, le=200)] | None = None
    """Economic life."""
    discount_rate: Rate | None = None
    """This technology's own rate; null for `finance.discount_rate`."""
    fixed_om_eur_per_kw_year: Amount = 0
    """Fixed operation and maintenance, paid on total capacity."""
    derating: Share = 0
    """Share of capacity that counts in the capacity mechanism."""

    @property
    def kind_in_results(self) -> str:
        """Its kind, but `storage` means stores of electricity, and the others are `carrier_storage`."""
        kind = self.kind  # type: ignore[attr-defined]
        return "carrier_storage" if isinstance(self, Storage) and self.carrier != ELECTRICITY else kind

    @property
    def lowest_gw(self) -> float:
        return self.min_gw if self.can_retire else max(self.min_gw, self.existing_gw)

    @property
    def highest_gw(self) -> float:
        limit = inf if self.max_gw is None else self.max_gw
        return limit if self.can_build else min(limit, self.existing_gw)

    @model_validator(mode="after")
    def _capacity_has_a_range_and_a_cost(self) -> Self:
        if self.lowest_gw > self.highest_gw:
            raise ValueError(
                f"capacity must be at least {self.lowest_gw:g} GW and at most {self.highest_gw:g} GW; "
                "check min_gw, max_gw, existing_gw, can_build and can_retire"
            )
        computable = self.overnight_eur_per_kw is not None and self.life_years is not None
        if self.highest_gw > self.existing_gw and self.annuity_eur_per_kw_year is None and not computable:
            raise ValueError(
                "new capacity has no cost; give annuity_eur_per_kw_year, or overnight_eur_per_kw "
                "with life_years, or set can_build to false"
            )
        if self.lowest_gw < self.existing_gw and self.overnight_eur_per_kw is None:
            raise ValueError("retiring has no cost; give overnight_eur_per_kw, or set can_retire to false")
        return self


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


def _check_one_fuel_price(tech: "Generator | Storage") -> None:
    for key in ("fuel_eur_per_mwh_fuel", "co2_t_per_mwh_fuel"):
        if tech.fuel and getattr(tech, key):
            raise ValueError(
                f"the fuel '{tech.fuel}' has its own price and emissions, so {key} would count twice; "
                f"set it to 0 and change fuels.{tech.fuel}, or set fuel to null"
            )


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
        _check_one_fuel_price(self)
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


class Charger(Section):
    """The charging power of a store, where it is a machine of its own. It lasts as long as the store."""

    existing_gw: Amount = 0
    """Power already built, which is never retired."""
    max_gw: Amount | None = None
    """Greatest total power; null for no limit."""
    annuity_eur_per_kw_year: Amount
    """Yearly cost of new power."""
    fixed_om_eur_per_kw_year: Amount = 0
    """Fixed operation and maintenance, paid on total power."""

    @model_validator(mode="after")
    def _has_a_range(self) -> Self:
        if self.max_gw is not None and self.max_gw < self.existing_gw:
            raise ValueError(f"max_gw ({self.max_gw:g}) is below existing_gw ({self.existing_gw:g})")
        return self


class Storage(Asset):
    """A store whose power and energy are sized apart."""

    kind: Literal["storage"]
    carrier: Name = ELECTRICITY
    """What it stores: `electricity`, or one of `carriers`."""
    round_trip: Annotated[float, Field(gt=0, le=100)] | None = None
    """Energy out for each unit in, split equally between the two ways. Above 1 only if it burns fuel."""
    charge_efficiency: Efficiency | None = None
    """Share of what it takes that is stored. Give this and the next, or round_trip."""
    discharge_efficiency: Efficiency | None = None
    """Share of what leaves the store that is delivered."""
    charge_ratio: Annotated[float, Field(gt=0, le=1000)] = 1
    """Power of charging, as a multiple of its capacity, which is the power of discharging."""
    charger: Charger | None = None
    """A separate machine for charging, sized and priced apart; null if one converter does both."""
    min_hours: Amount = 0
    """Least ratio of energy to power."""
    max_hours: Positive | None
    """Greatest ratio of energy to power; null for no limit."""
    max_gwh: Amount | None = None
    """Greatest energy capacity; null for no limit."""
    existing_hours: Positive | None = None
    """Ratio of energy to power of the existing fleet; null for max_hours."""
    annuity_eur_per_kwh_year: Amount | None = None
    """Yearly cost of new energy capacity; null to compute it like that of power."""
    overnight_eur_per_kwh: Amount | None = None
    """Investment cost of energy capacity, which also sets the cost of retiring it."""
    fixed_om_eur_per_kwh_year: Amount = 0
    """Fixed operation and maintenance, paid on total energy capacity."""
    min_level: Rate = 0
    """Least level, as a share of energy capacity."""
    self_discharge_per_hour: Rate = 0
    """Share of the level lost each hour."""
    variable_om_eur_per_mwh: Amount = 0
    """Variable operation and maintenance, paid on both charge and discharge."""
    discharge_eur_per_mwh: Amount = 0
    """A further cost, paid on discharge only."""
    fuel_per_mwh: Amount = 0
    """MWh of fuel burnt for each MWh discharged, as in diabatic compressed air."""
    fuel: Name | None = None
    """That fuel: one of `fuels`, or of `carriers`. Null uses the next two keys instead."""
    fuel_eur_per_mwh_fuel: Amount = 0
    """Price of a fuel of its own."""
    co2_t_per_mwh_fuel: Amount = 0
    """Emissions of a fuel of its own."""
    charge_ramp_per_hour: Amount | None = None
    """Fastest change of charging, as a share of power; null for no limit."""
    discharge_ramp_per_hour: Amount | None = None
    """Fastest change of discharging, as a share of power; null for no limit."""
    offers_reserves: bool = True
    """Whether it may sell reserves."""
    offers_reserves_by_charging: bool = True
    """Whether charging more or less counts as reserve. If not, only its discharging does."""

    @property
    def existing_gwh(self) -> float:
        return self.existing_gw * (self.existing_hours or self.max_hours or 0)

    @property
    def highest_gwh(self) -> float:
        limit = inf if self.max_gwh is None else self.max_gwh
        return limit if self.can_build else min(limit, self.existing_gwh)

    @property
    def efficiencies(self) -> tuple[float, float]:
        """Of charging, and of discharging."""
        one_way = sqrt(self.round_trip or 1)
        return self.charge_efficiency or one_way, self.discharge_efficiency or one_way

    @property
    def cycle_efficiency(self) -> float:
        """The round trip, however it was stated."""
        return self.round_trip or self.efficiencies[0] * self.efficiencies[1]

    @model_validator(mode="after")
    def _makes_no_energy(self) -> Self:
        stated = [self.charge_efficiency is not None, self.discharge_efficiency is not None]
        if any(stated) if self.round_trip else not all(stated):
            raise ValueError(
                "give round_trip, or else both charge_efficiency and discharge_efficiency; "
                "set the rest to null"
            )
        _check_one_fuel_price(self)
        # No store gives back three times what it took, so such a figure is a percentage.
        if self.round_trip and (self.round_trip > 3 or 1 / self.round_trip + self.fuel_per_mwh < 1):
            raise ValueError(
                f"round_trip is {self.round_trip:g}, but it may pass 1 only as far as fuel_per_mwh makes up "
                "the difference. Shares are fractions: write 0.9 for 90%"
            )
        if self.charger and self.charge_ratio != 1:
            raise ValueError("a charger is sized apart, so it takes no charge_ratio")
        return self

    @model_validator(mode="after")
    def _energy_has_a_range_and_a_cost(self) -> Self:
        longest = self.max_hours or inf
        if self.min_hours > longest:
            raise ValueError(f"min_hours ({self.min_hours:g}) is above max_hours ({longest:g})")
        if self.existing_gw and not (self.existing_hours or self.max_hours):
            raise ValueError("with no max_hours, the existing fleet needs existing_hours")
        if self.existing_gw and not self.min_hours <= (self.existing_hours or longest) <= longest:
            raise ValueError("existing_hours must lie between min_hours and max_hours")
        least_gwh = max(self.min_hours * self.lowest_gw, 0 if self.can_retire else self.existing_gwh)
        if self.max_gwh is not None and self.max_gwh < least_gwh * (1 - 1e-9):
            raise ValueError(f"max_gwh ({self.max_gwh:g}) is below the {least_gwh:g} GWh that it must have")
        computable = self.overnight_eur_per_kwh is not None and self.life_years is not None
        can_grow = self.highest_gw and min(self.highest_gw * longest, self.highest_gwh) > self.existing_gwh
        if can_grow and self.annuity_eur_per_kwh_year is None and not computable:
            raise ValueError(
                "new energy capacity has no cost; give annuity_eur_per_kwh_year (0 if it is free), "
                "or overnight_eur_per_kwh with life_years, or set can_build to false"
            )
        return self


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
