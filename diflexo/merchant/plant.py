"""What is known of one plant: sizes, losses, limits and costs."""

from collections.abc import Mapping
from math import isclose, sqrt
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, TypeAdapter, ValidationError, model_validator

from diflexo.errors import InputError, suggest
from diflexo.merchant.reserves import PRODUCTS
from diflexo.scenario.section import Amount, Positive, Rate, Section, Share

Efficiency = Annotated[float, Field(ge=0.01, le=1)]
Years = Annotated[float, Field(ge=1, le=200)]
HoldHours = Annotated[float, Field(ge=0, le=168)]
SMALLEST_RATIO, LARGEST_RATIO = 1e-4, 1e6
"""Of energy or charge power to discharge power. Beyond them, the solver's tolerance would show."""
_SHORTHANDS: dict[str, TypeAdapter[float]] = {
    "round_trip": TypeAdapter(Efficiency),
    "duration_hours": TypeAdapter(Positive),
    "afrr_hold_hours": TypeAdapter(HoldHours),
    "mfrr_hold_hours": TypeAdapter(HoldHours),
}
_EFFICIENCIES = ("charge_efficiency", "discharge_efficiency")


class Plant(Section):
    """A store of a given size. Powers are at the grid connection; costs per kW are per kW of discharge.

    `round_trip` may replace the two efficiencies, and `duration_hours` the energy. `afrr_hold_hours` and
    `mfrr_hold_hours` set both directions.
    """

    name: str = "plant"
    """A label for tables and figures."""
    power_mw: Positive
    """Greatest discharge."""
    charge_power_mw: Positive | None = None
    """Greatest charge; None for `power_mw`."""
    energy_mwh: Positive
    """Greatest level: the energy in store, before discharging losses."""
    charge_efficiency: Efficiency
    """Share of the energy bought that reaches the store."""
    discharge_efficiency: Efficiency
    """Share of the energy drawn from the store that is sold."""
    min_level: Rate = 0
    """Least level, as a share of `energy_mwh`."""
    self_discharge_per_hour: Rate = 0
    """Share of the level lost each hour."""
    charge_cost_eur_per_mwh: Amount = 0
    """Variable cost of each MWh bought, on top of its price."""
    discharge_cost_eur_per_mwh: Amount = 0
    """Variable cost of each MWh sold: upkeep, wear, fuel."""
    charge_ramp_per_hour: Amount | None = None
    """Fastest change of charging, as a share of its power; None for no limit."""
    discharge_ramp_per_hour: Amount | None = None
    """Fastest change of discharging, as a share of its power; None for no limit."""
    max_hours_per_year: Amount | None = None
    """Cap on discharge, in hours at full power, on average over the period."""
    max_cycles_per_year: Amount | None = None
    """Cap on the energy drawn from the store, in multiples of `energy_mwh`, on average over the period."""
    overnight_eur_per_kw: Amount | None = None
    """Investment in power."""
    overnight_eur_per_kwh: Amount | None = None
    """Investment in energy."""
    annuity_eur_per_kw_year: Amount | None = None
    """Yearly cost of the investment in power. It replaces the overnight cost."""
    annuity_eur_per_kwh_year: Amount | None = None
    """Yearly cost of the investment in energy. It replaces the overnight cost."""
    fixed_om_eur_per_kw_year: Amount = 0
    """Fixed operation and maintenance."""
    life_years: Years | None = None
    """Economic life."""
    discount_rate: Rate | None = None
    """Weighted average cost of capital."""
    tax_rate: Rate = 0
    """Corporate income tax."""
    tax_credit: Rate = 0
    """Investment tax credit, as a share of the investment."""
    depreciation_years: Years | None = None
    """Length of straight-line depreciation; None for `life_years`."""
    cost_year: Annotated[float, Field(ge=1900, le=2200)] | None = None
    """The year that the investment costs describe. It is printed, and changes no number."""
    currency_year: Annotated[float, Field(ge=1900, le=2200)] | None = None
    """The year of the euros that they are stated in. Likewise."""
    availability: Annotated[float, Field(gt=0, le=1)] = 1
    """Share of the time in service. It scales every volume, revenue and running cost."""
    grid_fee_eur_per_mw_year: Amount = 0
    """Yearly fee on the connection, which is the greater of the two powers."""
    grid_fee_eur_per_mwh: Amount = 0
    """Fee on each MWh taken from the grid."""
    fade_per_year: Annotated[float, Field(ge=0, le=0.5)] = 0
    """Share of `energy_mwh` lost each year, even at rest."""
    fade_per_cycle: Annotated[float, Field(ge=0, le=0.01)] = 0
    """Share of `energy_mwh` lost each time that much energy is drawn from the store."""
    replace_cells_at: Rate | None = None
    """Share of `energy_mwh` at which the cells are replaced; None for never."""
    replacement_eur_per_kwh: Amount | None = None
    """Cost of new cells; None for `overnight_eur_per_kwh`."""
    wear_eur_per_mwh: Amount | None = None
    """What the schedule counts for wear on each MWh discharged; None to derive it from the fade."""
    derating: Share = 1
    """Share of the power that a capacity market counts as firm, if it lasts `firm_hours`."""
    firm_hours: HoldHours | None = None
    """Hours of discharge that earn the whole capacity payment. A shorter store earns it in proportion.
    None for what a stored run states, or else 4."""
    fcr_hold_hours: HoldHours | None = None
    """How long a full call of FCR must be sustained, each way; None for 0.25."""
    afrr_up_hold_hours: HoldHours | None = None
    """Likewise for upward aFRR; None for that of a stored run, or else 0.5."""
    afrr_down_hold_hours: HoldHours | None = None
    """Likewise for downward aFRR."""
    mfrr_up_hold_hours: HoldHours | None = None
    """Likewise for upward mFRR; None for that of a stored run, or else 2."""
    mfrr_down_hold_hours: HoldHours | None = None
    """Likewise for downward mFRR."""
    fcr_activation: Annotated[float, Field(ge=0, le=0.5)] = 0
    """Share of the FCR offer that is called on average, in each of the two directions."""
    afrr_up_activation: Share = 0
    """Share of the upward aFRR offer that is called on average."""
    afrr_down_activation: Share = 0
    """Likewise for downward aFRR."""
    mfrr_up_activation: Share = 0
    """Likewise for upward mFRR."""
    mfrr_down_activation: Share = 0
    """Likewise for downward mFRR."""

    def __init__(self, **values: Any) -> None:
        values = {
            key: value.item() if isinstance(value, np.generic) else value for key, value in values.items()
        }
        try:
            super().__init__(**_spelt_out(values))
        except ValidationError as error:
            faults = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
            raise InputError("\n".join(_describe(fault) for fault in faults)) from None

    @property
    def round_trip(self) -> float:
        return self.charge_efficiency * self.discharge_efficiency

    @property
    def duration_hours(self) -> float:
        """Energy over discharge power."""
        return self.energy_mwh / self.power_mw

    def replace(self, **changes: Any) -> "Plant":
        """A copy with other values, checked like a new plant."""
        dropped = {*(_EFFICIENCIES if "round_trip" in changes else ())}
        dropped |= {"energy_mwh"} if "duration_hours" in changes else set()
        for unit in ("kw", "kwh"):
            dropped |= {f"annuity_eur_per_{unit}_year"} if f"overnight_eur_per_{unit}" in changes else set()
        for family in ("afrr", "mfrr"):
            if f"{family}_hold_hours" in changes:
                dropped |= {f"{family}_up_hold_hours", f"{family}_down_hold_hours"}
        if any(key.startswith(("overnight_", "annuity_")) for key in changes):
            dropped |= {"cost_year", "currency_year"}  # The dates were those of the old costs.
        return Plant(**{**self.model_dump(exclude=dropped), **changes})

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        sizes = {"energy_mwh": self.energy_mwh, "charge_power_mw": charge_power_mw(self)}
        for key, size in sizes.items():
            if not SMALLEST_RATIO <= size / self.power_mw <= LARGEST_RATIO:
                raise ValueError(
                    f"{key}: {size:g} is out of all proportion to {self.power_mw:g} MW; check the units"
                )
        leak_mw = self.self_discharge_per_hour * self.min_level * self.energy_mwh
        if leak_mw > self.charge_efficiency * charge_power_mw(self):
            raise ValueError(
                f"self_discharge_per_hour: at min_level the store loses {leak_mw:g} MW, "
                "which is more than charging can replace"
            )
        if self.depreciation_years and self.life_years and self.depreciation_years > self.life_years:
            raise ValueError("depreciation_years: it is longer than life_years")
        if (self.tax_rate or self.tax_credit) and (self.life_years is None or self.discount_rate is None):
            raise ValueError("tax_rate, tax_credit: taxes need life_years and discount_rate")
        if self.replace_cells_at is not None and cell_cost_eur_per_kwh(self) is None:
            raise ValueError("replace_cells_at: give the cost of new cells, as replacement_eur_per_kwh")
        if self.fade_per_cycle and self.wear_eur_per_mwh is None and cell_cost_eur_per_kwh(self) is None:
            raise ValueError(
                "fade_per_cycle: wear needs a price. Give replacement_eur_per_kwh, overnight_eur_per_kwh "
                "or wear_eur_per_mwh"
            )
        return self


KEYS = (*Plant.model_fields, *_SHORTHANDS)


def charge_power_mw(plant: Plant) -> float:
    return plant.charge_power_mw or plant.power_mw


def cap_hours_per_year(plant: Plant) -> float:
    """The tighter of the two caps on discharge, in hours at full power. Infinite if there is none."""
    hours, cycles = plant.max_hours_per_year, plant.max_cycles_per_year
    return min(
        np.inf if hours is None else hours,
        np.inf if cycles is None else cycles * plant.duration_hours * plant.discharge_efficiency,
    )


def allowed_hours(plant: Plant, years: float) -> float:
    """The cap on a schedule that lasts so many years. A plant that is sometimes out may plan for more."""
    return cap_hours_per_year(plant) * years / plant.availability


def ages(plant: Plant) -> bool:
    return bool(plant.fade_per_year or plant.fade_per_cycle)


def cell_cost_eur_per_kwh(plant: Plant) -> float | None:
    stated = plant.replacement_eur_per_kwh
    return plant.overnight_eur_per_kwh if stated is None else stated


def wear_eur_per_mwh(plant: Plant) -> float:
    """Per MWh discharged: the cost of the cells that it uses up.

    Cells that are replaced at 80% are used up by a fade of 20%. If they are never replaced, each kWh that
    fades counts at the cost of a new one.
    """
    if plant.wear_eur_per_mwh is not None:
        return plant.wear_eur_per_mwh
    used_up = plant.fade_per_cycle / (1 - (plant.replace_cells_at or 0))
    return 1000 * (cell_cost_eur_per_kwh(plant) or 0) * used_up / plant.discharge_efficiency


def running_costs_eur_per_mwh(plant: Plant) -> tuple[float, float]:
    """All that is counted besides the price: on each MWh charged, and on each MWh discharged."""
    return (
        plant.charge_cost_eur_per_mwh + plant.grid_fee_eur_per_mwh,
        plant.discharge_cost_eur_per_mwh + wear_eur_per_mwh(plant),
    )


def hold_hours(plant: Plant, product: str) -> float:
    stated = getattr(plant, f"{product}_hold_hours")
    return PRODUCTS[product].hold_hours if stated is None else stated


def activation(plant: Plant, product: str) -> tuple[float, float]:
    """For each MW offered, the mean MW that calls make the plant charge, and discharge."""
    share = getattr(plant, f"{product}_activation")
    return share * PRODUCTS[product].down, share * PRODUCTS[product].up


def firm_hours(plant: Plant) -> float:
    return 4.0 if plant.firm_hours is None else plant.firm_hours


def firm_share(plant: Plant) -> float:
    """The share of the discharge power that a capacity market pays for."""
    hours = plant.duration_hours * (1 - plant.min_level) * plant.discharge_efficiency
    return plant.derating * (hours / firm_hours(plant) if hours < firm_hours(plant) else 1)


def _spelt_out(values: dict[str, Any]) -> dict[str, Any]:
    """The values, with each shorthand replaced by the fields that it stands for."""
    round_trip, hours = _shorthand(values, "round_trip"), _shorthand(values, "duration_hours")
    for family in ("afrr", "mfrr"):
        if (hold := _shorthand(values, f"{family}_hold_hours")) is not None:
            values = {f"{family}_up_hold_hours": hold, f"{family}_down_hold_hours": hold} | values
    if hours is not None:
        if "energy_mwh" in values:
            raise InputError("energy_mwh, duration_hours: give one or the other")
        power = values.get("power_mw")
        values["energy_mwh"] = hours * power if isinstance(power, int | float) and power > 0 else hours
    if round_trip is not None:
        given = [values[key] for key in _EFFICIENCIES if key in values]
        if not all(isinstance(value, int | float) and 0 < value <= 1 for value in given):
            return dict.fromkeys(_EFFICIENCIES, 1) | values  # The fields say what is wrong.
        other = round_trip / given[0] if given else sqrt(round_trip)
        if other > 1 or (len(given) == 2 and not isclose(other, given[1], rel_tol=1e-6)):
            raise InputError(
                f"round_trip: {round_trip:g} cannot be charge_efficiency times discharge_efficiency; "
                "give the round trip, or the two efficiencies"
            )
        values = dict.fromkeys(_EFFICIENCIES, other) | values
    return values


def _shorthand(values: dict[str, Any], key: str) -> float | None:
    value = values.pop(key, None)
    try:
        return None if value is None else _SHORTHANDS[key].validate_python(value, strict=True)
    except ValidationError as error:
        raise InputError(_describe({**error.errors()[0], "loc": (key,)})) from None


def _describe(fault: Mapping[str, Any]) -> str:
    kind, value = fault["type"], fault["input"]
    if kind == "value_error":
        return str(fault["ctx"]["error"])
    key = fault["loc"][0]
    if kind == "extra_forbidden":
        return f"{key}: a plant has no such key. {suggest(key, KEYS)}"
    if kind == "missing":
        return f"{key}: a plant needs this" + (", or round_trip" if key in _EFFICIENCIES else "")
    cause = f"{key}: {fault['msg'].replace('Input should', 'must')}, but got {value!r:.60}"
    if kind.startswith("less_than") and max(fault["ctx"].values()) <= 1 and 2 <= value <= 100:
        cause += f". Efficiencies, shares and rates are fractions: write {value / 100:g} for {value:g}%"
    return cause
