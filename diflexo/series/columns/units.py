"""Units, as headers, cells and options write them."""

import re
import unicodedata
from dataclasses import dataclass

_CURRENCY = r"eur(?:os?)?|usd|gbp|chf|dkk|nok|sek|pln|czk|huf|ron|bgn|aud|cad"
_CENTS = r"ceur|c eur|eur ?c(?:ents?|ts?)?|c(?:ents?|entimes?|ts?)?(?: d eur(?:os?)?| eur(?:os?)?)?"
_PRICE = re.compile(
    rf"\b(?:(?P<cents>{_CENTS})|(?P<kilo>k ?eur)|(?P<currency>{_CURRENCY}|p))"
    r"(?: ht| ttc)?(?: ?/ ?| per | par | )?(?P<prefix>[kmg])wh[er]?\b"
)
_MONEY = re.compile(rf"\b({_CURRENCY})\b")
_POWER = re.compile(r"(?P<per>/ ?|per )?\b(?P<prefix>[kmgt]?)w(?P<hours>h?)[ecp]?\b(?P<rate> ?/ ?h\b)?")
_SHARE = re.compile(
    r"(?P<percent>%|\b(?:percent|pct|pourcent)\b)|\bp\.?u\b|\b(?:share|fraction)\b|mw ?/ ?mw\b"
)
_FOREIGN = re.compile(r"\bm3\b|\bm ?/ ?s\b|/ ?m2\b|/ ?t(?:co2)?\b|\bg ?(?:co2)? ?/ ?kwh|°c")
_IN_MEGA = {"": 1e-6, "k": 1e-3, "m": 1.0, "g": 1e3, "t": 1e6}
_SIGNS = str.maketrans({"€": "eur ", "$": "usd ", "£": "gbp ", "¢": "ct ", "_": " "})
_SPELLED = {"kilowatt": "kw", "megawatt": "mw", "gigawatt": "gw"}


@dataclass(frozen=True)
class Unit:
    name: str
    kind: str
    """price, power, energy, share, or other."""
    factor: float = 1
    """What turns a value into EUR/MWh, MW, MWh or a fraction."""

    @property
    def read_as(self) -> str:
        return {"price": "EUR/MWh", "power": "MW", "energy": "MW", "share": "fraction"}.get(
            self.kind, self.name
        )


_FRACTION = Unit("fraction", "share")


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKC", text).lower().translate(_SIGNS).replace("'", " ")
    text = re.sub(
        r"(kilowatt|megawatt|gigawatt)s?(?:[- ]?(h)ours?)?", lambda m: _SPELLED[m[1]] + (m[2] or ""), text
    )
    return " ".join(
        re.sub(rf"(?<=[a-z]{{3}})(?<!eur)(?=[kmg]wh?\b)|(?<=price)(?={_CURRENCY})", " ", text).split()
    )


def find_unit(text: str) -> Unit | None:
    """The unit that a text states. A currency alone counts only if it is not the euro."""
    plain = _plain(text)
    if price := _PRICE.search(plain):
        energy = {"k": "kWh", "m": "MWh", "g": "GWh"}[price["prefix"]]
        money, scale = ("ct", 0.01) if price["cents"] else ("kEUR", 1e3) if price["kilo"] else ("EUR", 1)
        if price["currency"] and not price["currency"].startswith("eur"):
            return Unit(f"{price['currency'].upper()}/{energy}", "other")
        return Unit(f"{money}/{energy}", "price", scale / _IN_MEGA[price["prefix"]])
    money_named = _MONEY.search(plain)
    if money_named and not money_named[1].startswith("eur"):
        return Unit(money_named[1].upper(), "other")
    if foreign := _FOREIGN.search(plain):
        return Unit(foreign[0], "other")
    if share := _SHARE.search(plain):
        return Unit("%", "share", 0.01) if share["percent"] else _FRACTION
    # A lone W is a unit only in brackets or at the end.
    for power in _POWER.finditer(plain):
        if power["prefix"] or power["hours"] or re.search(r"[(\[]w[)\]]|\bw$", plain):
            prefix, scale = power["prefix"].upper().replace("K", "k"), _IN_MEGA[power["prefix"]]
            if power["hours"] and (power["per"] or money_named):
                return Unit(f"EUR/{prefix}Wh", "price", 1 / scale)
            if power["per"]:
                return Unit(f"per {prefix}W", "other")
            energy_unit = power["hours"] and not power["rate"]
            return Unit(f"{prefix}Wh", "energy", scale) if energy_unit else Unit(f"{prefix}W", "power", scale)
    return None


def is_only_a_unit(text: str) -> bool:
    """Whether a cell could belong to a row of units."""
    rest = _plain(text)
    for pattern in (_PRICE, _FOREIGN, _SHARE, _POWER, _MONEY):
        rest = pattern.sub("", rest)
    return not re.sub(r"\b(in|en|h)\b|[\W\d]", "", rest)
