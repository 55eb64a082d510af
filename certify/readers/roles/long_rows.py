"""Guesses the columns of a table that has a row for each person and item."""

from collections.abc import Callable
from itertools import permutations

from certify.readers.names import folded
from certify.readers.roles.cells import count_up
from certify.readers.roles.column_roles import Roles
from certify.readers.roles.evidence import Evidence
from certify.readers.roles.grids import evident_grid
from certify.readers.roles.people import likely_names
from certify.readers.roles.repeated_people import repeat_often
from certify.readers.sheets.table import Table


def guess_by_headings(evidence: Evidence, roles: Roles, free: list[int]) -> None:
    """Also completes what the options began. The role `rank` stands for a grade of either direction here."""
    table = evidence.table
    named_item, named_grades = roles.columns("item"), roles.columns("rank", "score")
    grades = named_grades or evidence.saying(free, "rank", "score", "grade")
    names = table.keys(likely_names(evidence, roles))
    if len(grades) > 1 and not named_grades:
        # A year, a priority or a weight belongs to the person, and is the same on all her rows.
        grades = [k for k in grades if evidence.is_graded(k) and _varies(table, names, k)] or grades
        grades = [column for column in grades if not evidence.says(column, "priority")] or grades
    others = [k for k in free if k not in grades and not (evidence.is_about_person(k) or evidence.says(k, "conflict"))]
    items = named_item or evidence.saying(free, "item")
    if grades and not items:
        unnamed = [column for column in others if column not in likely_names(evidence, roles)]
        items = [k for k in unnamed if evidence.holds_items(k) and not evidence.is_numeric(k)]
        if not items and len(unnamed) == 1:
            is_other = evidence.says(k := unnamed[0], "list") or evidence.is_graded(k) or evidence.holds_lists(k)
            items = unnamed if named_grades or repeat_often(names) or not is_other else []
    if not (named_item or named_grades):
        rest = [column for column in others if column not in items]
        if not (items and grades and len(free) + len(roles.columns("person")) > 2):
            return
        has_rival = evident_grid(evidence, rest) or any(map(evidence.holds_lists, rest))
        is_wide = has_rival or len(evidence.sharing(items)) > 1 or not any(map(evidence.is_graded, grades))
        if is_wide and not repeat_often(names) and evidence.options.layout != "long":
            return
    roles.guess("item", _distinct_items(evidence, names, items))
    if items and not named_grades and not {"rank", "score"} & roles.named:
        is_scored = evidence.options.values == "scores" or evidence.saying(grades[:1], "score")
        roles.guess("score" if is_scored else "rank", grades)


def _varies(table: Table, names: list[str], column: int) -> bool:
    return len(set(zip(names, table.keys([column]), strict=True))) > len(set(names))


def _distinct_items(evidence: Evidence, names: list[str], columns: list[int]) -> list[int]:
    """A code and a title that always go together are one item, and a person's class is none."""
    table = evidence.table
    columns = [column for column in columns if _varies(table, names, column)] or columns
    columns = [column for column in columns if evidence.holds_items(column)] or columns
    sizes = {len(set(table.keys(some))) for some in (columns, *([column] for column in columns))}
    return columns[:1] if len(sizes) == 1 else columns


def guess_by_cells(evidence: Evidence, roles: Roles) -> bool:
    """Two columns are left beside the person's. Without --layout long, that is only ever a question."""
    table, options = evidence.table, evidence.options
    rest = [column for column in roles.free() if not (evidence.is_aside(column) or evidence.says(column, "conflict"))]
    rest = evidence.open_to(rest) if len(rest) > 2 else rest
    names, is_asked_for = table.keys(roles.columns("person")), options.layout == "long"
    is_scored = bool(options.values == "scores" or options.min_score)
    if (is_asked_for or not table.header.number) and not is_scored:
        _refuse_other_columns(evidence, roles, rest)
    if len(rest) != 2 or not any(map(evidence.is_graded, rest)):
        if is_asked_for:
            cause = "long rows need a person, an item and a rank or score; name each with --column ROLE=COLUMN"
            raise table.error(table.header, table.columns[0], cause)
        return False
    item, grade, is_sure = _item_and_grade(evidence, names, is_scored, rest)
    if is_asked_for and is_sure:
        roles.of |= {item: "item", grade: "rank"}
        return True
    is_likely = any(names) and repeat_often(names) and _is_key(table, names, item) and not evidence.says(item, "period")
    if not is_asked_for and (options.duplicates or not is_likely):
        return False
    is_scored = is_scored or evidence.says(grade, "score") or not (options.values or _counts_up(table, names, grade))
    role, pairs = "score" if is_scored else "rank", ((item, grade), (grade, item))
    ways = {f"{table.labels([k])} is the item": roles.answer("item", [k]) + roles.answer(role, [j]) for k, j in pairs}
    raise roles.ask(item, f"does each row give one item a {role}?", ways)


def _refuse_other_columns(evidence: Evidence, roles: Roles, rest: list[int]) -> None:
    """The first column was taken for the person, but ranks that run from 1 show whose they are."""
    table, naming = evidence.table, roles.columns("person")
    if len(naming) != 1 or not 2 <= len(rest) <= 8:
        return
    is_known, columns = "person" in roles.named or evidence.person_kind(naming[0]), [*naming, *rest]
    if len(rest) > 2:  # a column that merely counts is the last resort for the person and for the item
        columns.sort(key=lambda column: count_up(table.counts(column)))
    for person, item, rank in permutations(columns, 3):
        names = table.keys([person])
        may_name = (person in naming or not is_known) and repeat_often(names)
        if may_name and _is_key(table, names, item) and _counts_up(table, names, rank):
            if person in naming and len(rest) == 2:
                return
            found = [*roles.answer("person", [person]), *roles.answer("rank", [rank]), *roles.answer("item", [item])]
            cause = f"the ranks run from 1 for each name in {table.labels([person])}; is there a row for each choice?"
            raise roles.ask(person, cause, {"there is": found, "there is not": [("layout", "choices")]})


def _item_and_grade(evidence: Evidence, names: list[str], is_scored: bool, pair: list[int]) -> tuple[int, int, bool]:
    """The usual order is person, item, grade. Also says whether the cells leave little doubt."""
    table, (first, second) = evidence.table, pair
    signs: tuple[Callable[[int], object], ...] = (
        lambda column: not evidence.is_graded(column),
        lambda column: evidence.says(column, "item"),
        lambda column: not evidence.says(column, "rank", "score", "grade"),
        lambda column: evidence.known and evidence.share(column, evidence.known.get) == 1,
    )
    for is_item in signs:
        if bool(is_item(first)) != bool(is_item(second)):
            return (first, second, True) if is_item(first) else (second, first, True)
    if not _is_key(table, names, first) and _is_key(table, names, second):
        return second, first, False
    is_ranked = not is_scored and _counts_up(table, names, first) and not _counts_up(table, names, second)
    if not (is_ranked and _is_key(table, names, second)):
        return first, second, True
    # If the first column held the items, there would be fewer of them than ranks.
    return second, first, bool(evidence.options.values) and len(table.counts(second)) > len(table.counts(first))


def _is_key(table: Table, names: list[str], column: int) -> bool:
    return len(set(zip(names, table.keys([column]), strict=True))) == len(table.rows)


def _counts_up(table: Table, names: list[str], column: int) -> bool:
    """Whether everyone's rows hold the numbers from 1, or from 0, without a gap."""
    held: dict[str, set[str]] = {}
    for name, row in zip(names, table.rows, strict=True):
        held.setdefault(name, set()).add(folded(row.cells[column]))
    return any(all(count_up(own, start) for own in held.values()) for start in (0, 1))
