"""Plants by name: the shipped ones, those in a user's table, and the stores of a system result."""

import logging
import os
from collections.abc import Iterable, Mapping
from functools import cache
from math import sqrt
from pathlib import Path
from typing import Any

from diflexo.errors import InputError, suggest
from diflexo.files.records import read_records
from diflexo.files.shipped import INPUTS
from diflexo.merchant.plant import KEYS, Plant
from diflexo.model.capacity import annuity
from diflexo.results.result import Result
from diflexo.results.units import negligible_gw
from diflexo.scenario.technologies import Storage

PlantSource = Plant | str | os.PathLike[str]
_COLUMNS = {"plant": ("centrale", "name"), "parameter": ("paramètre",), "value": ("valeur",)}
_MAX_BYTES = 1024 * 1024
# What is assumed of a plant with no name, and the keys that each stands in for.
_ASSUMED = {
    "power_mw": (1.0, ()),
    "duration_hours": (4.0, ("energy_mwh",)),
    "round_trip": (0.85, ("charge_efficiency", "discharge_efficiency")),
}
log = logging.getLogger("diflexo")


def resolve_plant(
    plant: PlantSource | None,
    overrides: Mapping[str, Any] | Iterable[str] | None = None,
    system: Result | None = None,
) -> Plant:
    """The plant, with the overrides applied."""
    changes = (
        {str(key): value for key, value in overrides.items()}
        if isinstance(overrides, Mapping)
        else _parse(overrides or ())
    )
    if plant is not None:
        found = plant if isinstance(plant, Plant) else _find(plant, system)
        return found.replace(**changes) if changes else found
    assumed = {key: value for key, (value, others) in _ASSUMED.items() if not changes.keys() & {key, *others}}
    made = Plant(**assumed, **changes)
    if assumed:
        log.info(
            "Not given, so assumed: %s.", ", ".join(f"{key} {value:g}" for key, value in assumed.items())
        )
    return made


@cache
def shipped_plants() -> dict[str, Plant]:
    return read_plants(INPUTS / "plants.csv")


def read_plants(path: Path) -> dict[str, Plant]:
    """A table with one value a row. A parameter's name gives its unit."""
    if _states_units(path):
        raise InputError(
            f"{path.name}: remove the unit column. Each value is in the unit that its parameter names."
        )
    values: dict[str, dict[str, float]] = {}
    for record in read_records(path, _COLUMNS, _MAX_BYTES):
        name, key = record.text("plant"), record.text("parameter").lower()
        if not name:
            raise InputError(f"{record.place}: the plant has no name")
        if key not in KEYS or key == "name":
            raise InputError(f"{record.place}: a plant has no parameter '{key}'. {suggest(key, KEYS[1:])}")
        if key in values.setdefault(name, {}):
            raise InputError(f"{record.place}: {key} of {name} is given twice")
        values[name][key] = record.number("value")
    plants = {}
    for name, given in values.items():
        try:
            plants[name] = Plant(name=name, **given)
        except InputError as error:
            raise InputError(f"{path.name}, plant {name}: {error}") from None
    return plants


def system_plants(result: Result) -> dict[str, Plant]:
    """Each storage technology as the system built it. One that was not built is 1 MW of its longest kind."""
    scenario, plants = result.scenario, {}
    co2_price = (scenario.policy.co2_price or 0) if scenario.blocks.policy else 0
    for name, tech in scenario.active_technologies().items():
        if not isinstance(tech, Storage):
            continue
        gw, gwh = (float(result.data[size].sel(technology=name)) for size in ("capacity_gw", "capacity_gwh"))
        power_mw, energy_mwh = (1000 * gw, 1000 * gwh) if is_built(result, name) else (1.0, tech.max_hours)
        fuel = tech.fuel_per_mwh * (tech.fuel_eur_per_mwh_fuel + tech.co2_t_per_mwh_fuel * co2_price)
        power_cost = tech.annuity_eur_per_kw_year, tech.overnight_eur_per_kw
        energy_cost = tech.annuity_eur_per_kwh_year, tech.overnight_eur_per_kwh
        # The scenario has checked these values, and it allows a store that burns fuel a round trip above 1.
        plants[name] = Plant.model_construct(
            name=name,
            power_mw=power_mw,
            energy_mwh=energy_mwh,
            charge_efficiency=sqrt(tech.round_trip),
            discharge_efficiency=sqrt(tech.round_trip),
            min_level=tech.min_level,
            self_discharge_per_hour=tech.self_discharge_per_hour,
            charge_cost_eur_per_mwh=tech.variable_om_eur_per_mwh,
            discharge_cost_eur_per_mwh=tech.variable_om_eur_per_mwh + fuel,
            charge_ramp_per_hour=tech.charge_ramp_per_hour if scenario.blocks.ramping else None,
            discharge_ramp_per_hour=tech.discharge_ramp_per_hour if scenario.blocks.ramping else None,
            annuity_eur_per_kw_year=annuity(*power_cost, tech, scenario.finance) or power_cost[0],
            annuity_eur_per_kwh_year=annuity(*energy_cost, tech, scenario.finance) or energy_cost[0],
            fixed_om_eur_per_kw_year=tech.fixed_om_eur_per_kw_year,
            derating=tech.derating,
            firm_hours=0,
            life_years=tech.life_years,
            discount_rate=scenario.finance.discount_rate
            if tech.discount_rate is None
            else tech.discount_rate,
        )
    return plants


def is_built(result: Result, technology: str) -> bool:
    built = result.data[["capacity_gw", "capacity_gwh"]].sel(technology=technology)
    return bool(min(built.capacity_gw, built.capacity_gwh) > negligible_gw(result.data))


def _parse(settings: Iterable[str]) -> dict[str, Any]:
    changes: dict[str, Any] = {}
    for setting in [settings] if isinstance(settings, str) else settings:
        key, _, text = (part.strip() for part in str(setting).partition("="))
        if key in changes:
            raise InputError(f"--set {setting}: {key} is given twice")
        try:
            changes[key] = (
                text if key == "name" else None if text.lower() in ("null", "none") else float(text)
            )
        except ValueError:
            raise InputError(f"--set {setting}: write KEY=NUMBER, such as discount_rate=0.07") from None
    return changes


def _states_units(path: Path) -> bool:
    """Technology tables do, and 0.02 beside %/h must not pass for 2%."""
    try:
        return bool(read_records(path, {**_COLUMNS, "unit": ("unité", "units")}, _MAX_BYTES))
    except InputError:
        return False


def _find(source: str | os.PathLike[str], system: Result | None) -> Plant:
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"plant: give a Plant, a name or a file, not {source!r:.60}")
    known = shipped_plants() | (system_plants(system) if system else {})
    if str(source) in known:
        return known[str(source)]
    if not os.path.isfile(source):  # noqa: PTH113
        raise InputError(f"--plant: '{source}' is no file or known plant. The plants are {', '.join(known)}.")
    plants = read_plants(Path(source))
    if len(plants) > 1:
        raise InputError(f"{source}: a file given as a plant holds one, and this has {', '.join(plants)}")
    return next(iter(plants.values()))
