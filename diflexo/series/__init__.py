"""Time series: reading them from files, downloading them, and generating a synthetic year."""

from diflexo.series.scenario_series import ScenarioSeries, SeriesReader
from diflexo.series.system import SystemSeries, load_system_series

__all__ = ["ScenarioSeries", "SeriesReader", "SystemSeries", "load_system_series"]
