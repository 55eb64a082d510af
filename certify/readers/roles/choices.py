"""Guesses the columns that each hold one choice, and tells them from questions about those choices."""

import re
from collections import Counter

from certify.readers.names import NOTHING, folded
from certify.readers.questions import Question
from certify.readers.roles.cells import NO, YES, is_grade, is_ordinal
from certify.readers.roles.column_roles import Roles
from certify.readers.roles.evidence import Evidence
from certify.readers.roles.grids import evident_grid, has_grade_options
from certify.readers.roles.headings import asks_for_choice, beside_choice, numbered_stem, says, telling_words

_ESSAY = re.compile(
    "describe|outline|justify|essay|statement|plans?|about|draws|attracts|interests|excites|experience|hope"
    "|anything|relevant|skills|sentences?|words"
)


def _telling(evidence: Evidence, column: int) -> tuple[str, ...]:
    """Return what a heading says beyond asking for a choice. A grid's question says nothing about its rows."""
    question, subject = evidence.parts(column)
    return (*telling_words(beside_choice(subject)), *filter(_ESSAY.fullmatch, telling_words(question)))


def numbered_choices(evidence: Evidence, roles: Roles, free: list[int]) -> list[int]:
    """Return the columns headed "First choice", "Choice 2" and so on, in that order, unless their cells disagree."""
    numbered = [k for k in free if evidence.choice_number(k) is not None and not evidence.person_kind(k)]
    spread = Counter(name for column in numbered for name in evidence.vocabulary(column))
    columns, real = [], set()
    for k in numbered:
        # Items recur from column to column and from person to person, and what people write themselves does not.
        names = {name: count for name, count in evidence.vocabulary(k).items() if name.isdigit() or name not in NO}
        recurs = any(spread[name] > 1 for name in names) or 4 * len(names) <= 3 * sum(names.values())
        is_essay = any(map(_ESSAY.fullmatch, _telling(evidence, k)))
        is_yes_or_no = evidence.share(k, lambda text: len(text) > 1 and folded(text) in YES | NO) == 1
        if evidence.holds_items(k) or (recurs and not (is_yes_or_no or (is_essay and evidence.is_prose(k)))):
            real.add(k)
        if not (is_yes_or_no and _telling(evidence, k)) and (k in real or not is_essay):
            columns.append(k)
    columns = _without_side_questions(evidence, roles, columns, real)
    rest = sorted(set(free) - set(numbered))
    if not columns or (len(columns) == 1 and evidence.says(columns[0], "trait")):
        return []
    if _yield_to_rival(evidence, roles, columns, bool(real & set(columns)), rest):
        return []
    return sorted(columns, key=lambda column: evidence.choice_number(column) or 0)


def _without_side_questions(evidence: Evidence, roles: Roles, columns: list[int], real: set[int]) -> list[int]:
    """ "Supervisor of your first choice" stands beside "First choice", and names none of the same things."""
    kind = {column: _telling(evidence, column) for column in columns}
    main = list(filter(evidence.holds_items, columns)) or [column for column in columns if not kind[column]]
    main = main or [column for column in columns if column in real]
    names, numbers, kinds = evidence.names_in(main), set(map(evidence.choice_number, main)), set(map(kind.get, main))
    foreign = [k for k in columns if kind[k] not in kinds and names.isdisjoint(evidence.vocabulary(k))]
    side = {kind[k] for k in foreign if evidence.choice_number(k) in numbers and kind[k]}
    kept = [column for column in columns if column not in foreign or kind[column] not in side]
    doubtful = [k for k in foreign if k in kept and len(kind[k]) > 1 and evidence.table.counts(k)]
    if doubtful and evidence.sharing(main):
        raise _doubt_about(roles, kept, doubtful)
    return kept


def _doubt_about(roles: Roles, columns: list[int], doubtful: list[int]) -> Question:
    sure = [column for column in columns if column not in doubtful]
    cause = f"is {roles.table.labels(doubtful)} a choice? It names nothing that the other choices name"
    ways = {"it is not": roles.answer("choice", sure), "it is": roles.answer("choice", columns)}
    return roles.ask(doubtful[0], cause, ways)


def _yield_to_rival(evidence: Evidence, roles: Roles, columns: list[int], is_real: bool, rest: list[int]) -> bool:
    """Return whether the preferences are in the `rest`, and these are essays about them. Ask if that is unclear."""
    table, as_choices = evidence.table, {"they are the choices": roles.answer("choice", columns)}
    is_empty = not any(map(table.counts, columns))
    grid = evident_grid(evidence, rest) if evidence.options.layout is None or is_empty else []
    wordiness = [len(_telling(evidence, column)) for column in columns]
    is_prose, is_ranked = all(map(evidence.is_prose, columns)), evidence.is_ranking(grid)
    if all(wordiness) and not is_real:
        others = [column for column in evidence.open_to(rest) if not evidence.is_graded(column)]
        has_rival = evidence.sharing(others) or any(map(evidence.holds_lists, others))
        if has_rival and (is_prose or 1 not in map(evidence.choice_number, columns)):
            return True
        if not grid and (has_rival or (is_prose and len(table.rows) > 2)):
            raise roles.ask(columns[0], "does this column name items? No two answers are alike", as_choices, likely=0)
    if evidence.options.layout or (grid and is_empty):
        return bool(grid)
    numbers = [k for k in evidence.open_to(rest) if evidence.is_numeric(k) and not evidence.is_trait(k)]
    if numbers and any(wordiness) and all(map(evidence.is_numeric, columns)):  # an item may be "Social Choice 1"
        ways = {"they name items by number": [("layout", "choices")], "they grade items": [("layout", "grid")]}
        is_grid = evidence.is_ranking([*columns, *numbers])
        raise roles.ask(columns[0], "what do the cells hold?", ways, reverse=is_grid)
    is_of_items = any(map(evidence.is_item, table.columns))
    # Where the grid's own cells say "First choice", a heading that mentions one refers to the grid.
    is_wordy = min(wordiness) >= (1 if any(evidence.share(column, is_ordinal) for column in grid) else 2)
    are_essays = (is_ranked or is_of_items) and is_wordy and not is_real
    if are_essays or ((grid or is_of_items) and has_grade_options(evidence)):
        return True
    repeats_grid = {folded(evidence.parts(column)[1]) for column in grid} & evidence.names_in(columns)
    is_asked = grid and evidence.parts(grid[0])[0]
    may_be_essays = (is_asked and any(wordiness) and not is_real) or (grid and is_wordy and is_prose)
    if repeats_grid or may_be_essays or (is_ranked and (any(wordiness) or not is_real)):
        as_grid = {f"the grid {table.labels(grid, 3)} holds them": roles.answer("grid", grid)}
        cause = f"are the preferences in {table.labels(columns)}?"
        raise roles.ask(columns[0], cause, as_choices | as_grid, likely=2, reverse=is_ranked or not is_real)
    return False


def unnumbered_choices(evidence: Evidence, roles: Roles) -> list[int]:
    """Return the choices under headings such as "Project 1", under none, or under any if --layout choices says so."""
    table, free = evidence.table, evidence.open_to(roles.free())
    is_asked_for, grid = evidence.options.layout == "choices", evident_grid(evidence, free)
    if not is_asked_for and (has_grade_options(evidence) or any(map(evidence.is_item, free))):
        return []
    worded = [k for k in free if not any(is_grade(text) and folded(text) not in NOTHING for text in table.counts(k))]
    series = _series(evidence, free if is_asked_for else worded)
    is_of_items = series and says(table.heading(series[0]).rstrip("0123456789"), "item")
    is_series = len(series) > 1 or is_of_items or (series and len(free) == 1)
    if is_series and (is_asked_for or not (grid and (evidence.parts(grid[0])[0] or evidence.is_ranking(grid)))):
        return series
    if is_asked_for or (not table.header.number and not any(map(evidence.is_graded, free))):
        return _sharing_items(evidence, roles, free)
    # Columns that ask for a choice and hold the same words name items, unless a row repeats one, as on a scale.
    asking = evidence.sharing([k for k in worded if asks_for_choice(table.heading(k)) and not evidence.parts(k)[0]])
    found = [column for column in free if evidence.holds_items(column) and not evidence.is_graded(column)]
    found = found or (asking if evidence.is_distinct(asking) else [])
    if found and not grid and not any(map(evidence.holds_lists, found)):
        ways = {"they are the choices, best first": roles.answer("choice", found)}
        raise roles.ask(found[0], f"{table.labels(found)} name items", ways)
    return []


def _series(evidence: Evidence, columns: list[int]) -> list[int]:
    """Return the longest run of headings such as "Project 1", "Project 2", and any run that names the same things."""
    stems = {k: stem for k in evidence.table.columns if (stem := numbered_stem(evidence.table.heading(k)))}
    runs: dict[str, list[int]] = {}
    for column in sorted(stems, key=lambda column: stems[column][1]):
        runs.setdefault(stems[column][0], []).append(column)
    longest = max(runs.values(), key=lambda run: len(set(run) & set(columns)), default=[])
    names = {name for name in evidence.names_in(longest) if not name.isdigit()}
    alike = [run for run in runs.values() if run is longest or (len(run) > 1 and names & evidence.names_in(run))]
    return [k for run in alike if set(run) <= set(columns) for k in run] if set(longest) <= set(columns) else []


def _sharing_items(evidence: Evidence, roles: Roles, free: list[int]) -> list[int]:
    """A year or a class names none of the things that the choices name."""
    table = evidence.table
    if of_items := list(filter(evidence.holds_items, free)):
        free = [column for column in free if column in of_items or not table.counts(column)]
    shared = set(evidence.sharing(free))
    kept = [column for column in free if column in shared or not evidence.says(column, "trait", "worded trait")] or free
    lists = list(filter(evidence.holds_lists, kept))
    doubtful = [column for column in kept if column not in (*shared, *lists) and table.counts(column)]
    if doubtful and not lists and doubtful[-1] == kept[-1] and len(evidence.vocabulary(kept[-1])) == 1:
        doubtful.pop()  # all may agree on what is worst
    if of_items or not doubtful:
        return kept
    # In a handful of rows a real choice may well name what no other does, but a class comes before the choices.
    is_leading = len(kept) > 1 and kept[0] in doubtful and len(evidence.vocabulary(kept[0])) > 1
    if lists or (shared and (len(table.rows) > 2 or is_leading)):
        raise _doubt_about(roles, kept, doubtful)
    if is_leading and len(evidence.vocabulary(kept[0])) < len(table.rows):
        raise _doubt_about(roles, kept, kept[:1])
    return kept


def choice_periods(evidence: Evidence, roles: Roles) -> dict[int, str]:
    """Return each column's period, if there are several sets of choices that are not the branches of a form."""
    table, way = evidence.table, evidence.options.grids
    sets: dict[str, list[int]] = {}
    seen: Counter[tuple[str, int | None]] = Counter()
    for column in sorted(roles.columns("choice")):
        (question, subject), number = evidence.parts(column), evidence.choice_number(column)
        remarks = [text for text in re.findall(r"\(([^()]*)\)", subject) if not is_ordinal(text)]
        label = question or " ".join([beside_choice(subject), *remarks]).strip()
        if number is None and (stem := re.fullmatch("(.*[^0-9 _.#-])[ _.#-]*([0-9]{1,3})", subject)):
            label, number = stem[1], int(stem[2])
        label = label or (subject if number is None and evidence.options.separate_periods else "")
        seen[key := (label, number)] += 1
        sets.setdefault(label if label and seen[key] == 1 else f"{label} {seen[key]}".strip(), []).append(column)
    if way == "periods":
        if len(sets) == 1 and not any(map(evidence.choice_number, roles.columns("choice"))):
            return {column: str(k) for k, column in enumerate(sorted(roles.columns("choice")), 1)}  # "Day 1", "Day 2"
        return {column: label for label, own in sets.items() for column in own}
    numbers = [number for _, number in seen.elements()]
    is_one_set = "choice" in roles.named or None in numbers or len(set(numbers)) == len(numbers)
    if is_one_set or not evidence.answered_in_several(sets.values()):
        return {}
    firsts = [own[0] for own in sets.values()]
    ways = {"a person gets one item from each set": [("grids", "periods")]}
    ways["each set is a lottery of its own"] = [("separate_periods", "yes")]
    ways |= {f"only the set of {table.labels(own[:1])} counts": roles.answer("choice", own) for own in sets.values()}
    raise roles.ask(firsts[1], f"{table.labels(firsts)} each begin a set of choices", ways)
