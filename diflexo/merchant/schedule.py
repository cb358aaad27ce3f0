"""What a plant does in each step, however that was decided."""

from dataclasses import dataclass, field

import numpy as np


@dataclass(frozen=True)
class Schedule:
    charge_mw: np.ndarray
    discharge_mw: np.ndarray
    level_mwh: np.ndarray
    """At the end of each step. NaN for metered output, which does not show it."""
    opening_mwh: float
    values: dict[str, np.ndarray] = field(default_factory=dict)
    """Of an optimised schedule: the water value, and the prices at which it sells and buys."""
    rents_eur: dict[str, float] = field(default_factory=dict)
    """Of a single optimum: its profit, split among the limits that earn it."""
    certificate: dict[str, float] = field(default_factory=dict)
    unmet_mwh: dict[str, float] = field(default_factory=dict)
    """Of a profile: the charge and the discharge that it asked for and the store could not give."""
    offers_mw: dict[str, np.ndarray] = field(default_factory=dict)
    """The reserve held in each step, by product."""
