"""Where the value of storage rests on wasting energy, or on a rule that flatters it."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from diflexo.results.units import negligible_gw
from diflexo.scenario.section import ELECTRICITY
from diflexo.scenario.stores import Storage
from diflexo.scenario.technologies import Converter, Dispatchable, Generator, Renewable
from diflexo.studies.run_warnings.zone import ZERO_EUR, SolvedZone

BY_LOSSES = " by losses: "
"""In the warning on a share that rests on waste, which a stress test counts among its findings."""
_SHORT_HOURS = 4
# A share of the system's cost, or of a plant's throughput, that is worth a word.
_OF_COST, _OF_THROUGHPUT = 1e-4, 1e-2
_SHARE_ROUNDING = 1e-3


def paid_overlap(zone: SolvedZone) -> Iterator[str]:
    stores = [name for name, _ in zone.technologies(Storage)]
    if cycled := _paid_overlap(zone.data, stores, "output_gw", negligible_gw(zone.all_zones)):
        yield (
            f"Charging and discharging within one step earns money ({cycled}), by wasting surplus, selling "
            "reserve or burning fuel. Tables show net flows, but costs and values include it."
        )


def two_way_links(data: xr.Dataset) -> Iterator[str]:
    if "link" not in data.dims:
        return
    links = list(data.indexes["link"])
    flows = data[["overlap_mwh", "idle_overlap_mwh", "weight_hours"]].sel(technology=links)
    flows["flow_gw"] = ("technology", "time"), (data.flow_gw + data.reverse_flow_gw).to_numpy()
    if sent := _paid_overlap(flows, links, "flow_gw", negligible_gw(data)):
        yield (
            f"A link earns money by flowing both ways at once, to waste surplus in its losses ({sent}). "
            "No real line does. Tables show net flows, but costs and values include it."
        )


def _paid_overlap(data: xr.Dataset, names: list[str], flow: str, trace_gw: float) -> str:
    paid_gwh = (data.overlap_mwh - data.idle_overlap_mwh).to_series()[names] / 1000
    flow_gwh = (data[flow] @ data.weight_hours).to_series()[names]
    least_gwh = (_OF_THROUGHPUT * flow_gwh).clip(trace_gw * float(data.weight_hours.sum()))
    return ", ".join(f"{name} {gwh:,.1f} GWh a year" for name, gwh in paid_gwh[paid_gwh > least_gwh].items())


def share_met_by_losses(zone: SolvedZone) -> Iterator[str]:
    """Any store loses some energy. This counts only losses that deliver nothing at a price above zero."""
    policy, share = zone.scenario.policy, float(zone.data.renewable_share)
    if not (zone.scenario.blocks.policy and policy.renewable_share and share > 0):
        return
    wasted_gwh, deducted_gwh = dict(_wasted_by_turbines(zone)), 0.0
    for name, tech in zone.built(Storage):
        if tech.carrier == ELECTRICITY and tech.cycle_efficiency <= 1:
            lost_gwh = -zone.of(name, "net_output_gw") @ zone.hours
            useful_gwh = zone.of(name, "output_gw") @ (zone.hours * (zone.price > ZERO_EUR))
            if policy.renewable_share_net_of_losses:
                deducted_gwh += lost_gwh
            elif (zone.price <= ZERO_EUR).any():
                wasted_gwh[name] = lost_gwh - useful_gwh * (1 / tech.cycle_efficiency - 1)

    counted = [n for n, tech in zone.built(Dispatchable) if getattr(tech, "policy_class", "renewable")]
    counted += [name for name, _ in zone.built(Renewable)]
    total_gwh = sum(zone.of(name, "net_output_gw").clip(0) @ zone.hours for name in counted)
    wasters = {name: gwh for name, gwh in wasted_gwh.items() if gwh > _SHARE_ROUNDING / 10 * total_gwh}
    lost_gwh = deducted_gwh + sum(wasters.values())
    if not wasters or lost_gwh >= total_gwh:
        return
    net_share = max(share * total_gwh - lost_gwh, 0) / (total_gwh - lost_gwh)
    if net_share < min(share, policy.renewable_share) - _SHARE_ROUNDING:
        is_met = share >= policy.renewable_share - _SHARE_ROUNDING
        verdict = "is met only" if is_met else "is missed, and flattered"
        by_stores = any(isinstance(zone.scenario.technologies[name], Storage) for name in wasters)
        hint = " Set policy.renewable_share_net_of_losses to deduct storage losses." if by_stores else ""
        yield (
            f"policy.renewable_share {verdict}{BY_LOSSES}{sum(wasters.values()) / 1000:.3g} TWh a year "
            f"of surplus is wasted in {', '.join(wasters)}. Without it the share is {net_share:.1%}.{hint}"
        )


def _wasted_by_turbines(zone: SolvedZone) -> Iterator[tuple[str, float]]:
    """GWh a year lost by making a carrier from electricity, and burning it while power is worth nothing."""
    converters = dict(zone.built(Converter))
    for name, tech in converters.items():
        makers = {n: t for n, t in converters.items() if (t.from_, t.to) == (ELECTRICITY, tech.from_)}
        if tech.to == ELECTRICITY and tech.policy_class is None and makers:
            round_trip = tech.efficiency * max(maker.efficiency for maker in makers.values())
            fed_gwh = zone.of(name, "output_gw") @ (zone.hours * (zone.price <= ZERO_EUR))
            drawn_gwh = sum(zone.of(maker, "input_gw") @ zone.hours for maker in makers)
            yield name, min(fed_gwh / round_trip, drawn_gwh) * (1 - round_trip)


def barred_from_down_reserve(zone: SolvedZone) -> Iterator[str]:
    downward = zone.data[["reserve_price_eur_per_mwh", "reserve_need_gw"]].sel(
        product=["afrr_down", "mfrr_down"]
    )
    price = downward.reserve_price_eur_per_mwh.to_numpy()
    paid_keur = (np.where(price > ZERO_EUR, price, 0) * downward.reserve_need_gw.to_numpy()).sum(axis=0)
    steps = np.zeros(len(zone.hours), bool)
    barred: list[str] = []
    for name, tech in zone.built(Renewable):
        least_gw = np.minimum(zone.of(name, "curtailment_gw"), zone.of(name, "output_gw"))
        curtailed = (least_gw > zone.noticeable_gw) & (paid_keur > 0)
        if not tech.offers_down_reserve and curtailed.any():
            steps, barred = steps | curtailed, [*barred, name]
    paid_meur = (paid_keur * steps) @ zone.hours / 1000
    if barred and paid_meur > _OF_COST * abs(zone.data.system_cost_meur):
        yield (
            f"Downward reserve is paid {paid_meur:,.2f} M€ a year in hours when {' and '.join(barred)} could "
            "give it, being curtailed already, but may not. This inflates the value of storage; "
            "offers_down_reserve allows it."
        )


def short_firm_stores(zone: SolvedZone) -> Iterator[str]:
    rule, ignores_energy = zone.scenario.capacity_mechanism, zone.scenario.simplifications.firm_without_energy
    if rule is None or (rule.firm_hours and not ignores_energy) or not _capacity_has_a_price(zone):
        return
    short = []
    for name, _ in zone.built(Storage):
        hours, firm_gw = (
            zone.of(name, "capacity_gwh") / zone.of(name, "capacity_gw"),
            zone.of(name, "firm_capacity_gw"),
        )
        if firm_gw > zone.noticeable_gw and hours < 0.99 * (rule.firm_hours or _SHORT_HOURS):
            short.append(f"{name}, of {hours:.2g} h, counts for {firm_gw:.3g} GW")
    if short:
        also = ", and simplifications.firm_without_energy to false" if ignores_energy else ""
        yield (
            f"Short stores count as firm capacity however long a peak lasts: {'; '.join(short)}. "
            f"Set capacity_mechanism.firm_hours to that length, such as {_SHORT_HOURS}{also}."
        )


def turbines_with_no_stock(zone: SolvedZone) -> Iterator[str]:
    """A plant that burns a carrier is taken to find it when called, which needs a store or another source."""
    sources = {
        tech.carrier for n, tech in zone.built(Storage) if zone.of(n, "capacity_gwh") > zone.noticeable_gw
    }
    sources |= {tech.to for _, tech in zone.built(Converter) if tech.from_ in zone.scenario.fuels}
    sources |= {
        *zone.scenario.outside_markets(),
        *(link.carrier for link in zone.problem.scenario.links.values()),
    }
    for _ in zone.scenario.carriers:  # One carrier may be made from another.
        sources |= {tech.to for _, tech in zone.built(Converter) if tech.from_ in sources - {ELECTRICITY}}
    standby = zone.data.revenue_meur.to_pandas().filter(["capacity", "afrr_up", "mfrr_up"]).sum(axis=1)
    for name, tech in zone.built(Dispatchable):
        burnt = tech.fuel if isinstance(tech, Generator) else getattr(tech, "from_", None)
        is_paid = standby[name] > _OF_COST * abs(zone.data.system_cost_meur)
        if burnt in zone.scenario.carriers and burnt not in sources and is_paid:
            yield (
                f"{name} earns {standby[name]:,.2f} M€ a year as firm capacity or upward reserve, but no "
                f"{burnt} is stored or can be bought for it."
            )


def _capacity_has_a_price(zone: SolvedZone) -> bool:
    return float(zone.data.capacity_price_eur_per_mw) > ZERO_EUR * zone.hours.sum()
