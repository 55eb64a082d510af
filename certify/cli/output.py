"""Printing a result: one JSON object for a program, or sentences and odds for a person."""

import json
import sys
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import inf
from typing import Any

from certify.checker.findings import listed_name, required_line, verdict_lines
from certify.checker.reading import OutOfTime, limited, timed
from certify.checker.showing import readable, show
from certify.cli.exits import EXIT_CODES
from certify.running.result import Result

_SCREEN, _START = 24, 8  # the odds of this many agents are shown whole, and of more only the start


def finish(result: Result, as_json: bool, seconds: float | None = inf, opening: Sequence[str] = ()) -> int:
    """Print the result and return the exit code."""
    try:
        with limited(len(result.certificate), seconds):  # a small certificate can have many very long odds
            text = json.dumps(_object(result)) if as_json else "\n".join([*opening, *_lines(result)])
    except OutOfTime as error:
        return finish(Result(status="undecided", findings=(f"Nothing is reported: {error}.",)), as_json)
    for note in result.notes if as_json else ():
        print(note, file=sys.stderr)
    print(text)
    return EXIT_CODES[result.status]


def _object(result: Result) -> dict[str, object]:
    return {
        "status": result.status,
        "verdicts": result.verdicts,
        "not-claimed": result.not_claimed,
        "max-envy": None if result.max_envy is None else show(result.max_envy),
        "marginals": {who: {item: show(x) for item, x in timed(row.items())} for who, row in result.marginals.items()},
        "promise": result.promise,
        "gains": {who: show(gain) for who, gain in timed(result.gains.items())},
        "audit": _plain(result.audit),
        "impossible": result.impossible,
        "method": result.method,
        "findings": result.findings,
        "notes": result.notes,
        "sha256": result.sha256,
        "required": result.required,
        "certificate-status": result.certificate_status,
    }


def _plain(value: Any) -> object:
    """Return findings as JSON: a named tuple becomes an object, and a fraction a string."""
    if hasattr(value, "_asdict"):
        return {key.replace("_", "-"): _plain(entry) for key, entry in value._asdict().items()}
    if isinstance(value, dict):
        return {key: _plain(entry) for key, entry in value.items()}
    if isinstance(value, tuple):
        return list(map(_plain, value))
    return show(value) if isinstance(value, Fraction) else value


def _lines(result: Result) -> Iterator[str]:
    if result.marginals:
        yield "Odds"
        shown = _SCREEN if len(result.marginals) <= _SCREEN else _START
        for who, row in list(result.marginals.items())[:shown]:
            odds = ", ".join(f"{listed_name(item)} {readable(x)}" for item, x in timed(row.items()))
            yield f"  {listed_name(who)}: {odds or 'nothing'}"
        if (hidden := len(result.marginals) - shown) > 0:
            yield f"  and {hidden:,} more agents: --json lists all exactly, and `fairlot report` on the certificate too"
        yield ""
    yield from verdict_lines(result.verdicts, result.findings)
    yield from result.notes
    if result.required and result.certificate_status:
        yield required_line(result.required, result.certificate_status)
    if result.sha256:
        yield f"Certificate SHA-256: {result.sha256}"
    yield f"Status: {result.status}"
