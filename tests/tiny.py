"""Systems small enough to work by hand.

Every window is weighted up to a year of 8,760 hours, so 1 GW all year at 1 €/MWh costs `YEAR` M€,
and an annuity of `YEAR` €/kW is 1 €/MW in every hour.
"""

import numpy as np
import pandas as pd

import diflexo

YEAR = 8.76


def series(demand_gw, start="2015-01-01", step="h", **profiles):
    """A table of demand. Each other argument, such as `wind=[1, 0]`, is a list of capacity factors."""
    time = pd.date_range(start, periods=len(demand_gw), freq=step, tz="UTC", name="time")
    columns = {f"{name}_cf": np.asarray(values, float) for name, values in profiles.items()}
    return pd.DataFrame({"demand_mw": 1000.0 * np.asarray(demand_gw), **columns}, index=time)


def tables(given):
    """A list of demands in GW becomes a table. A mapping holds one for each zone or weather year."""
    if isinstance(given, dict):
        return {name: tables(one) for name, one in given.items()}
    return given if isinstance(given, pd.DataFrame) else series(given)


def _sized(gw, annuity):
    """`gw` exist and stay. More can be built only if it has an annuity."""
    new = {"can_build": False} if annuity is None else {"annuity_eur_per_kw_year": annuity}
    return {"existing_gw": gw, "can_retire": False, **new}


def plant(eur_per_mwh, gw=0, annuity=None, **keys):
    return {"kind": "generator", "variable_om_eur_per_mwh": eur_per_mwh, **_sized(gw, annuity), **keys}


def wind(gw=0, annuity=None, **keys):
    return {"kind": "renewable", "profile": "wind", **_sized(gw, annuity), **keys}


def store(gw=0, annuity=None, hours=1, round_trip=1, **keys):
    energy = {} if annuity is None else {"annuity_eur_per_kwh_year": 0}
    shape = {"max_hours": hours, "round_trip": round_trip}
    return {"kind": "storage", **shape, **_sized(gw, annuity), **energy, **keys}


def lake(gw, inflow_gw, reservoir_gwh=0, **keys):
    water = {"inflow_twh": YEAR * inflow_gw, "reservoir_gwh": reservoir_gwh}
    return {"kind": "lake", **water, **_sized(gw, None), **keys}


def dsm(gw=0, annuity=None, **keys):
    return {"kind": "dsm", **_sized(gw, annuity), **keys}


def link(gw, start="A", end="B", **keys):
    return {"from": start, "to": end, "existing_gw": gw, **keys}


def two_zones(a, b, ab, **sections):
    """The sections that put a zone B, with the technologies or sections `b`, beside the home zone A."""
    other = b if {"technologies", "market"} & set(b) else {"technologies": b}
    zones = {"B": {"series": {"timezone": "UTC"}, **other}}
    return scenario(a, zone="A", zones=zones, links={"ab": ab}, **sections)


def reserves(**need_per_load):
    """The `reserves` section: aFRR in 5 minutes for half an hour, mFRR in 15 minutes for two hours."""
    times = {"afrr_minutes": 5, "mfrr_minutes": 15, "afrr_hold_hours": 0.5, "mfrr_hold_hours": 2}
    return {"need_per_load": {"afrr_up": 0, **need_per_load}, **times}


def scenario(technologies, **sections):
    """A scenario in UTC, solved by HiGHS. Sections are keys such as `policy={"co2_price": 20}`."""
    base = {"name": "tiny", "series": {"timezone": "UTC"}, "solver": {"name": "highs"}}
    return {**base, "technologies": technologies, **sections}


def solve(technologies, table, own_blocks=(), **sections):
    """The result for a table made by `series`, or for a plain list of demands in GW."""
    table = table if isinstance(table, pd.DataFrame) else series(table)
    return diflexo.run(scenario(technologies, **sections), series=table, blocks=own_blocks, progress=False)
