"""Carries a baseline over to an instance whose people, items and choices have changed since, and says what changed."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from certify.readers.lotteries.slips import is_shortened, is_slip
from exact.mechanisms.baseline import Baseline
from exact.model.errors import BadInput, quoted, several_quoted
from exact.model.instance import Instance
from exact.model.lottery import Lottery
from exact.properties.justified_envy import has_only_quotas

Document = Any


def carried_over(odds: Document, instance: Instance) -> tuple[Document, list[str]]:
    """Return the lottery or matrix without the seats that no longer apply, and a note on each kind of change.

    A seat no longer applies if its holder has left, its item is gone, or she has stopped listing it. Whatever is
    malformed is left for the validator to report.
    """
    held = _holdings(odds)
    agents = {agent.name: agent for agent in instance.agents}
    number = {item: k for k, item in enumerate(instance.items)}
    leavers = [who for who in held if who not in agents]
    latecomers = [who for who in agents if who not in held]
    mentioned = dict.fromkeys(item for items in held.values() for item in items)
    if leavers and len(leavers) == len(held):
        cause = f"no one in it is in the instance, such as {quoted(leavers[0])}; does only one file have codes?"
        raise BadInput("", cause)
    _refuse_slips("person", [who for who in leavers if held[who]], latecomers)
    _refuse_slips("item", [item for item in mentioned if item not in number], instance.items)
    gone = [item for item in mentioned if item not in number or not instance.supply[number[item]]]
    lost = {
        who: [item for item in items if item in gone or number[item] not in agents[who].tier]
        for who, items in held.items()
        if who in agents
    }
    changes = {
        "Left, and so dropped from the baseline": [_leaver(who, held[who], agents) for who in leavers],
        "Not in the baseline, and so starting with nothing": list(map(quoted, latecomers)),
        "No longer offered, so its holders lose it": [
            f"{quoted(item)} ({several_quoted([who for who in lost if item in lost[who]]) or 'no one'})"
            for item in gone
        ],
        "No longer listed by its holder, and so given up": [
            f"{quoted(who)} ({several_quoted(items)})"
            for who in lost
            if (items := [item for item in lost[who] if item not in gone])
        ],
    }
    notes = [f"{title}: {', '.join(names)}." for title, names in changes.items() if names]
    return (_without(odds, set(leavers), lost) if leavers or any(lost.values()) else odds), notes


def _tables(odds: Document) -> Iterator[Mapping[Any, Any]]:
    """Yield the matrix, or each assignment."""
    tables = [odds["marginals"]] if "marginals" in odds else (entry.get("assignment") for entry in odds["lottery"])
    return (table for table in tables if isinstance(table, Mapping))


def _holdings(odds: Document) -> dict[str, dict[str, None]]:
    """Return everyone who is named, with the items that she may get."""
    held: dict[str, dict[str, None]] = {}
    for table in _tables(odds):
        for who, items in table.items():
            own = held.setdefault(who, {}) if isinstance(who, str) else {}
            for item in items if isinstance(items, list | dict) else ():
                if isinstance(item, str):
                    own[item] = None
    return held


def _without(odds: Document, leavers: set[str], lost: Mapping[str, Sequence[str]]) -> Document:
    def kept(items: Any, dropped: Sequence[str] | None) -> Any:
        if dropped and isinstance(items, dict):
            return {item: x for item, x in items.items() if item not in dropped}
        return [item for item in items if item not in dropped] if dropped and isinstance(items, list) else items

    def pruned(table: Any) -> Any:
        if not isinstance(table, Mapping):
            return table
        return {who: kept(items, lost.get(who)) for who, items in table.items() if who not in leavers}

    if "marginals" in odds:
        return {"marginals": pruned(odds["marginals"])}
    return {"lottery": [{**entry, "assignment": pruned(entry.get("assignment"))} for entry in odds["lottery"]]}


def _refuse_slips(kind: str, unknown: Sequence[str], known: Sequence[str]) -> None:
    """Refuse a name that may be a known one misspelt, since dropping it would cost someone a seat."""
    for name in unknown:
        for other in known:
            if is_slip(name, other) or (kind == "person" and is_shortened(name, other)):
                cause = (
                    f"the instance has no {kind} {quoted(name)}; did you mean {quoted(other)}? If so, spell it alike "
                    f"in both files. If {quoted(name)} is gone, delete it from the baseline"
                )
                raise BadInput("", cause)


def _leaver(who: str, items: Iterable[str], staying: Iterable[str]) -> str:
    seats = several_quoted(list(items))
    close = [other for other in staying if is_slip(who, other)] if seats else []
    doubt = f"; warning: is this {quoted(close[0])}?" if close else ""
    return f"{quoted(who)} (had {seats or 'nothing'}{doubt})"


def seat_notes(baseline: Baseline | None, instance: Instance, lottery: Lottery) -> list[str]:
    """Return whether a lottery that keeps the odds of one result also keeps its seats in every draw."""
    if not baseline or baseline.orders or any(x != 1 for row in baseline.rows for x in row.values()):
        return []
    at_risk = []
    for agent, row, bundles in zip(instance.agents, baseline.rows_for(instance), lottery.held, strict=True):
        counts = (zip(agent.counts(dict.fromkeys(b, 1)), agent.counts(row), strict=True) for b in bundles)
        if any(new < old for pairs in counts for new, old in pairs):
            at_risk.append(agent.name)
    kept = "In every draw, everyone keeps what she holds or gets something that she ranks at least as high."
    if not at_risk and has_only_quotas(instance):
        return [kept]
    risk = f"In some draws {several_quoted(at_risk)} may end with less than now." if at_risk else kept
    return [f"Under these rules the promise is about the odds, and only a `placed` column fixes a seat. {risk}"]
