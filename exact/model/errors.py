"""The error that bad input raises, wherever it is found."""

from collections.abc import Iterable, Sequence

_MOST_NAMED = 8


class BadInput(ValueError):
    """Input that cannot be used. The message names the place, the cause and, where known, the cure."""

    def __init__(self, place: str, cause: str) -> None:
        super().__init__(place, cause)
        self.place = place
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause

    def within(self, outer: str) -> "BadInput":
        """Return the same error with `outer`, usually a file name, put before its place."""
        return BadInput(f"{outer}: {self.place}" if self.place else outer, self.cause)


def quoted(value: object) -> str:
    """Return the value as an error message shows it: escaped, and cut short if it is long."""
    try:
        text = repr(value)
    except (ValueError, RecursionError):  # a huge integer, or a very deep list
        return "a very large value"
    return text if len(text) <= 80 else text[:77] + "..."


def several_quoted(names: Sequence[str]) -> str:
    """Return the first few names, each quoted, with the number of the others."""
    more = f" and {len(names) - _MOST_NAMED:,} more" * (len(names) > _MOST_NAMED)
    return ", ".join(map(quoted, names[:_MOST_NAMED])) + more


def nearest(name: str, known: Iterable[str]) -> str:
    """Return a hint such as "; did you mean 'mon-am'?", or the empty string if no known name is close."""
    from difflib import get_close_matches

    folded = {candidate.casefold()[:200]: candidate for candidate in known}
    close = get_close_matches(name.casefold()[:200], folded, n=1)
    return f"; did you mean {quoted(folded[close[0]])}?" if close else ""
