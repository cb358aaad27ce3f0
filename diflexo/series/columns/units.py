"""Units, as headers, cells and options write them. What is not understood is never taken for euros or MW."""

import re
import unicodedata
from dataclasses import dataclass, replace

from diflexo.files.names import word_set
from diflexo.series.columns import vocabulary

_CODES = "usd|gbp|chf|dkk|nok|sek|pln|czk|huf|ron|bgn|rsd|uah|aud|cad|nzd|jpy|cny|inr|brl|zar"
_EURO = "euros?|eur"
_CENT = "cents?|centimes?|cts?"
_FOREIGN = re.compile(rf"\b({_CODES}|dollars?|pounds?|zloty|forints?|kron(?:er|or)|us(?= c))\b")
_IN_EUROS = re.compile(rf"\b(?:(?P<kilo>k)|(?P<cents>c))?(?:{_EURO})$")
_IN_CENTS = re.compile(rf"\b(?:(?:{_EURO}) ?(?:{_CENT}|c)|(?:{_CENT})(?: ?(?:d |de |of )?(?:{_EURO}))?|c)$")
# The currency that a local name stands for, and its size in that currency.
_LOCAL_MONEY = {
    **dict.fromkeys(("p", "pence"), ("GBP", 0.01)),
    **dict.fromkeys(("öre", "øre", "ore"), ("kr", 0.01)),
    "kr": ("kr", 1.0),
    **dict.fromkeys(("rp", "rappen"), ("CHF", 0.01)),
    **dict.fromkeys(("zł", "zl", "zloty"), ("PLN", 1.0)),
}
_PER_ENERGY = re.compile(
    rf"(?:/ ?|\b(?:per|par|pro|por|je) |\b(?P<money>[ck]?eur|euros?|cts?|cents?|{_CODES})[ -]?)"
    r"(?P<prefix>[kmg])wh[er]?l?\b"
)
_TAX_OR_YEAR = re.compile(r"(?: (?:ht|ttc|htva)| ?(?:19|20)\d\d|[ .])+$")
_MASS = word_set("g kg t co2 gco2 kgco2 tco2 co2e eq gco2eq")
_PER_POWER = re.compile(r"(?:/ ?|\bper )(?P<prefix>[kmg])w\b")
_POWER = re.compile(
    r"(?P<size>\d ?)?\b(?P<prefix>[kmgt]?)w(?P<hours>h?)(?:el|[ecp])?\b(?: ?/ ?(?P<per>\w+))?"
)
_SHARE = re.compile(
    r"(?P<percent>%|\b(?:percent|pct|pourcent)\b)|\bp\.?u\b|\b(?:share|fraction)\b|\b([km]w) ?/ ?\2[pc]?\b"
)
_OTHER = re.compile(r"\bm3\b|\bm ?/ ?s\b|/ ?m2\b|/ ?(?:t|tco2|therm|mmbtu|bbl)\b|°c")
_MULTIPLE = re.compile(
    r"\b(?:thousands?|millions?|hundreds?|tens|milliers?|centaines?|dizaines?|tausend|tsd|mio)\b"
    r"|(?<![a-z])[x×*] ?10|\b10+ ?[x×*]|/ ?10+$"
    r"|(?<![\d.,])\b000s?\b|(?:^|/ ?|\bper )(?:10+|0[.,]0*1) ?(?:[kmg]w|eur)"
)
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_IN_MEGA = {"": 1e-6, "k": 1e-3, "m": 1.0, "g": 1e3, "t": 1e6}
_SIGNS = str.maketrans({"€": " eur ", "$": " usd ", "£": " gbp ", "¢": " us cent ", "_": " ", "'": " "})
_SPELLED = {"kilowatt": "kw", "megawatt": "mw", "gigawatt": "gw"}


@dataclass(frozen=True)
class Unit:
    name: str
    kind: str
    """price, money (a currency alone), power, energy, share, other, or unknown (written, not understood)."""
    factor: float = 1
    """What turns a value into MW, MWh, a fraction, or `currency` per MWh."""
    currency: str = ""
    """Of a price or of money. Empty if the text does not say, as in "price per kWh"."""

    @property
    def foreign(self) -> bool:
        return self.currency not in ("", "EUR")

    @property
    def read_as(self) -> str:
        if self.kind == "price":
            return f"{self.currency or 'EUR'}/MWh"
        return {"power": "MW", "energy": "MW", "share": "fraction"}.get(self.kind, self.name)


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKC", text[:500].replace("â‚¬", "€"))
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z]{3}|[A-Z][a-z]{2})", " ", text).lower()
    text = re.sub(r"\b([kmg]) (?=wh?\b)", r"\1", text)
    text = re.sub(r"(?<=[kmg]w)[·.*]h\b", "h", text)
    text = re.sub(
        r"(?<![a-z])([ckm])€|\b(c)[ _](?:€|euros?|eur)(?=[ _]?(?:/|per)?[ _]?kwh)",
        lambda m: f"{m[1] or m[2]}eur ",
        text,
    )
    text = re.sub(
        r"(kilowatt|megawatt|gigawatt)s?(?:[- ]?(h)ours?)?",
        lambda m: _SPELLED[m[1]] + (m[2] or ""),
        text.translate(_SIGNS),
    )
    return " ".join(re.sub(rf"(?<=[a-z]{{3}})(?=[kmg]wh?\b)|(?<=price)(?=eur|{_CODES})", " ", text).split())


def find_unit(text: str) -> Unit | None:
    """The unit that a text states. One in brackets counts before one among the words."""
    plain = _plain(text)
    bracketed = _BRACKETS.findall(plain)[::-1]
    whole, found = _unit(plain), next(filter(None, map(_unit, bracketed)), None)
    if found is None or (found.kind == "money" and whole):
        found = whole
    if found and any(map(_MULTIPLE.search, [plain, *bracketed])):
        return Unit(text, "unknown")
    if found and found.kind == "price" and not found.currency:
        # "Price per kWh (ct)" gives its unit in two parts.
        for part in filter(None, bracketed):
            if len(part) <= 5 and not _PER_ENERGY.search(part):
                return _unit(f"{part}/{found.name[-3:].lower()}")
    return found


def _unit(plain: str) -> Unit | None:
    if per := _PER_ENERGY.search(plain):
        return _price(plain[: per.start()] + (per["money"] or ""), per["prefix"], plain)
    if share := _SHARE.search(plain):
        return Unit("%", "share", 0.01) if share["percent"] else Unit("fraction", "share")
    if other := _OTHER.search(plain):
        return Unit(other[0], "other")
    if power := _power(plain):
        return power
    if currency := _foreign_currency(plain):
        return Unit(currency, "money", currency=currency)
    return None


def _foreign_currency(plain: str) -> str:
    if named := _FOREIGN.search(plain):
        return "USD" if named[1] == "us" else named[1].upper()
    return next((sign for sign in plain if unicodedata.category(sign) == "Sc"), "")


def _price(before: str, prefix: str, plain: str) -> Unit:
    """The unit of so much money per unit of energy. `before` ends with the name of the money."""
    energy, per_mwh = f"{prefix.upper().replace('K', 'k')}Wh", 1 / _IN_MEGA[prefix]
    before = _TAX_OR_YEAR.sub("", re.split(r"[(\[,;:]", before.rstrip(")] "))[-1])
    word = "".join(re.findall(r"\w+$", before))
    foreign = _foreign_currency(plain)
    if _IN_CENTS.search(before):
        money, size, currency = f"{foreign} ct".strip(), 0.01, foreign or "EUR"
    elif euros := _IN_EUROS.search(before):
        money, size = ("kEUR", 1e3) if euros["kilo"] else ("ct", 0.01) if euros["cents"] else ("EUR", 1)
        currency = "EUR"
    elif word in _MASS:
        return Unit(f"{word}/{energy}", "other")
    elif not word or word in vocabulary.PRICE | vocabulary.TARIFF | {"cost", "value"}:
        return Unit(f"{foreign}/{energy}" if foreign else f"per {energy}", "price", per_mwh, foreign)
    else:
        currency, size = _LOCAL_MONEY.get(word, (word.upper(), 1))
        money = word if size != 1 else currency
    return Unit(f"{money}/{energy}", "price", size * per_mwh, currency)


def _power(plain: str) -> Unit | None:
    if per := _PER_POWER.search(plain):
        power = f"{per['prefix'].upper().replace('K', 'k')}W"
        return Unit(f"EUR/{power}/h" if plain.endswith(f"eur/{power.lower()}/h") else f"per {power}", "other")
    # A lone W is a unit only at the end, and the 50 MW of "Output of a 50 MW plant" is a size.
    written = [m for m in _POWER.finditer(plain) if m["prefix"] or m["hours"] or m.end() == len(plain)]
    for found in [m for m in written if not m["size"] or m.end() == len(plain)][-1:]:
        prefix, scale = found["prefix"].upper().replace("K", "k"), _IN_MEGA[found["prefix"]]
        if found["per"] and not re.fullmatch(r"h|hour|step|period|\d+(min)?", found["per"]):
            return Unit(found[0], "unknown")
        if not found["hours"] or found["per"] in ("h", "hour"):
            return Unit(f"{prefix}W", "power", scale)
        if re.search(rf"\b(?:{_EURO})\b", plain) or _foreign_currency(plain):
            return _price(_foreign_currency(plain).lower() or "eur", found["prefix"], plain)
        return Unit(f"{prefix}Wh", "energy", scale)
    return None


def in_currency(unit: Unit, currency: str) -> Unit:
    """A price whose currency is stated apart from it."""
    energy = unit.name[-3:]
    cents = " ct" if unit.factor * _IN_MEGA[energy[0].lower()] < 0.1 else ""
    return replace(unit, name=f"{currency}{cents}/{energy}", currency=currency)


def is_only_a_unit(text: str) -> bool:
    """Whether a cell could belong to a row of units."""
    rest = _plain(text)
    if re.fullmatch(r"\W*\w*\W*/ ?[kmg]wh\W*", rest):
        return True
    for pattern in (_PER_ENERGY, _OTHER, _SHARE, _POWER, _FOREIGN):
        rest = pattern.sub("", rest)
    return not re.sub(rf"\b(in|en|h|[ck]?eur|euros?|{_CENT})\b|[\W\d]", "", rest)
