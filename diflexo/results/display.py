"""How results show themselves."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Displayed:
    # diflexo/__init__.py sets these, so that results need not import the reports that are made from them.
    _draw: ClassVar[Callable[..., "Figure"]]
    _as_html: ClassVar[Callable[..., str]]

    def plot(self, figure: str | None = None, **choices: Any) -> "Figure":
        """One figure of this result, as `diflexo.plot` draws it and with the same choices."""
        return Displayed._draw(self, figure, **choices)

    def _repr_html_(self) -> str:
        return Displayed._as_html(self)
