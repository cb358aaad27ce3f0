"""Find the table in a sheet: below its title, under its header and units, above its footnotes."""

from collections import Counter
from itertools import zip_longest

from diflexo.errors import InputError
from diflexo.files.names import fold, quote, word_set
from diflexo.files.numbers import is_missing, is_number
from diflexo.files.sheets import Sheet, is_comment
from diflexo.series.columns.units import is_only_a_unit
from diflexo.series.table import Table, distinct_headers
from diflexo.series.time.stamps import is_stamp

_TOP_ROWS = 200
_SUMMARIES = word_set(
    """total totals sum somme summe mean average moyenne min max minimum maximum count rows source generated
    exported copyright note"""
)


def _kind(cell: str) -> str:
    return "" if is_missing(cell) else "date" if is_stamp(cell) else "number" if is_number(cell) else "text"


def _is_comment(row: list[str]) -> bool:
    return is_comment(row[0])


def find_table(sheet: Sheet) -> Table:
    top = [[] if _is_comment(row) else [_kind(cell) for cell in row[:60]] for row in sheet.rows[:_TOP_ROWS]]
    key, key_kind, numeric = _body_shape(top, sheet.name)

    def is_data(kinds: list[str]) -> bool:
        if kinds[key : key + 1] != [key_kind]:
            return False
        beside = [kinds[column] for column in numeric if column < len(kinds) and column != key]
        return not numeric - {key} or "number" in beside or (bool(beside) and not any(beside))

    first = next((index for index, kinds in enumerate(top) if is_data(kinds)), len(top) - 1)
    # Rows that have a date but no usable value are data too, unless nothing is above them.
    while first > 1 and top[first - 1][key : key + 1] == ["date"]:
        first -= 1
    headers, header_rows = _header(sheet.rows[:first], key, numeric)
    above = sheet.rows[:first]
    kept, asides = [], above[: first - header_rows]
    for index, row in enumerate(sheet.rows[first:], start=first):
        cell = row[key].strip() if key < len(row) else ""
        if cell[:1].isdigit() and len(row) > 1 and not _is_comment(row):
            kept.append(index)
        elif row in above or _is_comment(row):
            continue
        elif (
            is_stamp(cell)
            or _kind(cell) == key_kind
            or (not cell and any(map(is_number, row)) and not _is_summary(row))
        ):
            kept.append(index)
        elif sorted(map(fold, row)) == sorted(map(fold, headers)) or _renames_columns(row, headers, key):
            if list(map(fold, row)) != list(map(fold, headers)):
                raise InputError(
                    f"{sheet.place(index)}: a second header names other columns. Split the file here."
                )
        elif not any(map(is_number, row)) or _is_summary(row):
            asides.append(row)
        else:
            kept.append(index)
    rows = [sheet.rows[index] for index in kept]
    cells = list(zip_longest(*rows, fillvalue=""))
    if headers and sheet.delimiter and any(any(map(str.strip, column)) for column in cells[len(headers) :]):
        index = next(i for i in kept if any(map(str.strip, sheet.rows[i][len(headers) :])))
        raise InputError(
            f"{sheet.place(index)}: more cells than the header has. "
            f"A number that holds {quote(sheet.delimiter)} needs quotation marks."
        )
    cells += [("",) * len(rows)] * (len(headers) - len(cells))
    names = distinct_headers((headers + [""] * len(cells))[: len(cells)])
    # A comment is one text, which the delimiter has cut up by chance.
    title = "\n".join((", " if _is_comment(row) else " ").join(row).strip() for row in asides[:_TOP_ROWS])
    lines = [sheet.lines[index] for index in kept]
    return Table(sheet.name, dict(zip(names, cells, strict=True)), lines, sheet.delimiter, title)


def _body_shape(top: list[list[str]], name: str) -> tuple[int, str, set[int]]:
    """The column that every row of data fills, the kind of its cells, and the columns of numbers."""
    body = [kinds for kinds in top if "date" in kinds or "number" in kinds]
    if not body:
        raise InputError(f"{name}: no rows of dates and numbers.")
    body = body[len(body) // 3 :]
    counts = [Counter(filter(None, column)) for column in zip_longest(*body, fillvalue="")]
    numeric = {column for column, count in enumerate(counts) if 2 * count["number"] >= count.total() > 0}
    # A date may be written only on the first row of its day.
    dated = [column for column, count in enumerate(counts) if 2 * count["date"] >= count.total() > 0]
    if dated:
        return max(dated, key=lambda column: counts[column]["date"]), "date", numeric
    return min(numeric, default=0), "number", numeric


def _header(above: list[list[str]], key: int, numeric: set[int]) -> tuple[list[str], int]:
    """The name of each column, and how many rows the names take."""
    if not above:
        return [], 0
    # Notes may stand between the header and the data, and a header may itself be written as a comment.
    width = max(numeric, default=0)
    last = next(
        (n for n in reversed(range(len(above))) if len(above[n]) > width and not _is_comment(above[n])), -1
    )
    last %= len(above)
    headers, taken = [cell.strip().lstrip("# ") for cell in above[last]], len(above) - last
    if len(headers) <= width and not any(headers[1:]) and (width > 2 or is_only_a_unit(headers[0])):
        return [], 0
    for row in reversed(above[max(last - 2, 0) : last]):
        named = [(headers + [""] * width)[column] for column in sorted(numeric - {key})]
        only_units = all(map(is_only_a_unit, named))
        incomplete = only_units or not any(headers[key : key + 1]) or len(set(named)) < len(named)
        if not incomplete or _is_comment(row) or not any(row[c].strip() for c in numeric if c < len(row)):
            break
        headers = [
            f"{upper.strip()} {lower}".strip() for upper, lower in zip_longest(row, headers, fillvalue="")
        ]
        taken += 1
    return headers, taken


def _renames_columns(row: list[str], headers: list[str], key: int) -> bool:
    """Whether a row repeats the header of the time column, as the header of a joined file does."""
    return key < min(len(row), len(headers)) and len(row) > 1 and fold(row[key]) == fold(headers[key])


def _is_summary(row: list[str]) -> bool:
    label = fold(next(cell for cell in row if cell.strip()))
    return bool(set(label.split()) & _SUMMARIES)
