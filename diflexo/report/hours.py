"""The hours of a run, packed for the page's script, which draws them with plotly.js."""

import json
import zlib
from base64 import b64encode
from collections.abc import Iterator, Mapping
from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from diflexo.analysis.valuation import Valuation
from diflexo.report.colours import BLUE, INK, MUTED, Look, series_looks, technology_looks
from diflexo.report.figures.operation import EXTRAS, stacked_flows
from diflexo.report.names import Names, zone_name
from diflexo.report.roles import carriers_of
from diflexo.report.scope import dearest_year, runs_of
from diflexo.report.wording import capitalised, decimals_for, term
from diflexo.results.result import Result, json_attribute
from diflexo.results.units import negligible_gw

# With its tables, a page then stays under 10 MB.
MOST_BYTES = 9_500_000
_CASES = ("with", "without")


class Trace(NamedTuple):
    look: Look
    values: Any
    is_stacked: bool = False


class Panel(NamedTuple):
    title: str
    unit: str
    traces: list[Trace]


class Hours(NamedTuple):
    views: str
    """JSON that is safe within a script element."""
    library: str
    script: str
    left_out: list[str]


def hours_of(result: object, figure_bytes: int = 0) -> Hours | None:
    """Only runs and valuations hold hours. The first view is always kept, and the others while they fit."""
    if not isinstance(result, Result | Valuation):
        return None
    first = result.with_result if isinstance(result, Valuation) else result
    if json_attribute(first, "scenario")["time"].get("representative_weeks"):
        return None  # The script draws steps that follow each other.
    library = (files("plotly") / "package_data/plotly.min.js").read_text(encoding="utf-8")
    script = (files(__package__) / "templates/hours.js").read_text(encoding="utf-8")
    views: list[dict[str, Any]] = []
    left_out, size = [], figure_bytes + len(library)
    for title, choice in _choices(result).items():
        if size <= MOST_BYTES or not views:
            view = _view(result, title, *choice)
            size += len(view["values"])
        if size <= MOST_BYTES or not views:
            views.append(view)
        else:
            left_out.append(title)
    text = json.dumps(views, separators=(",", ":")).replace("<", "\\u003c")
    return Hours(text, library, script, left_out)


def _choices(result: Result | Valuation) -> dict[str, tuple[int, str, str | None]]:
    """By title, the run, zone and weather year of each view, with the most wanted first."""
    first, *_ = runs = runs_of(result)
    zones = [zone for zone in first.zones if not first.scenario.in_zone(zone).is_only_a_price]
    years: list[Any] = sorted(first.periods, key=lambda year: year != dearest_year(first)) or [None]

    def title(case: int, zone: str, year: str | None) -> str:
        words = [zone_name(zone) if len(first.zones) > 1 else "", f"weather year {year}" if year else ""]
        return capitalised(", ".join(filter(None, [*words, _CASES[case] if runs[1:] else ""]))) or "The run"

    def distance(choice: tuple[int, str, str | None]) -> int:
        return choice[0] + (choice[1] != zones[0]) + (choice[2] != years[0])

    choices = [(case, zone, year) for year in years for zone in zones for case in range(len(runs))]
    return {title(*choice): choice for choice in sorted(choices, key=distance)}


def _view(result: Result | Valuation, title: str, case: int, zone: str, year: str | None) -> dict[str, Any]:
    runs = [run.in_period(year) if year else run for run in runs_of(result)]
    run, part = runs[case], runs[case].in_zone(zone)
    prices = {"Price": part.data.energy_price_eur_per_mwh}
    if runs[1:]:
        price = runs[1 - case].data.energy_price_eur_per_mwh
        prices[f"Price {_CASES[1 - case]}"] = price.sel(zone=zone) if "zone" in price.dims else price
    panels = [*_operation(part, prices, negligible_gw(run.data)), *_trade(run, zone), *_other_markets(part)]
    return _packed(title, run, [panel for panel in panels if panel.traces])


def _operation(zone: Result, prices: Mapping[str, xr.DataArray], floor_gw: float) -> Iterator[Panel]:
    data, looks = zone.data, technology_looks(zone.data) | EXTRAS

    def by_technology(variable: str, *kinds: str) -> list[Trace]:
        table = data[variable][data.kind.isin(kinds)].T.to_pandas() if variable in data else pd.DataFrame()
        return [Trace(looks[name], values, True) for name, values in table.items() if values.max() > floor_gw]

    stack = [
        Trace(looks[name], gw, True) for name, gw in stacked_flows(data).items() if gw.abs().max() > floor_gw
    ]
    yield Panel("Power", "GW", [*stack, Trace(Look("Demand", INK), data.demand_gw)])
    colours = zip(prices.items(), (BLUE, MUTED), strict=False)
    yield Panel(
        "Energy price", "€/MWh", [Trace(Look(name, colour), price) for (name, price), colour in colours]
    )
    yield Panel("Stored at the end of the step", "GWh", by_technology("level_gwh", "storage"))
    yield Panel(
        "In lakes and other stores", "GWh", by_technology("level_gwh", "lake", "carrier_storage", "other")
    )
    yield Panel(
        "Online, of the plants that start and stop",
        "GW",
        by_technology("online_gw", "generator", "converter"),
    )


def _trade(run: Result, zone: str) -> Iterator[Panel]:
    """Each link of a zone, and the price at its other end."""
    data = run.data
    if "link" not in data.dims:
        return
    names, looks, carriers = Names(data), series_looks(run.zones), carriers_of(data)
    flows: dict[str, list[Trace]] = {}
    neighbours = {}
    for link, start, end in zip(
        data.indexes["link"], data.link_from.values, data.link_to.values, strict=True
    ):
        if zone in (start, end):
            other, sign = (start, 1) if end == zone else (end, -1)
            gw = sign * (data.flow_gw.sel(link=link) - data.reverse_flow_gw.sel(link=link))
            flows.setdefault(carriers[link], []).append(
                Trace(looks[other]._replace(label=names(link)), gw, True)
            )
            neighbours[other] = looks[other]._replace(label=zone_name(other))
    for carrier, traces in flows.items():
        yield Panel(f"{term(carrier)} sent to this zone, or from it if negative", "GW", traces)
    prices = [
        Trace(look, data.energy_price_eur_per_mwh.sel(zone=other)) for other, look in neighbours.items()
    ]
    yield Panel("Prices of its neighbours", "€/MWh", prices)


def _other_markets(zone: Result) -> Iterator[Panel]:
    data = zone.data
    reserves = [
        Trace(look._replace(label=term(product)), data.reserve_price_eur_per_mwh.sel(product=product))
        for product, look in series_looks(data["product"].to_numpy()).items()
        if data.reserve_need_gw.sel(product=product).any()
    ]
    yield Panel("Reserve prices", "€/MW/h", reserves)
    carriers = [
        Trace(look._replace(label=term(name)), data[f"{name}_price_eur_per_mwh"])
        for name, look in series_looks(zone.scenario.carriers).items()
    ]
    yield Panel("Prices of other carriers", "€/MWh", carriers)


def _packed(title: str, run: Result, panels: list[Panel]) -> dict[str, Any]:
    """Whole numbers of the last decimal shown, as changes from step to step, which compress well."""
    data, rows, described_panels = run.data, [], []
    for panel in panels:
        values = np.array([np.asarray(trace.values, float) for trace in panel.traces])
        largest = np.abs(values).max()
        decimals = (
            2 if "€" in panel.unit else min(decimals_for([largest], 5), max(decimals_for([largest]), 3))
        )
        decimals = min(decimals, 8 - int(np.log10(largest + 1)))  # So that each fits in 32 bits.
        rows.append(np.diff(np.rint(values * 10.0**decimals).astype("<i4"), prepend=np.int32(0)))
        traces = [{**trace.look._asdict(), "isStacked": trace.is_stacked} for trace in panel.traces]
        described_panels.append(
            {"title": panel.title, "unit": panel.unit, "decimals": decimals, "traces": traces}
        )
    changes = np.concatenate(rows)
    # Small changes of either sign become small positive numbers, and bytes of equal rank go together.
    planes = ((changes << 1) ^ (changes >> 31)).astype("<i4").view(np.uint8).reshape(-1, 4).T
    return {
        "title": title,
        "timezone": json_attribute(run, "series")["timezone"],
        "startMs": int(data.indexes["time"][0].timestamp() * 1000),
        "stepMs": round(3.6e6 * float(data.step_hours[0])),
        "lengthMs": round(3.6e6 * float(data.step_hours.sum())),
        "steps": data.sizes["time"],
        "panels": described_panels,
        "values": b64encode(zlib.compress(planes.tobytes())).decode(),
    }
