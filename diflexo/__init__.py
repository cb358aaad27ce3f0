"""Least-cost investment and hourly operation of a power system. The public names are those in `__all__`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from diflexo.errors import InfeasibleError, InputError, SolveError
from diflexo.results.display import Displayed as _Displayed

if TYPE_CHECKING:
    from diflexo.analysis.accounts import accounts
    from diflexo.analysis.cases import Comparison
    from diflexo.analysis.valuation import Valuation
    from diflexo.merchant.api import arbitrage
    from diflexo.merchant.economics.system import merchant_storage
    from diflexo.merchant.plant import Plant
    from diflexo.merchant.result import PlantResult
    from diflexo.model.ledger import Account, Ledger
    from diflexo.model.own_blocks import capacity_of
    from diflexo.report.compare import compare
    from diflexo.report.html import write_report
    from diflexo.report.iamc import export_iamc
    from diflexo.report.plotting import plot
    from diflexo.report.sources import load
    from diflexo.report.workbook import export_xlsx
    from diflexo.results.result import Result
    from diflexo.results.studies.adequacy import Adequacy
    from diflexo.results.studies.alternatives import Alternatives
    from diflexo.results.studies.pathway import Pathway
    from diflexo.results.studies.stress import StressTest
    from diflexo.results.studies.sweep import Sweep
    from diflexo.scenario.loading import load_scenario
    from diflexo.scenario.schema import Scenario
    from diflexo.series.conversion import convert_series
    from diflexo.series.downloads.services import download_series
    from diflexo.series.downloads.zones import download_zones
    from diflexo.series.forecast_errors import estimate_reserve_factors
    from diflexo.series.inspection import inspect_series
    from diflexo.series.single import TimeSeries, read_output, read_prices
    from diflexo.studies.adequacy.api import adequacy
    from diflexo.studies.alternatives.api import alternatives
    from diflexo.studies.pathway.api import pathway
    from diflexo.studies.reproduction import reproduce
    from diflexo.studies.run import export_mps, run
    from diflexo.studies.saturation import saturation
    from diflexo.studies.starter import init_study
    from diflexo.studies.stress.api import stress_test
    from diflexo.studies.sweep.api import sweep
    from diflexo.studies.value import value

# Each name is imported on first use, so that the command line starts at once.
_HOMES = {
    "model.ledger": ("Account", "Ledger"),
    "model.own_blocks": ("capacity_of",),
    "results.result": ("Result",),
    "scenario.loading": ("load_scenario",),
    "scenario.schema": ("Scenario",),
    "series.conversion": ("convert_series",),
    "series.forecast_errors": ("estimate_reserve_factors",),
    "series.inspection": ("inspect_series",),
    "series.downloads.services": ("download_series",),
    "series.downloads.zones": ("download_zones",),
    "series.single": ("TimeSeries", "read_output", "read_prices"),
    "studies.run": ("export_mps", "run"),
    "analysis.accounts": ("accounts",),
    "merchant.api": ("arbitrage",),
    "merchant.plant": ("Plant",),
    "merchant.result": ("PlantResult",),
    "merchant.economics.system": ("merchant_storage",),
    "studies.reproduction": ("reproduce",),
    "analysis.valuation": ("Valuation",),
    "studies.value": ("value",),
    "analysis.cases": ("Comparison",),
    "report.compare": ("compare",),
    "report.plotting": ("plot",),
    "report.sources": ("load",),
    "report.html": ("write_report",),
    "report.workbook": ("export_xlsx",),
    "report.iamc": ("export_iamc",),
    "studies.saturation": ("saturation",),
    "studies.starter": ("init_study",),
    "studies.sweep.api": ("sweep",),
    "studies.stress.api": ("stress_test",),
    "studies.pathway.api": ("pathway",),
    "studies.alternatives.api": ("alternatives",),
    "results.studies.alternatives": ("Alternatives",),
    "studies.adequacy.api": ("adequacy",),
    "results.studies.adequacy": ("Adequacy",),
    "results.studies.sweep": ("Sweep",),
    "results.studies.stress": ("StressTest",),
    "results.studies.pathway": ("Pathway",),
}
__all__ = [
    "Account",
    "Adequacy",
    "Alternatives",
    "Comparison",
    "InfeasibleError",
    "InputError",
    "Ledger",
    "Pathway",
    "Plant",
    "PlantResult",
    "Result",
    "Scenario",
    "SolveError",
    "StressTest",
    "Sweep",
    "TimeSeries",
    "Valuation",
    "accounts",
    "adequacy",
    "alternatives",
    "arbitrage",
    "capacity_of",
    "compare",
    "convert_series",
    "download_series",
    "download_zones",
    "estimate_reserve_factors",
    "export_iamc",
    "export_mps",
    "export_xlsx",
    "init_study",
    "inspect_series",
    "load",
    "load_scenario",
    "merchant_storage",
    "pathway",
    "plot",
    "read_output",
    "read_prices",
    "reproduce",
    "run",
    "saturation",
    "stress_test",
    "sweep",
    "value",
    "write_report",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"diflexo.{module}"), name)
    raise AttributeError(f"module 'diflexo' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__


def _imported_on_call(module: str, name: str) -> Any:
    return lambda *arguments, **options: getattr(import_module(module), name)(*arguments, **options)


_Displayed._draw = _imported_on_call("diflexo.report.plotting", "plot")
_Displayed._as_html = _imported_on_call("diflexo.report.html", "notebook_html")
