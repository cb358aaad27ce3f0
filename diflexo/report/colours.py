"""One look for each technology, whatever the figure.

No palette gives twenty colours that colour-blind readers can tell apart. So generators are plain, stores are
striped, and colours need only differ within each group. They start from those of Tol, and of Okabe and Ito.
"""

import zlib
from collections.abc import Iterable
from itertools import cycle
from typing import NamedTuple

import xarray as xr

from diflexo.report.names import Names
from diflexo.report.wording import term

INK, MUTED, PALE = "#1F2933", "#5F6B76", "#C9CFD6"
BLUE, ORANGE, SKY = "#0072B2", "#D55E00", "#9CCBEA"
SERIES = (BLUE, "#E69F00", "#009E73", "#CC79A7", "#56B4E9", ORANGE, "#333333", "#F0E442")


class Look(NamedTuple):
    label: str
    colour: str
    hatch: str = ""


_GENERATORS = {
    "nuclear": "#8C7BC8",
    "coal": "#222222",
    "ccgt": "#CC6677",
    "ocgt": "#882255",
    "ocot": "#999933",
    "bioenergy": "#117733",
    "lakes": "#332288",
    "run_of_river": "#5FBFA8",
    "wind": "#A0D8F5",
    "pv": "#F2D25C",
    "lignite": "#B5835A",
    "offshore_wind": "#3C8DA8",
}
_STORES = ("phs", "li_ion", "acaes", "nas", "vrfb", "dcaes", "flywheel", "lead_acid")
KNOWN = {
    **{name: (colour, "") for name, colour in _GENERATORS.items()},
    **{name: (colour, "////") for name, colour in zip(_STORES, SERIES, strict=True)},
    "dsm": (MUTED, "...."),
}
_COSTS = ("investment", "fuel", "om", "retirement", "load_following", "lost_load", "co2", "dsm")
_MARKETS = ("energy", "capacity", "renewable_share", "nuclear_cap", "reserves", "co2_cap")
_TERMS = {name: colour for names in (_COSTS, _MARKETS) for name, colour in zip(names, SERIES, strict=False)}
# Other usual names, each of which takes that technology's look if it is free.
_ALIASES = {
    alias: name
    for name, aliases in {
        "pv": "solar",
        "wind": "onshore onshore_wind",
        "offshore_wind": "offshore",
        "ccgt": "gas",
        "ocgt": "peaker peakers",
        "ocot": "oil oil_turbines",
        "lakes": "hydro",
        "run_of_river": "river steady",
        "bioenergy": "biomass biogas other",
        "li_ion": "battery batteries",
        "phs": "pumped_hydro pumped_storage stores",
        "dsm": "demand_response",
    }.items()
    for alias in aliases.split()
}
# These are told from their neighbours less easily than those of KNOWN.
_VARIANTS = {"old_coal": ("#5A5555", ""), "old_ccgt": ("#F2C4CB", ""), "chp": ("#D9531E", "")}
_SPARE = [(colour, hatch) for hatch in ("\\\\\\", "xxx", "|||") for colour in SERIES]
_HATCHES = {"converter": "\\\\\\", "flexible_load": "...", "carrier_storage": "xxx", "market": "|||"}


def technology_looks(*datasets: xr.Dataset) -> dict[str, Look]:
    """A name that we do not know takes a look that is free, chosen by its spelling so that it lasts."""
    kinds = {str(name): kind for data in datasets for name, kind in data["kind"].to_series().items()}
    first = datasets[0].indexes["technology"]  # These choose first, and so look as they do alone.
    styles = {name: KNOWN[name] for name in kinds if name in KNOWN}
    twins = {name: (KNOWN | _VARIANTS).get(_ALIASES.get(name.casefold(), name.casefold())) for name in kinds}
    for name in sorted(
        kinds.keys() - styles.keys(), key=lambda name: (name not in first, twins[name] is None, name)
    ):
        if kinds[name] in _HATCHES:
            alike = [(colour, _HATCHES[kinds[name]]) for colour in SERIES]
        else:
            alike = [
                style for style in KNOWN.values() if bool(style[1]) == (kinds[name] in ("storage", "dsm"))
            ]
        start = zlib.crc32(name.encode()) % len(alike)
        wanted = [*filter(None, [twins[name]]), *alike[start:], *alike[:start], *_SPARE]
        styles[name] = next((style for style in wanted if style not in styles.values()), wanted[0])
    names = Names(*datasets)
    return {name: Look(names(name), *styles[name]) for name in kinds}


def series_looks(names: Iterable[str]) -> dict[str, Look]:
    """For cases, zones or years, in their order."""
    styles = cycle([*((colour, "") for colour in SERIES), *_SPARE])
    return {name: Look(name, *style) for name, style in zip(names, styles, strict=False)}


def term_looks(names: Iterable[str]) -> dict[str, Look]:
    """For what is not a technology, such as cost categories."""
    spare = cycle([*((colour, "") for colour in ("#882255", "#999933", "#8C7BC8", "#6B4A2B")), *_SPARE])
    return {
        name: Look(term(name), *((_TERMS[name], "") if name in _TERMS else next(spare))) for name in names
    }
