"""Compare names as people do: without regard to case, accents or punctuation."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

_CAMEL_CASE = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
# Control characters but for tab and newline, those that reverse the text, and those that XML forbids.
_UNSAFE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


@lru_cache(maxsize=4096)
def words(name: str) -> tuple[str, ...]:
    """The words of a name, in lower case and without accents: `PrévisionJ-1` gives prevision, j, 1."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return tuple(re.findall(r"[^\W_]+", _CAMEL_CASE.sub(" ", letters).casefold()))


def fold(name: str) -> str:
    """One spelling for all the ways to write a name."""
    return " ".join(words(name))


def printable(text: str) -> str:
    """Spell out control characters, as in \\x1b, so that a terminal shows them and does not obey them."""
    return _UNSAFE.sub(lambda found: ascii(found[0])[1:-1], text)


def word_set(text: str) -> frozenset[str]:
    """A vocabulary, written with spaces between its words."""
    return frozenset(text.split())


def quote(text: str) -> str:
    """A cell or a header as a message shows it: on one line, and short."""
    line = "".join(c if c.isprintable() else " " for c in text[:200]).strip()
    return f"'{line}'" if len(line) <= 80 else f"'{line[:77]}...'"


def quote_all(names: Iterable[str], most: int = 20) -> str:
    quoted = [quote(name) for name in names]
    return ", ".join(quoted[:most]) + (f" and {len(quoted) - most} more" if len(quoted) > most else "")
