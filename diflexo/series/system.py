"""The series that drive the model: demand, capacity factors and inflows."""

from dataclasses import dataclass

import pandas as pd

from diflexo.errors import InputError, suggest
from diflexo.files.names import quote
from diflexo.scenario.series import SeriesOptions
from diflexo.series import factors, plausibility
from diflexo.series.columns.choice import require_kind
from diflexo.series.columns.roles import POWER_ROLES, Roles, is_factor
from diflexo.series.contents import Column, Contents
from diflexo.series.formats.frames import InMemory
from diflexo.series.reading import Reading
from diflexo.series.sources import IN_MEMORY, open_source
from diflexo.series.synthetic.year import synthetic_year
from diflexo.series.time import axis

# Below this, a demand with no unit could as well be in GW.
_LEAST_PEAK_MW = 500

WITH_EXPORTS = "demand includes them"
"""What the notes say of net exports that were added to consumption."""


@dataclass(frozen=True)
class SystemSeries:
    """Demand, capacity factors and inflows on one regular, gap-free UTC axis."""

    table: pd.DataFrame
    """`demand_mw`, a `NAME_cf` for each profile, and perhaps `inflow_mw`."""
    source: str
    synthetic: bool
    timezone: str
    notes: tuple[str, ...]
    """What was read, assumed and filled."""

    @property
    def caveats(self) -> tuple[str, ...]:
        return axis.series_caveats(self.synthetic, self.notes)

    @property
    def gaps_filled(self) -> bool:
        return any(axis.FILLED in note for note in self.notes)


def load_system_series(options: SeriesOptions, data: InMemory | None = None) -> SystemSeries:
    """The series that `options` describes. `data`, if given, replaces its source."""
    if data is None and options.source == "synthetic":
        year = synthetic_year(options.seed).rename(columns={"consumption_mw": "demand_mw"})
        year["demand_mw"] += year.pop("net_exports_mw") * options.add_net_exports
        note = f"A synthetic French year (seed {options.seed}): generated, not measured."
        return SystemSeries(year, "synthetic", True, options.timezone, (note,))
    return system_in(open_source(options.source if data is None else data, reading_for(options)), options)


def reading_for(options: SeriesOptions) -> Reading:
    return Reading(
        timezone=options.file_timezone,
        local_timezone=options.timezone,
        time_column=options.columns.get("time"),
        date_order=options.date_order,
        decimal=options.decimal,
        sheet=options.sheet,
        first_hour=options.first_hour,
        fill_gaps_hours=options.fill_gaps_hours,
        stamps=options.stamps,
        currency_rate=options.currency_rate,
        in_scenario=True,
    )


def system_in(contents: Contents, options: SeriesOptions) -> SystemSeries:
    roles, reading = Roles(contents, options), contents.reading
    for key in ("units", "installed_mw"):
        for name in getattr(options, key).keys() - roles.terms.keys():
            raise InputError(
                f"series.{key}.{name}: {contents.name} has no such series. {suggest(name, roles.terms)}"
            )
    columns = {
        (role, header): _read(role, header, contents, options)
        for role in roles.terms
        for header in roles.terms[role]
    }
    contents.tell_blank_ends(column for column, _ in columns.values())
    aligned = axis.align({key: column.values for key, (column, _) in columns.items()}, contents.name)
    table, shares = pd.DataFrame(0.0, next(iter(aligned.values())).index, list(roles.terms)), set()
    read: dict[str, list[str]] = {role: [] for role in roles.terms}
    for (role, header), (column, is_share) in columns.items():
        values = axis.close_gaps(aligned[role, header], column.subject, reading)
        sign = roles.terms[role][header]
        unit, use = "" if is_share else "MW", " as net imports" if sign < 0 else ""
        read[role].append(
            f"{quote(header)}{column.written_in(unit)}{use}, {axis.describe_mean(values, unit)}"
        )
        if is_share:
            hint = f"If these are percentages, say so: {reading.option(f'units.{role}', 'percent')}."
            values = factors.within_bounds(values, column.subject, hint, contents)
            shares.add(role)
        elif role in ("demand", "inflow"):
            plausibility.check_not_negative(values, column.subject)
        if role == "demand":
            plausibility.check_demand(values, column.subject, role in options.units, reading)
        if role == "solar" and contents.name != IN_MEMORY:
            plausibility.check_solar_noon(column, options.timezone, reading)
        table[role] += sign * values

    series = pd.DataFrame({"demand_mw": table["demand"] + table.get("net_exports", 0)})
    if "net_exports" in table:
        plausibility.check_not_negative(series["demand_mw"], f"{contents.name}, demand with net exports")
        read["net_exports"].append(WITH_EXPORTS)
    for role in table:
        if role in shares and role in options.installed_mw:
            raise InputError(
                f"series.installed_mw.{role}: {contents.name} gives capacity factors, which need none."
            )
        if role in shares:
            series[f"{role}_cf"] = table[role]
        elif role not in POWER_ROLES:
            series[f"{role}_cf"], capacity = factors.from_output(role, table, roles, contents, options)
            read[role].append(f"factor {series[f'{role}_cf'].mean():.3f} of {capacity}")
    if "inflow" in table:
        series["inflow_mw"] = table["inflow"]
    clocks = " and ".join(dict.fromkeys(column.clock for column, _ in columns.values()))
    reading.tell(f"Read {contents.name}, stamped in {clocks}: {axis.describe_period(values)}.")
    for role, facts in read.items():
        reading.tell(f"  {role.replace('_', ' ')}: {'; '.join(facts)}.")
    return SystemSeries(series, contents.name, contents.synthetic, options.timezone, tuple(reading.notes))


def _read(role: str, header: str, contents: Contents, options: SeriesOptions) -> tuple[Column, bool]:
    """A column, and whether it holds capacity factors rather than power."""
    reading, power = contents.reading, ("power", "energy")
    kinds = power if role in POWER_ROLES else ("share",) if is_factor(header) else (*power, "share")
    column = contents.read(header, kinds, options.units.get(role), f"units.{role}")
    option = f"Name another column, as in {reading.option(f'columns.{role}', 'NAME')}."
    require_kind(column, power if role in POWER_ROLES else (*power, "share"), role.replace("_", " "), option)
    if column.unit:
        return column, column.unit.kind == "share"
    if kinds == ("share",):
        return column, True
    peak, in_mw = column.values.max(), reading.option(f"units.{role}", "MW")
    if "share" in kinds and peak <= 1 and role not in options.installed_mw:
        reading.warn(f"{column.subject} states no unit and stays below 1, so it is read as capacity factors.")
        return column, True
    if peak < _LEAST_PEAK_MW and (
        role == "demand" or ("share" in kinds and role not in options.installed_mw)
    ):
        units = ["MW", "GW"] if role == "demand" else ["MW", "GW", "percent"]
        raise reading.ask(f"{column.subject} states no unit, and peaks at {peak:g}", f"units.{role}", units)
    reading.warn(f"{column.subject} states no unit and is read as MW. {in_mw} confirms it.")
    return column, False
