"""The figure of `diflexo saturation`."""

import numpy as np
import pandas as pd

from diflexo.report.bars import paint
from diflexo.report.canvas import Canvas, house_style
from diflexo.report.colours import INK, MUTED, term_looks
from diflexo.report.figures.plant import SOURCE_LOOKS
from diflexo.report.wording import number


def draw_saturation(table: pd.DataFrame) -> Canvas:
    money = table.rename(columns=lambda name: name.removesuffix("_eur_per_kw_year"))
    profit, cost = money.pop("operating_profit"), -money.pop("fixed_cost_if_new")
    money = money.loc[:, money.abs().max() > 1e-3 * money.abs().max(axis=None)]
    looks, places = term_looks(money.columns) | SOURCE_LOOKS, np.arange(len(table))
    with house_style():
        canvas = Canvas()
        (axes,) = canvas.panels(2.8)
        above, below = np.zeros(len(table)), np.zeros(len(table))
        for name, column in money.items():
            heights, look = column.to_numpy(), looks[str(name)]
            axes.bar(
                places, heights, 0.7, np.where(heights < 0, below, above), label=look.label, **paint(look)
            )
            above, below = above + heights.clip(min=0), below + heights.clip(max=0)
        axes.plot(places, profit, "D", color="white", markeredgecolor=INK, label="Operating profit")
        for place, top, eur in zip(places, above, profit, strict=True):
            axes.annotate(
                number(eur), (place, top), (0, 6), textcoords="offset points", ha="center", size=9.5
            )
        if cost.notna().all():
            axes.axhline(cost.iloc[0], color=INK, linestyle="--", linewidth=1.2, label="Fixed cost if new")
        axes.axhline(0, color=MUTED, linewidth=0.8)
        axes.use_sticky_edges = False
        axes.margins(y=0.1)
        axes.set_xticks(places, [f"{gw:g}" for gw in table.index])
        axes.set(xlabel="Capacity built (GW)", ylabel="€/kW a year")
        canvas.key()
        subtitle = f"{table.attrs['subject']} in {table.attrs['name']}"
        canvas.head("Revenue per kW as more is built", subtitle, table.attrs["caveats"])
    return canvas
