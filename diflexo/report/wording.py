"""Terms, units and numbers as a reader sees them."""

import json
import math
import textwrap
from collections.abc import Iterable

import numpy as np

ABBREVIATIONS = {
    **{name: name.upper() for name in ("ccgt", "ocgt", "ocot", "pv", "dsm", "dcaes", "acaes", "vrfb", "phs")},
    **{name: name.upper() for name in ("co2", "h2", "chp", "ccs", "ev", "fcr", "irr", "npv", "lcos", "utc")},
    "nas": "NaS",
    "om": "O&M",
    "afrr": "aFRR",
    "mfrr": "mFRR",
}
_TERMS = {
    "co2": "CO2 tax",
    "dsm": "Demand response",
    "start_up": "Starts",
    "trade": "Purchases outside, less sales",
    "q1": "First quartile",
    "q3": "Third quartile",
    "total_emissions_mt": "CO2 emissions",
    "co2_tax_meur": "Of which CO2 tax",
    "cost_net_of_tax_meur": "Cost net of that tax",
    "energy_mean_eur_per_mwh": "Mean energy price",
    "valued_gw": "Capacity valued",
    "valued_gwh": "Energy capacity valued",
    "value_eur_per_kw_year": "Value for each kW",
    "value_meur": "System value",
    "lost_load_hours": "Time with lost load",
    "time_hours": "Window",
    "fuel_per_mwh": "Fuel use",
}
# By the end of a name, longest first.
_UNITS = {
    "_eur_per_kwh_year": "€/kWh a year",
    "_eur_per_kw_year": "€/kW a year",
    "_eur_per_mw_year": "€/MW a year",
    "capacity_price_eur_per_mw": "€/MW a year",
    "_eur_per_mwh_fuel": "€/MWh of fuel",
    "_t_per_mwh_fuel": "t/MWh of fuel",
    "_eur_per_mwh_per_gw": "€/MWh a GW",
    **{
        f"{way}_{kind}_eur_per_mwh"[1:]: "€/MW/h"
        for way in ("frr_up", "frr_down")
        for kind in ("price", "mean")
    },
    "_eur_per_mwh": "€/MWh",
    "_eur_per_kwh": "€/kWh",
    "_eur_per_kw": "€/kW",
    "_eur_per_mw": "€/MW",
    "_eur_per_year": "€ a year",
    "_eur_per_t": "€/t",
    "_hours_per_year": "h a year",
    "fuel_per_mwh": "MWh/MWh",
    "_t_per_mwh": "t/MWh",
    "_gw_per_degree": "GW/°C",
    "_meur": "M€ a year",
    "_twh": "TWh a year",
    "_mt": "Mt a year",
    "_gwh": "GWh",
    "_mwh": "MWh",
    "_gw": "GW",
    "_mw": "MW",
    "_eur": "€",
    "_hours": "h",
    "_minutes": "min",
    "_years": "years",
}
_UNITS_OF_KEYS = {
    "co2_price": "€/t",
    **dict.fromkeys(("step", "hours", "start"), "h"),
    **dict.fromkeys(("lost_load_gwh", "reserve_shortfall_gwh", "unusable_output_gwh"), "GWh a year"),
    "lost_load_hours": "h a year",
    **dict.fromkeys(("overlap_mwh", "idle_overlap_mwh"), "MWh a year"),
}
_FRACTIONS = ("_share", "_rate", "_efficiency", "round_trip", "derating", "_load", "_level", "_factor", "irr")


def term(name: object) -> str:
    """One of our own identifiers, such as a cost category, in words."""
    words = " ".join(ABBREVIATIONS.get(word, word) for word in str(name).split("_"))
    return _TERMS.get(str(name)) or capitalised(words)


def market(name: object) -> str:
    """A market in a sentence, for a reader who does not know the reserve products by their initials."""
    speed, _, direction = str(name).partition("_")
    if speed in ("afrr", "mfrr"):
        return f"{direction}ward reserve ({ABBREVIATIONS[speed]})"
    return f"the {name} market" if name in ("energy", "capacity") else lower(term(name))


def capitalised(text: str) -> str:
    """For the start of a line, with no article. A word such as aFRR keeps its form."""
    text = text.removeprefix("the ")
    return text if any(letter.isupper() for letter in text.partition(" ")[0]) else text[:1].upper() + text[1:]


def lower(text: str) -> str:
    """For the middle of a sentence. An abbreviation keeps its capitals."""
    is_abbreviation = any(letter.isupper() for letter in text.partition(" ")[0][1:])
    return text if is_abbreviation else text[:1].lower() + text[1:]


def unit_of(name: str) -> str:
    last = name.rpartition(".")[2]
    by_ending = next((unit for end, unit in _UNITS.items() if last.endswith(end)), "")
    return _UNITS_OF_KEYS.get(last) or by_ending or ("fraction" if last.endswith(_FRACTIONS) else "")


def quantity(name: str) -> str:
    """What a variable measures, without its unit."""
    end = next((end for end in _UNITS if end.startswith("_") and name.endswith(end)), "")
    return _TERMS.get(name) or term(name.removesuffix(end))


def with_unit(name: str) -> str:
    return f"{quantity(name)} ({unit_of(name)})" if unit_of(name) else quantity(name)


def number(value: float | None, digits: int = 3, sign: str = "") -> str:
    """At least `digits` significant digits, and never an exponent or a rounded whole part."""
    if value is None or not math.isfinite(value):
        return "undefined"
    decimals = min(max(digits - 1 - math.floor(math.log10(abs(value))), 0), 6) if value else 0
    return fixed(value, decimals, sign) if round(value, decimals) else "0"


def rounded(value: float, digits: int = 3, sign: str = "") -> str:
    """At most `digits` significant digits, for a sentence: the inputs bear no more."""
    return number(float(f"{value:.{digits}g}"), digits, sign)


def power(gw: float) -> str:
    """A capacity to two digits, or to the GW."""
    return f"{number(gw, 2)} GW" if abs(gw) >= 0.0995 else f"{number(1000 * gw, 2)} MW"


def percent(share: float) -> str:
    return f"{number(100 * share, 2)}%"


def fixed(value: float, decimals: int, sign: str = "") -> str:
    return f"{value:{sign if round(value, decimals) else ''}z,.{decimals}f}".replace("-", "−")


def decimals_for(values: Iterable[float], digits: int = 3) -> int:
    """The decimals that give the largest of some numbers `digits` significant digits."""
    largest = max((abs(value) for value in values if math.isfinite(value)), default=0)
    return min(max(digits - 1 - math.floor(math.log10(largest)), 0), 6) if largest else 0


def setting(value: object) -> str:
    """A value of a scenario or a sweep, much as its file has it."""
    if isinstance(value, float):
        return (
            np.format_float_positional(value, 6, fractional=False, trim="-")
            if abs(value) < 1e6
            else f"{value:.0f}"
        )
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def listed(items: Iterable[str], most: int = 4) -> str:
    words = list(items)
    if len(words) > most + 1:
        words[most:] = [f"{len(words) - most} others"]
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def counted(count: float, noun: str) -> str:
    return f"{count:,g} {noun}{'' if count == 1 else 's'}"


def fitted(text: str, width: int = 20, lines: int = 2) -> str:
    """A label that fits a figure. A long one loses its middle, since names often differ at the end."""
    text = "".join(character if character.isprintable() else " " for character in text)
    wrapped = textwrap.wrap(text, width)
    if len(wrapped) > lines:
        wrapped[lines - 1 :] = ["…" + text[1 - width :]]
    return "\n".join(wrapped)
