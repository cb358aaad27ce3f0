"""Tables laid out by day, as power exchanges publish them. Each becomes a table with a row for each step."""

import re
from dataclasses import replace

from diflexo.files.names import fold
from diflexo.files.numbers import is_missing, is_number
from diflexo.files.sheets import Sheet
from diflexo.series.table import Table
from diflexo.series.time.columns import time_headers
from diflexo.series.time.stamps import is_stamp, is_time_of_day

_HOUR = re.compile(
    r"(?:(?:hour|heure|stunde|hora|he|h)[ _]?)?"
    r"(\d\d?(?: ?[ab])?|\d\d?[:h]\d\d(?::00)?(?: ?- ?\d\d?[:h]\d\d)?|\d\d? ?- ?\d\d?)h?",
    re.IGNORECASE,
)
_PERIOD = re.compile(r"H?(\d{1,3})(?:Q([1-4]))?")
_NUMBERED_DATE = re.compile(r"(?:19|20)\d\d;[01]?\d;[0-3]?\d;\d{1,3};")
_AFTER_MIDNIGHT = re.compile(r"[ T](?!0?0:00)\d\d?[:h]")


def unfold_days(table: Table) -> Table:
    """The table with a row for each hour. Any other table is returned as it is."""
    hours = {header: parts[1] for header in table.columns if (parts := _HOUR.fullmatch(header))}
    if len(hours) < 24 or table.time is not None:
        return table
    timing = [header for header in time_headers(table) if header not in hours]
    # Columns numbered like hours may be the sites of an hourly table.
    if len(timing) != 1 or any(_AFTER_MIDNIGHT.search(cell) for cell in table.sample(timing[0])):
        return table
    days, texts = table.texts(timing[0]), {header: table.texts(header) for header in hours}
    # The cell of an hour that a day does not have is blank. A true gap shows on the time axis.
    cells = [
        (row, header) for row in range(len(days)) for header in hours if not is_missing(texts[header][row])
    ]
    labels = [
        h
        for h in table.columns
        if h not in (*hours, *timing) and table.sample(h) and not table.holds_numbers(h)
    ]
    columns = {
        **{header: [table.columns[header][row] for row, _ in cells] for header in labels},
        timing[0]: [days[row] for row, _ in cells],
        "hour": [hours[header] for _, header in cells],
        "value": [texts[header][row] for row, header in cells],
    }
    return replace(table, columns=dict(columns), lines=[table.lines[row] for row, _ in cells])


def date_each_row(sheet: Sheet) -> Sheet:
    """Where a date stands alone above the hours of its day, the sheet with that date on each row."""

    def is_hour(row: list[str]) -> bool:
        return ":" in row[0] and is_time_of_day(row[0])

    def lone_date(row: list[str]) -> bool:
        return ":" not in row[0] and is_stamp(row[0]) and not any(map(str.strip, row[1:]))

    top = sheet.rows[:50]
    first = next((index for index, row in enumerate(top) if is_hour(row)), 0)
    if not any(map(lone_date, top[:first])) or any(map(is_stamp, top[first])):
        return sheet
    rows, lines, day, titled = [], [], "", False
    for index, row in enumerate(sheet.rows):
        if lone_date(row):
            day = row[0]
        elif index < first:
            is_header = any(map(str.strip, row[1:]))
            rows.append(["" if titled else "Date", *row] if is_header else row)
            lines.append(sheet.lines[index])
            titled |= is_header
        elif row not in top[:first]:
            rows.append([day, *row] if is_hour(row) or row[0][:1].isdigit() else ["", *row])
            lines.append(sheet.lines[index])
    return replace(sheet, rows=rows, lines=lines)


def turn_one_day(sheet: Sheet) -> Sheet:
    """Where the periods of one day run across, under its date and above a row for each series."""

    def counts_periods(row: list[str]) -> bool:
        found = [_PERIOD.fullmatch(cell.strip()) for cell in row[1:] if cell.strip()]
        numbers = [4 * int(each[1]) - 4 + int(each[2]) if each[2] else int(each[1]) for each in found if each]
        return (
            len(found) >= 23 and numbers == list(range(1, len(found) + 1)) and all(map(str.strip, row[1:24]))
        )

    top = next((index for index, row in enumerate(sheet.rows[:10]) if counts_periods(row)), 0)
    dates = {cell for row in sheet.rows[:top] for cell in row if is_stamp(cell)}
    series = [row for row in sheet.rows[top + 1 :] if row[0].strip() and row[1:]]
    if len(dates) != 1 or not series or any(is_stamp(row[0]) or is_number(row[0]) for row in series):
        return sheet
    day, periods = dates.pop(), range(1, len(list(filter(str.strip, sheet.rows[top][1:]))) + 1)
    title = [[" ".join(cell for cell in row if cell != day)] for row in sheet.rows[:top]]
    header = ["Date", "Period", *(row[0] for row in series)]
    rows = [[day, str(n), *("".join(row[n : n + 1]) for row in series)] for n in periods]
    lines = sheet.lines[: top + 1] + [sheet.lines[top + 1]] * len(rows)
    return replace(sheet, rows=[*title, header, *rows], lines=lines)


def name_numbered_dates(sheet: Sheet) -> Sheet:
    """A header for rows that have none, and open with a year, a month, a day and a period, as OMIE's do."""
    first = int(not any(map(str.strip, sheet.rows[0][1:])))
    body = sheet.rows[first : first + 20]
    if len(body) < 20 or not all(_NUMBERED_DATE.match(";".join(row)) for row in body):
        return sheet
    header = ["Year", "Month", "Day", "Period"] + [""] * (len(body[0]) - 4)
    if fold(sheet.rows[0][0]).startswith("marginalpdbc"):
        header[4:6] = ["Price Portugal (EUR/MWh)", "Price Spain (EUR/MWh)"]
    rows = [*sheet.rows[:first], header, *sheet.rows[first:]]
    return replace(sheet, rows=rows, lines=[*sheet.lines[: first + 1], *sheet.lines[first:]])
