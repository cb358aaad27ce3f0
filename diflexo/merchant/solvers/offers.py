"""Reserve offers: the columns and rows that they add to the matrix of a store.

With U and W the offers held upward and downward in a step, and H each product's hold time:

    discharge - charge + U <= discharge power
    charge - discharge + W <= charge power
    level - sum(H x U) / discharge efficiency >= least level     at the start and at the end of the step
    level + sum(H x W) x charge efficiency    <= energy          likewise

FCR is symmetric, so it counts in both U and W.
"""

from collections.abc import Mapping

import numpy as np
from scipy import sparse

from diflexo.merchant.plant import Plant, activation, charge_power_mw, hold_hours
from diflexo.merchant.reserves import PRODUCTS, ReserveMarket
from diflexo.solve.program import Program

_Limit = tuple[sparse.csr_array, float]
"""Rows, and the most that each may come to."""


class Offers:
    """One column for each product and block, after the `store_width` columns of the store."""

    def __init__(
        self,
        plant: Plant,
        step_hours: np.ndarray,
        store_width: int,
        reserves: Mapping[str, ReserveMarket],
        may_overlap: bool,
    ) -> None:
        self.plant, self.step_hours, self.may_overlap = plant, step_hours, may_overlap
        self.steps, self.store_width = len(step_hours), store_width
        self.charge_power = charge_power_mw(plant) / plant.power_mw
        self.first_steps = {name: np.flatnonzero(market.opens_block) for name, market in reserves.items()}
        self.columns: dict[str, slice] = {}
        self.width = store_width
        for name, firsts in self.first_steps.items():
            self.columns[name] = slice(self.width, self.width + len(firsts))
            self.width += len(firsts)
        self.held = {
            name: self._pick(self.columns[name].start + np.cumsum(market.opens_block) - 1)
            for name, market in reserves.items()
        }
        """For each product, the matrix that gives its offer in each step."""
        self.power_rows = self.ramp_rows = self.energy_rows = slice(0, 0)

    def added_to(self, store: Program, capped: bool) -> Program:
        """The programme of a store of one hour, with the offers."""
        if not self.columns:
            return store
        rows, added = store.matrix.shape[0], self.width - self.store_width
        groups = self._power_limits(), self._ramp_limits(), self._energy_limits()
        ends = rows + np.cumsum([0, *(sum(part.shape[0] for part, _ in group) for group in groups)])
        self.power_rows, self.ramp_rows, self.energy_rows = (slice(*ends[n : n + 2]) for n in range(3))
        limits = [limit for group in groups for limit in group]
        matrix = sparse.csc_array(
            sparse.vstack([self._with_calls(store, capped), *(part for part, _ in limits)])
        )
        matrix.eliminate_zeros()
        return Program(
            matrix,
            np.zeros(self.width),
            0.0,
            np.append(store.lower, np.zeros(added)),
            np.append(store.upper, np.full(added, 1 + self.charge_power)),
            np.append(store.row_lower, np.full(ends[-1] - rows, -np.inf)),
            np.concatenate([store.row_upper, *(np.full(part.shape[0], most) for part, most in limits)]),
        )

    def _with_calls(self, store: Program, capped: bool) -> sparse.csr_array:
        """Energy that is called moves the level, and counts against the cap, as the plant's own flows do."""
        shares = {name: activation(self.plant, name) for name in self.held}
        charged, discharged = (
            self._total({name: pair[n] for name, pair in shares.items()}) for n in range(2)
        )
        own, counted = sparse.csr_array(store.matrix), self.steps + capped
        calls = own[:counted, : 2 * self.steps] @ sparse.vstack([charged, discharged])
        calls.resize(own.shape[0], self.width)
        own.resize(own.shape[0], self.width)
        return own + calls

    def _power_limits(self) -> list[_Limit]:
        charge, discharge = (self._pick(n * self.steps + np.arange(self.steps)) for n in range(2))
        up, down = self._offered("up"), self._offered("down")
        limits = [(discharge - charge + up, 1.0)] if up.nnz else []
        limits += [(charge - discharge + down, self.charge_power)] if down.nnz else []
        if self.may_overlap or "fcr" not in self.held:
            return limits
        # One of a real plant's two flows is zero, so this row follows from those above. It leaves the linear
        # programme little reason to overlap, and with FCR alone and equal powers it replaces them.
        one_way = (charge + discharge + self.held["fcr"], max(1.0, self.charge_power))
        return [one_way] if len(self.held) == self.charge_power == 1 else [*limits, one_way]

    def _ramp_limits(self) -> list[_Limit]:
        """A slow plant offers, each way, no more than its slower flow can change in an hour."""
        plant = self.plant
        ramps = (plant.discharge_ramp_per_hour, 1.0), (plant.charge_ramp_per_hour, self.charge_power)
        slow = [ramp * power for ramp, power in ramps if ramp is not None and ramp < 1]
        offered = (self._offered(direction) for direction in ("up", "down"))
        return [(rows, min(slow)) for rows in offered if rows.nnz and slow]

    def _energy_limits(self) -> list[_Limit]:
        plant, each = self.plant, np.arange(self.steps)
        at_end = self._pick(2 * self.steps + each)
        at_start = self._pick(np.append(self.store_width - 1, 2 * self.steps + each[:-1]))
        limits = []
        for direction, sign, to_level, most in (
            ("up", -1, 1 / plant.discharge_efficiency, -plant.min_level),
            ("down", 1, plant.charge_efficiency, 1.0),
        ):
            names = [name for name in self.held if getattr(PRODUCTS[name], direction)]
            needed = self._total({name: to_level * hold_hours(plant, name) for name in names})
            if needed.count_nonzero():
                # Within a block, the start of a step is the end of the one before, with the same offers.
                firsts = np.unique(np.concatenate([self.first_steps[name] for name in names]))
                limits += [(sign * at_end + needed, most), ((sign * at_start + needed)[firsts], most)]
        return limits

    def _offered(self, direction: str) -> sparse.csr_array:
        return self._total({name: 1.0 for name in self.held if getattr(PRODUCTS[name], direction)})

    def _total(self, weights: Mapping[str, float]) -> sparse.csr_array:
        nothing = sparse.csr_array((self.steps, self.width))
        return sum((weight * self.held[name] for name, weight in weights.items()), nothing)

    def _pick(self, columns: np.ndarray) -> sparse.csr_array:
        """A row for each step, which holds a one in that step's column."""
        entries = np.ones(self.steps), (np.arange(self.steps), columns)
        return sparse.csr_array(entries, shape=(self.steps, self.width))
