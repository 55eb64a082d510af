"""Turns today's verdicts into the checks of a case."""

from typing import Any

import certify
from certify.option_values import DEFAULT_PROPERTIES
from exact.model.numbers import as_text


def solving_check(result: certify.Result, method: str, aim: str) -> dict[str, Any]:
    """Return a check that `solve` ends as it did.

    It leaves out all that depends on which valid lottery is returned, since another version may return another.
    """
    expect: dict[str, Any] = {"status": result.status}
    if aim == "best":
        expect["promise"] = result.promise
    elif result.impossible:
        expect["impossible"] = result.impossible
    else:
        expect["verdicts"] = _verdicts(result, (*DEFAULT_PROPERTIES[:2], aim))
    return {"name": "solve", "solve": {"method": method, "aim": aim}, "expect": expect}


def lottery_check(name: str, lottery: dict[str, Any], result: certify.Result) -> dict[str, Any]:
    """Return a check that `certify` judges the lottery, or the matrix of marginals, as it did."""
    expect: dict[str, Any] = {"status": result.status, "verdicts": _verdicts(result, tuple(result.verdicts))}
    if result.max_envy is not None and "sd-envy-free" in expect["verdicts"]:
        expect["max-envy"] = as_text(result.max_envy)
    return {"name": name, **lottery, "expect": expect}


def is_settled(result: certify.Result) -> bool:
    """Return whether more time would change nothing. An infeasible lottery has no other verdict."""
    complete = None not in result.verdicts.values() or result.verdicts.get("feasible") is False
    return result.status != "undecided" and (complete or result.impossible is not None)


def _verdicts(result: certify.Result, names: tuple[str, ...]) -> dict[str, bool]:
    return {name: verdict for name in names if (verdict := result.verdicts.get(name)) is not None}
