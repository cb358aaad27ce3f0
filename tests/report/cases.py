from tests import tiny

KINDS = ["run", "valuation", "plant", "grid", "tornado", "pathway", "stress", "comparison"]
GAS_COST, GAS_SIZE = "technologies.gas.variable_om_eur_per_mwh", "technologies.gas.existing_gw"
WIND_COST = "technologies.wind.annuity_eur_per_kw_year"
NAMES = ["<b>x</b>", "=1+1", "$a_b$"]
LONG = "floating offshore wind in the south of the Bay of Biscay, second phase"
# Demand is 1 GW and then 3, with wind in the first hour. Without the store, the dear plant gives 2 GW in
# the second. With it, the cheap plant's idle 1 GW of the first hour replaces half of that.
AWKWARD = {
    "<b>x</b>": tiny.plant(20, gw=1, derating=1),
    "=1+1": tiny.plant(90, gw=5, derating=1, reserve_up_per_min=1),
    "$a_b$": tiny.store(annuity=5 * tiny.YEAR),
    LONG: tiny.wind(gw=1),
}
VALUE_MEUR = tiny.YEAR * ((90 - 20) / 2 - 5)
