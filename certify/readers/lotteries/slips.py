"""Whether two names may be two spellings of one."""

from difflib import SequenceMatcher
from functools import lru_cache

_LEAST_LIKENESS = 0.75  # one wrong letter in four
_MOST_LETTERS = 4  # that occur in only one of two spellings, as after two wrong letters


def is_slip(one: str, other: str) -> bool:
    """Return whether the names differ only in accents, punctuation, the order of words, or slips within words.

    Digits and initials tell people apart on purpose: "s17" is not "s18", nor "Ann B" "Ann C".
    """
    first, second = _words(one), _words(other)
    if "".join(first) == "".join(second) or sorted(first) == sorted(second):
        return bool(first)
    return len(first) == len(second) and all(map(_is_near, first, second))


def is_shortened(one: str, other: str) -> bool:
    """Return whether one name is the other less some of its words, as "Ann Lee" is of "Ann Marie Lee"."""
    first, second = set(_words(one)), set(_words(other))
    return bool(first and second) and (first < second or second < first)


@lru_cache(maxsize=2**16)  # each leaver is compared with everyone
def _words(name: str) -> list[str]:
    from certify.readers.roles.headings import words  # its patterns are slow to compile, and most runs compare no names

    return words(name.casefold().replace("(", " ").replace(")", " ")).split()


def _is_near(one: str, other: str) -> bool:
    if one == other:
        return True
    if max(len(one), len(other)) < 3 or len(set(one) ^ set(other)) > _MOST_LETTERS:
        return False
    if [*filter(str.isdigit, one)] != [*filter(str.isdigit, other)]:
        return False
    return sorted(one) == sorted(other) or SequenceMatcher(None, one, other).ratio() >= _LEAST_LIKENESS
