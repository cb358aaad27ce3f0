"""The main tables of a result."""

import pandas as pd
import xarray as xr

from diflexo.results.parts import period_part, zone_part, zone_parts

TABLE_NAMES = (
    *("totals", "technologies", "costs", "revenues", "prices", "operation"),
    *("zones", "links", "weather_years"),
)
# A flow this near its limit, as a share of it, fills the link.
_FULL = 1 - 1e-4
_TECHNOLOGY_COLUMNS = [
    *("kind", "existing_gw", "new_gw", "retired_gw", "capacity_gw", "capacity_gwh", "firm_capacity_gw"),
    *("output_twh", "curtailment_twh", "fuel_twh", "emissions_mt", "overlap_mwh", "idle_overlap_mwh"),
]
_OPERATION = ("output_gw", "curtailment_gw", "charge_gw", "level_gwh", "shed_gw", "raised_gw", "lowered_gw")
# Each of these stands in another column already, or is an input.
_NOT_SHOWN = ("existing_gwh", "spill_twh", "net_output_gw", "inflow_gw", "week_end_level_gwh", "weight_hours")


def main_tables(data: xr.Dataset) -> dict[str, pd.DataFrame]:
    """Whatever else a block reports by technology, or by step, follows the usual columns."""
    totals = {str(name): float(data[name]) for name in _names(data, ())}
    labels = [name for name in ("technology_zone", "carrier") if name in data.coords]
    columns = list(dict.fromkeys([*_TECHNOLOGY_COLUMNS, *labels, *_names(data, ("technology",))]))
    prices: dict[str, xr.DataArray] = {}
    operation = {"step_hours": data.step_hours}
    for prefix, zone in zone_parts(data).items():
        prices |= {prefix + name: array for name, array in _hourly_prices(zone).items()}
        operation |= {prefix + name: array for name, array in _operation(zone).items()}
    for link in data.indexes.get("link", ()):
        operation[f"{link}_flow_gw"] = (data.flow_gw - data.reverse_flow_gw).sel(link=link)
    tables = {
        "totals": pd.Series(totals, name="value").rename_axis("quantity").to_frame(),
        "technologies": data[columns].to_dataframe()[columns].rename(columns={"technology_zone": "zone"}),
        "costs": data.cost_meur.to_pandas().add_suffix("_meur"),
        "revenues": data.revenue_meur.to_pandas().add_suffix("_meur"),
        "prices": _hourly_table(data, prices),
        "operation": _hourly_table(data, operation),
    }
    if "zone" in data.dims:
        tables["zones"] = zone_table(data)
    if "link" in data.dims:
        tables["links"] = link_table(data)
    if "period" in data.dims:
        tables["weather_years"] = weather_table(data)
    return tables


def zone_table(data: xr.Dataset) -> pd.DataFrame:
    """Each zone's yearly figures. Its cost is that of its own plants and consumers."""
    rows = {zone: _headlines(zone_part(data, zone)) for zone in data.indexes["zone"]}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("zone")


def link_table(data: xr.Dataset) -> pd.DataFrame:
    """Flows are measured where they leave. The rent is before the link's own costs."""
    names = data.indexes["link"]
    own, hours = data.sel(technology=names, party=names), data.weight_hours
    full = [
        (data[f"{way}flow_gw"] >= _FULL * data[f"{way}limit_gw"]) & (data[f"{way}flow_gw"] > 0)
        for way in ("", "reverse_")
    ]
    columns = {
        "from": data.link_from,
        "to": data.link_to,
        "capacity_gw": own.capacity_gw,
        "new_gw": own.new_gw,
        "forward_twh": data.flow_gw @ hours / 1000,
        "reverse_twh": data.reverse_flow_gw @ hours / 1000,
        "congested_hours": (full[0] | full[1]) @ hours,
        "congestion_rent_meur": own.revenue_meur.drop_sel(market="capacity", errors="ignore").sum("market"),
    }
    return pd.DataFrame({name: array.to_numpy() for name, array in columns.items()}, names)


def weather_table(data: xr.Dataset) -> pd.DataFrame:
    """Each weather year's system cost, and the home zone's other figures."""
    rows = {}
    for period, probability in data.probability.to_series().items():
        year = period_part(data, period)
        home = _headlines(next(iter(zone_parts(year).values())))
        del home["cost_meur"]
        rows[period] = {"probability": probability, "system_cost_meur": float(year.system_cost_meur), **home}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("weather_year")


def _headlines(zone: xr.Dataset) -> dict[str, float]:
    hours = zone.weight_hours.to_numpy()
    trade = (
        {"net_imports_twh": zone.net_imports_gw.to_numpy() @ hours / 1000} if "net_imports_gw" in zone else {}
    )
    yearly_prices = {name: zone[name] for name in _names(zone, ()) if "_price_" in name}
    figures = {
        "cost_meur": zone.system_cost_meur,
        "demand_twh": zone.demand_gw.to_numpy() @ hours / 1000,
        **trade,
        "mean_price_eur_per_mwh": zone.energy_price_eur_per_mwh.to_numpy() @ hours / hours.sum(),
        "lost_load_twh": zone.lost_load_twh,
        "emissions_mt": zone.emissions_mt.sum(),
        "renewable_share": zone.renewable_share,
        **yearly_prices,
    }
    return {name: float(figure) for name, figure in figures.items()}


def _names(data: xr.Dataset, dimensions: tuple[str, ...]) -> list[str]:
    found = [str(name) for name, array in data.data_vars.items() if array.dims == dimensions]
    return [name for name in found if name not in _NOT_SHOWN]


def _hourly_prices(zone: xr.Dataset) -> dict[str, xr.DataArray]:
    prices = {name: zone[name] for name in _names(zone, ("time",)) if "_price_" in name}
    for product in zone["product"].to_numpy():
        prices[f"{product}_price_eur_per_mwh"] = zone.reserve_price_eur_per_mwh.sel(product=product)
    return prices


def _operation(zone: xr.Dataset) -> dict[str, xr.DataArray]:
    columns = {name: zone[name] for name in _names(zone, ("time",)) if "_price_" not in name}
    del columns["step_hours"]
    quantities = dict.fromkeys([*_OPERATION, *_names(zone, ("technology", "time"))])
    for row, name in enumerate(zone.indexes["technology"]):
        arrays = {f"{name}_{quantity}": zone[quantity].variable[row] for quantity in quantities}
        columns |= {column: xr.DataArray(array) for column, array in arrays.items() if array.any()}
    return columns


def _hourly_table(data: xr.Dataset, columns: dict[str, xr.DataArray]) -> pd.DataFrame:
    years = {"weather_year": data.time_period} if "period" in data.dims else {}
    values = {name: array.to_numpy() for name, array in (years | columns).items()}
    return pd.DataFrame(values, data.indexes["time"].tz_localize("UTC"))
