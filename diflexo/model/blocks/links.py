"""Lines and pipes between zones. A link buys in one balance and sells in another: that is its rent."""

from pyomo.core import Block, ConcreteModel

from diflexo.model.capacity import add_capacity
from diflexo.model.ledger import Ledger
from diflexo.scenario.schema import Scenario
from diflexo.scenario.section import ELECTRICITY
from diflexo.scenario.technologies import Link


def add(model: ConcreteModel, ledger: Ledger, scenario: Scenario) -> None:
    """flow <= availability x (existing + new) each way, and (1 - loss) of it arrives."""
    clock, t = ledger.clock, ledger.clock.t
    links = {name: tech for name, tech in scenario.active_technologies().items() if isinstance(tech, Link)}
    model.link = Block(list(links))
    for name, link in links.items():
        block, start, end = model.link[name], ledger.zones[link.from_], ledger.zones[link.to]
        forward_gw = add_capacity(block, ledger, name, link, scenario.finance)
        reverse_gw = forward_gw + (link.existing_reverse_gw - link.existing_gw)
        for way, sender, receiver, capacity, profile in (
            ("", start, end, forward_gw, link.profile),
            ("reverse_", end, start, reverse_gw, link.reverse_profile or link.profile),
        ):
            available = start.window.availability(
                profile, link.availability_by_month, f"links.{name}.{way}profile"
            )
            flow, limit = clock.variable(), clock.series(available) * capacity
            block.add_component(f"{way}flow", flow)
            block.add_component(f"{way}limit", clock.every_step(flow[t] <= limit))

            sender.balance(link.carrier).post(name, -flow[t])
            receiver.balance(link.carrier).post(name, (1 - link.loss) * flow[t])
            if link.carrier == ELECTRICITY and "capacity" in receiver.markets:
                receiver.firm_capacity.post(name, link.derating * (1 - link.loss) * capacity)
            ledger.cost("variable_om").post(name, link.cost_eur_per_mwh * clock.yearly(flow[t]))
            ledger.hourly(f"{way}flow_gw").post(name, flow[t])
            ledger.hourly(f"{way}limit_gw").post(name, limit)
