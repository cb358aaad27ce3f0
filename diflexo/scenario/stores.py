"""What a scenario says of a store."""

from math import inf, sqrt
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from diflexo.scenario.assets import Asset, check_one_fuel_price
from diflexo.scenario.section import (
    ELECTRICITY,
    Amount,
    Efficiency,
    Name,
    Positive,
    Rate,
    Section,
)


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
    def kind_in_results(self) -> str:
        """There, `storage` means a store of electricity."""
        return "storage" if self.carrier == ELECTRICITY else "carrier_storage"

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
        check_one_fuel_price(self)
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
