"""Tables laid out by day, as power exchanges publish them: a row for each day, or a block under each date."""

import re
from dataclasses import replace

from diflexo.files.numbers import is_missing
from diflexo.files.sheets import Sheet
from diflexo.series.table import Table
from diflexo.series.time.columns import time_headers
from diflexo.series.time.stamps import is_stamp, is_time_of_day

_HOUR = re.compile(
    r"(?:(?:hour|heure|stunde|hora|he|h)[ _]?)?"
    r"(\d\d?(?: ?[ab])?|\d\d?[:h]\d\d(?::00)?(?: ?- ?\d\d?[:h]\d\d)?|\d\d? ?- ?\d\d?)h?",
    re.IGNORECASE,
)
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
    columns = {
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
