"""The results of the reserve auctions on regelleistung.net: a row for each day, product and tender."""

import re

import numpy as np
import pandas as pd

from diflexo.errors import InputError
from diflexo.files.names import fold, quote
from diflexo.series.columns.units import find_unit
from diflexo.series.reading import Reading
from diflexo.series.table import Table
from diflexo.series.time.axis import MAX_STEPS
from diflexo.series.time.stamps import HOUR, read_stamps

PUBLISHER = "regelleistung.net, first tenders"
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


def by_hour(table: Table, reading: Reading) -> list[Table]:
    """The first tender of each direction with a row for each hour. Any other table is returned as it is."""
    if not is_auction_result(table):
        return [table]
    starts, ends = block_seconds(table, reading)
    hours, directions = (ends - starts) // HOUR, np.array([block[1] for block in _blocks(table)])
    if (span := hours.sum()) > MAX_STEPS:
        raise InputError(
            f"{table.name}: its blocks last {span:,.0f} h, more than the limit of {MAX_STEPS:,}."
        )
    numbers = {}
    for header in filter(table.holds_numbers, filter(find_unit, table.columns)):
        # A price in EUR/MW is for the whole block.
        name = header.replace("[EUR/MW]", "[EUR/MW/h]")
        numbers[name] = table.numbers(header, reading)[0] / (1 if name == header else hours)
    tables, is_first = [], is_first_tender(table, reading)
    for direction in dict.fromkeys(directions[is_first]):
        chosen = np.flatnonzero(is_first & (directions == direction))
        rows = np.repeat(chosen, hours[chosen].astype(int))
        seconds = starts[rows] + HOUR * (np.arange(len(rows)) - np.searchsorted(rows, rows))
        label = "" if direction == "NEGPOS" else f" {direction}"
        tables.append(
            Table(
                table.name,
                {name + label: values[rows] for name, values in numbers.items()},
                [table.lines[int(row)] for row in rows],
                table.delimiter,
                time=pd.to_datetime(seconds, unit="s", utc=True),
                publisher=PUBLISHER,
            )
        )
    return tables


def _blocks(table: Table) -> list[re.Match[str]]:
    blocks = []
    for row, text in enumerate(table.texts(_header(table, "productname", "product"))):
        if not (block := _BLOCK.fullmatch(text.strip().upper())):
            raise InputError(f"{table.place(row)}: {quote(text)} is not a block such as NEGPOS_00_04.")
        blocks.append(block)
    return blocks


def _header(table: Table, *names: str) -> str:
    return next((header for name in names for header in table.columns if fold(header) == name), "")
