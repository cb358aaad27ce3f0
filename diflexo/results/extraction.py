"""Read a solution back through the ledger, into a labelled dataset."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from diflexo.errors import InputError
from diflexo.model.ledger import Account
from diflexo.model.problem import Problem
from diflexo.results.books import Books, is_zone_party
from diflexo.results.parts import PER_PERIOD
from diflexo.results.units import label_units
from diflexo.scenario.section import ELECTRICITY, PRODUCTS
from diflexo.scenario.stores import Storage
from diflexo.scenario.technologies import Link
from diflexo.solve.program import Answer

# Every result holds these, as zeros if the scenario has nothing of the kind.
_YEARLY = ("capacity_gw", "capacity_gwh", "fuel_twh", "spill_twh")
_HOURLY = (
    *("output_gw", "curtailment_gw", "charge_gw", "level_gwh", "inflow_gw", "week_end_level_gwh"),
    *("shed_gw", "raised_gw", "lowered_gw"),
)
_YEARLY_MARKETS = {"capacity": "mw", "renewable_share": "mwh", "nuclear_cap": "mwh", "co2_cap": "t"}
_OF_LINKS = ("flow_gw", "reverse_flow_gw", "limit_gw", "reverse_limit_gw")
_ZERO_EUR_PER_MWH = 1e-3
_TAKEN = (
    *("system_cost_meur", "step_hours", "weight_hours", "demand_gw", "net_imports_gw", "renewable_share"),
    *("time", "technology", "kind", "carrier", "zone", "link", "period", "party", "market"),
)


def check_reports(problem: Problem) -> None:
    """Refuse, before the solve, what a user's block asks to report and a result cannot hold."""
    x = np.zeros(problem.compiled.reader.count)
    for name, account in problem.ledger.reports.items():
        terms, fault = account.by_owner(), None
        parties = set(filter(is_zone_party, terms))
        if name in _TAKEN or name.startswith(("series_", PER_PERIOD)) or not name.isidentifier():
            fault = "choose another name, of letters, digits and underscores"
        elif name in (_YEARLY if account.hourly else _HOURLY):
            fault = f"results hold it as {'a yearly' if account.hourly else 'an hourly'} quantity"
        elif parties and (len(parties) < len(terms) or name in _YEARLY + _HOURLY):
            fault = f"it is reported by technology, so '{min(parties)}' cannot own a part of it"
        elif not account.hourly and any(np.ndim(problem.compiled.evaluate(t, x)) for t in terms.values()):
            fault = "it uses clock.t, so it needs clock.yearly or ledger.hourly"
        if fault:
            raise InputError(f"the reported quantity '{name}': {fault}")


def extract(problem: Problem, answer: Answer) -> xr.Dataset:
    """All that belongs to a zone has the dimension `zone`, which a result of one zone then drops."""
    books, window = Books(problem, answer), problem.window
    data = xr.Dataset(
        {
            "step_hours": ("time", window.step_hours),
            "weight_hours": ("time", window.weight * window.step_hours),
            "demand_gw": (("zone", "time"), [zone.window.demand_gw for zone in books.zones.values()]),
        },
    )
    for add in (_add_hourly_reports, _add_hourly_prices, _add_reserves, _add_trade):
        add(data, books)
    overlap_gw = _net_out_overlap(data, books)
    data = _yearly(data, overlap_gw, books).assign(data)
    _add_capacities(data, books)
    if len(window.periods) > 1:
        years = [_yearly(data, overlap_gw, books.in_period(number)) for number in range(len(window.periods))]
        by_period = xr.concat(years, "period").drop_vars(["capacity_gw", "capacity_gwh"])
        data = data.assign({f"{PER_PERIOD}{name}": array for name, array in by_period.items()})
        data["probability"] = "period", [period.probability for period in window.periods]
    return label_units(_labelled(data, books))


def _labelled(data: xr.Dataset, books: Books) -> xr.Dataset:
    """Labels come last, since xarray would align on them at every step before."""
    window, links = books.ledger.window, books.links
    for name in _OF_LINKS if links else ():
        data[name] = ("link", "time"), data[name].to_numpy()[[books.technologies.index(n) for n in links]]
    labels = {
        "time": window.starts.tz_convert(None).as_unit("ns").rename(None),
        "technology": books.technologies,
        "party": books.parties,
        "product": list(PRODUCTS),
        "category": list(books.ledger.costs),
        "market": books.market_names,
        "kind": ("technology", [books.kind_of(name) for name in books.technologies]),
    }
    if any(len(zone.balances) > 1 for zone in books.zones.values()):
        labels["carrier"] = "technology", [books.carrier_of(name) for name in books.technologies]
    if len(window.periods) > 1:
        names = np.array([period.name for period in window.periods])
        labels |= {"period": names, "time_period": ("time", names[window.period_of_step])}
    if len(books.zones) == 1:
        return data.isel(zone=0).drop_vars("net_imports_gw").assign_coords(labels)
    labels |= {
        "zone": list(books.zones),
        "technology_zone": ("technology", [books.zone_of(name) for name in books.technologies]),
        "party_zone": ("party", [books.zone_of(name) for name in books.parties]),
    }
    if links:
        ends = {
            "link_from": [link.from_ for link in links.values()],
            "link_to": [link.to for link in links.values()],
        }
        labels |= {"link": list(links), **{name: ("link", zones) for name, zones in ends.items()}}
    is_open = [[name in zone.markets for name in books.market_names] for zone in books.zones.values()]
    return data.assign(has_market=(("zone", "market"), is_open)).assign_coords(labels)


def _reports(books: Books, hourly: bool) -> Iterator[tuple[str, tuple[tuple[str, ...], np.ndarray]]]:
    """A report that consumers or policy own, such as lost load, is by zone and not by technology."""
    for name in _HOURLY if hourly else _YEARLY:
        if name not in books.ledger.reports:
            yield name, books.by_technology(Account(hourly))
    for name, account in books.ledger.reports.items():
        if account.hourly == hourly:
            by_zone = any(map(is_zone_party, account.by_owner()))
            yield name, books.by_zone(account) if by_zone else books.by_technology(account)


def _add_hourly_reports(data: xr.Dataset, books: Books) -> None:
    data["lost_load_gw"] = 0 * data.demand_gw
    data.update(dict(_reports(books, hourly=True)))
    data["net_output_gw"] = books.by_technology(books.in_all_zones(lambda zone: zone.energy))


def _add_hourly_prices(data: xr.Dataset, books: Books) -> None:
    """A price is its market's dual, divided by the hours of a year that its step stands for."""
    for name, unit, hourly in books.market_kinds():
        if hourly:
            prices = np.zeros(data.demand_gw.shape)
            for row, market in books.markets_named(name):
                prices[row] = books.duals(market) / data.weight_hours.to_numpy() + 0.0
            data[f"{name}_price_eur_per_{unit}"] = ("zone", "time"), prices


def _add_reserves(data: xr.Dataset, books: Books) -> None:
    def gather(suffix: str) -> np.ndarray:
        values = np.zeros((data.sizes["zone"], len(PRODUCTS), data.sizes["time"]))
        for row, product in enumerate(PRODUCTS):
            if product + suffix in data:
                values[:, row] = data[product + suffix]
                del data[product + suffix]
        return values

    price, shortfall = gather("_price_eur_per_mwh"), gather("_shortfall_gw")
    offers, need = np.zeros((len(PRODUCTS), *data.output_gw.shape)), shortfall.copy()
    for row, product in enumerate(PRODUCTS):
        # Wind and PV both cause a need and may offer against it, so their position is not their offer.
        stated = data[f"{product}_offer_gw"].to_numpy() if f"{product}_offer_gw" in data else 0
        for zone, market in books.markets_named(product):
            inside = np.array([books.zone_of(name) == market.zone for name in books.technologies])[:, None]
            offered = np.maximum(books.by_technology(market.positions)[1], stated * inside)
            offers[row] += offered
            need[zone, row] += offered.sum(axis=0)
        if f"{product}_offer_gw" in data:
            del data[f"{product}_offer_gw"]
    by_zone = "zone", "product", "time"
    # Where nothing is needed the dual is arbitrary, and nothing is paid.
    data["reserve_price_eur_per_mwh"] = by_zone, np.where(need > 0, price, 0.0)
    data["reserve_shortfall_gw"], data["reserve_need_gw"] = (by_zone, shortfall), (by_zone, need)
    data["reserve_gw"] = ("product", "technology", "time"), offers


def _add_trade(data: xr.Dataset, books: Books) -> None:
    imports = np.zeros(data.demand_gw.shape)
    for row, zone in enumerate(books.zones.values()):
        for owner, term in zone.energy.by_owner().items():
            if owner in books.links:
                imports[row] += books.value(term)
    data["net_imports_gw"] = ("zone", "time"), imports


def _net_out_overlap(data: xr.Dataset, books: Books) -> xr.Dataset:
    """Show only net flows, and return what was netted: all of it, and the part that is idle.

    A linear model lets a store charge while it discharges, and a link flow both ways. That is idle where it
    neither earns nor costs anything, and so is only a tie.
    """
    overlap = np.zeros(data.output_gw.shape)
    for one, other in (("output_gw", "charge_gw"), ("flow_gw", "reverse_flow_gw")):
        if one in data:
            both = np.minimum(data[one].to_numpy(), data[other].to_numpy()).clip(0)
            data[one], data[other], overlap = data[one] - both, data[other] - both, overlap + both
    idle = np.zeros_like(overlap)
    for row, name in enumerate(books.technologies):
        tech = books.active.get(name)
        if books.kind_of(name) == "market":
            overlap[row] = 0  # Selling and buying at one price is no physical flow.
        elif isinstance(tech, Storage | Link):
            idle[row] = overlap[row] * _overlap_is_free(data, books, name, tech)
    dimensions = "technology", "time"
    return xr.Dataset({"overlap": (dimensions, overlap), "idle_overlap": (dimensions, idle)})


def _overlap_is_free(data: xr.Dataset, books: Books, name: str, tech: Storage | Link) -> np.ndarray:
    prices = data[f"{'energy' if tech.carrier == ELECTRICITY else tech.carrier}_price_eur_per_mwh"].to_numpy()
    zones = list(books.zones)
    if isinstance(tech, Link):
        lost_eur = tech.loss * (prices[zones.index(tech.from_)] + prices[zones.index(tech.to)])
        return abs(lost_eur) + tech.cost_eur_per_mwh < _ZERO_EUR_PER_MWH
    zone, row = books.zone_of(name), books.technologies.index(name)
    loss_price, policy = prices[zones.index(zone)], books.problem.scenario.in_zone(zone).policy
    share = books.zones[zone].markets.get("renewable_share")
    if share and policy.renewable_share and policy.renewable_share_net_of_losses:
        loss_price = loss_price + books.duals(share).sum() * (1 / policy.renewable_share - 1)
    running_eur = tech.variable_om_eur_per_mwh + tech.discharge_eur_per_mwh + tech.fuel_per_mwh
    reserve_prices = abs(data.reserve_price_eur_per_mwh.to_numpy()[zones.index(zone)])
    reserve_keur = (data.reserve_gw.to_numpy()[:, row] * reserve_prices).sum(axis=0)
    capacity_gw = books.value(books.ledger.yearly("capacity_gw").by_owner().get(name, 0))
    free = abs(loss_price * (1 - tech.cycle_efficiency)) + running_eur < _ZERO_EUR_PER_MWH
    return free & (reserve_keur <= _ZERO_EUR_PER_MWH * capacity_gw)


def _yearly(hourly: xr.Dataset, overlap_gw: xr.Dataset, books: Books) -> xr.Dataset:
    """The totals, yearly prices and accounts of an average year, or of the one period that `books` is for."""
    costs = np.transpose([books.by_party(account) for account in books.ledger.costs.values()]) / 1000
    data = xr.Dataset(
        {
            "system_cost_meur": costs.sum() if books.period is not None else books.objective() / 1000,
            "capacity_requirement_gw": ("zone", np.zeros(len(books.zones))),
            **dict(_reports(books, hourly=False)),
            "cost_meur": (("party", "category"), costs),
            "revenue_meur": (("party", "market"), books.revenues() / 1000),
            "emissions_mt": books.by_technology(1e-3 * books.in_all_zones(lambda zone: zone.emissions)),
            "renewable_share": ("zone", [books.renewable_share(zone) for zone in books.zones.values()]),
        }
    )
    hours = xr.DataArray(books.hours_a_year(), dims="time")
    for name in ("output", "curtailment", "lost_load", "input"):
        if f"{name}_gw" in hourly:
            data[f"{name}_twh"] = hourly[f"{name}_gw"] @ hours / 1000
    for part, gw in overlap_gw.items():
        data[f"{part}_mwh"] = 1000 * (gw @ hours)
    yearly_markets = {name: unit for name, unit, is_hourly in books.market_kinds() if not is_hourly}
    for name, unit in (_YEARLY_MARKETS | yearly_markets).items():
        prices = np.zeros(len(books.zones))
        for row, market in books.markets_named(name):
            prices[row] = books.yearly_price(market) + 0.0
        data[f"{name}_price_eur_per_{unit}"] = "zone", prices
    return data


def _add_capacities(data: xr.Dataset, books: Books) -> None:
    for name in ("existing_gw", "existing_gwh"):
        data[name] = "technology", [float(getattr(books.active.get(t), name, 0)) for t in books.technologies]
    data["new_gw"] = (data.capacity_gw - data.existing_gw).clip(0)
    data["retired_gw"] = (data.existing_gw - data.capacity_gw).clip(0)
    data["firm_capacity_gw"] = books.by_technology(books.in_all_zones(lambda zone: zone.firm_capacity))
