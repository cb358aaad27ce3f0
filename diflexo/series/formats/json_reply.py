"""JSON: the replies of Energy-Charts, and records at any depth of a service's reply."""

import json
import re
from collections import defaultdict
from dataclasses import replace
from typing import Any

import pandas as pd

from diflexo.errors import InputError
from diflexo.files.names import fold
from diflexo.files.sheets import check_size
from diflexo.files.text import without_fences
from diflexo.series.formats.frames import from_frame
from diflexo.series.table import Table
from diflexo.series.time.columns import has_dates
from diflexo.series.time.stamps import is_stamp

# Parsed JSON takes up to a hundred bytes for each value and bracket.
MAX_VALUES = 10_000_000
_TOTALS = {"total count", "total", "nhits", "total records", "total results", "total rows", "count"}
Record = dict[str, Any]


def from_json(text: str, name: str) -> list[Table]:
    if sum(map(text.count, ",[{")) > MAX_VALUES:
        raise InputError(f"{name}: more than the limit of {MAX_VALUES:,} values in JSON.")
    try:
        reply = _parse(re.sub(r"\A\s*//.*", "", without_fences(text)))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name}: this JSON is cut short or damaged ({error}).") from None
    try:
        if isinstance(reply, dict) and "unix_seconds" in reply:
            return [_energy_charts(reply, name)]
        return _tables(reply, name)
    except InputError:
        raise
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError) as error:
        raise InputError(f"{name}: this JSON holds no table of times and values ({error}).") from None


def _parse(text: str) -> Any:
    """One value, or JSON Lines: one record a line."""
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data" or "\n" in text[: error.pos].strip():
            raise
        # The lines keep their numbers, for the message if one is damaged.
        return json.loads("[" + re.sub(r"\}(?=[ \t\r]*\n\s*\{)", "},", text) + "]")


def _energy_charts(reply: Record, name: str) -> Table:
    if "price" in reply:
        columns = {f"price ({reply.get('unit') or 'EUR/MWh'})": reply["price"]}
    else:
        columns = {
            f"{kind['name']} ({'%' if 'share' in kind['name'] else 'MW'})": kind["data"]
            for kind in reply["production_types"]
        }
    check_size(name, len(reply["unix_seconds"]), len(columns))
    frame = pd.DataFrame(columns, pd.to_datetime(list(map(int, reply["unix_seconds"])), unit="s", utc=True))
    licence = str(reply.get("license_info") or "") or None
    return replace(from_frame(frame, name), publisher="Energy-Charts reply", licence=licence)


def _tables(reply: Any, name: str) -> list[Table]:
    """The lists of records that have dates. Short ones beside a long one are summaries of it."""
    lists: dict[str, list[Record]] = defaultdict(list)
    _collect(reply, "", {}, lists, name)
    if not lists:
        return [from_frame(_plain_frame(reply, name), name)]
    check_size(name, 1, len(lists))
    tables = []
    for path, records in lists.items():
        check_size(name, len(records), len(set().union(*records)))
        table = from_frame(pd.DataFrame(records), name + path if len(lists) > 1 else name)
        tables.append(replace(table, rows_in_all=_rows_in_all(reply)))
    dated = list(filter(has_dates, tables)) or tables[:1]
    longest = max(len(table.lines) for table in dated)
    return [table for table in dated if 2 * len(table.lines) > longest]


def _collect(node: Any, path: str, labels: Record, lists: dict[str, list[Record]], name: str) -> None:
    """Gather records by their path. Each takes the texts above it, such as a unit or an area."""
    if isinstance(node, list):
        check_size(name, len(node), 1)
        for record in node if _are_records(node) else ():
            fields = _flat(record)
            check_size(name, len(lists[path]), len(labels) + len(fields))
            lists[path].append(labels | fields)
            _collect(record, path, labels, lists, name)
    elif isinstance(node, dict):
        inner = {key: value for key, value in node.items() if isinstance(value, dict) or _are_records(value)}
        if inner:
            texts = {
                k: v
                for k, v in node.items()
                if isinstance(v, str) and not v[:1].isdigit() and not is_stamp(v)
            }
            check_size(name, 1, len(labels) + len(texts))
            for key, value in inner.items():
                _collect(value, f"{path}/{key}", labels | texts, lists, name)


def _are_records(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(item, dict) for item in value)


def _flat(record: Record, prefix: str = "") -> Record:
    fields: Record = {}
    for key, value in record.items():
        if isinstance(value, dict):
            fields |= _flat(value, f"{prefix}{key} ")
        elif not isinstance(value, list):
            fields[prefix + key] = value
    return fields


def _plain_frame(reply: Any, name: str) -> pd.DataFrame:
    """A list of rows, or a list or a mapping for each column."""
    parts = list(reply.values()) if isinstance(reply, dict) else reply
    mappings = [part for part in parts if isinstance(part, dict)]
    across = max([len(set().union(*mappings)), *(len(part) for part in parts if isinstance(part, list))])
    if isinstance(reply, list):
        check_size(name, len(parts), across)
        return pd.DataFrame(reply)
    check_size(name, across, len(parts))
    return pd.DataFrame(reply).rename_axis("time" if mappings else None)


def _rows_in_all(reply: Any) -> int:
    """How many records the service says that it has, over all its pages."""
    fields = _flat(reply) if isinstance(reply, dict) else {}
    names = {
        key: {fold(key), fold(key).partition(" ")[2]} for key, value in fields.items() if type(value) is int
    }
    return max((fields[key] for key in names if names[key] & _TOTALS), default=0)
