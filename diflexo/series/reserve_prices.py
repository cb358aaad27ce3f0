"""The prices of a reserve product. Each row of the source is a block, for which an offer must hold."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from diflexo.errors import InputError
from diflexo.files.archives import Member
from diflexo.files.names import fold, quote, quote_all, words
from diflexo.files.text import read_bytes
from diflexo.series.columns.countries import countries_in, find_country
from diflexo.series.formats import regelleistung
from diflexo.series.formats.frames import InMemory, from_object
from diflexo.series.formats.labels import split_by_label
from diflexo.series.formats.recognise import MAX_BYTES, decode
from diflexo.series.reading import Reading
from diflexo.series.sources import IN_MEMORY, Source
from diflexo.series.table import Table
from diflexo.series.time import axis
from diflexo.series.time.clocks import find_instants
from diflexo.series.time.columns import time_headers
from diflexo.series.time.stamps import HOUR

HOURLY, PER_BLOCK = "EUR/MW/h", "EUR/MW/block"
_PERIOD_HOURS = {"min": 1 / 60, "day": 24, "jour": 24, "week": 168, "semaine": 168, "year": 8760, "an": 8760}
_PERIOD = re.compile(
    r"[km]w ?(?P<count>\d+)? ?(?P<name>h|hrs?|hours?|heures?|min|day|jour|week|semaine|year|an)\b"
)
_OTHER_MONEY = re.compile(
    r"[$£¢]|\b(usd|gbp|chf|dkk|sek|nok|pln|czk|huf|ron|aud|ct|cents?|keur|k eur|c eur)\b"
)
_PRICE_WORDS = {"price", "prices", "prix", "preis", "precio", "prezzo", "prijs", "eur", "euro", "euros"}
_DIRECTIONS = {"up": {"up", "upward", "pos", "hausse"}, "down": {"down", "downward", "neg", "baisse"}}


@dataclass(frozen=True)
class ReservePrices:
    """Blocks that have a price, in order of time. Times are in seconds from 1970, in UTC."""

    starts: np.ndarray
    ends: np.ndarray
    eur_per_mw_h: np.ndarray
    source: str
    need_mw: np.ndarray
    """What the system operator sought in each block. NaN if the source does not say."""
    later_tenders: np.ndarray
    """The starts of blocks that have a price only in a later tender, which is not used."""


def read_reserve_prices(
    source: Source, product: str, reading: Reading, *, country: str | None = None, lone_row_hours: float = 1
) -> ReservePrices:
    """One product's prices. `country` picks among several countries' columns, unless the user names one."""
    name, tables = _open(source, reading)
    if is_auction := all(map(regelleistung.is_auction_result, tables)):
        tables = [regelleistung.rows_of(table, product) for table in tables]
    else:
        tables = [part for table in tables for part in split_by_label(table)]
    header = _choose_column(name, tables, product, country, reading)
    tables, subject = [table for table in tables if header in table.columns], f"{name}, {quote(header)}"
    numbers = [table.numbers(header, reading) for table in tables]
    values = np.concatenate([values for values, _ in numbers])
    places = [table.place(row) for table in tables for row in range(len(table.lines))]
    need_mw = np.concatenate([_need_mw(table, header, reading) for table in tables])
    if is_auction:
        starts, ends = np.hstack([regelleistung.block_seconds(table, reading) for table in tables])
        is_first = np.concatenate([regelleistung.is_first_tender(table, reading) for table in tables])
        later = np.setdiff1d(starts[~is_first & (values > 0)], starts[is_first & ~np.isnan(values)])
        values = np.where(is_first, values, np.nan)
    else:
        starts, later = (
            np.concatenate([find_instants(table, reading).seconds for table in tables]),
            np.zeros(0),
        )
        for row in np.flatnonzero(np.isnan(starts))[:1]:
            raise InputError(f"{places[row]}: this time does not exist, since clocks go forward then.")
        if len(starts) == 1:
            reading.warn(f"{subject} has a single row, which is taken to last {lone_row_hours:g} h.")
        ends = _ends(starts, lone_row_hours * HOUR)
    if np.isnan(values).all():
        raise InputError(f"{subject} holds no price.")
    rows = axis.merge_overlaps(starts, values, places.__getitem__, "Keep one of the two.")
    for row in rows[1:][starts[rows[1:]] < ends[rows[:-1]]][:1]:
        raise InputError(f"{places[row]}: this block starts before the one before it has ended.")

    stated = " ".join([header, *sorted(set().union(*(units for _, units in numbers)))])
    # That publisher's FCR prices are for the whole block. From Python, a bare number is per hour.
    usual = PER_BLOCK if is_auction and product == "fcr" else HOURLY if name == IN_MEMORY else None
    hours = (ends - starts)[rows] / HOUR
    unit, prices = _per_hour(values[rows], hours, stated, usual, subject, reading)
    reading.tell(
        f"Read {subject} as {product}, in {unit}: {len(rows):,} blocks of {np.median(hours):g} h from "
        f"{axis.show_time(starts[rows[0]])} to {axis.show_time(ends[rows[-1]])}, "
        f"mean {np.average(prices, weights=hours):.4g} {HOURLY}."
    )
    return ReservePrices(starts[rows], ends[rows], prices, name, need_mw[rows], later)


def _open(source: Source, reading: Reading) -> tuple[str, list[Table]]:
    if isinstance(source, InMemory):
        return IN_MEMORY, from_object(source, IN_MEMORY)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"reserve prices are a file or a pandas object, not a {type(source).__name__}.")
    path = Path(os.path.expanduser(source))  # noqa: PTH111 (Path.expanduser fails on an unknown user)
    return path.name, decode(Member(path.name, read_bytes(path, MAX_BYTES)), reading)


def _choose_column(
    name: str, tables: list[Table], product: str, country: str | None, reading: Reading
) -> str:
    headers = []
    for table in tables:
        timing = time_headers(table, reading.time_column)
        numeric = [header for header in table.columns if header not in timing and table.holds_numbers(header)]
        headers += [header for header in numeric if not table.identifies_rows(header)]
    if not (headers := list(dict.fromkeys(headers))):
        raise InputError(f"{name}: no column of numbers beside the dates.")
    prices = [h for h in headers if _PRICE_WORDS & set(words(h)) or "€" in h] or headers
    if wanted := reading.column:
        named = find_country(wanted) if wanted.isalpha() else None
        fitting = (
            [h for h in headers if fold(h) == fold(wanted)]
            or [h for h in prices if named and named.code in countries_in(h)]
            or [h for h in prices if set(words(h)) >= set(words(wanted))]
        )
        if not fitting:
            raise InputError(
                f"{name}: no column of prices is called {quote(wanted)}. It has {quote_all(prices)}."
            )
    else:
        fitting = [h for h in prices if _names(h, product)] or [h for h in headers if _names(h, product)]
        fitting = fitting or [h for h in prices if _names(h, product) is None]
        if not fitting:
            raise InputError(
                f"{name}: {quote_all(prices)} is for another product than {product}. "
                f"To use it all the same: {reading.option('column', prices[0])}."
            )
        if len(fitting) > 1 and (own := [h for h in fitting if country in countries_in(h)]):
            reading.tell(
                f"{name}: the prices of {country} are used, since the energy prices name that country."
            )
            fitting = own
    if len(fitting) > 1:
        raise InputError(
            f"{name}: {len(fitting)} columns could be the price of {product}: {quote_all(fitting)}. "
            f"Name one, or its country, as in {reading.option('column', fitting[-1])}."
        )
    return fitting[0]


def _names(header: str, product: str) -> bool | None:
    """Whether a header names this product or another. None if it does not say."""
    family, _, direction = product.partition("_")
    families = set(re.findall(r"fcr|[am]frr", header.lower()))
    directions = {name for name, spellings in _DIRECTIONS.items() if spellings & set(words(header))}
    if families - {family} or (direction and directions and direction not in directions):
        return False
    return True if families or (direction and directions) else None


def _need_mw(table: Table, header: str, reading: Reading) -> np.ndarray:
    for other in table.columns:
        if {"demand", "mw"} <= set(words(other)) and countries_in(other) == countries_in(header) != set():
            return table.numbers(other, reading)[0]
    return np.full(len(table.lines), np.nan)


def _ends(starts: np.ndarray, lone_seconds: float) -> np.ndarray:
    """A row lasts until the next, unless that is further off than is usual. The rest is then a gap."""
    times = np.unique(starts)
    if len(times) == 1:
        return starts + lone_seconds
    spacings, counts = np.unique(np.diff(times), return_counts=True)
    usual = spacings[counts.argmax()]
    to_next = np.append(np.diff(times), usual)[np.searchsorted(times, starts)]
    # A block of several hours gains one where clocks go back.
    longest = usual + HOUR if usual > HOUR else usual
    return starts + np.where(to_next <= longest, to_next, usual)


def _per_hour(
    values: np.ndarray, hours: np.ndarray, stated: str, usual: str | None, subject: str, reading: Reading
) -> tuple[str, np.ndarray]:
    """The unit in which the values are read, and the prices per MW and hour."""
    for text in filter(None, (reading.unit, stated)):
        if money := _OTHER_MONEY.search(f"{_plain(text)} {text}"):
            raise InputError(f"{subject} is in {money[0].upper()}, not in euros. Convert it to {HOURLY}.")
    given, own = _unit_in(reading.unit or ""), _unit_in(stated)
    if reading.unit and not given:
        raise InputError(f"{reading.option('unit', reading.unit)}: write {HOURLY} or {PER_BLOCK}.")
    if given and own and given != own:
        raise InputError(
            f"{subject} states its own unit, which is not {reading.unit}. Remove one of the two."
        )
    if not (period := given or own or _unit_in(usual or "")):
        if (hours != 1).any():
            raise InputError(
                f"{subject} has rows of {np.median(hours):g} h, and does not say whether a price is per "
                f"block or per hour. Say which: {reading.option('unit', PER_BLOCK)} or "
                f"{reading.option('unit', HOURLY)}."
            )
        runs = np.diff(np.flatnonzero(np.diff(values)))
        if "mw" in _plain(stated).split() and len(runs) >= 4 and (block := int(np.median(runs))) >= 4:
            raise InputError(
                f"{subject} repeats each price for {block} hours, and does not say whether it is per "
                f"block or per hour. Say which: {reading.option('unit', f'EUR/MW/{block}h')} or "
                f"{reading.option('unit', HOURLY)}."
            )
        reading.warn(f"{subject} is read as {HOURLY}. {reading.option('unit', HOURLY)} confirms it.")
        period = 1.0
    power, scale = ("kW", 1000) if re.search(r"\bkw", _plain(f"{stated} {reading.unit}")) else ("MW", 1)
    if np.isinf(period) or period == np.median(hours) != 1:
        return f"EUR/{power}/block", scale * values / hours
    return f"EUR/{power}/{'' if period == 1 else f'{period:g}'}h", scale * values / period


def _unit_in(text: str) -> float | None:
    """The hours that a price is for: infinite for a whole block, and None if the text does not say."""
    plain = _plain(text)
    if re.search(r"[km]w (\d+ ?h )?(block|bloc|product|row)\b", plain) or "per block" in fold(text):
        return np.inf
    if period := _PERIOD.search(plain):
        return int(period["count"] or 1) * _PERIOD_HOURS.get(period["name"], 1)
    return 1.0 if re.search(r"\b(h|hour) [km]w\b", plain) else None


def _plain(text: str) -> str:
    """Lower-case words, less those that only join them: `(EUR/MW)/h` and `eur_per_mw_per_h` are alike."""
    found = re.findall(r"[^\W_]+", text.lower().replace("€", " eur "))
    return " ".join(word for word in found if word not in ("per", "par", "and", "et"))
