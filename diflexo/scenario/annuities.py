"""Keep a stated annuity in proportion to the overnight cost, life and discount rate behind it.

A source's annuity seldom equals the one computed from its other figures. Computing it afresh would make the
answer jump at the smallest change, and keeping it would hide the change. So it is scaled.
"""

import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import product
from math import isclose
from typing import Any

from diflexo.scenario.settings import Key, Setting, technology_key

log = logging.getLogger("diflexo")
ANNUITIES: dict[Key, str | None] = {
    ("annuity_eur_per_kw_year",): "overnight_eur_per_kw",
    ("annuity_eur_per_kwh_year",): "overnight_eur_per_kwh",
    ("charger", "annuity_eur_per_kw_year"): None,
}
"""Each annuity of a technology, with the key of its overnight cost."""
_SCALED = "Stated annuities are scaled to follow the overnight cost, life or discount rate"
_DRIVERS = {"life_years", "discount_rate", "like", *ANNUITIES.values()}
Settings = Mapping[Key, Setting]


def annuity_factor(rate: float, life_years: float) -> float:
    """The share of an investment that is due each year (eq. 3)."""
    return rate / (1 - (1 + rate) ** -life_years) if rate > 1e-9 else 1 / life_years


@dataclass(frozen=True)
class Basis:
    """What an annuity rests on. Each is None if it is not given, or is not valid."""

    overnight: float | None
    life_years: float | None
    rate: float | None

    @classmethod
    def of(cls, stated: Callable[[str], Any], annuity: Key, common_rate: Any) -> "Basis":
        """`stated` gives the value of a technology's key."""
        overnight, own_rate = ANNUITIES[annuity], stated("discount_rate")
        return cls(
            _number(stated(overnight) if overnight else None, 0, 1e9),
            _number(stated("life_years"), 1, 200),
            _number(common_rate if own_rate is None else own_rate, 0, 1 - 1e-12),
        )


def follow(annuity: float, old: Basis, new: Basis) -> float | None:
    """The annuity on a new basis, or None if too little is known to scale it.

    An input that is given for the first time completes the basis, and changes nothing.
    """
    life, rate = _both(old.life_years, new.life_years), _both(old.rate, new.rate)
    factors = None
    if life and rate:
        factors = annuity_factor(rate[0], life[0]), annuity_factor(rate[1], life[1])
        annuity *= factors[1] / factors[0]
    elif annuity and any(pair and pair[0] != pair[1] for pair in (life, rate)):
        return None
    overnight = _both(old.overnight, new.overnight)
    if not overnight or overnight[0] == overnight[1]:
        return annuity
    if overnight[0]:
        return annuity * overnight[1] / overnight[0]
    return annuity + overnight[1] * factors[1] if factors else None  # Nothing is in proportion to zero.


def from_template(
    annuity: Key, stated: Any, template: Callable[[str], Any], own: Callable[[str], Any], common_rate: Any
) -> Any:
    """What a template's annuity becomes in a technology whose other keys may differ."""
    if _number(stated, 0, 1e9) is None:
        return stated
    old, new = (Basis.of(keys, annuity, common_rate) for keys in (template, own))
    scaled = None if old == new else follow(stated, old, new)
    return stated if scaled is None else scaled


def scale_annuities(before: Settings, after: dict[Key, Setting]) -> None:
    """Scale each annuity that a layer of settings inherits, and say from what to what."""
    if all(before.get(key) is after.get(key) for key in {*before, *after} if key[-1] in _DRIVERS):
        return
    was, layered, now = _Owners(before), _Owners(dict(after)), _Owners(after)
    scaled, kept = [], []
    # Templates come first, so that `now` shows what a technology gets from its scaled template.
    for owner, annuity in product([owner for owner in now.owners if owner in was.owners], ANNUITIES):
        source, first = was.setting(owner, annuity), was.annuity(owner, annuity)
        if source is None or first is None or source is not layered.setting(owner, annuity):
            continue
        old, new = was.basis(owner, annuity), now.basis(owner, annuity)
        second = first if old == new else follow(first, old, new)
        label, unit = _label(owner, annuity)
        if second is None and owner[0] != "templates":
            kept.append(label)
        if second is None or second == first:
            continue
        follows_template = source.key != owner + annuity and isclose(now.annuity(owner, annuity) or 0, second)
        if not follows_template:
            after[owner + annuity] = replace(source, key=owner + annuity, value=second)
        if not follows_template or new != now.basis(source.key[:2], annuity):
            scaled.append(f"{label} from {first:.5g} to {second:.5g}{unit}")
    if scaled:
        log.warning(
            "%s, in €/kW a year: %s.", _SCALED, ", ".join(scaled), extra={"in_general": f"{_SCALED}."}
        )
    if kept:
        log.warning(
            "The annuity of %s stays as stated: scaling it needs both a life and a discount rate.",
            ", ".join(dict.fromkeys(kept)),
        )


class _Owners:
    """The templates, technologies and links in some settings. A technology falls back on its template."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._rate = self._value(settings.get(("finance", "discount_rate")))
        shared = (key[:2] for key in settings if key[0] in ("templates", "links") and len(key) > 2)
        self.owners: dict[Key, Key | None] = dict.fromkeys(shared)
        """Each with its template."""
        templates = {key[1].casefold(): key for key in self.owners if key[0] == "templates"}
        for tech in dict.fromkeys(filter(None, map(technology_key, settings))):
            like = self._value(settings.get((*tech, "like")))
            self.owners[tech] = templates.get((like if isinstance(like, str) else tech[-1]).casefold())

    def setting(self, owner: Key, key: Key) -> Setting | None:
        template = self.owners[owner]
        return self._settings.get(owner + key) or (self._settings.get(template + key) if template else None)

    def basis(self, owner: Key, annuity: Key) -> Basis:
        return Basis.of(self._keys(owner), annuity, self._rate)

    def annuity(self, owner: Key, annuity: Key) -> float | None:
        source = self.setting(owner, annuity)
        value = self._value(source)
        if source and source.key != owner + annuity:
            value = from_template(annuity, value, self._keys(source.key[:2]), self._keys(owner), self._rate)
        return _number(value, 0, 1e9)

    def _keys(self, owner: Key) -> Callable[[str], Any]:
        return lambda name: self._value(self.setting(owner, (name,)))

    @staticmethod
    def _value(setting: Setting | None) -> Any:
        return setting.value if setting else None


def inherited_annuities(settings: Settings) -> dict[Key, float]:
    """The annuity of each technology that takes one from its template."""
    owners = _Owners(settings)
    keys = [(tech, annuity) for tech, template in owners.owners.items() if template for annuity in ANNUITIES]
    found = {tech + key: owners.annuity(tech, key) for tech, key in keys if tech + key not in settings}
    return {key: value for key, value in found.items() if value is not None}


def _label(owner: Key, annuity: Key) -> tuple[str, str]:
    """What a message calls an annuity, and its unit where that is not €/kW."""
    name = f"{owner[1]}.{owner[3]}" if owner[0] == "zones" else owner[1]
    if owner[0] == "templates":
        name = f"the template {name}"
    if annuity[0] == "charger":
        name += "'s charger"
    return name, " €/kWh" if "kwh" in annuity[-1] else ""


def _both(old: float | None, new: float | None) -> tuple[float, float] | None:
    """Before and after. Where only one is known, it stands for both."""
    known = [value for value in (old, new) if value is not None]
    return (known[0], known[-1]) if known else None


def _number(value: Any, least: float, most: float) -> float | None:
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return value if is_number and least <= value <= most else None
