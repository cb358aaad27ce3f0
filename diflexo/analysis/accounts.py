"""The accounts of a result. Every sum of money is read from the ledger's terms, valued at the optimum."""

import os
from collections.abc import Callable
from typing import cast

import pandas as pd
import xarray as xr

from diflexo.analysis.prices import hourly_prices, mean_price, price_of, yearly_prices
from diflexo.analysis.surplus import surplus
from diflexo.model.capacity import annuity
from diflexo.results.result import Result, load_result
from diflexo.results.tables import link_table
from diflexo.results.units import negligible_gw
from diflexo.scenario.assets import Asset
from diflexo.scenario.schema import Finance
from diflexo.scenario.section import ELECTRICITY, PRODUCTS
from diflexo.scenario.stores import Storage


def accounts(result: Result | str | os.PathLike[str]) -> dict[str, pd.DataFrame]:
    """The accounts of a result, or of the folder that holds one. Amounts are yearly.

    Returns the tables `parties` (costs, revenues and profit), `technologies`, `storage`, `prices`
    (hourly markets) and `policies` (yearly markets), and `links` if there are any. Rows of another zone than
    the home zone are labelled as in `DE.ccgt`. Over several weather years, amounts are means.
    """
    result = result if isinstance(result, Result) else load_result(result)
    tables = {
        "parties": _parties(result.data),
        "technologies": _in_every_zone(result, _technologies),
        "storage": _in_every_zone(result, _storage),
        "prices": _in_every_zone(result, lambda zone: hourly_prices(zone.data)),
        "policies": _in_every_zone(result, lambda zone: yearly_prices(zone.data)),
    }
    return tables | ({"links": link_table(result.data)} if "link" in result.data.dims else {})


def _in_every_zone(result: Result, table_of: Callable[[Result], pd.DataFrame]) -> pd.DataFrame:
    """Each zone's table, at its own prices, one below the other."""
    home, *others = (table_of(result.in_zone(zone)) for zone in result.zones)
    labelled = [
        table.add_prefix(f"{zone}.", axis=0) for zone, table in zip(result.zones[1:], others, strict=True)
    ]
    tables = [table for table in (home, *labelled) if len(table)]
    return pd.concat(tables).rename_axis(home.index.name) if tables else home


def annuities(tech: Asset, finance: Finance) -> tuple[float, float]:
    """The yearly cost of a new kW, and of a new kWh."""
    power = annuity(tech.annuity_eur_per_kw_year, tech.overnight_eur_per_kw, tech, finance)
    if not isinstance(tech, Storage):
        return power, 0
    return power, annuity(tech.annuity_eur_per_kwh_year, tech.overnight_eur_per_kwh, tech, finance)


def _parties(data: xr.Dataset) -> pd.DataFrame:
    costs, revenues, views = data.cost_meur.to_pandas(), data.revenue_meur.to_pandas(), surplus(data)
    columns = [
        costs.add_suffix("_cost_meur").assign(cost_meur=costs.sum(axis=1)),
        revenues.add_suffix("_revenue_meur").assign(revenue_meur=revenues.sum(axis=1)),
    ]
    return pd.concat(columns, axis=1).assign(
        profit_meur=views["complete_meur"], three_market_profit_meur=views["three_markets_meur"]
    )


def _technologies(result: Result) -> pd.DataFrame:
    data = result.data
    quantities = ["kind", "capacity_gw", "new_gw", "retired_gw", "output_twh", "curtailment_twh"]
    table = pd.DataFrame({name: data[name].to_series() for name in quantities})
    views, sunk_meur = surplus(data).loc[table.index], _sunk_annuity_meur(result)
    built = table["capacity_gw"] > negligible_gw(data)
    capacity_gw, output_twh = table["capacity_gw"].where(built), _positive(table["output_twh"]).where(built)
    # The price of electricity says nothing of an output of hydrogen.
    electric = data.carrier.to_series() == ELECTRICITY if "carrier" in data.coords else True
    capture = price_of(data.output_gw, data).to_series().where(built & electric)
    renewable = table["kind"] == "renewable"
    retirement_meur = data.cost_meur.sel(category="retirement").to_series()[table.index]
    gap_meur = (sunk_meur - retirement_meur - views["three_markets_meur"]).clip(0).where(renewable)
    available_twh = _positive(table["output_twh"] + table["curtailment_twh"]).where(renewable & built)
    firm_gw = data.firm_capacity_gw.to_series()
    return table.assign(
        curtailment_share=table["curtailment_twh"] / available_twh,
        capacity_factor=1000 * _throughput_twh(data) / capacity_gw / float(data.weight_hours.sum()),
        capture_price_eur_per_mwh=capture,
        value_factor=capture / (mean_price(data) or float("nan")),
        profit_meur=views["complete_meur"],
        sunk_annuity_meur=sunk_meur,
        economic_profit_meur=views["complete_meur"] - sunk_meur,
        support_eur_per_mwh=gap_meur / output_twh,
        support_meur=gap_meur * table["new_gw"] / capacity_gw,
        firm_capacity_gw=firm_gw,
        adequacy_share=firm_gw / (firm_gw.sum() or float("nan")),
        emissions_mt=data.emissions_mt.to_series(),
    )


def _throughput_twh(data: xr.Dataset) -> pd.Series:
    """The flow that capacity limits. For an electrolyser or a flexible load, that is what it draws."""
    drawn_twh = -(data.net_output_gw @ data.weight_hours) / 1000
    draws = data.kind.isin(["converter", "flexible_load"]) & (drawn_twh > 0)
    return drawn_twh.where(draws, data.output_twh).to_series()


def _sunk_annuity_meur(result: Result) -> pd.Series:
    """What the existing capacity that is still in service would cost each year, were it new."""
    data, scenario = result.data, result.scenario
    kept_gw = (data.existing_gw - data.retired_gw).to_series()
    kept_gwh = data.existing_gwh.clip(max=data.capacity_gwh).to_series()
    sunk = pd.Series(0.0, kept_gw.index)
    for name, tech in scenario.active_technologies().items():
        per_kw, per_kwh = annuities(tech, scenario.finance)
        sunk[name] = per_kw * kept_gw[name] + per_kwh * kept_gwh[name]
    return sunk


def _storage(result: Result) -> pd.DataFrame:
    built = result.data.capacity_gw > negligible_gw(result.data)
    data = result.data.sel(technology=built & (result.data.kind == "storage"))
    names = data.indexes["technology"]
    power_gw, energy_gwh = data.capacity_gw.to_series(), data.capacity_gwh.to_series()
    charged_twh = (data.charge_gw * data.weight_hours).sum("time").to_series() / 1000
    discharged_twh = data.output_twh.to_series()
    stores = result.scenario.technologies
    one_way = pd.Series([cast(Storage, stores[name]).efficiencies[1] for name in names], names, float)
    revenues = result.data.revenue_meur.to_pandas().loc[names]
    columns = {
        "capacity_gw": power_gw,
        "capacity_gwh": energy_gwh,
        "duration_hours": energy_gwh / power_gw,
        "charged_twh": charged_twh,
        "discharged_twh": discharged_twh,
        "losses_twh": charged_twh - discharged_twh,
        "cycles_per_year": 1000 * discharged_twh / one_way / _positive(energy_gwh),
        "charge_price_eur_per_mwh": price_of(data.charge_gw, data).to_series(),
        "discharge_price_eur_per_mwh": price_of(data.output_gw, data).to_series(),
        **{f"{market}_eur_per_kw_year": revenue / power_gw for market, revenue in revenues.items()},
        "reserves_eur_per_kw_year": revenues.reindex(columns=list(PRODUCTS)).sum(axis=1) / power_gw,
        "revenue_eur_per_kw_year": revenues.sum(axis=1) / power_gw,
        "overlap_mwh": data.overlap_mwh.to_series(),
        "idle_overlap_mwh": data.idle_overlap_mwh.to_series(),
    }
    return pd.DataFrame(columns, names)


def _positive(amounts: pd.Series) -> pd.Series:
    """A divisor: a ratio to nothing is undefined."""
    return amounts.where(amounts > 0)
