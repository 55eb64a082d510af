"""Lotteries and marginals given as Python values: documents, matrices, and lists of weighted assignments.

Nothing is rounded. A float stands for the decimal that it prints as, in its own precision.
"""

import sys
from collections.abc import Iterator, Mapping, Sequence, Set
from decimal import Decimal
from typing import Any, NamedTuple

from certify.readers.lotteries.sample import ReadLottery
from exact.model.errors import BadInput, nearest, quoted

Matrix = dict[str, dict[str, Any]]

_FORMS = 'expected {"lottery": [...]}, a matrix of marginals, or a list of (weight, assignment) pairs'


class _Roll(NamedTuple):
    agents: list[str]
    items: list[str]
    is_open: bool


def names_in(instance: Mapping[str, Any]) -> tuple[list[str], list[str]]:
    """The agents and the items, in the instance's order."""
    agents, items = instance.get("agents"), instance.get("items")
    if not (isinstance(agents, Mapping) and isinstance(items, Mapping | list | tuple)):
        raise BadInput("", 'the instance needs "items" and "agents" before a lottery can be read')
    if not all(isinstance(name, str) for name in (*agents, *items)):
        raise BadInput("", "the instance's agents and items must be named by text")
    return list(agents), list(items)


def lottery_from(value: object, instance: Mapping[str, Any], is_open: bool = False) -> dict[str, Any]:
    """Return the value in the JSON form. If `is_open`, it may have names that the instance lacks."""
    if isinstance(value, ReadLottery):
        return value
    roll = _Roll(*names_in(instance), is_open)
    if isinstance(value, Mapping):
        return _from_mapping(value, roll)
    if isinstance(value, Iterator):
        value = list(value)
    if isinstance(value, list | tuple) and value and (_is_pair(value[0]) or isinstance(value[0], Mapping)):
        return {"lottery": _outcomes(value, roll)}
    if not _is_matrix(value):
        raise BadInput("", f"{_FORMS}; found {quoted(value)}")
    return {"marginals": _matrix(value, roll, "marginals")}


def _from_mapping(value: Mapping[Any, Any], roll: _Roll) -> dict[str, Any]:
    agents = roll.agents
    if "lottery" in value and "marginals" in value and "lottery" not in agents:
        raise BadInput("", 'give either "lottery" or "marginals", not both')
    entries = value.get("lottery")
    if "lottery" in value and not ("lottery" in agents and _is_row(entries)):
        if not isinstance(entries, list | tuple | Iterator):
            raise BadInput("lottery", f"expected a list of assignments, found {quoted(entries)}")
        return {"lottery": _outcomes(list(entries), roll)}
    if "marginals" in value and not ("marginals" in agents and _is_row(value["marginals"])):
        return {"marginals": _matrix(value["marginals"], roll, "marginals")}
    if not value.keys() & set(agents):
        first = str(next(iter(value), ""))
        hint = nearest(first, ["lottery", "marginals", *agents])
        raise BadInput("", f"{_FORMS}; found " + (f"the key {quoted(first)}{hint}" if value else "{}"))
    if all(map(_is_bundle, value.values())):
        return {"lottery": [{"probability": 1, "assignment": _assignment(value, roll, "lottery")}]}
    return {"marginals": _matrix(value, roll, "marginals")}


def _is_matrix(value: object) -> bool:
    return isinstance(value, list | tuple) or bool(getattr(value, "shape", ()))


def _is_pair(value: object) -> bool:
    return (
        isinstance(value, list | tuple) and len(value) == 2 and (isinstance(value[1], Mapping) or _is_matrix(value[1]))
    )


def _is_bundle(value: object) -> bool:
    return isinstance(value, list | tuple | Set) and all(isinstance(name, str) for name in value)


def _is_row(value: object) -> bool:
    """Whether this is one agent's odds or bundle, which matters for an agent called "lottery"."""
    if isinstance(value, Mapping):
        return not any(isinstance(entry, Mapping) for entry in value.values())
    return _is_bundle(value)


def _outcomes(entries: Sequence[Any], roll: _Roll) -> list[Any]:
    outcomes: list[Any] = []
    for index, entry in enumerate(entries):
        place = f"lottery[{index}]"
        if _is_pair(entry):
            entry = {"probability": entry[0], "assignment": entry[1]}
        elif not isinstance(entry, Mapping):
            raise BadInput(place, f"expected a probability and an assignment, found {quoted(entry)}")
        outcome = dict(entry)  # the validator reports missing and unknown fields
        if "probability" in outcome:
            outcome["probability"] = _number(outcome["probability"], f"{place}.probability")
        if "assignment" in outcome:
            outcome["assignment"] = _assignment(outcome["assignment"], roll, f"{place}.assignment")
        outcomes.append(outcome)
    return outcomes


def _assignment(value: Any, roll: _Roll, place: str) -> Any:
    if isinstance(value, Mapping) and not any(isinstance(row, Mapping) for row in value.values()):
        return {agent: row if type(row) is list else _bundle(row) for agent, row in value.items()}
    matrix = _matrix(value, roll, place)
    for agent, row in matrix.items():
        for item, entry in row.items():
            if type(entry) is not int or entry != 1:
                _require_one(entry, f"{place}[{quoted(agent)}][{quoted(item)}]")
    return {agent: list(row) for agent, row in matrix.items() if row}


def _bundle(value: object) -> object:
    if isinstance(value, str):
        return [value]
    if isinstance(value, Set):
        return sorted(value, key=str)
    return list(value) if isinstance(value, tuple) else value


def _require_one(entry: Any, place: str) -> None:
    if _exactly(entry, place) != 1:
        shown = quoted(str(entry)) if isinstance(entry, Decimal) else quoted(entry)
        raise BadInput(place, f"an assignment holds only 0 and 1, and nothing is rounded; found {shown}")


def _exactly(entry: Any, place: str) -> Any:
    from exact.model.numbers import rational

    return rational(entry, place)


def _matrix(value: Any, roll: _Roll, place: str) -> Matrix:
    """The entries other than zero, by agent and item."""
    matrix: Matrix = {}
    for agent, row in _rows(value, roll, place):
        matrix[agent] = {}
        for item, entry in row:
            if type(entry) in (int, float) and entry == 0:
                continue
            spot = f"{place}[{quoted(agent)}][{quoted(item)}]"
            number = int(entry) if type(entry).__name__ == "bool" else _number(entry, spot)
            if not _is_zero(number, spot):
                matrix[agent][item] = number
    return matrix


def _is_zero(number: Any, place: str) -> bool:
    if isinstance(number, int | Decimal):
        return not number
    return bool(_exactly(number, place) == 0)


def _rows(value: Any, roll: _Roll, place: str) -> Iterator[tuple[str, Any]]:
    agents, items, is_open = roll
    if hasattr(value, "columns") and hasattr(value, "iloc"):
        value = _labelled(value, place)
    if isinstance(value, Mapping):
        known_agents, known_items = set(agents), set(items)
        for agent, row in value.items():
            if not (is_open and isinstance(agent, str)):
                _require_known(agent, known_agents, "agent", place)
            if not isinstance(row, Mapping):
                raise BadInput(f"{place}[{quoted(agent)}]", f"expected {{item: number}}, found {quoted(row)}")
            for item in (item for item in row if not (is_open and isinstance(item, str))):
                _require_known(item, known_items, "item", f"{place}[{quoted(agent)}]")
            yield agent, row.items()
        return
    shape = f"a matrix with {len(agents)} rows (agents) and {len(items)} columns (items)"
    if not _is_matrix(value):
        raise BadInput(place, f"expected {shape}, found {quoted(value)}")
    if not isinstance(value, list | tuple):
        if tuple(value.shape) != (len(agents), len(items)):
            raise BadInput(place, f"expected {shape}, found the shape {tuple(value.shape)}")
        yield from _array_rows(value, roll)
        return
    if len(value) != len(agents):
        raise BadInput(place, f"expected {shape}, found {len(value)} rows")
    for index, (agent, row) in enumerate(zip(agents, value, strict=True)):
        if not _is_matrix(row) or len(row) != len(items):
            raise BadInput(f"{place}[{index}]", f"expected {shape}, found the row {quoted(row)}")
        yield agent, zip(items, row, strict=True)


def _array_rows(value: Any, roll: _Roll) -> Iterator[tuple[str, Any]]:
    import numpy

    agents, items, _ = roll
    array = numpy.asarray(value.toarray() if hasattr(value, "toarray") else value)
    for agent, row in zip(agents, array, strict=True):
        columns = row.nonzero()[0] if array.dtype.kind in "biuf" else range(len(items))
        yield agent, [(items[column], row[column]) for column in columns]


def _labelled(frame: Any, place: str) -> Any:
    """A data frame goes by its labels, since its order need not be the instance's."""
    rows, columns = list(frame.index), list(frame.columns)
    cells = list(zip(*(frame.iloc[:, k].to_numpy() for k in range(len(columns))), strict=True))
    if rows == list(range(len(rows))) and columns == list(range(len(columns))):
        return cells
    agents, items = list(map(str, rows)), list(map(str, columns))
    if len(set(agents)) < len(agents) or len(set(items)) < len(items):
        raise BadInput(place, "the data frame has a label twice")
    return {agent: dict(zip(items, row, strict=True)) for agent, row in zip(agents, cells, strict=False)}


def _require_known(name: object, known: set[str], kind: str, place: str) -> None:
    if name not in known:
        hint = nearest(name, sorted(known)) if isinstance(name, str) else "; names are text"
        raise BadInput(place, f"the instance has no {kind} {quoted(name)}{hint}")


def _number(value: Any, place: str) -> Any:
    numpy = sys.modules.get("numpy")  # a NumPy value can only come from a caller that has loaded NumPy
    if isinstance(value, float):
        value = Decimal(repr(float(value)))
    elif numpy and isinstance(value, numpy.floating):
        value = Decimal(numpy.format_float_scientific(value, unique=True, trim="-"))
    elif numpy and isinstance(value, numpy.integer):
        value = int(value)
    if isinstance(value, Decimal) and not value.is_finite():
        raise BadInput(place, f"{value} is not a probability")
    return value
