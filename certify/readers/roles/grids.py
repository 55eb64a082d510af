"""Guesses which columns form a grid, with an item in each heading and grades below."""

import re
from itertools import product
from statistics import median_high, mode

from certify.readers.names import NOTHING, folded
from certify.readers.roles.cells import NO_TICKS, SPREADSHEET_ERRORS, TICKS, count_up
from certify.readers.roles.column_roles import Roles
from certify.readers.roles.evidence import Evidence
from certify.readers.roles.headings import is_question, numbered_stem, words

GRADE_OPTIONS = ("values", "scale", "min_score")
_MOST_AT_AN_END = 3
_ASKS_THE_PERSON = re.compile(r"^(how (many|much|old)|your)\b|\byou\b")
_CODES = re.compile("[0-9]+(,[0-9]{1,2}){2,}")
_DERIVED = re.compile(r"(total|sum|average|mean|score)\b")


def has_grade_options(evidence: Evidence) -> bool:
    return any(getattr(evidence.options, name) for name in GRADE_OPTIONS) or any(evidence.options.last)


def by_question(evidence: Evidence, columns: list[int]) -> dict[str, list[int]]:
    groups: dict[str, list[int]] = {}
    for column in columns:
        groups.setdefault(folded(evidence.parts(column)[0]), []).append(column)
    return groups


def evident_grid(evidence: Evidence, free: list[int]) -> list[int]:
    """Two or more columns of grades, which other readings of the table must reckon with."""
    graded = [k for k in evidence.open_to(free) if evidence.is_graded(k) and not evidence.is_trait(k)]
    groups = [columns for question, columns in by_question(evidence, graded).items() if question and len(columns) > 1]
    found = next(filter(evidence.is_ranking, groups), None) or max(groups, key=len, default=graded)
    return found if len(found) > 1 else []


def guess_grid(evidence: Evidence, roles: Roles) -> None:
    known, free = evidence.known, [k for k in roles.free() if evidence.is_item(k) or not evidence.is_about_person(k)]
    if any(map(evidence.is_item, free)):
        grid, doubtful = _of_known_items(evidence, free)
    else:
        grid, doubtful = _of_questions(evidence, free) or _of_plain_headings(evidence, roles, free)
    whole = sorted([*grid, *doubtful])
    if doubtful and not (known and evidence.options.unknown_items):
        hint = known.hint(evidence.parts(doubtful[0])[1]) if known else ""
        cause = f"is {roles.table.labels(doubtful)} an item? Name the grid, or leave a column out with --ignore-column"
        cause += f". The items table does not list it{hint}" if known else ""
        as_items = [("unknown_items", "add")] if known else roles.answer("grid", whole)
        ways = {"it is not": roles.answer("grid", grid), "it is": as_items}
        raise roles.ask(doubtful[0], cause, ways, not (hint or evidence.is_ranking(whole)))
    is_ticked = not has_grade_options(evidence) and evidence.options.layout is None and _is_ticked(evidence, whole)
    roles.give("ticks" if is_ticked else "grid", whole)


def _is_ticked(evidence: Evidence, grid: list[int]) -> bool:
    texts = {(column, folded(text)) for column in grid for text in evidence.table.counts(column)}
    return bool(texts) and all(text in TICKS | NO_TICKS or text == folded(evidence.parts(k)[1]) for k, text in texts)


def _of_known_items(evidence: Evidence, free: list[int]) -> tuple[list[int], list[int]]:
    """Other columns that could pass for the grid's may be items that are misspelt, or missing from the table."""
    grid = list(filter(evidence.is_item, free))
    questions = by_question(evidence, grid)
    others = [k for k in free if not evidence.is_item(k) and folded(evidence.parts(k)[0]) in questions]
    alike = set(evidence.sharing([*grid, *others]))
    far = _out_of_scale(evidence, grid, others)
    return grid, [k for k in others if (evidence.is_graded(k) or k in alike) and k not in far]


def _of_questions(evidence: Evidence, free: list[int]) -> tuple[list[int], list[int]] | None:
    """A form's grid has one question in all its headings. "Algebra [A1]" beside "Music [M1]" has none."""
    groups = by_question(evidence, free)
    plain = groups.pop("", [])
    graded = [q for q, own in groups.items() if any(map(evidence.is_graded, own)) or evidence.sharing(own)]
    grids = {question: own for question, own in groups.items() if question in graded or _is_ticked(evidence, own)}
    if not any(len(columns) > 1 for columns in grids.values()):
        return None
    grid = sorted(column for columns in grids.values() for column in columns)
    if evidence.export.name or any(map(is_question, grids)) or evidence.is_ranking(grid):
        rest = [column for column in plain if evidence.is_graded(column)]
        return None if rest and evidence.is_ranking([*grid, *rest]) and not evidence.is_ranking(grid) else (grid, [])
    if len(grids) > 1:
        return None
    return grid, [column for column in plain if evidence.is_graded(column) and not evidence.is_trait(column)]


def _of_plain_headings(evidence: Evidence, roles: Roles, free: list[int]) -> tuple[list[int], list[int]]:
    """Return the grid, and the columns to ask about. A graded column is an item, unless its heading casts doubt."""
    table = evidence.table
    free = [k for k in free if not (evidence.is_trait(k) or _ASKS_THE_PERSON.search(words(table.heading(k))))] or free
    asides = {k for k in free if evidence.says(k, "conflict") or is_question(table.heading(k))}
    free = [column for column in free if evidence.is_graded(column) or column not in asides]
    core = list(filter(evidence.is_graded, free))
    core = core if len(core) > 1 else evidence.sharing(free) or free
    inner, vocabulary, grid, unlike = set(core), evidence.names_in(core), list[int](), list[int]()
    for column in free:
        if column in inner or all(_may_be_grade(text, vocabulary) for text in table.counts(column)):
            grid.append(column)
        elif not evidence.is_prose(column) and "?" not in table.heading(column):
            is_alike = core[0] < column < core[-1] or vocabulary & evidence.vocabulary(column).keys()
            (grid if is_alike else unlike).append(column)
    others = [k for k in set(table.columns) - set(free) if roles.of.get(k) not in (*roles.named, "person", "period")]
    items, unsure = _judged(evidence, roles, grid, sorted(filter(evidence.is_graded, others))) if grid else ([], [])
    odd = _unlike_the_rest(evidence, whole := sorted([*grid, *items]))
    grid = [column for column in whole if column not in odd]
    # Where the rest is a whole ranking, an answer to another question is no loss.
    return grid, sorted([*odd, *unsure, *(() if len(table.rows) > 1 and evidence.is_ranking(grid) else unlike)])


def _judged(evidence: Evidence, roles: Roles, grid: list[int], suspects: list[int]) -> tuple[list[int], list[int]]:
    """Of graded columns headed like something else, return those that are items, and those that may be.

    The cells decide if the rows are whole rankings, or share out a fixed sum, only with a column or only without it.
    Otherwise a column on the grid's scale is an item if it stands among the items, and a question if beside them.
    """
    table, unnamed, items, unsure = evidence.table, evidence.open_to(suspects), [], []
    is_whole = _is_whole(evidence, grid)
    for some in () if is_whole else (*([column] for column in suspects[:20]), unnamed, suspects):
        varies = any(len(table.counts(column)) > 1 for column in some)
        if evidence.is_ranking([*grid, *some]) or (varies and _is_whole(evidence, [*grid, *some])):
            return some, []
    for column in suspects:
        is_derived = _DERIVED.match(words(table.heading(column))) or column in evidence.export.metadata
        is_record = is_derived or column < (roles.column("person") or 0) or count_up(table.texts(column))
        spoils = is_whole and len(table.rows) > 1 and not _is_whole(evidence, [*grid, column])
        may_fit = not spoils and (_fits(evidence, grid, column) or evidence.is_ranking([*grid, column]))
        if may_fit and (column in unnamed or not is_record):
            if grid[0] < column < grid[-1] and roles.of.get(column, "min") == "min":
                items.append(column)
            elif column not in roles.of:
                unsure.append(column)
    return items, unsure


def _fits(evidence: Evidence, grid: list[int], column: int) -> bool:
    """Whether half the column's cells are on the grid's scale: its words, up to 5 or 10, or with as many digits."""
    used = evidence.names_in(grid)
    top = max((int(text) for text in used if text.isdecimal() and len(text) < 30), default=-1)
    most = -1 if top < 0 else max(top, 5) if top <= 10 else 10 ** len(str(top)) - 1
    return evidence.share(column, lambda t: folded(t) in used or (t.isdecimal() and int(t[:30]) <= most)) >= 0.5


def _is_whole(evidence: Evidence, columns: list[int]) -> bool:
    """Whether each row is a ranking in these columns, or shares out the same 100 points or more."""
    rows = ([row.cells[column] or "0" for column in columns] for row in evidence.sample[:100])
    sums = {sum(map(int, row)) if all(t.isdecimal() and len(t) < 30 for t in row) else -1 for row in rows}
    return evidence.is_ranking(columns) or (len(sums - {0}) == 1 < len(evidence.sample) and max(sums) >= 100)


def _unlike_the_rest(evidence: Evidence, grid: list[int]) -> set[int]:
    """Return the columns that their cells set apart: by their size, by spoiling a ranking, or beside lists of codes."""
    if _is_whole(evidence, grid):
        return set()
    stems = {column: (numbered_stem(evidence.table.heading(column)) or ("",))[0] for column in grid}
    # A survey exported as codes has lists such as 1,2,5. Only a numbered question without any can be a grid.
    coded = {stems[column] for column in grid if evidence.share(column, _CODES.fullmatch)}
    if coded and (rated := [stem for stem in stems.values() if stem and stem not in coded]):
        return {column for column in grid if stems[column] != mode(rated)}
    odd = _out_of_scale(evidence, grid, grid)
    odd |= {k for k in evidence.saying(grid, "score") if grid[1:] and not _fits(evidence, [*set(grid) - {k}], k)}
    rest, rows = [column for column in grid if column not in odd], len(evidence.table.rows)
    for start, end in sorted(product(range(_MOST_AT_AN_END + 1), repeat=2), key=sum) if rows > 2 else ():
        middle, ends = rest[start : max(len(rest) - end, 0)], [*rest[:start], *rest[len(rest) - end :]]
        are_full = all(evidence.is_numeric(k) and evidence.table.counts(k).total() == rows for k in ends)
        if are_full and len(middle) > 2 and _is_whole(evidence, middle):
            return odd | set(ends)
    return odd


def _may_be_grade(text: str, vocabulary: set[str]) -> bool:
    return folded(text) in vocabulary or folded(text) in NOTHING or text[0] == "=" or text in SPREADSHEET_ERRORS


def _out_of_scale(evidence: Evidence, grid: list[int], columns: list[int]) -> set[int]:
    """Columns whose every number is far above the grid's, as an ID or a postcode is."""
    counts = evidence.table.counts
    numbers = {k: [int(text) for text in counts(k) if text.isdecimal() and len(text) < 30] for k in {*grid, *columns}}
    tops = sorted(max(numbers[column]) for column in grid if numbers[column])
    if len(tops) < 2:
        return set()
    usual = median_high(tops[:-1])
    # Points may differ a hundredfold, but ranks and ratings stay within a small scale.
    are_ranks = evidence.options.values == "ranks" and usual <= len(grid)
    bound = 2 * len(grid) if are_ranks else max(len(grid), usual * (10 if usual <= 5 else 100))
    whole = (column for column in columns if evidence.share(column, lambda text: text.strip("9").isdecimal()) == 1)
    return {column for column in whole if min(numbers[column], default=0) > bound}
