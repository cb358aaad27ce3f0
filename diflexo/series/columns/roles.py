"""Which column of a system's series is the demand, the wind, and so on."""

import re

from diflexo.errors import InputError
from diflexo.files.names import fold, quote_all, words
from diflexo.scenario.series import SeriesOptions
from diflexo.series.columns.choice import bare, find_named, only
from diflexo.series.columns.countries import countries_in, find_country
from diflexo.series.columns.units import find_unit
from diflexo.series.contents import Contents

POWER_ROLES = ("demand", "net_exports", "inflow")
DEMAND_WORDS = {"demand", "demande", "consumption", "consommation", "conso", "load", "charge"}
DEMAND_WORDS |= {"netzlast", "verbrauch", "stromverbrauch"}

_NAMES = {
    "demand": DEMAND_WORDS,
    "wind": {"wind", "eolien", "eolienne", "eoliennes", "vent"},
    "solar": {"solar", "solaire", "pv", "photovoltaic", "photovoltaics", "photovoltaique", "photovoltaik"},
    "inflow": {"inflow", "inflows", "apport", "apports"},
}
_EXPORTS = {"export", "exports", "exportation", "exportations", "exportateur"}
_IMPORTS = {"import", "imports", "importation", "importations", "importateur"}
_NET = {"net", "nets", "nette", "nettes", "solde"}
_FACTOR = {"cf", "factor", "factors", "facteur", "fc", "profile", "profil", "availability"}
_CAPACITY = {"capacity", "capacite", "installed", "installe", "installee", "parc"}
_FILLERS = {
    "actual",
    "total",
    "totale",
    "output",
    "generation",
    "production",
    "power",
    "puissance",
    "electricity",
}
_FILLERS |= {"de", "du", "d", "hourly", "horaire", "electrique", "realisee", "fraction", "share"}
_OTHER_THINGS = {
    "forecast",
    "prevision",
    "prevue",
    "prognose",
    "residual",
    "residuelle",
    "speed",
    "vitesse",
    "price",
}
_OTHER_THINGS |= {
    "prix",
    "curtailment",
    "curtailed",
    "irradiance",
    "radiation",
    "direction",
    "error",
    "tco",
    "tch",
}
_OTHER_THINGS |= {
    "pumped",
    "pumping",
    "pompage",
    "battery",
    "batterie",
    "storage",
    "own",
    "heat",
    "gas",
    "gaz",
}
_SHORES = ({"onshore", "terrestre"}, {"offshore", "mer"})


def is_factor(header: str) -> bool:
    """Whether a header announces capacity factors."""
    unit = find_unit(header)
    return unit.kind == "share" if unit else bool(_FACTOR & set(words(header)))


def _is_capacity(header: str) -> bool:
    return bool(_CAPACITY & set(words(header))) and not is_factor(header)


def _is_import(header: str) -> bool:
    """RTE counts exchanges as imports."""
    name = set(words(header))
    return {"ech", "physiques"} <= name or bool(name & _IMPORTS and not name & _EXPORTS)


class Roles:
    """`terms` gives each role the columns that add up to it, each with its sign."""

    def __init__(self, contents: Contents, options: SeriesOptions) -> None:
        self._contents = contents
        named = {role: name for role, name in options.columns.items() if role != "time"}
        self._headers = _of_country(contents, options.country, needed="demand" not in named)
        self.terms: dict[str, dict[str, int]] = {}
        for role, name in named.items():
            header = find_named(contents, name, f"columns.{role}", self._headers)
            self.terms[role] = {header: -1 if role == "net_exports" and _is_import(header) else 1}
        taken = {header for terms in self.terms.values() for header in terms}
        if (
            "demand" in named
            and not options.country
            and (codes := countries_in(next(iter(self.terms["demand"]))))
        ):
            self._headers = [header for header in self._headers if countries_in(header) <= codes]
        for header in self._headers:
            if own := re.fullmatch(r"(.+?)[_ ]cf(?: ?[(\[].*)?", header.lower()):
                self.terms.setdefault(own[1].replace(" ", "_"), {header: 1})
        others = [
            name for name in options.installed_mw if not any(name in names for names in _NAMES.values())
        ]
        for role in [*_NAMES, "net_exports", *others]:
            if role not in self.terms and (role != "net_exports" or options.add_net_exports):
                free = [header for header in self._headers if header not in taken]
                terms = self._exchanges(free) if role == "net_exports" else self._find(role, free)
                self.terms |= {role: terms} if terms else {}
        if not options.add_net_exports:
            self.terms.pop("net_exports", None)
        if "demand" not in self.terms:
            raise InputError(
                f"{contents.name}: no column is called demand, consumption or load among "
                f"{quote_all(self._headers)}. Name it: {contents.reading.option('columns.demand', 'NAME')}."
            )

    def _find(self, role: str, headers: list[str]) -> dict[str, int]:
        def fits(header: str) -> bool:
            name, unit = bare(header), find_unit(header)
            if (unit and unit.kind in ("price", "other")) or _is_capacity(header):
                return False
            if role in POWER_ROLES and (
                is_factor(header) or name & (_NAMES["wind"] | _NAMES["solar"] | _NET)
            ):
                return False
            return self._names(role, header) and not name & _OTHER_THINGS - set(words(role))

        found = list(filter(fits, headers))
        plain = {*_NAMES.get(role, words(role)), *_FILLERS, *_FACTOR, "capacity", "charge", "load"}
        # "Wind" is the whole of which "Wind offshore" is a part.
        found = [header for header in found if bare(header) <= plain] or found
        found = list(filter(is_factor, found)) or found
        shores = [[header for header in found if bare(header) & shore] for shore in _SHORES]
        if (
            role == "wind"
            and len(found) == 2
            and all(len(s) == 1 for s in shores)
            and not is_factor(found[0])
        ):
            return dict.fromkeys(found, 1)
        if found and all(header.lower().endswith("_cf") for header in found) and found[1:]:
            return {}  # Each is a profile under its own name.
        return {only(self._contents, found, f"could be the {role}", f"columns.{role}"): 1} if found else {}

    @staticmethod
    def _names(role: str, header: str) -> bool:
        return bool(_NAMES[role] & bare(header)) if role in _NAMES else set(words(role)) <= bare(header)

    def _exchanges(self, headers: list[str]) -> dict[str, int]:
        trade = [h for h in headers if (bare(h) & _EXPORTS or _is_import(h)) and not bare(h) & _OTHER_THINGS]
        net = [header for header in trade if bare(header) & _NET or "physiques" in bare(header)]
        if not net and sorted(map(_is_import, trade)) == [False, True]:
            return {header: -1 if _is_import(header) else 1 for header in trade}
        if not trade:
            return {}
        header = only(self._contents, net or trade, "could be the net exports", "columns.net_exports")
        return {header: -1 if _is_import(header) else 1}

    def capacity_headers(self, role: str) -> list[str]:
        """The columns of installed capacity behind the output of a role, if each part has one."""
        found = [header for header in self._headers if _is_capacity(header) and self._names(role, header)]
        return found if len(found) == len(self.terms[role]) else []


def _of_country(contents: Contents, wanted: str | None, needed: bool) -> list[str]:
    """The headers that concern one country, in a file that may hold several."""
    named = {header: countries_in(header) for header in contents.headers}
    # A national file names its neighbours too, but not beside the demand.
    demands = [header for header in contents.headers if DEMAND_WORDS & bare(header)]
    held = sorted({code for header in demands for code in named[header]})
    if wanted is None:
        if len(held) > 1 and needed and all(named[header] for header in demands):
            raise InputError(
                f"{contents.name} holds several countries: {', '.join(held)}. "
                f"Pick one, as in {contents.reading.option('country', held[0])}."
            )
        return contents.headers
    country = find_country(wanted)
    labelled = [header for header in contents.headers if f" {fold(wanted)} " in f" {fold(header)} "]
    if country is None or (not wanted.isalpha() and labelled):
        return labelled or contents.headers
    stated = find_country(contents.area or "")
    if stated not in (None, country) or (held and country.code not in held and all(map(named.get, demands))):
        raise InputError(
            f"{contents.name} has no series for {wanted}. It holds {', '.join(held) or contents.area}."
        )
    return [header for header in contents.headers if not named[header] or country.code in named[header]]
