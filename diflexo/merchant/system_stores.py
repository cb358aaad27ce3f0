"""The electricity stores of a system result, as plants."""

import logging

from diflexo.merchant.plant import SMALLEST_RATIO, Plant
from diflexo.model.capacity import LEAST_FIRM_HOURS, annuity
from diflexo.results.result import Result
from diflexo.results.units import negligible_gw
from diflexo.scenario.section import ELECTRICITY
from diflexo.scenario.stores import Storage

_UNLIMITED_HOURS = 24.0
"""The duration at which a store is tried if it was not built and has no longest one."""
log = logging.getLogger("diflexo")


def system_plants(result: Result) -> dict[str, Plant]:
    """Each store of a one-zone result, as it was built. One that was not is 1 MW of its longest kind."""
    plants = {}
    for name, tech in result.scenario.active_technologies().items():
        if isinstance(tech, Storage) and tech.carrier == ELECTRICITY:
            if (fuel_eur_per_mwh := _fuel_eur_per_mwh(result, tech)) is None:
                log.info(
                    "%s is not offered as a plant: the price of its fuel or of CO2 varies in time.", name
                )
            else:
                plants[name] = _plant(result, name, tech, fuel_eur_per_mwh)
    return plants


def is_built(result: Result, technology: str) -> bool:
    built = result.data[["capacity_gw", "capacity_gwh"]].sel(technology=technology)
    return bool(min(built.capacity_gw, built.capacity_gwh) > negligible_gw(result.data))


def _plant(result: Result, name: str, tech: Storage, fuel_eur_per_mwh: float) -> Plant:
    scenario, own = result.scenario, result.data.sel(technology=name)
    power_mw, charge_ratio = 1.0, tech.charge_ratio
    hours = tech.max_hours or max(tech.min_hours, _UNLIMITED_HOURS)
    if is_built(result, name):
        power_mw, hours = 1000 * float(own.capacity_gw), float(own.capacity_gwh / own.capacity_gw)
        if tech.charger:
            charge_ratio = max(float(own.charger_gw / own.capacity_gw), SMALLEST_RATIO)
    power_annuity, energy_annuity = (
        annuity(stated, overnight, tech, scenario.finance) or stated
        for stated, overnight in (
            (tech.annuity_eur_per_kw_year, tech.overnight_eur_per_kw),
            (tech.annuity_eur_per_kwh_year, tech.overnight_eur_per_kwh),
        )
    )
    fixed_om = tech.fixed_om_eur_per_kw_year + hours * tech.fixed_om_eur_per_kwh_year
    if tech.charger:
        power_annuity = (power_annuity or 0) + charge_ratio * tech.charger.annuity_eur_per_kw_year
        fixed_om += charge_ratio * tech.charger.fixed_om_eur_per_kw_year
    firm_hours = getattr(scenario.capacity_mechanism, "firm_hours", None) or LEAST_FIRM_HOURS
    # The scenario has checked these values, and it allows a store that burns fuel a round trip above 1.
    return Plant.model_construct(
        name=name,
        power_mw=power_mw,
        charge_power_mw=None if charge_ratio == 1 else charge_ratio * power_mw,
        energy_mwh=hours * power_mw,
        charge_efficiency=tech.efficiencies[0],
        discharge_efficiency=tech.efficiencies[1],
        min_level=tech.min_level,
        self_discharge_per_hour=tech.self_discharge_per_hour,
        charge_cost_eur_per_mwh=tech.variable_om_eur_per_mwh,
        discharge_cost_eur_per_mwh=tech.variable_om_eur_per_mwh
        + tech.discharge_eur_per_mwh
        + fuel_eur_per_mwh,
        charge_ramp_per_hour=tech.charge_ramp_per_hour if scenario.blocks.ramping else None,
        discharge_ramp_per_hour=tech.discharge_ramp_per_hour if scenario.blocks.ramping else None,
        annuity_eur_per_kw_year=power_annuity,
        annuity_eur_per_kwh_year=energy_annuity,
        fixed_om_eur_per_kw_year=fixed_om,
        derating=tech.derating,
        firm_hours=0 if scenario.simplifications.firm_without_energy else firm_hours,
        life_years=tech.life_years,
        discount_rate=scenario.finance.discount_rate if tech.discount_rate is None else tech.discount_rate,
    )


def _fuel_eur_per_mwh(result: Result, tech: Storage) -> float | None:
    """With its CO2, for each MWh discharged. None if that is not one number for the whole period."""
    scenario = result.scenario
    if not tech.fuel_per_mwh:
        return 0.0
    if tech.fuel in scenario.carriers:
        return None
    fuel = scenario.fuels[tech.fuel] if tech.fuel else None
    price = (fuel.price_eur_per_mwh or 0) if fuel else tech.fuel_eur_per_mwh_fuel
    tonnes = (fuel.co2_t_per_mwh or 0) if fuel else tech.co2_t_per_mwh_fuel
    co2_price = (scenario.policy.co2_price or 0) if scenario.blocks.policy and tonnes else 0
    if isinstance(price, int | float) and isinstance(co2_price, int | float):
        return tech.fuel_per_mwh * (price + tonnes * co2_price)
    return None
