"""What changes from one result to another, as tables."""

import pandas as pd
import xarray as xr

from diflexo.analysis.prices import hourly_prices, yearly_prices
from diflexo.analysis.surplus import surplus
from diflexo.results.books import is_zone_party
from diflexo.results.parts import zone_parts
from diflexo.results.tables import zone_table
from diflexo.scenario.schema import CONSUMERS, POLICY

# The paper's seven categories, then lost load. A category of a user's own block follows under its name.
CATEGORIES = ("om", "co2", "dsm", "load_following", "fuel", "retirement", "investment", "lost_load")
LINKS = "links"
"""The row of the links' owners, beside those of the zones."""


def cost_savings(with_: xr.Dataset, without: xr.Dataset) -> pd.DataFrame:
    """System cost by category. The savings add up to the value."""
    table = _side_by_side(_by_category(with_), _by_category(without), "meur")
    table = table.reindex([*CATEGORIES, *table.index.difference(CATEGORIES)]).rename_axis("category")
    return table.assign(saving_meur=0.0 - table.pop("change_meur"))


def fleet_changes(with_: xr.Dataset, without: xr.Dataset) -> pd.DataFrame:
    """A negative change of capacity is capacity displaced."""
    parts = []
    for name in ("capacity_gw", "output_twh", "curtailment_twh", "emissions_mt"):
        quantity, unit = name.split("_")
        pair = _side_by_side(with_[name].to_series(), without[name].to_series(), unit)
        parts.append(pair.add_prefix(f"{quantity}_"))
    return pd.concat(parts, axis=1).rename_axis("technology")


def price_changes(with_: xr.Dataset, without: xr.Dataset) -> pd.DataFrame:
    table = _side_by_side(_prices(with_), _prices(without), "")
    return table.rename(columns=lambda name: name.rstrip("_")).rename_axis("price")


def surplus_changes(with_: xr.Dataset, without: xr.Dataset) -> pd.DataFrame:
    """The change for each party in three markets, the bridge, and the complete change."""
    after, before = surplus(with_), surplus(without)
    parties = sorted(dict.fromkeys([*after.index, *before.index]), key=is_zone_party)
    columns = [*dict.fromkeys([*after.columns[:-1], *before.columns[:-1]]), after.columns[-1]]
    after, before = (table.reindex(index=parties, columns=columns).fillna(0.0) for table in (after, before))
    return after - before


def zone_changes(with_: xr.Dataset, without: xr.Dataset, surplus_meur: pd.Series) -> pd.DataFrame:
    """Who gains in each zone, and what the links' owners gain. `total_meur` adds up to the value."""
    zone = without.party_zone.to_series().combine_first(with_.party_zone.to_series())[surplus_meur.index]
    role = [party.rpartition(".")[2] if is_zone_party(party) else "producers" for party in surplus_meur.index]
    gains = surplus_meur.groupby([zone.replace("", LINKS), role]).sum().unstack(fill_value=0.0)
    table = gains.reindex([*with_.indexes["zone"], *([LINKS] if LINKS in gains.index else [])])
    table = table[[CONSUMERS, "producers", POLICY]].assign(total=gains.sum(axis=1)).add_suffix("_meur")
    change = zone_table(with_) - zone_table(without)
    return table.assign(
        mean_price_change_eur_per_mwh=change["mean_price_eur_per_mwh"],
        net_imports_change_twh=change["net_imports_twh"],
        emissions_change_mt=change["emissions_mt"],
    ).rename_axis("zone")


def weather_savings(with_: xr.Dataset, without: xr.Dataset) -> pd.DataFrame:
    """The value in each weather year. Its mean, by their probabilities, is the value."""
    after, before = (data.period_system_cost_meur.to_series() for data in (with_, without))
    table = _side_by_side(after, before, "meur")
    table.insert(0, "probability", with_.probability.to_series())
    return table.assign(saving_meur=0.0 - table.pop("change_meur")).rename_axis("weather_year")


def _by_category(data: xr.Dataset) -> pd.Series:
    costs = data.cost_meur.sum("party").to_series()
    return costs.rename({"fixed_om": "om", "variable_om": "om"}).groupby(level=0).sum()


def _prices(data: xr.Dataset) -> pd.Series:
    return pd.concat([_zone_prices(zone).add_prefix(prefix) for prefix, zone in zone_parts(data).items()])


def _zone_prices(data: xr.Dataset) -> pd.Series:
    hourly, yearly = hourly_prices(data), yearly_prices(data)
    prices = {
        f"energy_{name}" + ("" if name.endswith("hours") else "_eur_per_mwh"): price
        for name, price in hourly.loc["energy"].items()
    }
    prices |= {f"{name}_mean_eur_per_mwh": price for name, price in hourly["mean"].drop("energy").items()}
    for name, row in yearly.iterrows():
        prices[f"{name}_{row['unit'].lower().replace('/', '_per_', 1).replace('/', '_')}"] = row["price"]
    return pd.Series(prices)


def _side_by_side(with_: pd.Series, without: pd.Series, unit: str) -> pd.DataFrame:
    """What only one result has is zero in the other."""
    table = pd.concat({f"with_{unit}": with_, f"without_{unit}": without}, axis=1, sort=False).fillna(0.0)
    return table.assign(**{f"change_{unit}": table.iloc[:, 0] - table.iloc[:, 1]})
