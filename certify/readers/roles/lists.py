"""Guesses the column that holds a person's whole list in one cell, and whether its order means anything."""

import re
from graphlib import CycleError, TopologicalSorter
from itertools import combinations, islice, pairwise

from certify.readers.names import folded
from certify.readers.roles.cells import pieces
from certify.readers.roles.column_roles import Roles
from certify.readers.roles.evidence import Evidence
from certify.readers.roles.grids import evident_grid, has_grade_options

_SAMPLE = 2_000
_LONGEST = 20
_UNORDERED = re.compile(r"\b(no particular order|any order|unranked|unordered|order (does not|doesn't) matter)\b")
_ORDERED = re.compile(
    r"\b(rank\w*|order\w*(?! to\b)|sort|arrange|drag|prioriti[sz]e"
    r"|(best|favou?rite) first|most to least|reihenfolge|ordre)\b"
)
_TICKED = re.compile(
    r"\b(tick|(check|select|choose|mark) (all|any|every)|all that apply|as many|availab\w*|(can|could) you"
    r"|you (can|could)|willing|happy to|acceptable)\b"
)


def headed_lists(evidence: Evidence, free: list[int]) -> list[int]:
    """Beside a grid, a heading such as "Preferences" may be for remarks, and tick boxes for something else."""
    free = [k for k in free if not (evidence.parts(k)[0] or evidence.is_numeric(k) or evidence.is_about_person(k))]
    grid = evident_grid(evidence, [column for column in evidence.table.columns if not evidence.says(column, "list")])
    has_rival = bool(grid) and (evidence.parts(grid[0])[0] or evidence.is_ranking(grid) or has_grade_options(evidence))
    if has_rival and evidence.options.layout != "choices":
        return [k for k in evidence.saying(free, "list") if evidence.holds_lists(k) and not has_grade_options(evidence)]
    headed = [column for column in evidence.saying(free, "list") if evidence.table.counts(column)]
    ordered = [k for k in free if _role_by_heading(evidence.table.heading(k)) == "choice" and evidence.holds_lists(k)]
    return list(filter(evidence.holds_lists, dict.fromkeys([*headed, *ordered]))) or headed * (len(headed) == 1)


def unheaded_lists(evidence: Evidence, roles: Roles) -> list[int]:
    free = evidence.open_to(roles.free())
    if has_grade_options(evidence) or evident_grid(evidence, free) or any(map(evidence.is_item, free)):
        return []
    lists = [k for k in free if (evidence.holds_lists(k) or _asks_for_list(evidence, k)) and not evidence.parts(k)[0]]
    return [column for column in lists if evidence.holds_items(column)] or lists


def _asks_for_list(evidence: Evidence, column: int) -> bool:
    """In a few rows the names need not recur."""
    has_several = evidence.share(column, lambda text: len(pieces(text)) > 1)
    return bool(has_several and _role_by_heading(evidence.table.heading(column)))


def give_list_role(evidence: Evidence, roles: Roles, columns: list[int]) -> None:
    table, column = evidence.table, columns[0]
    role = _role_by_heading(table.heading(column))
    if len(columns) > 1:
        ways = {f"{table.labels([k])} is in order": roles.answer("choice", [k]) for k in columns}
        ways |= {f"{table.labels([k])} is one tie": roles.answer("ticks", [k]) for k in columns}
        raise roles.ask(columns[1], "several columns hold lists; name those of preferences, best first", ways, 0)
    if role != "ticks" and _may_be_ticks(evidence, column, is_said_ordered=role == "choice"):
        ways = {"they all tie": roles.answer("ticks", columns), "the first is best": roles.answer("choice", columns)}
        raise roles.ask(column, "is each list in order of preference? They look like ticked boxes", ways)
    roles.give(role or "choice", columns)


def _role_by_heading(heading: str) -> str | None:
    text = folded(heading)
    if _UNORDERED.search(text):
        return "ticks"
    return "choice" if _ORDERED.search(text) else "ticks" if _TICKED.search(text) else None


def _may_be_ticks(evidence: Evidence, column: int, is_said_ordered: bool) -> bool:
    """A form may ask for an order and yet offer only boxes. It takes many lists that agree to show that."""
    if is_said_ordered and not evidence.is_form:
        return False
    texts = list(islice(evidence.table.counts(column), _SAMPLE))
    lists = [names for text in texts if len(names := pieces(text)) > 1]
    if not lists or any(">" in text or " = " in text for text in texts):
        return False
    # Microsoft Forms ends a list with ";". It keeps ticks in the order of clicking, but a ranking has every item.
    if all(text.endswith(";") for text in texts):
        return not is_said_ordered and len({frozenset(pieces(text)) for text in texts}) > 1
    order: TopologicalSorter[str] = TopologicalSorter()
    for names in lists:
        for before, after in pairwise(names):
            order.add(after, before)
    try:
        order.prepare()
    except CycleError:
        return False
    # Other forms keep their own order. Under a heading such as "Choices", a few lists may agree by chance.
    pairs = [pair for names in lists for pair in combinations(names[:_LONGEST], 2)]
    agreements = len(pairs) - len(set(pairs))
    if is_said_ordered:
        return agreements >= 5 and len(lists) > 3
    return not evidence.says(column, "list") or agreements >= (2 if evidence.is_form else 4)
