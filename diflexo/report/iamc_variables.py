"""The regions and variables of one result in the IAMC format."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd
import xarray as xr

from diflexo.report.names import zone_name
from diflexo.report.roles import carriers_of, net_electricity_twh, roles_of, technology_keys
from diflexo.report.wording import ABBREVIATIONS, term
from diflexo.results.parts import zone_parts
from diflexo.results.tables import link_table, zone_table

_TOTALS = {
    "system_cost_meur": ("System Cost|Electricity", "million EUR/yr"),
    "value_meur": ("System Value|Electricity", "million EUR/yr"),
    "total_emissions_mt": ("Emissions|CO2|Energy|Supply|Electricity", "Mt CO2/yr"),
}
_OF_A_ZONE = {
    "demand_twh": ("Demand|Electricity", "TWh/yr"),
    "mean_price_eur_per_mwh": ("Price|Secondary Energy|Electricity", "EUR/MWh"),
    "net_imports_twh": ("Net Imports|Electricity", "TWh/yr"),
}
_CAPACITIES = {"capacity_gw": "Capacity", "new_gw": "New Capacity", "retired_gw": "Retired Capacity"}
# Each role stands apart, so that the totals of generation count nothing twice, and no use of electricity.
_GROUPS = {
    "generation": "Electricity",
    "storage": "Electricity Storage",
    "dsm": "Demand Response",
    "load": "Electricity Use",
    "conversion": "{}",
    "carrier_storage": "{} Storage",
    "link": "{} Transmission",
    "other": "Other",
}
# Scripts filter on these, so they follow a technology's key and never its label.
_SHORT_NAMES = {
    **{
        name: ABBREVIATIONS[name]
        for name in ("ccgt", "ocgt", "ocot", "pv", "dsm", "dcaes", "acaes", "vrfb", "nas")
    },
    **{name: name.capitalize() for name in ("nuclear", "coal", "bioenergy", "lakes", "wind", "flywheel")},
    "run_of_river": "Run-of-river",
    "phs": "Pumped hydro",
    "li_ion": "Li-ion",
    "lead_acid": "Lead-acid",
}


class Row(NamedTuple):
    region: str
    variable: str
    unit: str
    value: float


def with_totals(data: xr.Dataset) -> xr.Dataset:
    """A run's yearly figures, under the names that the studies of many solves give them."""
    hours = data.weight_hours
    data = data.assign(total_emissions_mt=data.emissions_mt.sum(), charge_twh=data.charge_gw @ hours / 1000)
    if "zone" in data.dims:
        data = data.assign({f"zone_{name}": ("zone", column) for name, column in zone_table(data).items()})
    else:
        data["demand_twh"] = data.demand_gw @ hours / 1000
        data["mean_price_eur_per_mwh"] = data.energy_price_eur_per_mwh @ hours / hours.sum()
    return data


def rows_of(data: xr.Dataset, system: str) -> Iterator[Row]:
    """`system` is the region of the whole. With several zones, each is a region too, and so is each link."""
    yield from (
        Row(system, *variable, float(data[name])) for name, variable in _TOTALS.items() if name in data
    )
    zones = list(data.indexes.get("zone", ()))
    regions = [zone_name(zone) for zone in zones] or [system]
    for position, region in enumerate(regions):
        for name, variable in _OF_A_ZONE.items():
            if (key := f"zone_{name}" if zones else name) in data:
                yield Row(region, *variable, float(data[key].to_numpy().ravel()[position]))
    if "technology" in data.dims:
        yield from _technology_rows(data, dict(zip(zones or [""], regions, strict=True)))
    if "time" in data.dims:
        yield from _rows_from_hours(data, regions)


def _technology_rows(data: xr.Dataset, regions: dict[str, str]) -> Iterator[Row]:
    keys, roles, carriers = technology_keys(data), roles_of(data), carriers_of(data)
    table = data[[name for name in data.data_vars if data[name].dims == ("technology",)]].to_pandas()
    table = table.assign(use_twh=-net_electricity_twh(data).to_series())
    rows, taken = [], set()
    for position, (label, numbers) in enumerate(table.iterrows(), 1):
        zone, _, name = label.rpartition(".") if label.rpartition(".")[0] in regions else ("", "", label)
        region, role, carrier = (
            regions.get(zone) or next(iter(regions.values())),
            roles[label],
            term(carriers[label]),
        )
        if role == "link":
            region = ">".join(regions[keys[label][end]] for end in ("from", "to"))
        name = _SHORT_NAMES.get(name, name).replace("|", "/")
        if (region, name) in taken:  # Two technologies may now read alike, as pv and PV do.
            name = f"{name} ({position})"
        taken.add((region, name))
        for variable, (key, unit) in _variables(role, carrier).items():
            if key in numbers:
                rows.append((region, variable, unit, name, round(numbers[key], 9) + 0.0))
        if role != "link":
            rows.append((region, "Curtailment|Electricity", "TWh/yr", "", numbers.get("curtailment_twh")))
        if role != "link" and len(regions) > 1:
            rows.append((region, *_TOTALS["total_emissions_mt"], "", numbers.get("emissions_mt")))
    found = pd.DataFrame(rows, columns=["region", "variable", "unit", "name", "value"]).astype(
        {"value": float}
    )
    for (region, variable, unit), members in found.groupby(["region", "variable", "unit"], sort=False):
        yield Row(region, variable, unit, members["value"].sum(skipna=False))
        for name, value in zip(members["name"], members["value"], strict=True):
            if name:
                yield Row(region, f"{variable}|{name}", unit, value)


def _variables(role: str, carrier: str) -> dict[str, tuple[str, str]]:
    """The variables that a technology counts in, each with the quantity that it gives and its unit."""
    if role == "market":
        return {
            f"Purchases|{carrier}": ("output_twh", "TWh/yr"),
            f"Sales|{carrier}": ("charge_twh", "TWh/yr"),
        }
    group = _GROUPS[role].format(carrier)
    variables = {f"{quantity}|{group}": (key, "GW") for key, quantity in _CAPACITIES.items()}
    if role in ("storage", "carrier_storage"):
        variables[f"Energy Capacity|{group}"] = "capacity_gwh", "GWh"
    if role == "load":
        variables["Electricity Use"] = "use_twh", "TWh/yr"
        if carrier != "Electricity":
            variables[f"Secondary Energy|{carrier}"] = "output_twh", "TWh/yr"
    elif role != "link":
        variables[f"Secondary Energy|{group}"] = "output_twh", "TWh/yr"
    return variables


def _rows_from_hours(data: xr.Dataset, regions: list[str]) -> Iterator[Row]:
    """What only a run holds: its other carriers' demand and price, and the flows on its links."""
    for region, zone in zip(regions, zone_parts(data).values(), strict=True):
        hours = zone.weight_hours
        for market in zone.indexes["market"]:
            if f"{market}_demand_gw" in zone:
                yield Row(
                    region,
                    f"Demand|{term(market)}",
                    "TWh/yr",
                    float(zone[f"{market}_demand_gw"] @ hours) / 1000,
                )
                price = float(zone[f"{market}_price_eur_per_mwh"] @ hours / hours.sum())
                yield Row(region, f"Price|Secondary Energy|{term(market)}", "EUR/MWh", price)
    if "link" in data.dims:
        table = link_table(data).assign(carrier=carriers_of(data))
        back = table.rename(columns={"from": "to", "to": "from"}).assign(forward_twh=table["reverse_twh"])
        sent = pd.concat([table, back]).groupby(["from", "to", "carrier"])["forward_twh"].sum()
        for (start, end, carrier), twh in sent.items():
            yield Row(f"{zone_name(start)}>{zone_name(end)}", f"Trade|{term(carrier)}", "TWh/yr", twh)
