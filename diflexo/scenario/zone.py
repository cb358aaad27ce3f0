"""The sections that describe one zone: its demand, markets, policies, fuels, carriers and fleet."""

from typing import Annotated, Literal, Self, get_args

from pydantic import Field, model_validator

from diflexo.scenario.section import (
    ELECTRICITY,
    Amount,
    ByProduct,
    Name,
    Positive,
    Price,
    Section,
    Share,
    SignedPrice,
)
from diflexo.scenario.series import SeriesOptions
from diflexo.scenario.technologies import Technology

Product = Literal["afrr_up", "afrr_down", "mfrr_up", "mfrr_down"]


class Demand(Section):
    """How the series' demand is scaled, and what failing it costs."""

    annual_twh: Positive | None = None
    """Yearly total that the whole series is scaled to; null to keep it as read."""
    scale: Annotated[float, Field(gt=0, le=1000)] = 1
    """Factor applied after that, for growth."""
    lost_load_eur_per_mwh: Positive | None = None
    """Cost of unserved demand and of a reserve shortfall; null allows neither."""


class Reserves(Section):
    """The frequency restoration products: automatic (aFRR) and manual (mFRR), upward and downward."""

    products: Annotated[list[Product], Field(min_length=1)] = Field(default=list(get_args(Product)))
    """Those that have a market."""
    need_per_load: ByProduct
    """MW of reserve needed for each MW of demand."""
    afrr_minutes: Positive | None = None
    """Time within which automatic reserve is delivered. Its products need it."""
    mfrr_minutes: Positive | None = None
    """Time within which automatic and manual reserve together are delivered. Manual products need it."""
    afrr_hold_hours: Amount | None = None
    """How long a store or lake must sustain automatic reserve. Its products need it."""
    mfrr_hold_hours: Amount | None = None
    """How long a store or lake must sustain manual reserve. Its products need it."""

    def delivery_minutes(self, product: str) -> float:
        return getattr(self, f"{product[:4]}_minutes")

    @model_validator(mode="after")
    def _products_are_complete(self) -> Self:
        for product, need in self.need_per_load:
            if product not in self.products and need:
                raise ValueError(f"need_per_load.{product} is above zero, but products leaves it out")
            for key in (f"{product[:4]}_minutes", f"{product[:4]}_hold_hours"):
                if product in self.products and getattr(self, key) is None:
                    raise ValueError(f"{key} is required for {product}; give it, or list fewer products")
        return self


class CapacityMechanism(Section):
    """The firm capacity required: either stated, or computed from the peak."""

    requirement_gw: Amount | None = None
    """The stated requirement. It does not follow changes of demand."""
    peak_share: Annotated[float, Field(gt=0, le=3)] | None = None
    """Requirement as a multiple of the cold-spell peak of the whole series."""
    thermosensitivity_gw_per_degree: Amount = 0
    """Rise of that peak for each °C of cold."""
    cold_spell_degrees: Amount = 0
    """How much colder than the series that peak is, in °C."""
    firm_hours: Positive | None = None
    """How long a store or lake must sustain its power to count in full, such as 4. Half as long counts half.
    Null asks for one hour only, and warns if that lets a short store count."""

    @model_validator(mode="after")
    def _one_rule(self) -> Self:
        if (self.requirement_gw is None) == (self.peak_share is None):
            raise ValueError("give one of requirement_gw and peak_share, and set the other to null")
        if self.peak_share is None and (self.thermosensitivity_gw_per_degree or self.cold_spell_degrees):
            raise ValueError("the cold spell only applies with peak_share; set requirement_gw to null")
        return self


class Policy(Section):
    """Targets, caps and taxes. Null means none."""

    renewable_share: Share | None = None
    """Least share of renewables in generation."""
    renewable_share_net_of_losses: bool = False
    """Deduct storage losses from renewable output, so that burning surplus earns nothing."""
    nuclear_share: Share | None = None
    """Greatest share of nuclear."""
    nuclear_share_of: Literal["demand", "generation"] = "demand"
    """What that share is a share of."""
    co2_price: Price | None = None
    """Tax on emissions, in €/t. A zone that states none pays the home zone's."""
    co2_cap_mt: Amount | None = None
    """Greatest yearly emissions."""
    co2_cap_zones: list[str] | None = None
    """The zones whose emissions that cap covers; null for this zone alone."""
    holds: Literal["on_average", "every_year"] = "on_average"
    """Whether shares, caps and fuel budgets hold on average over weather years, or in each of them."""


class Fuel(Section):
    """A fuel, stated once for all that burn it. A zone takes the keys it leaves out from the home zone."""

    price_eur_per_mwh: Price | None = None
    """Price of one MWh of the fuel. The home zone, or else the zone, must state it."""
    co2_t_per_mwh: Amount | None = None
    """Emissions from burning one MWh; null for none."""
    budget_twh: Amount | None = None
    """Most that this zone may burn in a year; null for no limit. Other zones do not inherit it."""


class OutsideMarket(Section):
    """A market that is not modelled, in which any amount is bought or sold at a given price."""

    price_eur_per_mwh: SignedPrice
    """Its price when nothing is traded."""
    supply_gw: Amount | None = None
    """Most that it supplies; null for no limit."""
    purchase_gw: Amount | None = None
    """Most that it buys; null for no limit."""
    slope_eur_per_mwh_per_gw: Amount = 0
    """Rise of its price for each GW that it supplies, and fall for each GW that it buys."""
    tranche_gw: Positive = 1
    """The slope is a staircase of tranches this wide, each priced at its middle."""
    tranches: Annotated[int, Field(ge=1, le=100)] = 10
    """How many there are each way. The last goes on up to the limit."""


class Carrier(Section):
    """An energy carrier other than electricity, such as hydrogen. It has its own balance and price."""

    demand_twh: Amount = 0
    """Yearly demand outside the power system."""
    demand_profile: str | None = None
    """Its shape: NAME reads the series' column NAME_cf. Null for a constant demand."""
    lost_load_eur_per_mwh: Positive | None = None
    """Cost of unserved demand; null allows none."""
    market: OutsideMarket | None = None
    """Imports and exports at a given price."""


class ZoneSections(Section):
    """What the top level of a scenario says of the home zone, and each entry of `zones` of another."""

    series: SeriesOptions = SeriesOptions()
    demand: Demand = Demand()
    reserves: Reserves | None = None
    capacity_mechanism: CapacityMechanism | None = None
    policy: Policy = Policy()
    fuels: dict[Name, Fuel] = Field(default_factory=dict)
    carriers: dict[Name, Carrier] = Field(default_factory=dict)
    market: OutsideMarket | None = None
    """Electricity at a given price. A zone with this and no technologies is only a price, with no demand."""
    technologies: Annotated[dict[str, Technology], Field(max_length=500)] = Field(default_factory=dict)

    @property
    def is_only_a_price(self) -> bool:
        return self.market is not None and not self.technologies

    def outside_markets(self) -> dict[str, OutsideMarket]:
        """By carrier."""
        markets = {ELECTRICITY: self.market} | {
            name: carrier.market for name, carrier in self.carriers.items()
        }
        return {carrier: market for carrier, market in markets.items() if market}


class ZoneSeries(SeriesOptions):
    """A zone's series. Where it names no source, it follows the home zone's folder, or its generator."""

    source: str | None = Field(default=None, min_length=1)  # type: ignore[assignment]
    """As the home zone's; null to use the same folder or synthetic weather."""


class Zone(ZoneSections):
    """A zone besides the home zone. It takes the sections that the top level does."""

    series: ZoneSeries = ZoneSeries()
