"""The series that have a name, and those that are in the cache."""

import re
import textwrap
from typing import Any

from diflexo.series.downloads.services import ENERGY_CHARTS, RTE, RTE_FIRST_YEAR, ZONES, cache_folder
from diflexo.series.formats.rte import FLEET

_CACHED = re.compile(r"eCO2mix_RTE_Annuel-Definitif_(\d{4})\.zip|energy-charts-(.+)-(\d{4})\.json")


def catalogue() -> dict[str, Any]:
    years = FLEET.year_ends().index
    details = {
        RTE: f"Years from {RTE_FIRST_YEAR}. Installed wind and PV are shipped up to {years[-1]}.",
        ENERGY_CHARTS: f"Zones: {', '.join(ZONES)}.",
    }
    synthetic = {
        "name": "synthetic",
        "holds": "A generated French year, not a measured one.",
        "licence": "MIT",
    }
    services = [
        {
            "name": service.usage,
            "holds": f"{service.holds}. {more}",
            "licence": service.licence,
            "address": service.root,
        }
        for service, more in details.items()
    ]
    files = filter(None, (_CACHED.fullmatch(path.name) for path in cache_folder().glob("*")))
    cached = sorted(f"rte:{name[1]}" if name[1] else f"energy-charts:{name[2]}:{name[3]}" for name in files)
    return {"sources": [synthetic, *services], "cache_folder": str(cache_folder()), "cached": cached}


def as_text(listed: dict[str, Any]) -> str:
    lines = []
    for source in listed["sources"]:
        about = [source["holds"], f"Licence: {source['licence']}.", source.get("address", "")]
        wrapped = [line for text in about for line in textwrap.wrap(text, 96, break_on_hyphens=False)]
        lines += [source["name"], *(f"    {line}" for line in wrapped)]
    return "\n".join(
        [*lines, f"Cached in {listed['cache_folder']}: {', '.join(listed['cached']) or 'nothing yet'}"]
    )
