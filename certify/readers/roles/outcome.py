"""Tests a plan by what it would lose or invent, whatever the headings are. Each such thing is a question."""

from certify.readers.names import counted, folded
from certify.readers.roles.cells import is_grade
from certify.readers.roles.column_roles import Roles
from certify.readers.roles.evidence import Evidence
from certify.readers.roles.headings import asks_for_choice, numbered_stem, telling_words, words
from certify.readers.roles.plan import Plan
from exact.model.errors import nearest

_BACKUP = {"backup", "back", "runner", "up", "reserve", "fallback", "alternate"}
_RESERVE = _BACKUP | {"last", "final", "resort", "other", "next"}


def refuse_numbers_beside_names(evidence: Evidence, roles: Roles) -> None:
    """Choices that are all numbers beside choices that are all names would be items of their own."""
    columns = roles.columns("choice")
    numbers = list(filter(evidence.is_numeric, columns))
    named = [column for column in columns if column not in numbers]
    names = evidence.names_in(named)
    if numbers and names and not (evidence.known or "choice" in roles.named or any(map(str.isdigit, names))):
        ways = {"they are not": roles.answer("choice", named), "they are": roles.answer("choice", columns)}
        raise roles.ask(numbers[0], f"are the mere numbers in {evidence.table.labels(numbers)} items too?", ways)


def refuse_unread_items(evidence: Evidence, plan: Plan) -> None:
    """An unused column that names the items may hold choices, conflicts or places, under any heading."""
    table, roles = evidence.table, plan.roles
    columns = roles.columns("choice", "ticks", "grid")
    names = set(map(folded, plan.items.values())) or evidence.names_in(columns)
    numbers, found, further = set(map(evidence.choice_number, columns)), [], []
    for column in filter(evidence.vocabulary, evidence.open_to(roles.free())):
        own, heading = evidence.vocabulary(column), table.heading(column)
        stem, telling = numbered_stem(heading), set(telling_words(heading))
        is_next = stem and stem[1] not in numbers and stem[1] - 1 in numbers and column - 1 in columns
        met = sum(count for name, count in own.items() if name in names and (is_next or not is_grade(name)))
        is_misspelt = is_next and nearest(words(heading), [words(table.heading(column - 1))])
        is_backup = telling and telling <= _BACKUP and not evidence.is_graded(column)
        is_known = evidence.holds_items(column) and not evidence.is_numeric(column)
        if plan.items:  # beside a grid, "Your top choice" only repeats it
            found += [column] if 2 * met > own.total() and not asks_for_choice(heading) else []
        elif 2 * met > own.total() or is_misspelt or is_backup or is_known:
            found.append(column)
            is_further = column > min(columns) and (stem or telling <= _RESERVE) and not evidence.holds_lists(column)
            further += [column] if is_further else []
    if found:
        role, whole = roles.of[columns[0]], [*columns, *(further or found)]
        whole = sorted(whole) if columns == sorted(columns) else whole
        chosen = {} if plan.items else {"it is a choice": roles.answer(role, whole)}
        unread = {"it need not be read": roles.answer(role, columns)}
        ways = chosen | unread if further else unread | chosen
        ways["it places people in advance"] = roles.answer("placed", found[:1])
        ways["it rules items out"] = roles.answer("conflict", found[:1])
        cause = f"{table.labels(found)} names items; give it a role, or use --ignore-column"
        raise roles.ask(found[0], cause, ways, not plan.items)


def refuse_people_left_out(evidence: Evidence, plan: Plan) -> None:
    """A form may send people to different questions. If only one is read, the others' people seem to want nothing."""
    table, roles = evidence.table, plan.roles
    columns = roles.columns("choice", "ticks", "grid")
    silent = [row for row in table.rows if not any(row.cells[column] for column in columns)]
    vocabulary, found = evidence.names_in(columns), []
    for column in evidence.open_to(roles.free()) if silent else ():
        is_theirs = 2 * sum(bool(row.cells[column]) for row in silent) > table.counts(column).total()
        is_alike = evidence.share(column, lambda text: folded(text) in vocabulary) > 0.5
        is_choice = not plan.items and evidence.choice_number(column) is not None and not evidence.is_prose(column)
        found += [column] if is_theirs and (is_alike or is_choice or evidence.holds_items(column)) else []
    if len(found) > 1 or not all(map(evidence.is_graded, found)):  # a lone "yes" is likelier to be a box for opting out
        people = counted(sum(any(row.cells[column] for column in found) for row in silent), "person")
        same = [("grids", "same")] * bool(plan.items and evidence.parts(found[0])[0] and not evidence.options.grids)
        more = roles.answer(roles.of[columns[0]], found if roles.of[columns[0]] in roles.named else [*columns, *found])
        ways = {"those are preferences too": [*more, *same], "they are not": roles.ignoring(found)}
        raise roles.ask(found[0], f"{people} would list nothing, but answered {table.labels(found)}", ways)


def notes_on_unused(evidence: Evidence, plan: Plan) -> list[str]:
    """Return what else was left out that someone may have meant to count."""
    table, notes = evidence.table, []
    if dropped := len(table.rows) - len(plan.rows):
        notes.append(f"skipped {counted(dropped, 'unfinished row')} of people who finished another")
    free = [column for column in plan.roles.free() if table.counts(column) and "priority" not in plan.roles.named]
    if found := [k for k in free if "priority" in words(table.heading(k)).split() and evidence.is_graded(k)]:
        notes.append(f"warning: {table.labels(found)} is not used; priorities that differ by item are not supported")
    elif found := evidence.saying(filter(evidence.is_numeric, free), "score"):
        notes.append(f"is {table.labels(found[:1])} a priority? It is not used; --column priority=COLUMN would use it")
    return notes
