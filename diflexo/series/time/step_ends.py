"""Whether a stamp marks the start of its step or the end."""

import re
from dataclasses import replace

import numpy as np

from diflexo.errors import InputError
from diflexo.files.names import fold, quote
from diflexo.series.reading import Reading
from diflexo.series.table import Table
from diflexo.series.time.axis import row_lengths
from diflexo.series.time.hours import edge_named
from diflexo.series.time.stamps import DAY, HOUR, Stamps

_TITLE_SAYS_END = re.compile(
    r"\b(?:(?:hour|period|interval) ending|end of (?:the |each )?(?:hour|period|interval|step)"
    r"|fin (?:de|du|d) (?:l |la )?(?:heure|periode|pas|intervalle))\b"
)


def closing_midnights(stamps: Stamps) -> Stamps:
    """A 00:00 that follows the last hour of its own date is 24:00, which spreadsheets cannot show."""
    if len(stamps.midnight) < 3 or stamps.are_starts:
        return stamps
    order = slice(None, None, -1 if np.median(np.diff(stamps.wall)) < 0 else 1)
    # Meters that stamp the last minute of each step write 00:59 for 01:00.
    time_of_day = stamps.time_of_day + (60 if (stamps.wall % 300 == 240).all() else 0)
    day, time = stamps.midnight[order], time_of_day[order]
    closes_its_day = np.append(day[2:] != day[1:-1], True)
    time[1:][(time[1:] == 0) & (day[1:] == day[:-1]) & (time[:-1] >= DAY - HOUR) & closes_its_day] = DAY
    return replace(stamps, time_of_day=time_of_day)


def mark_ends(stamps: Stamps, table: Table, headers: list[str], reading: Reading) -> bool:
    """Whether the stamps mark the ends of their steps. If only their range hints at it, the user is asked."""
    if stamps.are_starts:
        return False
    times = np.unique(stamps.wall)
    edge = reading.stamps or table.stamps or (edge_named(headers[-1]) if headers else None)
    if not edge and stamps.time_of_day.min() > 0 and stamps.time_of_day.max() >= DAY:
        edge = "end"
    if not edge and _TITLE_SAYS_END.search(fold(table.title)):
        edge = "end"
    if edge == "end":
        if not reading.stamps and headers[1:] and times[0] % DAY == 0 and times[-1] % DAY >= DAY - HOUR:
            raise InputError(
                f"{table.name}: 00:00 in {quote(headers[-1])} may open its date or close it. Write 24:00 "
                f"where it closes the date. If it opens it, say so: {reading.option('stamps', 'end')}."
            )
        reading.tell(f"{table.name}: each stamp is taken as the end of its step.")
        return True
    if edge or table.time is not None or len(times) < 12:
        return False
    first_step, last_step = times[1] - times[0], times[-1] - times[-2]
    unit = DAY if first_step >= HOUR else HOUR
    opens_late = times[0] % unit == first_step <= HOUR
    if opens_late and times[-1] % unit == 0 and last_step <= HOUR:
        whole = "days" if times[-1] % DAY == 0 else "hours"
        cause = f"{table.name}: the stamps cover whole {whole} only if each marks the end of its step"
        raise reading.ask(cause, "stamps", ["end", "start"])
    if times[0] % DAY == first_step <= HOUR and np.isnan(stamps.offset).any():
        reading.warn(
            f"{table.name}: the first stamp is one step after midnight, and is taken as the start "
            f"of its step. If stamps mark the ends, use {reading.option('stamps', 'end')}."
        )
    return False


def lengths_before(wall: np.ndarray, table: Table) -> np.ndarray:
    """How long the step that ends at each stamp lasts."""
    times, first_rows, of_row = np.unique(-wall, return_index=True, return_inverse=True)
    shortest = np.diff(times).min(initial=HOUR)
    return row_lengths(times, shortest, lambda row: table.place(first_rows[row]))[of_row]
