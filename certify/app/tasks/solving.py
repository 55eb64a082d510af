"""What comes before and after `fairlot solve`: the instance's file, and a summary of the lottery."""

from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

import certify
from certify.app.folder import load, save
from certify.figures import amount, percent
from certify.files import read_bytes, write_atomically

if TYPE_CHECKING:
    from certify.outlook.measures import Measures

_RANKS_SHOWN = 6  # the last bar is for all the lower ones too


def write_instance(choices: str, options: dict[str, Any], key: str | None, to: str) -> None:
    """Write what `fairlot convert` does. The key is saved first, so that no code is ever without it."""
    document, notes = certify.read_instance(choices, **options).document, []
    if key:
        coded = certify.with_codes(document, read_bytes(Path(key)) if Path(key).exists() else None)
        write_atomically(Path(key), coded.key, is_private=True)
        document, notes = coded.document, list(coded.notes)
    save(Path(to).with_name("codes.json"), {"notes": notes})
    write_atomically(Path(to), certify.instance_json(document))


def summarise(known: dict[str, Any], to: str) -> None:
    """Save what `solve` reported, with the promise in words and the figures of the lottery and of a random order."""
    overview = certify.overview(read_bytes(Path(known["certificate"])), sha256=known["sha256"])
    figures = {"figures": _figures(overview.lottery), "random_order": _figures(overview.random_order)}
    of_codes = (load(Path(to).with_name("codes.json")) or {}).get("notes", [])
    save(Path(to), known | figures | {"sentences": overview.sentences, "notes_on_codes": of_codes})


def _figures(measures: "Measures | None") -> dict[str, Any] | None:
    if not measures:
        return None
    envious = "not counted" if measures.envious is None else f"{measures.envious:,}"
    if measures.envious is not None and measures.envious_is_estimate:
        envious = f"about {envious}" if measures.envious else "none seen"
    best, rest = measures.ranks[: _RANKS_SHOWN - 1], measures.ranks[_RANKS_SHOWN - 1 :]
    ranks = [*best, *[sum(rest, Fraction())] * bool(rest)]
    return {
        "rows": {
            "Get their first choice": percent(measures.first_choice),
            "Seats filled, on average": amount(measures.handed_out),
            "People who get nothing, on average": amount(measures.nothing.average),
            "People who would rather have another's odds": envious,
        },
        "ranks": [[float(seats), amount(seats)] for seats in ranks],
        "orders": measures.orders,
    }
