from itertools import combinations

import pytest
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from tests import tiny

KINDS = ["run", "valuation", "plant", "grid", "tornado", "pathway", "stress", "comparison"]
GAS_COST, GAS_SIZE = "technologies.gas.variable_om_eur_per_mwh", "technologies.gas.existing_gw"
WIND_COST = "technologies.wind.annuity_eur_per_kw_year"
NAMES = ["<b>x</b>", "=1+1", "$a_b$"]
LONG = "floating offshore wind in the south of the Bay of Biscay, second phase"
# Demand is 1 GW and then 3, with wind in the first hour. Without the store, the dear plant gives 2 GW in
# the second. With it, the cheap plant's idle 1 GW of the first hour replaces half of that.
AWKWARD = {
    "<b>x</b>": tiny.plant(20, gw=1, derating=1),
    "=1+1": tiny.plant(90, gw=5, derating=1, reserve_up_per_min=1),
    "$a_b$": tiny.store(annuity=5 * tiny.YEAR),
    LONG: tiny.wind(gw=1),
}
VALUE_MEUR = tiny.YEAR * ((90 - 20) / 2 - 5)


def bars_of(axes):
    """The start and width of each flat bar, by its row's label."""
    labels = [label.get_text() for label in axes.get_yticklabels()]
    found = {}
    for bar in (bar for container in axes.containers for bar in container):
        found.setdefault(labels[round(bar.get_center()[1])], []).extend([bar.get_x(), bar.get_width()])
    return found


def drawn_texts(action):
    """What `action` returns, and each figure that it draws with the box of every text, in points."""
    drawings, draw = {}, Text.draw

    def record(text, renderer):
        draw(text, renderer)
        if text.get_visible() and text.get_text():
            drawings.setdefault(text.figure, {})[text] = Text.get_window_extent(text, renderer).frozen()

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Text, "draw", record)
        return action(), list(drawings.items())


def check_texts(figure, boxes):
    """No text lies over another, or leaves the figure."""
    frame = Bbox([[0, 0], 72 * figure.get_size_inches()]).padded(1)
    for (a, first), (b, second) in combinations(boxes.items(), 2):
        assert not first.padded(-1).overlaps(second.padded(-1)), (a, b)
    for text, box in boxes.items():
        assert all(frame.contains(*corner) for corner in box.corners()), text
