"""Which column of a system's series is the demand, the wind, and so on."""

import re

from diflexo.errors import InputError
from diflexo.files.names import fold, quote_all, word_set, words
from diflexo.scenario.series import SeriesOptions
from diflexo.series.columns import vocabulary as v
from diflexo.series.columns.choice import bare, choose, find_named, is_plain, only, unnamed
from diflexo.series.columns.countries import countries_in, find_country
from diflexo.series.columns.units import find_unit
from diflexo.series.contents import Contents

POWER_ROLES = ("demand", "net_exports", "inflow")
DEMAND_WORDS = v.DEMAND

_NAMES = {"demand": v.DEMAND, "wind": v.WIND, "solar": v.SOLAR, "inflow": v.INFLOW}
_OUTPUT = v.NEUTRAL | v.FACTOR | word_set("output generation production fraction share capacity charge load")
_OTHER_THINGS = v.FORECAST | v.STORAGE | v.FUELS | word_set("price prix")
_OTHER_THINGS |= v.OTHER_SERIES - word_set("volume volumes quantity")
_SHORES = ({"onshore", "terrestre"}, {"offshore", "mer"})
_ALL_TRADE = v.EXPORTS | v.IMPORTS | v.NET | word_set("ech physiques physical cross border exchanges")


def is_factor(header: str) -> bool:
    """Whether a header announces capacity factors."""
    unit = find_unit(header)
    return unit.kind == "share" if unit else bool(v.FACTOR & set(words(header)))


def _is_capacity(header: str) -> bool:
    return bool(v.CAPACITY & set(words(header))) and not is_factor(header)


def _is_import(header: str) -> bool:
    """Whether a header counts imports as positive, as RTE's physical exchanges do."""
    name = set(words(header))
    signed = re.search(r"import\w*\W{0,2}\+|export\w* ?\(-", header.lower())
    return {"ech", "physiques"} <= name or bool(name & v.IMPORTS and (signed or not name & v.EXPORTS))


class Roles:
    """`terms` gives each role the columns that add up to it, each with its sign."""

    def __init__(self, contents: Contents, options: SeriesOptions) -> None:
        self._contents = contents
        named = {role: name for role, name in options.columns.items() if role != "time"}
        self._named = set(named)
        self._headers = _of_country(contents, options.country, needed="demand" not in named)
        country = find_country(options.country or contents.area or "")
        self._home = {country.code} if country else set()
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
            if (unit and unit.kind in ("price", "money", "other")) or _is_capacity(header):
                return False
            if role in POWER_ROLES and (is_factor(header) or name & (v.WIND | v.SOLAR | v.NET)):
                return False
            return self._names(role, header) and not name & _OTHER_THINGS - set(words(role))

        found = list(filter(fits, headers))
        plain = {*_NAMES.get(role, words(role)), *_OUTPUT}
        # "Wind" is the whole of which "Wind offshore" is a part.
        found = [header for header in found if bare(header) <= plain] or found
        if role == "demand" and found:
            rivals = unnamed(headers, ("power", "energy"))
            return {choose(self._contents, found, rivals, v.DEMAND, "demand", "columns.demand"): 1}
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
        """All trade with the outside: a balance, or exports beside imports. A part of it is not enough."""
        trade = [h for h in headers if (bare(h) & v.EXPORTS or _is_import(h)) and not bare(h) & _OTHER_THINGS]
        if not trade:
            return {}
        home = {code for header in self.terms.get("demand", ()) for code in countries_in(header)}
        whole = [
            header
            for header in trade
            if is_plain(header, _ALL_TRADE) and countries_in(header) <= (home or self._home)
        ]
        net = list(filter(self._is_balance, whole))
        if len(net) == 1:
            return {net[0]: -1 if _is_import(net[0]) else 1}
        if not net and sorted(map(_is_import, whole)) == [False, True]:
            # Some publishers write one direction as negative numbers.
            signs = {h: -1 if self._contents.read(h).values.sum() < 0 else 1 for h in whole}
            return {header: -sign if _is_import(header) else sign for header, sign in signs.items()}
        reading = self._contents.reading
        raise reading.ask(
            f"{self._contents.name}: no single column is surely the net exports over all borders, among "
            f"{quote_all(trade)}. {reading.option('add_net_exports', 'false')} leaves trade out, "
            "or one of them may stand for it all",
            "columns.net_exports",
            net or trade,
        )

    def _is_balance(self, header: str) -> bool:
        name = bare(header)
        if name & v.EXPORTS and name & v.IMPORTS:
            return "+" in header
        if name & v.NET or "physiques" in name:
            return True
        values = self._contents.read(header).values
        return values.min() < 0 < values.max()

    def is_whole_fleet(self, role: str) -> bool:
        """Whether the output of a role is that of all its plants, and not of a site, a region or offshore."""
        found = frozenset().union(*map(bare, self.terms[role]))
        names = _NAMES[role] | _OUTPUT | _SHORES[0] | (_SHORES[1] if found & _SHORES[0] else set())
        return role in self._named or all(is_plain(header, names) for header in self.terms[role])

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
        # One bidding zone may span two countries, as DE-LU does.
        zones = {frozenset(named[header]) for header in demands}
        if len(zones) > 1 and needed and all(zones):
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
