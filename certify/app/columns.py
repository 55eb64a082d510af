"""The menus of roles above a table's columns, and the reading options that a change in them comes to."""

from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Any

from openpyxl.utils import get_column_letter

from certify.readers.options import PREFERENCE_ROLES, ROLES
from certify.readers.reading import Preview

_OF_PEOPLE = {
    "person": "Person's name",
    "choice": "Ranked choice",
    "ticks": "Ticked, all equal",
    "grid": "Grade for this item",
    "item": "Item of this row",
    "rank": "Rank of that item",
    "score": "Score of that item",
    "conflict": "Ruled out",
    "period": "Period",
    "limit": "Most items",
    "budget": "Budget",
    "category-limit": "Most of a category",
    "min": "Fewest items",
    "priority": "Priority",
    "placed": "Placed in advance",
}
_OF_ITEMS = {
    "name": "Item's name",
    "code": "Item's code",
    "seats": "Seats",
    "min": "Seats to be filled",
    "category": "Category",
    "category-limit": "Most of its category",
    "cost": "Cost or credits",
    "pool": "Group that shares a limit",
    "pool-max": "That group's limit",
    "time": "Meeting time",
    "day": "Day",
    "start": "Start",
    "end": "End",
    "period": "Period",
}


def menu(table: Preview, own: str = "") -> dict[str, str]:
    """Return the roles that a column of this table can have, each with its label. `own` is among them."""
    labels = _OF_ITEMS if table.option == "item_column" else _OF_PEOPLE
    return {"": "Not used"} | {role: labels.get(role, role) for role in (*ROLES[table.option], own) if role}


def letter(column: int) -> str:
    return get_column_letter(column + 1)


def with_roles(options: dict[str, Any], table: Preview, chosen: Mapping[int, str]) -> dict[str, Any]:
    """Return the options under which the table's columns have the chosen roles. "" is no role.

    Only roles that gain or lose a column are stated, so that the others stay as the reader understood them.
    """
    changed = {k: role for k, role in chosen.items() if role != next(iter(table.roles[k]), "")}
    after = [((changed[k],) if k in changed else roles) for k, roles in enumerate(table.roles)]
    stated = {role for k in changed for role in (*table.roles[k], changed[k])} - {""}
    if stated & set(PREFERENCE_ROLES):  # naming one kind of preference stops the reader from guessing the others
        stated |= {role for roles in after for role in roles if role in PREFERENCE_ROLES}
    texts = [text for text in options.get(table.option, ()) if text.partition("=")[0] not in stated]
    for role in sorted(stated):
        ranges = list(_ranges([role in roles for roles in after])) or ["none"]
        texts += [f"{role}={text}" for text in ranges]
    return options | {table.option: texts}


def _ranges(has_role: list[bool]) -> Iterator[str]:
    for has, run in groupby(range(len(has_role)), has_role.__getitem__):
        if has:
            columns = list(run)
            yield f"{letter(columns[0])}:{letter(columns[-1])}"
