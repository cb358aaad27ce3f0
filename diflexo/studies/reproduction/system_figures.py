"""Our counterpart of each result in Villavicencio (2017), by the keys of its published table."""

from diflexo.analysis.accounts import accounts
from diflexo.analysis.valuation import Valuation
from diflexo.results.result import Result
from diflexo.scenario.schema import CONSUMERS, POLICY
from diflexo.scenario.section import PRODUCTS

Figures = dict[str, float]
_DUALS = ("capacity_price_eur_per_mw", "renewable_share_price_eur_per_mwh", "nuclear_cap_price_eur_per_mwh")
_NOTICEABLE_MEUR = 0.5


def system_figures(early: Valuation, late: Valuation) -> Figures:
    """From the value of storage in 2020 and in 2030. It holds more figures than the paper prints."""
    first, with_, without = map(run_figures, (early.with_result, late.with_result, late.without_result))
    gains = late.tables()["surplus"]["three_markets_meur"]
    with_ |= {
        "displaced_ocot_gw": without["capacity_gw.ocot"] - with_["capacity_gw.ocot"],
        "ocot_fall_gw": first["capacity_gw.ocot"] - without["capacity_gw.ocot"],
        "nuclear_adequacy_fall_points": first["nuclear_adequacy_percent"] - with_["nuclear_adequacy_percent"],
        "emissions_ratio": _ratio(with_["emissions_mt"], first["emissions_mt"]),
        "capacity_price_fall_percent": 100 * (1 - _ratio(with_[_DUALS[0]], without[_DUALS[0]])),
        "value_meur": late.value_meur,
        "value_percent": 100 * _ratio(late.value_meur, late.without_result.system_cost_meur),
        "welfare_meur": gains.sum(),
        "consumers_meur": gains[CONSUMERS],
        **{f"surplus_meur.{party}": gain for party, gain in gains.items()},
        **{f"says.{key}": holds for key, holds in _statements(late, with_, without).items()},
    }
    cases = {"2020": first | {"value_meur": early.value_meur}, "2030": with_, "2030_without": without}
    return {f"{case}.{key}": float(number) for case, found in cases.items() for key, number in found.items()}


def run_figures(result: Result) -> Figures:
    data, tables = result.data, accounts(result)
    fleets, prices = tables["technologies"], tables["prices"].loc["energy"]
    price, hours = data.energy_price_eur_per_mwh, data.weight_hours
    by_kind = fleets.groupby("kind")
    return {
        **{
            f"{column}.{name}": gw
            for column in ("new_gw", "retired_gw", "capacity_gw")
            for name, gw in fleets[column].items()
        },
        **{f"price.{name}": value for name, value in prices.items()},
        **{name: float(data[name]) for name in _DUALS},
        "price.spread": prices["max"] - prices["min"],
        "price.interquartile": prices["q3"] - prices["q1"],
        "hours_17_to_58_percent": float(100 * hours[(price >= 17) & (price <= 58)].sum() / hours.sum()),
        "demand_twh": float(data.demand_gw @ hours) / 1000,
        "peak_gw": float(data.demand_gw.max()),
        "requirement_gw": float(data.capacity_requirement_gw),
        "emissions_mt": fleets["emissions_mt"].sum(),
        "new_storage_gw": by_kind["new_gw"].sum().get("storage", 0),
        "vre_gw": by_kind["capacity_gw"].sum().get("renewable", 0),
        "conventional_adequacy_percent": 100 * by_kind["adequacy_share"].sum().get("generator", 0),
        "nuclear_adequacy_percent": 100 * fleets["adequacy_share"].get("nuclear", 0),
        "reserve_revenue_meur": data.revenue_meur.to_pandas().filter(PRODUCTS).clip(0).sum(axis=None),
    }


def _statements(valuation: Valuation, with_: Figures, without: Figures) -> dict[str, bool]:
    """What the text says of its figures 9 to 13, whose numbers it does not print."""
    tables = valuation.tables()
    savings, gains = tables["costs"]["saving_meur"], tables["surplus"]["three_markets_meur"]
    by_kind = gains.groupby(valuation.with_result.data.kind.to_series()).sum()

    def change(key: str) -> float:
        return round(with_[key] - without[key], 2)

    return {
        "co2_rises": change("emissions_mt") > 0,
        "mean_price_rises": change("price.mean") > 0,
        "median_price_falls": change("price.median") < 0,
        "spread_falls": change("price.spread") < 0,
        "interquartile_falls": change("price.interquartile") < 0,
        "less_vre": change("vre_gw") < 0,
        "more_nuclear": change("capacity_gw.nuclear") > 0,
        "nuclear_dual_rises": change(_DUALS[2]) > 0,
        "rps_dual_falls": change(_DUALS[1]) < 0,
        "reserve_revenue_falls": change("reserve_revenue_meur") < 0,
        "capital_saves_most": savings[["investment", "retirement"]].sum() > valuation.value_meur / 2,
        "om_rises": savings["om"] < -_NOTICEABLE_MEUR,
        "fuel_falls": savings["fuel"] > _NOTICEABLE_MEUR,
        "load_following_falls": savings["load_following"] > _NOTICEABLE_MEUR,
        "dsm_cost_falls": savings["dsm"] > _NOTICEABLE_MEUR,
        "vre_gains": by_kind.get("renewable", 0) > _NOTICEABLE_MEUR,
        "conventional_loses": by_kind.get("generator", 0) < -_NOTICEABLE_MEUR,
        "dsm_loses": by_kind.get("dsm", 0) < -_NOTICEABLE_MEUR,
        "producers_lose": gains.drop([CONSUMERS, POLICY]).sum() < -_NOTICEABLE_MEUR,
        "dcaes_gains": gains.get("dcaes", 0) > _NOTICEABLE_MEUR,
    }


def _ratio(top: float, bottom: float) -> float:
    return top / bottom if bottom else float("nan")
