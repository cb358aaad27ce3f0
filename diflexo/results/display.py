"""How results show themselves. These are the only imports against the flow of data."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Displayed:
    def plot(self, figure: str | None = None, **choices: Any) -> "Figure":
        """One figure of this result, as `diflexo.plot` draws it and with the same choices."""
        from diflexo.report.plotting import plot

        return plot(self, figure, **choices)  # type: ignore[arg-type]

    def _repr_html_(self) -> str:
        from diflexo.report.html import notebook_html

        return notebook_html(self)
