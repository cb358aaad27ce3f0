"""Seeded systems with zones, commitment, hydrogen, stores without limit and several periods."""

from typing import Any

import numpy as np

ZONES = ("FR", "DE", "ES", "BE")


def random_system(seed: int, hours: tuple[int, ...] = (336,)) -> dict[str, Any]:
    """A scenario on synthetic weather. Each feature is in about half of them."""
    rng = np.random.default_rng([seed, 1])

    def pick(*choices: Any) -> Any:
        return choices[rng.integers(len(choices))]

    def around(value: float, factor: float = 2) -> float:
        return float(value * factor ** rng.uniform(-1, 1))

    def fixed(gw: float) -> dict[str, Any]:
        return {"existing_gw": around(gw), "can_build": False, "can_retire": False}

    def sized(gw: float, annuity: float) -> dict[str, Any]:
        return pick(fixed(gw), {"annuity_eur_per_kw_year": around(annuity)})

    def thermal(gw: float, annuity: float, cost: float) -> dict[str, Any]:
        plant = {"kind": "generator", "variable_om_eur_per_mwh": around(cost), **sized(gw, annuity)}
        if is_committed:
            window = pick(0, 0, 0, 3, 8)
            times = {"min_up_hours": window, "min_down_hours": pick(0, window)}
            plant["commitment"] = {"min_load": pick(0.2, 0.5), "start_eur_per_mw": around(80, 4), **times}
        return plant

    def zone() -> dict[str, Any]:
        gw = size * around(30, 4)
        technologies = {
            "base": thermal(0.4 * gw, 250, 20),
            "mid": thermal(0.4 * gw, 80, 70),
            "wind": {"kind": "renewable", "profile": "wind", **sized(gw, 120)},
            "pv": {"kind": "renewable", "profile": "solar", **sized(gw, 50)},
            "battery": {
                "kind": "storage",
                "round_trip": pick(0.8, 0.9, 1),
                "max_hours": pick(2, 8, 1000),
                "annuity_eur_per_kw_year": around(15),
                "annuity_eur_per_kwh_year": around(8, 5),
            },
        }
        parts = {
            "series": {"source": "synthetic", "seed": int(rng.integers(100))},
            "demand": {"scale": gw / 60, "lost_load_eur_per_mwh": pick(300, 3000, 20_000)},
            "technologies": technologies,
        }
        if has_hydrogen:
            parts["carriers"] = {"hydrogen": {"demand_twh": pick(0, gw), "lost_load_eur_per_mwh": 1000}}
            for name, ends, efficiency in (
                ("electrolyser", {"from": "electricity", "to": "hydrogen"}, 0.65),
                ("turbine", {"from": "hydrogen", "to": "electricity"}, 0.5),
            ):
                technologies[name] = {
                    "kind": "converter",
                    "efficiency": efficiency,
                    **ends,
                    **sized(gw / 4, 50),
                }
            technologies["cavern"] = {
                "kind": "storage",
                "carrier": "hydrogen",
                "round_trip": pick(0.97, 1),
                "max_hours": pick(2000, 1e5, None),
                "annuity_eur_per_kw_year": pick(0, 1),
                "annuity_eur_per_kwh_year": pick(0, 0, 0.03),
            }
        return parts

    size, is_committed, has_hydrogen = pick(1, 1, 1, 0.003, 10), pick(False, True), pick(False, True)
    names, periods, length = ZONES[: pick(1, 2, 3, 4)], pick(1, 1, 2, 3), pick(*hours)
    scenario = {
        "zone": names[0],
        "time": {
            "hours": length // periods,
            "start": int(rng.integers(8760 - length)),
            "step": pick(1, 1, 2),
        },
        **zone(),
        "zones": {name: zone() for name in names[1:]},
        "links": {
            f"link_{number}": {
                "from": pick(*names[:number]),
                "to": names[number],
                "loss": pick(0, 0.02),
                "cost_eur_per_mwh": pick(0, 0.5),
                "existing_gw": size * around(2, 4),
                **pick({}, {"can_build": True, "annuity_eur_per_kw_year": around(40)}),
            }
            for number in range(1, len(names))
        },
    }
    if periods > 1:
        scenario["weather_years"] = {f"year_{number}": {"seed": seed + number} for number in range(periods)}
    return {key: value for key, value in scenario.items() if value}
