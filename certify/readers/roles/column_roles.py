"""The role of each column of one table, and how options refer to columns. What an option names is never guessed."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from certify.readers.names import folded
from certify.readers.options import PREFERENCE_ROLES, ROLES, flag
from certify.readers.questions import Question, Settings, Ways, typed
from certify.readers.reading import Preview, Reading
from certify.readers.sheets.table import Table, column_letters
from exact.model.errors import BadInput, nearest, quoted

_LONGEST_HEADING = 30  # that an option is offered with; a longer one goes by its letter
_OF_SEVERAL_COLUMNS = {"person", "choice", "ticks", "grid", "rank", "score", "period", "conflict", "placed"}
_OF_SEVERAL_COLUMNS |= {"category-limit", "code", "time", "name", "item"}


def role_and_column(option: str, text: str) -> tuple[str, str]:
    role, _, column = map(str.strip, text.partition("="))
    if (role := role.lower().replace("_", "-")) not in ROLES[option] or not column:
        roles = ", ".join(ROLES[option])
        hint = nearest(role, ROLES[option]) if column else ""
        raise BadInput(flag(option), f"expected ROLE=COLUMN, with one of the roles {roles}; found {quoted(text)}{hint}")
    return role, column


def names_a_heading(option: str, texts: Iterable[str], headings: list[str]) -> bool:
    """Whether the option shows this row to hold headings. A short text may be a column's letters instead."""
    named = {folded(role_and_column(option, text)[1]) for text in texts}
    return any(len(text) > 2 and folded(text) in named for text in headings)


@dataclass
class Roles:
    table: Table
    option: str  # the one that names this table's columns
    of: dict[int, str] = field(default_factory=dict)  # in the order given, which for choices is best first
    named: set[str] = field(default_factory=set)  # the roles that an option has settled, if only as "none"
    also: list[tuple[int, str]] = field(default_factory=list)  # further roles that options give a column
    has_named_heading: bool = False  # which shows that the first row holds headings

    def name(self, role: str, text: str, source: str | None = None) -> None:
        table, place = self.table, flag(source or self.option)
        self.named.add(role)
        if folded(text) == "none" and not table.headed(text):
            return
        if not (found := referred_to(table, text)):
            hint = table.hint(text) or f"; the columns are {table.labels(table.columns)}"
            raise BadInput(place, f"there is no column {quoted(text)}{hint}")
        self.has_named_heading |= len(text) > 1 and bool(table.headed(text))
        for column in found[:1] if role in ("person", "name", "item") and table.headed(text) else found:
            if (first := self.of.setdefault(column, role)) != role and (column, role) not in self.also:
                if {first, role} & set(PREFERENCE_ROLES):
                    raise BadInput(place, f"{quoted(table.label(column))} cannot be both {first} and {role}")
                self.also.append((column, role))
        is_single = role not in _OF_SEVERAL_COLUMNS or (role, self.option) == ("category-limit", "item_column")
        if is_single and len(columns := self.columns(role)) > 1:
            raise BadInput(place, f"only one column can be the {role}, not {table.labels(columns)}")

    def columns(self, *roles: str) -> list[int]:
        return [column for column, role in (*self.of.items(), *self.also) if role in roles]

    def column(self, *roles: str) -> int | None:
        return next(iter(self.columns(*roles)), None)

    def free(self) -> list[int]:
        return [column for column in self.table.columns if column not in self.of]

    def is_open(self, role: str) -> bool:
        return role not in self.named and role not in self.of.values()

    def give(self, role: str, columns: Iterable[int]) -> None:
        self.of |= dict.fromkeys(columns, role)

    def guess(self, role: str, candidates: Sequence[int]) -> None:
        """A role for one column at most. The likeliest candidate comes first."""
        if not self.is_open(role):
            return
        if len(candidates) > 1:
            ways = {f"it is {self.table.labels([column])}": self.answer(role, [column]) for column in candidates}
            raise self.ask(candidates[1], f"which column gives the {role}? Name it, or use --ignore-column", ways)
        self.give(role, candidates)

    def answer(self, role: str, columns: Sequence[int]) -> Settings:
        """The options that give these columns this role."""
        return [(self.option, f"{role}={text}") for text in list(references(self.table, columns)) or ["none"]]

    def ignoring(self, columns: Iterable[int]) -> Settings:
        return [("ignore_column", text) for column in columns for text in references(self.table, [column])]

    def ask(self, column: int, cause: str, ways: Ways, likely: int = 1, reverse: object = False) -> Question:
        """Return a question about a whole column. With `reverse`, the last of the ways is the likeliest."""
        ways = dict(list(ways.items())[::-1]) if reverse else ways
        return self.table.question(self.table.header, column, cause, ways, likely)

    def preview(self) -> Preview:
        table, columns = self.table, range(len(self.table.header.cells))
        roles = tuple((self.of[k], *(role for j, role in self.also if j == k)) if k in self.of else () for k in columns)
        rows = tuple(tuple(row.cells) for row in table.rows[:10])
        return Preview(self.option, tuple(table.header.cells), rows, roles)

    def notes(self, settings: Iterable[tuple[str, str]] = ()) -> list[str]:
        """Each column's role, and the options that would give the same."""
        given = groupby([*self.of.items(), *self.also], lambda pair: pair[1])
        runs = sorted(((role, [k for k, _ in run]) for role, run in given), key=lambda run: run[0] != "person")
        lines = [f"columns: {'; '.join(f'{role} {self.table.labels(columns)}' for role, columns in runs)}"]
        if unused := self.free():
            lines.append(f"columns not used: {self.table.labels(unused, 20)}")
        answer = [pair for role, columns in runs for pair in self.answer(role, columns)]
        return [*lines, f"the same with options: {typed([*answer, *settings])}"]


def named_roles(table: Table, option: str, texts: Iterable[str], reading: Reading) -> Roles:
    roles = Roles(table, option)
    reading.previews.append(roles.preview)
    for text in texts:
        roles.name(*role_and_column(option, text))
    return roles


def referred_to(table: Table, text: str) -> list[int]:
    """A range may run backwards and may have headings at its ends. Several references go between commas."""
    if found := _reference(table, text):
        return found
    several = [_reference(table, part.strip()) for part in text.split(",")]
    return [column for found in several for column in found] if all(several) else []


def _reference(table: Table, text: str) -> list[int]:
    if found := table.find(text) or table.find(text.upper()):
        return found
    for colon in (k for k, sign in enumerate(text) if sign == ":"):
        ends = text[:colon].strip(), text[colon + 1 :].strip()
        found = [*_lettered(table, ends[0]), *_lettered(table, ends[1])]
        if len(found) < 2:
            found = [column for end in ends for column in (table.headed(end) or _lettered(table, end))[:1]]
        if len(found) == 2:
            inside = [column for column in table.columns if min(found) <= column <= max(found)]
            return inside if found[0] <= found[1] else inside[::-1]
    return []


def _lettered(table: Table, text: str) -> list[int]:
    letters = text.upper() if re.fullmatch("[A-Za-z]{1,3}", text) else ""
    return [column for column in range(len(table.header.cells)) if letters and column_letters(column) == letters]


def references(table: Table, columns: Sequence[int]) -> Iterator[str]:
    """Short texts that refer to exactly these columns, in this order."""
    start = 0
    for end in range(1, len(columns) + 1):
        if end == len(columns) or columns[end] != columns[end - 1] + 1:
            run, start = columns[start:end], end
            if len(run) > 2:
                yield f"{column_letters(run[0])}:{column_letters(run[-1])}"
            else:
                yield from (_single(table, column) for column in run)


def _single(table: Table, column: int) -> str:
    heading, letters = table.heading(column), column_letters(column)
    is_plain = len(heading) <= _LONGEST_HEADING and heading.isprintable() and heading.casefold() != "none"
    if is_plain and table.headed(heading) == [column]:
        return heading
    return f"{letters}:{letters}" if table.headed(letters) else letters
