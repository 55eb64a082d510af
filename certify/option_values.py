"""The names that the commands and the Python API accept."""

from collections.abc import Sequence

from exact.model.errors import BadInput, nearest, quoted
from exact.model.promises import PROMISES

METHODS = (
    "auto",
    "planning",
    "eating",
    "two-agents",
    "common-ranking",
    "identical",
    "enumerate",
    "anonymous",
    "dictatorship",
    "search",
)
AIMS = ("sd-envy-free", "best", "no-justified-envy", "no-worse-off", "possible-envy-free", "sd-proportional")
KEEPS = ("sd-efficient", "sd-envy-free")
DEFAULT_PROPERTIES = ("feasible", "sd-efficient", "sd-envy-free")
PROPERTIES = (
    *DEFAULT_PROPERTIES,
    "ex-post-efficient",
    "sd-proportional",
    "possible-envy-free",
    "equal-treatment",
    "necessarily-efficient",
)
DEFAULT_TITLE = "Lottery report"
MAX_SLOTS = 1_000
CLAIMS = tuple(dict.fromkeys([*PROPERTIES, *PROMISES]))  # all that a certificate can claim
RANDOM_ORDER = "random-order"  # the baseline that needs no file


class _Unchosen(float):
    """A time limit that the user has not chosen, and that `solve` therefore need not use up."""


DEFAULT_TIME_LIMIT: float = _Unchosen(60)


def one_of(what: str, value: str, choices: Sequence[str]) -> None:
    """Raise `BadInput`, with the nearest choice as a hint, unless the value is one of the choices."""
    if value not in choices:
        raise BadInput(
            what, f"expected one of {', '.join(choices)}, found {quoted(value)}{nearest(str(value), choices)}"
        )
