"""The hours of a run, packed for the page's script, which draws them with plotly.js."""

import json
import zlib
from base64 import b64encode
from collections.abc import Iterator, Mapping
from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from diflexo.analysis.valuation import Valuation
from diflexo.report.colours import INK, MUTED, SERIES, Look, technology_looks
from diflexo.report.figures.operation import EXTRAS, stacked_flows, stores_of
from diflexo.report.wording import decimals_for, term
from diflexo.results.result import Result, described
from diflexo.results.units import negligible_gw

# With the library's 4.8 MB and the figures, a page then stays under 10 MB.
MOST_BYTES = 3_500_000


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
    scripts: list[str]
    left_out: list[str]


def hours_of(result: object) -> Hours | None:
    """Only runs and valuations hold hours. The first view is always kept, and the others while they fit."""
    if not isinstance(result, Result | Valuation):
        return None
    first = result.with_result if isinstance(result, Valuation) else result
    if described(first, "scenario")["time"].get("representative_weeks"):
        return None  # The script draws steps that follow each other.
    views, left_out, size = [], [], 0
    for title, run, panels in _views(result):
        if size <= MOST_BYTES:
            view = _packed(title, run, list(panels))
            size += len(view["values"])
        if size <= MOST_BYTES or not views:
            views.append(view)
        else:
            left_out.append(title)
    scripts = [files("plotly") / "package_data/plotly.min.js", files(__package__) / "templates/hours.js"]
    text = json.dumps(views, separators=(",", ":")).replace("<", "\\u003c")
    return Hours(text, [script.read_text(encoding="utf-8") for script in scripts], left_out)


def _views(result: Result | Valuation) -> Iterator[tuple[str, Result, Iterator[Panel]]]:
    if isinstance(result, Result):
        yield "The run", result, _panels(result.data, {})
        return
    runs = {"With": result.with_result, "Without": result.without_result}
    for case, other in (("With", "Without"), ("Without", "With")):
        yield case, runs[case], _panels(runs[case].data, {f"Price {other.lower()}": runs[other].data})


def _panels(data: xr.Dataset, others: Mapping[str, xr.Dataset]) -> Iterator[Panel]:
    looks = technology_looks(data) | EXTRAS
    flows = stacked_flows(data)
    stack = [
        Trace(looks[name], gw, True) for name, gw in flows.items() if gw.abs().max() > negligible_gw(data)
    ]
    yield Panel("Power", "GW", [*stack, Trace(Look("Demand", INK), data.demand_gw)])
    prices = [Trace(Look(name, MUTED), other.energy_price_eur_per_mwh) for name, other in others.items()]
    yield Panel(
        "Energy price", "€/MWh", [Trace(Look("Price", SERIES[0]), data.energy_price_eur_per_mwh), *prices]
    )
    if len(stores := stores_of(data)):
        levels = [Trace(looks[name], data.level_gwh.sel(technology=name), True) for name in stores]
        yield Panel("Stored at the end of the step", "GWh", levels)
    reserves = [
        Trace(Look(term(product), colour), data.reserve_price_eur_per_mwh.sel(product=product))
        for product, colour in zip(data["product"].to_numpy(), SERIES, strict=False)
        if data.reserve_need_gw.sel(product=product).any()
    ]
    if reserves:
        yield Panel("Reserve prices", "€/MW/h", reserves)


def _packed(title: str, run: Result, panels: list[Panel]) -> dict[str, Any]:
    """Whole numbers of the last decimal shown, as changes from step to step, which compress well."""
    data, rows, described_panels = run.data, [], []
    for panel in panels:
        values = np.array([np.asarray(trace.values, float) for trace in panel.traces])
        largest = np.abs(values).max()
        decimals = 2 if "€" in panel.unit else min(decimals_for([largest], 5), 6)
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
        "timezone": described(run, "series")["timezone"],
        "startMs": int(data.indexes["time"][0].timestamp() * 1000),
        "stepMs": round(3.6e6 * float(data.step_hours[0])),
        "lengthMs": round(3.6e6 * float(data.step_hours.sum())),
        "steps": data.sizes["time"],
        "panels": described_panels,
        "values": b64encode(zlib.compress(planes.tobytes())).decode(),
    }
