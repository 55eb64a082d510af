"""Why a person has several rows: one for each period or item, a namesake, or a second response."""

from collections import Counter

from certify.readers.questions import Question, typed
from certify.readers.roles.column_roles import Roles
from certify.readers.roles.evidence import Evidence
from certify.readers.roles.headings import words
from certify.readers.roles.people import is_serial, tells_apart
from certify.readers.sheets.table import Row
from exact.model.errors import quoted


def repeat_often(names: list[str]) -> bool:
    """More than second responses would explain."""
    return 2 * len(names) >= 3 * len(set(names))


def guess_period(evidence: Evidence, roles: Roles) -> None:
    table, naming = evidence.table, roles.columns("person")
    if not (naming and roles.is_open("period")):
        return
    names = table.keys(naming)
    found = []
    for column in evidence.saying(roles.free(), "period"):
        periods = table.keys([column])
        attended = [name for name, _ in set(zip(names, periods, strict=True))]
        if all(periods) and (
            evidence.options.separate_periods or (repeat_often(attended) and _starts_anew(evidence, roles, column))
        ):
            found.append(column)
    roles.give("period", found)


def _starts_anew(evidence: Evidence, roles: Roles, column: int) -> bool:
    """In long rows a day may just describe the item. It is a period if items or first ranks recur across days."""
    table, naming = evidence.table, roles.columns("person")
    if (item := roles.column("item")) is None:
        return not evidence.is_graded(column) or len(set(table.keys([*naming, column]))) == len(table.rows)
    if len(set(table.keys([*naming, item]))) < len(set(table.keys([*naming, item, column]))):
        return True
    rank, keys = roles.column("rank"), table.keys([*naming, column])
    firsts = {key for key, row in zip(keys, table.rows, strict=True) if rank is not None and row.cells[rank] == "1"}
    return firsts == set(keys)


def refuse_repeated_people(evidence: Evidence, roles: Roles) -> None:
    """For the layouts with one row for each person, or for each person and period."""
    table, naming = evidence.table, roles.columns("person")
    if evidence.options.duplicates or not naming:
        return
    keys = zip(table.keys(naming), table.keys(roles.columns("period")), strict=True)
    first: dict[tuple[str, str], Row] = {}
    repeats = []
    for (name, period), row in zip(keys, table.rows, strict=True):
        if name and (name, period) in first:
            repeats.append((row, first[name, period]))
        first.setdefault((name, period), row)
    if not repeats:
        return
    (row, earlier), rows = repeats[0], len(table.rows)
    name = " ".join(filter(None, (row.cells[column] for column in naming)))
    cures = list(_lossless_cures(evidence, roles, 2 * len(repeats) > rows))
    loss = f"--duplicates last or --duplicates first keeps one row each, which drops {len(repeats):,} of {rows:,} rows"
    are_copies = all(one.cells == other.cells for one, other in repeats)
    if are_copies or (2 if evidence.is_form else 3) * len(repeats) <= rows:
        cures.append((f"If they answered twice, {loss}", [("duplicates", "last")]))
    else:
        cures.append((f"Beware that {loss}", []))
    said = " ".join(f"{text}." for text, _ in cures)
    cause = (
        f"{quoted(name)} is also on row {earlier.number}. {said} Other columns can name the people, with "
        "--column person=COLUMN or --person-column; rows that each grade one item need --column item=COLUMN"
    )
    raise Question(table.place(row, naming[0]), cause, cures[0][1])


def _lossless_cures(evidence: Evidence, roles: Roles, is_usual: bool) -> list[tuple[str, list[tuple[str, str]]]]:
    table, naming = evidence.table, roles.columns("person")
    keys = [*naming, *roles.columns("period")]
    names = table.keys(naming)
    cures = []
    is_unsure = "person" not in roles.named and not evidence.person_kind(naming[0])
    is_trait = is_unsure and evidence.says(naming[0], "trait", "worded trait")
    for column in roles.free():
        is_day = evidence.says(column, "day") and not evidence.is_time(column)
        if (evidence.is_aside(column) and not is_day) or is_serial(evidence, column):
            continue
        if len(table.texts(column)) < len(table.rows):
            continue
        label = quoted(table.label(column))
        seems_name = evidence.is_code(column) or "name" in words(table.heading(column)).split()
        is_name = not is_day and (evidence.is_about_person(column) or seems_name)
        if (
            (is_name or (is_unsure and not is_day))
            and tells_apart(table, naming, column)
            and not evidence.is_prose(column)
        ):
            answer = roles.answer("person", [column] if is_trait else [*naming, column])
            cures.append((f"If {label} tells people apart, use {typed(answer)}", answer))
        elif len(set(table.keys([*keys, column]))) == len(table.rows) and not is_name:
            recurs = min(Counter(table.keys([column])).values()) > 1
            if evidence.says(column, "period") or (recurs and (is_usual or repeat_often(names))):
                answer = roles.answer("period", [column])
                cures.append((f"The rows differ by {label}: {typed(answer)} reads all, for one item from each", answer))
    if is_trait:
        answer = roles.answer("person", [])
        cures.append((f"If no column names the people, {typed(answer)} numbers them", answer))
    return cures[:3]
