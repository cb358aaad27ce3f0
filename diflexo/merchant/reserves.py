"""The reserve products that a plant can sell, and their prices step by step."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np


class Product(NamedTuple):
    label: str
    up: bool
    """The plant must be ready to put more into the grid."""
    down: bool
    """It must be ready to take more from the grid."""
    hold_hours: float
    """How long it must last at full call, if neither the plant nor a stored run says."""


PRODUCTS = {
    "fcr": Product("FCR", up=True, down=True, hold_hours=0.25),
    "afrr_up": Product("aFRR up", up=True, down=False, hold_hours=0.5),
    "afrr_down": Product("aFRR down", up=False, down=True, hold_hours=0.5),
    "mfrr_up": Product("mFRR up", up=True, down=False, hold_hours=2),
    "mfrr_down": Product("mFRR down", up=False, down=True, hold_hours=2),
}


@dataclass(frozen=True)
class ReserveMarket:
    """One product, on the steps of the energy prices."""

    prices: np.ndarray
    """In euros per MW and hour."""
    is_open: np.ndarray
    """False in a step that has no price, where nothing can be offered."""
    opens_block: np.ndarray
    """True in the first step of each block. An offer holds for a whole block."""
    source: str = ""
    need_mw: float | None = None
    """What the system operator buys on average, if the source says."""
    warnings: tuple[str, ...] = ()

    def during(self, steps: slice | np.ndarray) -> "ReserveMarket":
        opens_block = self.opens_block[steps].copy()
        opens_block[0] = True
        return replace(self, prices=self.prices[steps], is_open=self.is_open[steps], opens_block=opens_block)
