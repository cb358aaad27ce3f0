"""What every technology and link has: a capacity, with its range and its fixed costs."""

from math import inf
from typing import Annotated, Self

from pydantic import Field, model_validator

from diflexo.scenario.section import (
    Amount,
    Rate,
    Section,
    Share,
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
        return self.kind  # type: ignore[attr-defined]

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
                "new capacity has no cost per kW; give annuity_eur_per_kw_year, or overnight_eur_per_kw "
                "with life_years (0 if another cost covers it), or set can_build to false"
            )
        if self.lowest_gw < self.existing_gw and self.overnight_eur_per_kw is None:
            raise ValueError("retiring has no cost; give overnight_eur_per_kw, or set can_retire to false")
        return self


def check_one_fuel_price(tech: Asset) -> None:
    fuel = getattr(tech, "fuel", None)
    for key in ("fuel_eur_per_mwh_fuel", "co2_t_per_mwh_fuel"):
        if fuel and getattr(tech, key):
            raise ValueError(
                f"the fuel '{fuel}' has its own price and emissions, so {key} would count twice; "
                f"set it to 0 and change fuels.{fuel}, or set fuel to null"
            )
