"""Seeded variants of the French scenarios, on the synthetic year, made to be hard for a solver."""

from typing import Any

import numpy as np

import diflexo
from diflexo.model.problem import build_problem
from diflexo.solve.program import Program
from diflexo.studies.inputs import resolve

SWITCHES = ("retirement", "lake", "storage", "dsm", "ramping", "reserves", "capacity_mechanism", "policy")


def random_overrides(seed: int, hours: tuple[int, ...]) -> tuple[str, dict[str, Any]]:
    rng = np.random.default_rng(seed)

    def pick(*choices: Any) -> Any:
        return choices[rng.integers(len(choices))]

    def around(value: float, factor: float) -> float:
        return float(value * factor ** rng.uniform(-1, 1))

    name, length = pick("france-2020", "france-2030"), pick(*hours)
    size = pick(1, 1, 1, 1, 0.001, 0.03, 10)  # From an island to a continent.
    keys = {
        "time.hours": length,
        "time.start": int(rng.integers(8760 - length)),
        "time.step": pick(1, 1, 1, 1, 2),
        "demand.scale": size * around(1, 1.4),
        "demand.lost_load_eur_per_mwh": pick(10_000, 10_000, 3000, 120, 200_000, None),
        "capacity_mechanism.requirement_gw": size * around(95, 1.4),
        "policy.renewable_share": pick(None, 0.27, 0.4, 0.6, 0.8, 0.95, 0.99),
        "policy.renewable_share_net_of_losses": pick(False, False, True),
        "policy.nuclear_share": pick(None, None, 0.5, 0.25, 0),
        "policy.nuclear_share_of": pick("demand", "generation"),
        "policy.co2_price": pick(0, 20, 100, 500, 5000),
        "policy.co2_cap_mt": pick(None, None, None, 50 * size, 5 * size, 0),
        **{f"blocks.{switch}": bool(rng.random() > 0.2) for switch in SWITCHES},
    }
    if rng.random() < 0.15:  # The whole fleet is fixed, and too small.
        keys |= {"blocks.investment": False, "blocks.retirement": False, "blocks.capacity_mechanism": False}
        keys |= {"demand.scale": size * around(1.5, 1.3), "demand.lost_load_eur_per_mwh": 3000}
    if not keys["blocks.retirement"]:  # Minimum loads would make most targets infeasible.
        keys |= {"policy.nuclear_share": None, "policy.co2_cap_mt": None, "policy.renewable_share": None}

    for label, technology in diflexo.load_scenario(name).technologies.items():
        changes: dict[str, Any] = {}
        for key, value in technology.model_dump().items():
            if value and key.endswith(("_gw", "_gwh", "_twh")):
                changes[key] = value * size
            elif value and key.startswith(("annuity_", "fuel_eur")):
                changes[key] = around(value, pick(1.2, 3, 10))
        if technology.kind == "storage" and rng.random() < 0.4:
            changes["enabled"] = False
        elif technology.kind != "generator" and technology.can_build and rng.random() < 0.15:
            changes["min_gw"] = changes["max_gw"] = changes.get("existing_gw", 0) + size * rng.uniform(0, 3)
            if not keys.get("blocks.investment", True):
                del changes["min_gw"]
        keys |= {f"technologies.{label}.{key}": value for key, value in changes.items()}
    return name, keys


def random_program(seed: int, hours: tuple[int, ...] = (336,)) -> Program:
    name, overrides = random_overrides(seed, hours)
    return build_problem(*resolve(name, overrides=overrides)).compiled.program
