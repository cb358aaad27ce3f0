"""The capacity market."""

from pyomo.core import Block

from diflexo.model.ledger import Ledger, position
from diflexo.scenario.schema import Scenario


def add(model: Block, ledger: Ledger, scenario: Scenario) -> None:
    """De-rated capacity covers the requirement (eq. 33, 34). The dual is the capacity price."""
    rule = scenario.capacity_mechanism
    if rule is None or not scenario.blocks.capacity_mechanism:
        return
    requirement_gw = rule.requirement_gw
    if rule.peak_share is not None:
        cold_spell_gw = rule.thermosensitivity_gw_per_degree * rule.cold_spell_degrees
        requirement_gw = rule.peak_share * (ledger.window.peak_demand_gw + cold_spell_gw)
    ledger.yearly("capacity_requirement_gw").post(ledger.consumers, requirement_gw)
    ledger.open_market("capacity", ledger.firm_capacity - position(ledger.consumers, requirement_gw), "mw")
