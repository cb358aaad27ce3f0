"""The results of the reserve auctions on regelleistung.net: a row for each day, product and tender."""

import re

import numpy as np
import pandas as pd

from diflexo.errors import InputError
from diflexo.files.names import fold, quote
from diflexo.series.reading import Reading
from diflexo.series.table import Table
from diflexo.series.time.stamps import HOUR, read_stamps

TIMEZONE = "Europe/Berlin"
_BLOCK = re.compile(r"(NEGPOS|POS|NEG)_([01]\d|2[0-3])_([01]\d|2[0-4])")
_DIRECTIONS = {"": "NEGPOS", "up": "POS", "down": "NEG"}


def is_auction_result(table: Table) -> bool:
    return bool(_header(table, "date from") and _header(table, "productname", "product"))


def rows_of(table: Table, product: str) -> Table:
    """The rows of one product, such as `afrr_up`."""
    family, _, direction = product.partition("_")
    kinds = _header(table, "product type", "type of reserves")
    if kinds and family not in (held := {fold(text).replace(" ", "") for text in table.sample(kinds)}):
        raise InputError(
            f"{table.name} holds the results of {', '.join(sorted(held))}, and not of {product}."
        )
    rows = [row for row, block in enumerate(_blocks(table)) if block[1] == _DIRECTIONS[direction]]
    if not rows:
        raise InputError(f"{table.name} has no {_DIRECTIONS[direction]} block, which {product} needs.")
    return table.take(np.array(rows))


def is_first_tender(table: Table, reading: Reading) -> np.ndarray:
    """A later tender is held only when the first fails or falls short somewhere."""
    if not (header := _header(table, "tender number")):
        return np.ones(len(table.lines), bool)
    return ~(table.numbers(header, reading)[0] > 1)


def block_seconds(table: Table, reading: Reading) -> tuple[np.ndarray, np.ndarray]:
    """When each row starts and ends, from 1970 in UTC. Blocks keep German time, with its changes."""
    blocks, edges = _blocks(table), []
    for names, group in ((("date from",), 2), (("date to", "date from"), 3)):
        days = read_stamps(table.texts(_header(table, *names)), "day-first", table.place, reading).midnight
        wall = pd.to_datetime(days + HOUR * np.array([int(block[group]) for block in blocks]), unit="s")
        local = wall.tz_localize(TIMEZONE, np.ones(len(wall), bool), "shift_forward")
        edges.append(local.as_unit("s").asi8.astype(float))
    for row in np.flatnonzero(edges[1] <= edges[0])[:1]:
        raise InputError(f"{table.place(row)}: the block ends before it starts.")
    return edges[0], edges[1]


def _blocks(table: Table) -> list[re.Match[str]]:
    blocks = []
    for row, text in enumerate(table.texts(_header(table, "productname", "product"))):
        if not (block := _BLOCK.fullmatch(text.strip().upper())):
            raise InputError(f"{table.place(row)}: {quote(text)} is not a block such as NEGPOS_00_04.")
        blocks.append(block)
    return blocks


def _header(table: Table, *names: str) -> str:
    return next((header for name in names for header in table.columns if fold(header) == name), "")
