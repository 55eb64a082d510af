"""Whose each row is, which row counts when a person has several, and whether two names are one person's."""

from collections.abc import Iterator
from itertools import combinations

from certify.readers.assembly.draft import check_size
from certify.readers.names import counted, folded, listing
from certify.readers.options import flag
from certify.readers.questions import renaming
from certify.readers.reading import Reading
from certify.readers.roles.cells import SPREADSHEET_ERRORS
from certify.readers.roles.column_roles import Roles
from certify.readers.roles.plan import Plan
from certify.readers.sheets.table import Row
from exact.model.errors import quoted

_MOST_COMPARED = 20_000
_MOST_ALIKE = 6  # more names than this one letter apart are codes, not slips
_LONG_NAME = 6  # shorter ones are often one letter apart by chance

PersonRows = list[tuple[str, Row]]


def named_rows(roles: Roles, given: list[Row], reading: Reading) -> PersonRows:
    table, naming = roles.table, roles.columns("person")
    if not naming:
        reading.notes.append("people are numbered from 1")
        return [(str(number), row) for number, row in enumerate(given, 1)]
    rows = []
    for row in given:
        name = row.joined(naming)
        if not name and not any(row.cells[column] for column in roles.of):
            continue  # a form that was opened and abandoned
        if not name or name in SPREADSHEET_ERRORS:
            cure = f"{flag(roles.option)} person=COLUMN"
            cause = f"this row has no name; fill it in, or name the people by another column with {cure}"
            raise table.error(row, naming[0], cause)
        rows.append((reading.renamed(name) or name, row))
    if skipped := len(given) - len(rows):
        reading.notes.append(f"skipped {counted(skipped, 'row')} with neither a name nor an answer")
    return rows


def one_row_each(rows: PersonRows, roles: Roles, reading: Reading) -> PersonRows:
    """For each person and period, the row that --duplicates says."""
    check_size("", people=len(rows))
    keep, periods = reading.options.duplicates, roles.columns("period")
    spellings: dict[str, str] = {}
    kept: dict[tuple[str, ...], Row] = {}
    repeated = {}
    for name, row in rows:
        person = spellings.setdefault(folded(name), name)
        key = (person, *(folded(row.cells[column]) for column in periods))
        if key in kept and not keep:  # only --rename can have led here
            ways = {f"the {which} row counts": [("duplicates", which)] for which in ("last", "first")}
            cause = f"this person is also on row {kept[key].number}"
            raise roles.table.question(row, roles.columns("person")[0], cause, ways)
        if key in kept:
            repeated[person] = True
        if key not in kept or keep != "first":
            kept[key] = row
    if repeated:
        reading.notes.append(
            f"kept the {keep} row of {counted(len(repeated), 'person')} listed more than once, and dropped "
            f"{len(rows) - len(kept):,} of {len(rows):,} rows: {listing(repeated)}"
        )
    return [(key[0], row) for key, row in kept.items()]


def refuse_misspelt_people(rows: PersonRows, plan: Plan, reading: Reading) -> None:
    """In long rows, a slip in one row's name would make a second person, with a second chance."""
    own, slips = dict[str, list[Row]](), {}
    for person, row in rows:
        own.setdefault(person, []).append(row)

    def overlap(pair: tuple[str, str], *roles: str) -> bool:
        columns = plan.roles.columns(*roles, "period")
        one, other = ({tuple(folded(row.cells[k]) for k in columns) for row in own[person]} for person in pair)
        return bool(one & other)

    is_ranked = (reading.options.values or plan.kind or "").startswith("ranks")
    for pair in _one_slip_apart(list(own)) if len(own) <= _MOST_COMPARED else ():
        usual, rare = sorted(pair, key=lambda person: -len(own[person]))
        if reading.renamed(rare) or reading.renamed(usual):
            continue
        one, other = map(folded, pair)
        is_lone, is_long = len(own[rare]) == 1 < len(own[usual]), len(usual) >= _LONG_NAME
        is_apart, is_swap = not overlap(pair, "item"), sorted(one) == sorted(other)
        # Few slips hit the first letter, and one letter for another often gives a real name, as Jan does for Jon.
        is_slip = is_long and is_lone and one[0] == other[0] and (len(one) != len(other) or is_swap)
        # Two real people would each have a first choice, and would often grade the same item.
        if is_apart and (not overlap(pair, "rank", "score") if is_ranked else is_slip):
            slips[rare] = usual
        elif is_lone or (is_apart and is_long):
            reading.notes.append(f"is one misspelt? {listing((rare, usual))} are 2 people; --rename joins them")
    for rare, usual in slips.items():
        cause = f"is {quoted(rare)} a slip for {quoted(usual)}? Their rows fit together"
        raise plan.roles.table.question(own[rare][0], plan.roles.columns("person")[0], cause, renaming(slips))


def _one_slip_apart(names: list[str]) -> Iterator[tuple[str, str]]:
    """Initials and digits tell people apart on purpose: "Ann B" and "Ann C", or "s17" and "s18"."""
    alike: dict[str, dict[str, None]] = {}
    for name in names:
        if 3 <= len(key := folded(name)) <= 60:
            in_word = (k for k in range(len(key)) if key[max(k - 1, 0) : k].isalpha() or key[k + 1 : k + 2].isalpha())
            for shortened in {key, *(key[:k] + key[k + 1 :] for k in in_word if len(key) > 3 and not key[k].isdigit())}:
                alike.setdefault(shortened, {})[name] = None
    groups = (group for group in alike.values() if len(group) <= _MOST_ALIKE)
    for pair in dict.fromkeys(pair for group in groups for pair in combinations(group, 2)):
        # "Ida" and "Nia" also agree once each loses a letter, but no single slip turns one into the other.
        one, other = map(folded, pair)
        apart = [k for k in range(len(one)) if one[k] != other[k]] if len(one) == len(other) else []
        if len(apart) < 2 or (apart[1:] == [apart[0] + 1] and sorted(one) == sorted(other)):
            yield pair
