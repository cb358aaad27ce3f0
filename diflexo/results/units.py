"""The units of a result, which the end of each name states, and the least amount that counts."""

import xarray as xr

NEGLIGIBLE_SHARE_OF_PEAK = 1e-6
_UNITS = {
    "reserve_price_eur_per_mwh": "EUR/MW/h",
    "_eur_per_mwh": "EUR/MWh",
    "_eur_per_mw": "EUR/MW/year",
    "_eur_per_t": "EUR/t",
    "_meur": "MEUR/year",
    "_twh": "TWh/year",
    "_mwh": "MWh/year",
    "_mt": "Mt/year",
    "_gwh": "GWh",
    "_gw": "GW",
    "_mw": "MW",
    "_cf": "1",
    "_share": "1",
    "probability": "1",
    "_hours": "h",
}


def label_units(data: xr.Dataset) -> xr.Dataset:
    for name, variable in data.data_vars.items():
        unit = next((unit for end, unit in _UNITS.items() if str(name).endswith(end)), None)
        variable.attrs = {"units": unit} if unit else {}
    return data


def negligible_gw(data: xr.Dataset) -> float:
    """An interior answer leaves traces of what is not built. This much or less is nothing."""
    return NEGLIGIBLE_SHARE_OF_PEAK * float(data.demand_gw.max())
