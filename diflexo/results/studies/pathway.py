"""The result of a pathway."""

import os
from pathlib import Path

import pandas as pd

from diflexo.results.studies.stored import StoredStudy, as_text, wide_table

COSTS = {
    "horizon_cost_meur": "Decided in the year",
    "annuities_owed_meur": "Annuities still owed",
    "retirement_owed_meur": "Retirement still owed",
    "system_cost_meur": "System cost",
    "alone_cost_meur": "Planned alone",
    "extra_cost_meur": "Extra cost",
    "vintage_premium_meur": "  from dearer early vintages",
    "mix_cost_meur": "  from the inherited mix",
}
FORESIGHT = {
    "foresight_system_cost_meur": "System cost, M€ a year",
    "foresight_total_emissions_mt": "CO2, Mt a year",
    "foresight_mean_price_eur_per_mwh": "Mean price, €/MWh",
    "foresight_co2_budget_price_eur_per_t": "Price of the CO2 budget, €/t",
}


class Pathway(StoredStudy):
    """A chain of horizons, beside each planned alone, and all with foresight. The dimension is `year`."""

    KIND = "pathway"
    _REQUIRED = ("scenarios", "capacity_gw", *COSTS)

    def tables(self) -> dict[str, pd.DataFrame]:
        """`pathway` has a row for each year."""
        return {"pathway": wide_table(self.data, ["year"]).set_axis(self.data.indexes["year"])}

    def summary(self) -> str:
        data, years = self.data, self.data.indexes["year"]
        costs = data[list(COSTS)].to_pandas().rename(columns=COSTS).T
        fleet = {}
        for year in years:
            fleet[str(year)] = data["capacity_gw"].sel(year=year).to_series()
            if year != years[0]:
                fleet[f"{year} alone"] = data["alone_capacity_gw"].sel(year=year).to_series()
        capacities = pd.DataFrame(fleet).round(3)
        lines = self._heading(f"a pathway through {', '.join(map(str, years))}")
        for title, table in (("M€ a year", costs), ("GW", capacities[capacities.any(axis=1)])):
            width = max(len(title), *map(len, table.index))
            labelled = table.rename(index=lambda label: label.ljust(width))  # noqa: B023
            lines += [as_text(labelled.reset_index(names=title.ljust(width))), ""]
        stranded = data[["stranded_gw", "stranded_annuities_meur"]].to_dataframe(["year", "technology"])
        for row in stranded[stranded["stranded_gw"] >= 5e-4].reset_index().itertuples():
            lines.append(
                f"Stranded in {row.year}: {row.stranded_gw:,.3f} GW of {row.technology}, "
                f"which owe {row.stranded_annuities_meur:,.2f} M€ a year."
            )
        if "foresight_value_meur" in data:
            lines += self._foresight_lines()
        warned = data["warnings"].to_series()
        lines += [f"Warning, {year}: {text}" for year, text in warned[warned != ""].items()]
        return "\n".join(lines).rstrip()

    def _foresight_lines(self) -> list[str]:
        data = self.data
        rows = data[[name for name in FORESIGHT if name in data]].to_pandas().rename(columns=FORESIGHT).T
        change = (data["foresight_capacity_gw"] - data["capacity_gw"]).to_pandas().T.round(3)
        table = pd.concat([rows, change[change.any(axis=1)].rename(lambda name: f"GW more of {name}")])
        return [
            f"\nForesight is worth {data['foresight_value_meur']:z,.2f} M€ in all, out of "
            f"{data['present_cost_meur']:,.2f} M€, discounted to {data.indexes['year'][0]} "
            f"at {100 * data.attrs['discount_rate']:g}% over {int(data['years'].sum())} years.\n",
            as_text(table.reset_index(names="With foresight")),
        ]


def load_pathway(path: str | os.PathLike[str]) -> Pathway:
    """Open a stored pathway, from its folder or its `pathway.nc`."""
    return Pathway._open(Path(path))
