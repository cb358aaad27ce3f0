"""The unit of a column: from its header or cells, else a column of units, else the title."""

import re
from dataclasses import replace

from diflexo.errors import InputError
from diflexo.files.names import quote, word_set, words
from diflexo.series.columns import vocabulary
from diflexo.series.columns.countries import countries_in
from diflexo.series.columns.units import Unit, find_unit, in_currency
from diflexo.series.formats.labels import currency_labels, unit_labels
from diflexo.series.reading import Reading
from diflexo.series.table import Table
from diflexo.series.time.axis import KEPT_CURRENCY

_EUROS = {"eur", "euro", "euros", "€"}
_SMALL_OR_LOCAL_MONEY = word_set("cent cents centimes ct cts eurocent pence ore øre kr zł kc lei rp rappen")
_HARMLESS = vocabulary.NEUTRAL | vocabulary.PRICE | vocabulary.FACTOR | vocabulary.NET | _EUROS
_HARMLESS |= {"ht", "ttc", "utc", "cet", "cest", "mean", "avg", "spot"}


def stated_units(header: str, in_cells: set[str], tables: list[Table], kinds: tuple[str, ...]) -> set[Unit]:
    """What a file says. A title speaks of several columns, so its unit counts only if it is of `kinds`."""
    own = {find_unit(header), *map(_label_unit, in_cells)}
    beside = {_label_unit(text) for table in tables for text in unit_labels(table)}
    titles = (re.sub(r"(?<![\d-])(?!(19|20)\d\d )\d+ ?(?:[kMGT]Wh?|%)", "", table.title) for table in tables)
    titled = {find_unit(part) for title in titles for part in re.split(r"[\n;,]| and | et ", title)}
    wanted = {*kinds, "money"} if "price" in kinds else set(kinds)
    titled = {unit for unit in titled if unit and (not kinds or unit.kind in wanted)}

    stated: set[Unit] = set()
    currencies = {code.upper() for t in tables for code in currency_labels(t) if "price" in kinds}
    currencies = {"EUR" if code.lower() in _EUROS else code for code in currencies}
    for level in (own, beside, titled):
        currencies |= {unit.currency for unit in level if unit and unit.kind == "money"}
        stated = {unit for unit in level if unit and unit.kind != "money"}
        if stated := stated or (_unread_unit(header) if level is own and not currencies else set()):
            break
    if any(unit.kind != "price" for unit in stated):
        return stated
    if not stated:
        return {Unit(code, "money", currency=code) for code in currencies - {"EUR"}}
    # A currency stated apart completes a price that names none, and contradicts one that names another.
    apart = {in_currency(unit, code) for unit in stated for code in currencies - {unit.currency}}
    return apart | {unit for unit in stated if unit.currency or not apart}


def _label_unit(text: str) -> Unit | None:
    """The unit in a place that can hold nothing else."""
    if text.lower() in _EUROS:
        return Unit("EUR", "money", currency="EUR")
    return find_unit(text) or Unit(text, "unknown")


def _unread_unit(header: str) -> set[Unit]:
    """What looks like a unit in a header, such as (kr) or (kVA), and is none that is known."""

    def is_unread(text: str) -> bool:
        if countries_in(text) or set(words(text)) <= _HARMLESS or re.fullmatch(r"20\d\d|0-1", text):
            return False
        return len(text) <= 5 or bool(re.search(r"/|000|cent|thousand|million|millier", text.lower()))

    bracketed = map(str.strip, re.findall(r"[(\[]([^()\[\]]+)[)\]]", header))
    unread = {*filter(is_unread, bracketed), *_SMALL_OR_LOCAL_MONEY.intersection(words(header))}
    return {Unit(" ".join(sorted(unread)), "unknown")} if unread else set()


def choose_unit(
    stated: set[Unit], given: str | None, kinds: tuple[str, ...], subject: str, option: str, reading: Reading
) -> Unit | None:
    """The unit to read a column in. `given` is the user's, and `option` the name that sets it."""
    names = " and ".join(sorted(unit.name for unit in stated))
    if given is not None:
        unit = find_unit(given)
        if unit is None or unit.kind in ("unknown", "money"):
            raise InputError(
                f"{quote(given)} is not a unit such as EUR/MWh, GBP/MWh, ct/kWh, MW, GW, MWh, "
                "percent or fraction."
            )
        if {each for each in stated if each.kind != "money" or each.currency != unit.currency} - {unit}:
            reading.warn(f"{subject} is said to be in {names}, but is read in {unit.name} as asked.")
        return unit
    unit = next(iter(stated), None)
    if len({(each.read_as, each.kind, each.factor) for each in stated}) > 1:
        raise reading.ask(f"{subject} is said to be in {names}", option, sorted(each.name for each in stated))
    if unit and unit.kind == "unknown" and kinds:
        usual = ["EUR/MWh", "ct/kWh", "GBP/MWh"] if "price" in kinds else ["MW", "kW", "GW", "MWh"]
        cause = f"{subject}: the unit {quote(unit.name)} is not understood"
        raise reading.ask(cause, option, ["fraction", "percent"] if kinds == ("share",) else usual, True)
    return unit


def in_euros(unit: Unit | None, subject: str, reading: Reading) -> Unit | None:
    """The unit of a price, with the user's rate in its factor. No currency is taken for euros."""
    rate = reading.currency_rate
    if unit and unit.kind not in ("price", "money"):
        return unit
    if rate is None:
        if unit and unit.foreign:
            raise InputError(
                f"{subject} is in {unit.name}, not in euros. Say how many euros one {unit.currency} "
                f"is worth: {reading.option('currency_rate', 'RATE')}. A rate of 1 keeps the currency."
            )
        return unit
    option = reading.option("currency_rate", f"{rate:g}")
    if unit and unit.currency == "EUR":
        if reading.in_scenario:  # Its one rate is for those of its prices that need it.
            return unit
        raise InputError(f"{option}: {subject} is in euros already.")
    unit = unit or Unit("", "money")
    currency = unit.currency or "unit of the file's currency"
    if rate == 1 and unit.foreign:
        reading.warn(f"{subject} keeps its currency: read {currency} {KEPT_CURRENCY}.")
        return unit
    reading.tell(f"{subject} is converted at {rate:g} EUR for one {currency}.")
    return replace(unit, factor=unit.factor * rate, currency="EUR")
