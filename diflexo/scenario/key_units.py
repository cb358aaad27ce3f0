"""The end of a key's name says its unit. A value may be written in another unit of the same kind."""

import re

# For each ending: the units accepted, and the factor to the first.
_PURE_NUMBER = {"-": 1, "": 1, "share": 1, "%": 0.01, "MW/MW": 1, "MWh/MWh": 1}
_UNITS: dict[str, dict[str, float]] = {
    "_eur_per_kw_year": {"EUR/kW/year": 1, "EUR/MW/year": 1e-3, "kEUR/MW/year": 1},
    "_eur_per_kwh_year": {"EUR/kWh/year": 1, "EUR/MWh/year": 1e-3, "kEUR/MWh/year": 1},
    "_eur_per_kw": {"EUR/kW": 1, "EUR/MW": 1e-3, "kEUR/MW": 1, "MEUR/MW": 1e3},
    "_eur_per_kwh": {"EUR/kWh": 1, "EUR/MWh": 1e-3, "kEUR/MWh": 1},
    "_eur_per_mwh": {"EUR/MWh": 1, "EUR/kWh": 1e3},
    "_eur_per_mwh_fuel": {"EUR/MWh": 1, "EUR/kWh": 1e3, "EUR/GJ": 3.6},
    "_eur_per_mw": {"EUR/MW": 1, "EUR/kW": 1e3},
    "_t_per_mwh_fuel": {"t/MWh": 1, "kg/kWh": 1, "kg/MWh": 1e-3, "g/kWh": 1e-3},
    "_t_per_mwh": {"t/MWh": 1, "kg/kWh": 1, "kg/MWh": 1e-3, "g/kWh": 1e-3},
    "_mwh_per_mw": {"MWh/MW": 1, "GJ/MW": 1 / 3.6},
    "_eur_per_mwh_per_gw": {"EUR/MWh/GW": 1},
    "_gw": {"GW": 1, "MW": 1e-3, "kW": 1e-6},
    "_gwh": {"GWh": 1, "TWh": 1e3, "MWh": 1e-3},
    "_twh": {"TWh": 1, "GWh": 1e-3, "MWh": 1e-6},
    "_per_min": {"1/min": 1, "%/min": 0.01, "1/h": 1 / 60, "%/h": 0.01 / 60},
    "_per_hour": {"1/h": 1, "%/h": 0.01, "1/min": 60, "%/min": 0.6},
    "_hours": {"h": 1, "min": 1 / 60},
    "_minutes": {"min": 1, "h": 60},
    "_mw": {"MW": 1, "GW": 1e3, "kW": 1e-3},
    "_per_mwh": _PURE_NUMBER,
    "_mwh": {"MWh": 1, "GWh": 1e3, "kWh": 1e-3},
    "co2_price": {"EUR/t": 1},
    "_mt": {"Mt": 1, "kt": 1e-3, "t": 1e-6},
    "_hour": {"h": 1},
    "_years": {"year": 1},
}


def in_key_unit(value: float, unit: str, key: str) -> float:
    """A value, written in `unit`, in the unit of `key`. A ValueError lists the units that fit."""
    units = next((units for end, units in _UNITS.items() if key.endswith(end)), _PURE_NUMBER)
    for name, factor in units.items():
        if _spelling(name) == _spelling(unit):
            # Rounding keeps 4.3 from becoming 4.300000000000001 in the resolved scenario.
            return float(f"{value * factor:.15g}")
    raise ValueError(f"the unit '{unit}' does not fit; use one of {', '.join(filter(None, units))}")


def _spelling(unit: str) -> str:
    unit = unit.lower().replace("€", "eur").replace("co2", "").replace(" ", "")
    unit = re.sub(r"euros?", "eur", unit.replace("kw-", "kw/").replace("kw.", "kw/"))
    unit = re.sub(r"\b(years|yr|ans?|années?)\b", "year", unit)
    return re.sub(r"\b(hours?|heures?)\b", "h", re.sub(r"\btonnes?\b", "t", unit))
