"""A sweep's points, as its figures and its page both read them."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from diflexo.errors import InputError, suggest
from diflexo.report import wording
from diflexo.report.names import Names
from diflexo.report.wording import setting, unit_of
from diflexo.results.studies.sweep import HEADLINES, Sweep


@dataclass(frozen=True)
class Points:
    sweep: Sweep
    inputs: pd.DataFrame
    """The value of each key that varies, with its own type. A sweep of one point keeps all its keys."""
    table: pd.DataFrame
    quantity: str

    @cached_property
    def names(self) -> Names:
        return Names(self.sweep.data)

    @property
    def values(self) -> pd.Series:
        """NaN where a point has no optimum, or the quantity is undefined."""
        return self.table.get(self.quantity, pd.Series(float("nan"), self.table.index)).astype(float)

    @property
    def failed(self) -> pd.Series:
        return self.table["status"] != "optimal"

    @property
    def design(self) -> str:
        return self.sweep.data.attrs["design"]

    @property
    def subject(self) -> str:
        """The quantity in words."""
        name, _, owner = self.quantity.partition(".")
        return (
            f"{wording.quantity(name)}, {self.names.in_sentence(owner)}" if owner else wording.quantity(name)
        )

    @property
    def result_unit(self) -> str:
        return unit_of(self.quantity.partition(".")[0])

    @property
    def heading(self) -> str:
        return f"{self.subject} ({self.result_unit})" if self.result_unit else self.subject

    def texts(self, key: str) -> pd.Series:
        return pd.Series([setting(value) for value in self.inputs[key]], self.inputs.index)

    def is_numeric(self, key: str) -> bool:
        return all(type(value) in (int, float) for value in self.inputs[key])

    def unit(self, key: str) -> str:
        return ("× base" if self._is_factor(key) else unit_of(key)) if self.is_numeric(key) else ""

    def label(self, key: str) -> str:
        return f"{self.name(key)} ({self.unit(key)})" if self.unit(key) else self.name(key)

    def name(self, key: str) -> str:
        """A key in words. A factor keeps the name that its author gave it."""
        return key if self._is_factor(key) else self.names.setting(key)

    def assignment(self, key: str, point: int) -> str:
        unit = "" if self.unit(key) == "fraction" else self.unit(key)
        return f"{self.name(key)} = {self.texts(key)[point]} {unit}".rstrip()

    def _is_factor(self, key: str) -> bool:
        return (
            "." not in key and key not in ("series", "base") and self.sweep.data.attrs["study"] != "arbitrage"
        )

    def place(self, point: int) -> str:
        """Where a point lies, in words."""
        keys = [self.sweep.data["varied"].to_numpy()[point]] if "varied" in self.sweep.data else self.inputs
        return ", ".join(self.assignment(key, point) for key in keys if key in self.inputs) or "the base"


def points_of(sweep: Sweep, quantity: str | None = None) -> Points:
    table = sweep.tables()["sweep"].iloc[:, len(sweep.keys) :]
    numbers = list(table.select_dtypes("number"))
    if quantity is not None and quantity not in numbers:
        raise InputError(f"quantity: the sweep has no '{quantity}'. {suggest(quantity, numbers)}")
    inputs = pd.DataFrame(sweep.parameters, table.index, dtype=object)
    varying = [key for key in inputs if len(set(map(setting, inputs[key]))) > 1]
    return Points(
        sweep, inputs[varying or list(inputs)], table, quantity or HEADLINES[sweep.data.attrs["study"]][0]
    )
