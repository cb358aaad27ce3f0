"""Find the column that a user names, or the only one that fits."""

from diflexo.errors import InputError
from diflexo.files.names import fold, quote, quote_all, words
from diflexo.series.columns.countries import countries_in, find_country
from diflexo.series.contents import Column, Contents

_UNIT_WORDS = {
    "w",
    "kw",
    "mw",
    "gw",
    "kwh",
    "mwh",
    "mwhe",
    "gwh",
    "eur",
    "per",
    "in",
    "en",
    "pct",
    "percent",
    "pu",
}


def bare(header: str) -> frozenset[str]:
    """The words of a header, less those of its unit."""
    return frozenset(word for word in fold(header.replace("MW", "mw")).split() if word not in _UNIT_WORDS)


def find_named(contents: Contents, name: str, option: str, among: list[str] | None = None) -> str:
    """The header that is `name`, or else the one that holds its words or names its country."""
    country = find_country(name) if len(words(name)) == 1 and name.isalpha() else None
    tests = (
        lambda header: header == name,
        lambda header: fold(header) == fold(name),
        lambda header: bare(header) == bare(name) != frozenset(),
        lambda header: set(words(header)) >= set(words(name)) != set(),
        lambda header: country is not None and country.code in countries_in(header),
    )
    for test in tests:
        if found := list(filter(test, contents.headers)):
            fitting = [header for header in found if header in (among or ())]
            return only(contents, fitting or found, f"match {quote(name)}", option)
    raise InputError(
        f"{contents.name}: no column of numbers is called {quote(name)}. "
        f"It has {quote_all(contents.headers)}."
    )


def only(contents: Contents, headers: list[str], claim: str, option: str) -> str:
    if len(headers) > 1:
        raise InputError(
            f"{contents.name}: {len(headers)} columns {claim}: {quote_all(headers)}. "
            f"Name one, as in {contents.reading.option(option, headers[0])}."
        )
    return headers[0]


def require_kind(column: Column, kinds: tuple[str, ...], wanted: str, hint: str) -> None:
    if column.unit and column.unit.kind not in kinds:
        raise InputError(f"{column.subject} is in {column.unit.name}, which is no unit of {wanted}. {hint}")
