"""The names that the commands and the Python API accept."""

from collections.abc import Sequence

from exact.model.errors import BadInput, nearest, quoted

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
AIMS = ("sd-envy-free", "possible-envy-free", "sd-proportional")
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
DEFAULT_TIME_LIMIT = 60.0
MAX_SLOTS = 1_000


def one_of(what: str, value: str, choices: Sequence[str]) -> None:
    """Raise `BadInput`, with the nearest choice as a hint, unless the value is one of the choices."""
    if value not in choices:
        raise BadInput(
            what, f"expected one of {', '.join(choices)}, found {quoted(value)}{nearest(str(value), choices)}"
        )
