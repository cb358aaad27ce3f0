"""The data and options that a reproduction is given."""

import logging
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from diflexo.studies.inputs import SeriesSource

PAPERS_SERIES = "rte:2015"
log = logging.getLogger("diflexo")


@dataclass
class Sources:
    series: SeriesSource | None = PAPERS_SERIES
    """For a paper, the French system in 2015. None leaves a scenario its own series."""
    data: tuple[Path, ...] = ()
    """Files, or folders of files, that cannot ship: prices and metered output."""
    options: dict[str, Any] = field(default_factory=dict)
    """The keyword arguments `overrides`, `solver` and `progress`, for each run of the system model."""
    store: Path | None = None
    """Where those runs are kept, each in a folder of its own."""
    resume: bool = False
    """Whether a run kept there stands in for a solve of the same scenario and series."""
    caveats: list[str] = field(default_factory=list)
    """Why the figures are not a real reproduction, if they are not. `compute` adds to it."""

    def find(self, pattern: str) -> Path | None:
        """The first file in `data` whose name matches, such as `france-2017.*`. Warns if there is none."""
        for place in self.data:
            files = sorted(place.glob(pattern)) if place.is_dir() else [place]
            if files and files[0].match(pattern):
                return files[0]
        log.warning(
            "No file named %s was given as data, so the figures that need it are not checked.", pattern
        )
        return None
