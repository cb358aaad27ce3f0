"""The Pyomo model: blocks that post to a ledger.

Inside the model, power is in GW, energy in GWh, money in k€ and emissions in kt. A dual is therefore
in €/MWh, €/MW or €/t.
"""

from pyomo.common.dependencies import DeferredImportCallbackFinder

# When any part of SciPy is imported, Pyomo imports all its statistics too, which is a third of our start-up.
# Without this hook it still imports them, if it comes to need them.
getattr(DeferredImportCallbackFinder, "_callbacks", {}).pop("scipy", None)
