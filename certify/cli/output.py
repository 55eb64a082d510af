"""Printing a result: one JSON object for a program, or sentences and odds for a person."""

import json
import sys
from collections.abc import Iterator
from fractions import Fraction

from certify.checker.reading import show
from certify.cli.exits import EXIT_CODES
from certify.result import Result

_MOST_AGENTS_SHOWN = 200
_WORDS = {True: "yes", False: "no", None: "undecided"}


def finish(result: Result, as_json: bool) -> int:
    """Print the result and return the exit code."""
    if as_json:
        print(*result.notes, sep="\n", end="\n" * bool(result.notes), file=sys.stderr)
        print(json.dumps(_object(result)))
    else:
        print("\n".join(_lines(result)))
    return EXIT_CODES[result.status]


def _object(result: Result) -> dict[str, object]:
    return {
        "status": result.status,
        "verdicts": result.verdicts,
        "max-envy": None if result.max_envy is None else show(result.max_envy),
        "marginals": {who: {item: show(x) for item, x in row.items()} for who, row in result.marginals.items()},
        "impossible": result.impossible,
        "method": result.method,
        "findings": result.findings,
        "notes": result.notes,
        "sha256": result.sha256,
    }


def _lines(result: Result) -> Iterator[str]:
    if result.marginals:
        yield "Odds"
        for who, row in list(result.marginals.items())[:_MOST_AGENTS_SHOWN]:
            yield f"  {show(who)}: " + (", ".join(f"{show(item)} {_odds(x)}" for item, x in row.items()) or "nothing")
        if (hidden := len(result.marginals) - _MOST_AGENTS_SHOWN) > 0:
            yield f"  and {hidden} more agents: --json lists all, exactly"
        yield ""
    labels = [f"{name}: {_WORDS[verdict]}. " for name, verdict in result.verdicts.items()]
    for k, finding in enumerate(result.findings):
        yield "".join(labels[k : k + 1]) + finding
    yield from result.notes
    if result.sha256:
        yield f"Certificate SHA-256: {result.sha256}"
    yield f"Status: {result.status}"


def _odds(value: Fraction) -> str:
    return show(value) if value.denominator < 10**6 or abs(value) > 1 else f"~{float(value):.6g}"
