"""Matching names as people type them, whatever their letter case, spacing or Unicode form."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import islice

from exact.model.errors import nearest, quoted

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u202a\u202b\u202c\u2060\ufeff"))
_TYPOGRAPHY = str.maketrans("‘’“”–—‐‑−", "''\"\"-----")
FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # as East Asian keyboards type ASCII
NOTHING = frozenset({"-", "--", "n/a", "na", "#n/a", "none", "null", "nan", "(blank)"})  # in place of a name
_MOST_COMPARED = 20_000
_MOST_PIECES = 6


def tidy(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def folded(name: str) -> str:
    """Equal for two spellings of one name."""
    name = tidy(name).casefold()
    if not name.isascii():
        name = name.translate(_TYPOGRAPHY).translate(FULL_WIDTH)
    return name.removesuffix(".") or name


def unpadded(name: str) -> str:
    """The same, and also for 007 and 7, since spreadsheets add and drop leading zeros."""
    key = folded(name)
    return (key.lstrip("0") or "0") if key.isdigit() else key


def first_few(texts: Iterable[str], most: int = 12) -> str:
    shown = list(islice(texts, most + 1))
    return ", ".join(shown[:most]) + (", ..." if len(shown) > most else "")


def listing(names: Iterable[str], most: int = 6) -> str:
    """Return the first few names in quotes, for a message."""
    return first_few(map(quoted, names), most)


def counted(number: int, noun: str) -> str:
    plural = {"person": "people", "category": "categories"}.get(noun, noun + "s")
    return f"{number:,} {noun if number == 1 else plural}"


class Names:
    """Known names. An exact spelling wins; any other must fit one name only."""

    def __init__(self, names: Iterable[str], aliases: Iterable[tuple[str, str]] = ()) -> None:
        self._exact = {name: name for name in names}
        self.aliases = list(aliases)
        loose: dict[str, str | None] = {}
        for spelling, name in (*self._exact.items(), *(alias for alias in self.aliases if alias[0])):
            for key in {folded(spelling), unpadded(spelling)}:
                loose[key] = name if loose.get(key, name) == name else None
        self._loose = loose
        self._signs = {sign for sign in (">", ";", "|", ",", " + ", " = ") if any(sign in key for key in loose)}

    def __iter__(self) -> Iterator[str]:
        return iter(self._exact)

    def get(self, text: str) -> str | None:
        return self._exact.get(text) or self._loose.get(folded(text)) or self._loose.get(unpadded(text))

    def split(self, cell: str, at_spaces: bool = True) -> list[str]:
        """The names that a cell lists. Of the possible separators, the one that leaves fewest unknown wins."""
        if self.get(cell):
            return [cell]
        splits = [self.parts(cell, separator) for separator in (";", "|", ",", " + ", " = ") if separator in cell]
        if at_spaces and " " in cell and all(map(self.get, cell.split())):
            splits.append(cell.split())
        return min(splits, key=lambda parts: sum(not self.get(p) for p in parts), default=[cell] if cell else [])

    def parts(self, cell: str, separator: str) -> list[str]:
        """The cell split at the separator, except inside a known name such as "Law, applied"."""
        pieces, parts, start = cell.split(separator), [], 0
        while start < len(pieces):
            ends = range(min(start + _MOST_PIECES, len(pieces)), start + 1, -1) if separator in self._signs else ()
            end = next((k for k in ends if self.get(separator.join(pieces[start:k]).strip())), start + 1)
            parts.append(separator.join(pieces[start:end]).strip())
            start = end
        return list(filter(None, parts))

    def hint(self, text: str) -> str:
        return nearest(text, islice(self._exact, _MOST_COMPARED))


def usual_spellings(texts: Iterable[str], key: Callable[[str], str] = folded) -> dict[str, str]:
    """For each text, the commonest way in which that name is written."""
    counts = Counter(texts)
    usual: dict[str, str] = {}
    for text, _ in counts.most_common():
        usual.setdefault(key(text), text)
    return {text: usual[key(text)] for text in counts}


def likely_misspellings(mentions: Mapping[str, int]) -> dict[str, str]:
    """Return each name that may be another spelling of a commoner one, with that name.

    It differs only in accents, punctuation or "&" for "and"; or it is used once, and is one slip of the finger away.
    """
    by_use = sorted(mentions, key=lambda name: -mentions[name]) if len(mentions) <= _MOST_COMPARED else []
    common = {slip: name for name in by_use if mentions[name] > 1 for slip in _shortened(name)}
    usual: dict[str, str] = {}
    slips = {}
    for name in by_use:
        plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", folded(name))).replace("&", "and")
        close = usual.setdefault(re.sub(r"(?<=[a-z]{2})[ .,'-]+(?=[a-z])", "", plain), name)
        if close == name and mentions[name] == 1:
            close = next((common[slip] for slip in _shortened(name) if slip in common), name)
        if close != name:
            slips[name] = close
    return slips


def _shortened(name: str) -> list[str]:
    """The name, and the name less one letter of a long word. "Lab A" and "Lab B" then share nothing."""
    key = folded(name)
    words = re.finditer(r"[a-zß-ɏͰ-ԯ]{5,}", key) if len(key) <= 100 else ()
    return [key, *(key[:k] + key[k + 1 :] for word in words for k in range(*word.span()))]
