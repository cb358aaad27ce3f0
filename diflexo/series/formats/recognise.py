"""Decode a file into tables, with the adapter that its content calls for."""

import re
from pathlib import PurePosixPath

from diflexo.errors import InputError
from diflexo.files.archives import Member, unpack
from diflexo.files.names import fold, quote, quote_all
from diflexo.files.sheets import Sheet, read_sheets
from diflexo.files.text import decode_text
from diflexo.series.formats import entsoe, rte
from diflexo.series.formats.by_day import (
    date_each_row,
    name_numbered_dates,
    turn_one_day,
    unfold_days,
)
from diflexo.series.formats.frames import from_netcdf
from diflexo.series.formats.json_reply import from_json
from diflexo.series.formats.layout import find_table
from diflexo.series.formats.publishers import adapt_publisher
from diflexo.series.reading import Reading
from diflexo.series.table import Table
from diflexo.series.time.columns import has_dates
from diflexo.series.time.stamps import is_stamp

MAX_BYTES = 150_000_000
_NETCDF = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
_JSON = re.compile(r'\s*(?:(?:```|//).*\s+)?(\{\s*["}]|\[\s*[\[{\]])')


def decode(file: Member, reading: Reading) -> list[Table]:
    """The tables of a file: one for each sheet, or for each file of an archive, that holds a series."""
    members = unpack(file, MAX_BYTES)
    parts: list[Sheet | Table] = []
    failures = []
    for member in members:
        try:
            parts += _parts(member)
        except InputError as error:
            failures.append(error)
    if not parts:
        raise failures[0]
    if reading.sheet:
        parts, failures = _named(parts, reading.sheet, file.name), []
    for failure in failures:
        reading.warn(f"Passed over {failure}")
    # Notes and parameters may stand beside the series, on sheets of their own.
    parts = [part for part in parts if isinstance(part, Table) or _shows_dates(part)] or parts[:1]
    tables = [part if isinstance(part, Table) else _from_sheet(part) for part in parts]
    return [table for table in tables if has_dates(table)] or tables[:1]


def _parts(file: Member) -> list[Sheet] | list[Table]:
    if file.content.startswith(_NETCDF):
        return from_netcdf(file)
    start = file.content[:4000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").decode("latin-1")
    if _JSON.match(start):
        return from_json(decode_text(file.content, file.name), file.name)
    if re.match(r"\s*<", start) and "_MarketDocument" in start:
        return entsoe.from_document(decode_text(file.content, file.name), file.name)
    return [turn_one_day(name_numbered_dates(sheet)) for sheet in read_sheets(file)]


def _named(parts: list[Sheet | Table], wanted: str, name: str) -> list[Sheet | Table]:
    inner = [part.name.removeprefix(name).lstrip("/") for part in parts]

    def spellings(path: str) -> set[str]:
        return {fold(text) for text in (path, PurePosixPath(path).stem, *path.split("/"))}

    chosen = [part for part, path in zip(parts, inner, strict=True) if fold(wanted) in spellings(path)]
    if not chosen:
        held = f"It holds {quote_all(inner)}." if any(inner) else "It is a single table."
        raise InputError(f"{name}: no sheet or file {quote(wanted)}. {held}")
    return chosen


def _shows_dates(sheet: Sheet) -> bool:
    return len(sheet.rows) > 23 or sum(any(map(is_stamp, row[:20])) for row in sheet.rows) > 2


def _from_sheet(sheet: Sheet) -> Table:
    return rte.from_daily_blocks(sheet) or unfold_days(find_table(date_each_row(sheet)))


def adapt(table: Table) -> Table:
    """The table with what its publisher's conventions say of it, whichever format it came in."""
    return adapt_publisher(entsoe.adapt_export(rte.adapt_eco2mix(table)))
