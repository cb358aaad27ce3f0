"""A plant's optimum written out densely, with none of the product's code, and random cases to try it on."""

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from diflexo import Plant


def prices(values, step="h", start="2021-01-04"):
    time = pd.date_range(start, periods=len(values), freq=step, tz="Europe/Paris")
    return pd.Series(np.asarray(values, float), time, name="price_eur_per_mwh")


def lossless(**keys):
    return Plant(**{"power_mw": 1, "energy_mwh": 1, "round_trip": 1, **keys})


def best_profit(plant, price, hours=1.0, initial=None, final=None, lp=False):
    """The level is a running sum, and every step has a binary."""
    n, price = len(price), np.asarray(price, float)
    out, into = plant.power_mw, plant.charge_power_mw or plant.power_mw
    charge, discharge, charging = (np.eye(n, 3 * n + 1, k * n) for k in range(3))
    opening = np.eye(1, 3 * n + 1, 3 * n)
    kept, age = (1 - plant.self_discharge_per_hour) ** hours, np.subtract.outer(range(n), range(n))
    inflow = hours * (plant.charge_efficiency * charge - discharge / plant.discharge_efficiency)
    level = (
        np.tril(kept ** abs(age)) @ inflow + kept ** np.arange(1, n + 1)[:, None] * opening
    ) / plant.energy_mwh
    rows = [(level, plant.min_level, 1)]
    if initial is None:
        rows.append((level[-1] - opening / plant.energy_mwh, 0, 0))
    else:
        rows += [(opening / plant.energy_mwh, initial, initial), (level[-1], final or 0, 1)]
    if not lp:
        rows += [(charge - into * charging, -np.inf, 0), (discharge + out * charging, -np.inf, out)]
    sold_a_year = discharge.sum(axis=0) * 8760 / n
    if plant.max_hours_per_year is not None:
        rows.append((sold_a_year / out, 0, plant.max_hours_per_year))
    if plant.max_cycles_per_year is not None:
        rows.append(
            (sold_a_year / plant.discharge_efficiency / plant.energy_mwh, 0, plant.max_cycles_per_year)
        )
    for flow, ramp in (
        (charge / into, plant.charge_ramp_per_hour),
        (discharge / out, plant.discharge_ramp_per_hour),
    ):
        if ramp is not None:
            before = np.roll(flow, 1, axis=0)
            before[0] *= initial is None
            rows.append((flow - before, -ramp * hours, ramp * hours))
    cost = (price + plant.charge_cost_eur_per_mwh) @ charge + (
        plant.discharge_cost_eur_per_mwh - price
    ) @ discharge
    answer = milp(
        hours * cost,
        constraints=[LinearConstraint(*row) for row in rows],
        bounds=Bounds(0, np.repeat([into, out, 1, np.inf], [n, n, n, 1])),
        integrality=charging.sum(axis=0) * (not lp),
        options={"mip_rel_gap": 1e-9},
    )
    return -answer.fun if answer.success else None


def random_case(seed):
    """A plant, its prices (often negative, often equal), the step in hours, and its end levels."""
    random = np.random.default_rng(seed)

    def sometimes(value, chance=0.4, otherwise=None):
        return float(value) if random.random() < chance else otherwise

    power = 10 ** random.uniform(-1, 3)
    plant = Plant(
        power_mw=power,
        charge_power_mw=sometimes(power * random.uniform(0.4, 2)),
        duration_hours=sometimes(random.uniform(0.3, 6), 0.7, 1),
        charge_efficiency=sometimes(random.uniform(0.6, 1), 0.9, 1),
        discharge_efficiency=sometimes(random.uniform(0.6, 1), 0.7, 1),
        min_level=sometimes(random.uniform(0, 0.3), otherwise=0),
        self_discharge_per_hour=sometimes(random.uniform(0, 0.05), otherwise=0),
        charge_cost_eur_per_mwh=sometimes(random.uniform(0, 3), otherwise=0),
        discharge_cost_eur_per_mwh=sometimes(random.uniform(0, 3), otherwise=0),
        max_hours_per_year=sometimes(random.uniform(0, 3500), 0.2),
        max_cycles_per_year=sometimes(random.uniform(0, 2000), 0.15),
        charge_ramp_per_hour=sometimes(random.uniform(0.3, 1), 0.1),
        discharge_ramp_per_hour=sometimes(random.uniform(0.3, 1), 0.1),
    )
    price = np.repeat(
        random.normal(random.choice([-10, 15, 40]), 40, 24).round(-1), random.integers(1, 4, 24)
    )
    initial = sometimes(random.uniform(plant.min_level, 1), 0.5)
    final = initial and sometimes(random.uniform(plant.min_level, initial))
    return plant, price[: random.integers(2, 25)], float(random.choice([1, 1, 0.25])), initial, final


def best_stacked_profit(plant, price, reserves, hours=1.0, initial=None, lp=False):
    """Energy and reserves together, row by row as the manual words it. The plant states every hold time.

    `reserves` gives each product's price in each step, per MW and hour, and the steps in one of its blocks.
    """
    n, out, into = len(price), plant.power_mw, plant.charge_power_mw or plant.power_mw
    eta_in, eta_out, full = plant.charge_efficiency, plant.discharge_efficiency, plant.energy_mwh
    width = (4 + len(reserves)) * n + 1
    unit = sparse.eye_array(width, format="csr")
    charge, discharge, charging, level = (unit[k * n : (k + 1) * n] for k in range(4))
    opening = unit[[width - 1]]
    before = sparse.vstack([opening, level[:-1]])
    rows, income = [], hours * np.asarray(price, float) @ (discharge - charge)
    up = down = up_mwh = down_mwh = called_in = called_out = 0 * charge
    for k, (product, (eur, block)) in enumerate(reserves.items(), 4):
        offer, hold = unit[k * n : (k + 1) * n], getattr(plant, f"{product}_hold_hours")
        share = getattr(plant, f"{product}_activation")
        rows.append((offer - offer[np.arange(n) // block * block], 0, 0))
        income = income + hours * np.asarray(eur, float) @ offer
        if not product.endswith("down"):
            up, up_mwh, called_out = up + offer, up_mwh + hold * offer, called_out + share * offer
        if not product.endswith("up"):
            down, down_mwh, called_in = down + offer, down_mwh + hold * offer, called_in + share * offer
    taken, given = charge + called_in, discharge + called_out
    income = income + hours * np.asarray(price, float) @ (called_out - called_in)
    income -= hours * (plant.charge_cost_eur_per_mwh * taken + plant.discharge_cost_eur_per_mwh * given).sum(
        0
    )
    kept = (1 - plant.self_discharge_per_hour) ** hours
    rows += [
        (level - kept * before - hours * (eta_in * taken - given / eta_out), 0, 0),
        (discharge - charge + up, -np.inf, out),
        (charge - discharge + down, -np.inf, into),
        (opening - level[[n - 1]], 0, 0) if initial is None else (opening, initial * full, initial * full),
    ]
    for stored in (before, level):
        rows.append((stored - up_mwh / eta_out, plant.min_level * full, np.inf))
        rows.append((stored + down_mwh * eta_in, -np.inf, full))
    if plant.max_hours_per_year is not None:
        rows.append((given.sum(0)[None] * 8760 / n / out, 0, plant.max_hours_per_year))
    if not lp:
        rows += [(charge - into * charging, -np.inf, 0), (discharge + out * charging, -np.inf, out)]
    upper = np.full(width, np.inf)
    upper[: 3 * n] = np.repeat([into, out, 1], n)
    answer = milp(
        -income,
        constraints=[LinearConstraint(*row) for row in rows],
        bounds=Bounds(0, upper),
        integrality=charging.sum(0) * (not lp),
        options={"mip_rel_gap": 1e-8},
    )
    return -answer.fun
