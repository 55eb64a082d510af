"""What the heading and the cells of each column of a preference table suggest. The guesses weigh this."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property
from itertools import chain, islice

from certify.readers.names import NOTHING, Names, folded
from certify.readers.options import Options
from certify.readers.roles import cells, headings
from certify.readers.roles.cells import NO, SEPARATORS, count_up, is_address, is_grade, is_ordinal, pieces
from certify.readers.roles.exports import Export
from certify.readers.roles.headings import PERSON_ROLES, choice_number, group_and_name, says, words
from certify.readers.sheets.cell_numbers import is_number
from certify.readers.sheets.table import Table

_SAMPLE = 2_000
_CODE = re.compile("[A-Za-z]{0,4}-?[0-9]{3,20}[A-Za-z]?")
_OF_A_QUIZ = re.compile(r"(?:points|feedback) ?[-:] (.+)|(.+) \[(?:score|feedback)\]|score")
_NAME_KINDS = (*PERSON_ROLES, "asked name", "asked id", "response id")


class Evidence:
    def __init__(self, table: Table, export: Export, known: Names | None, options: Options) -> None:
        self.table = table
        self.export = export
        self.known = known
        self.options = options
        self.sample = table.rows[:_SAMPLE]
        explained = (*options.scale, *options.last, *options.unacceptable)
        self._explained = {folded(word) for text in explained for word in (text, *text.split(","))}
        # The guesses ask the same of a column many times.
        self.parts = cache(self._parts)
        self.vocabulary = cache(self._vocabulary)
        self.is_graded = cache(self._is_graded)
        self.person_kind = cache(self._person_kind)

    def _parts(self, column: int) -> tuple[str, str]:
        """The question and the subject of a heading such as "Rank the courses [Algebra]"."""
        parts = self.export.parts.get(column) or self._branches.get(column)
        return parts or headings.question_and_subject(self.table.heading(column))

    @cached_property
    def _branches(self) -> dict[int, tuple[str, str]]:
        """ "Geology - Reyes" and "Ecology - Reyes" are rows of two grids, if each person filled in only one."""
        parts = {k: pair for k in self.table.columns if (pair := group_and_name(self.table.heading(k)))}
        parts = {column: pair for column, pair in parts.items() if self.is_graded(column)}
        if self.export.name or len({end for _, end in parts.values()}) == len(parts):
            return {}
        filled = [{start for column, (start, _) in parts.items() if row.cells[column]} for row in self.sample]
        return parts if all(len(starts) <= 1 for starts in filled) and len(set().union(*filled)) > 1 else {}

    def says(self, column: int, *roles: str) -> bool:
        return says(self.table.heading(column), *roles)

    def saying(self, columns: Iterable[int], *roles: str) -> list[int]:
        return [column for column in columns if self.says(column, *roles)]

    def choice_number(self, column: int) -> int | None:
        return choice_number(self.parts(column)[1] if column in self.export.parts else self.table.heading(column))

    def is_item(self, column: int) -> bool:
        """A column headed by an item's name is that item's, even if the item is called "Notes" or "Budget"."""
        return self.known is not None and any(map(self.known.get, (self.table.heading(column), self.parts(column)[1])))

    def share(self, column: int, test: Callable[[str], object]) -> float:
        """The part of the filled cells that pass the test, or 0 if none is filled."""
        counts = list(islice(self.table.counts(column).items(), _SAMPLE))
        return sum(count for text, count in counts if test(text)) / (sum(count for _, count in counts) or 1)

    def is_numeric(self, column: int) -> bool:
        return self.share(column, is_number) == 1

    def _is_graded(self, column: int) -> bool:
        """Mostly grades. A column of "none" and "n/a" answers some other question just as well."""
        if self.share(column, lambda text: folded(text) in NOTHING - self._explained) == 1:
            return False
        said = 1 - self.share(column, lambda text: folded(text) in NOTHING)
        unsaid = self.share(column, lambda text: not (is_grade(text) or folded(text) in self._explained))
        return bool(self.table.counts(column)) and 2 * unsaid <= said

    def is_code(self, column: int) -> bool:
        """Every row has a value of its own that looks like a student number."""
        is_distinct = len(self.table.counts(column)) == len(self.table.rows)
        return is_distinct and not self.is_aside(column) and self.share(column, _CODE.fullmatch) == 1

    def is_prose(self, column: int) -> bool:
        """Half the answers are sentences. "No" and "n/a" are no answers."""
        sentences = self.share(column, lambda text: text.count(" ") >= 4)
        return sentences > 0 and 2 * sentences >= self.share(column, lambda text: folded(text) not in NO)

    def holds_items(self, column: int) -> bool:
        known = self.known
        return known is not None and self.share(column, lambda t: known.get(t) or any(map(known.get, pieces(t)))) > 0.5

    def _vocabulary(self, column: int) -> Counter[str]:
        counts = islice(self.table.counts(column).items(), _SAMPLE)
        return Counter(chain.from_iterable(pieces(text) * count for text, count in counts))

    def sharing(self, columns: Sequence[int]) -> list[int]:
        """Those of the columns that have a value in common with another of them."""
        spread = Counter(name for column in columns for name in self.vocabulary(column))
        return [column for column in columns if any(spread[name] > 1 for name in self.vocabulary(column))]

    def holds_lists(self, column: int) -> bool:
        """Cells list several names, and unlike the clauses of sentences those names recur."""
        counts = self.table.counts(column)
        if self.is_numeric(column) or not any(sign in text for text in counts for sign in SEPARATORS):
            return False
        if self.holds_items(column):
            return not all(self.known and self.known.get(text) for text in counts)
        spread = Counter(piece for text in islice(counts, _SAMPLE) for piece in set(pieces(text)))
        return 2 * sum(count for count in spread.values() if count > 1) >= spread.total() > 0

    def is_ranking(self, columns: Sequence[int]) -> bool:
        """Whether the cells read "1st" and "2nd", or nearly every row numbers its filled cells from 1 on."""
        filled = [column for column in columns if self.table.counts(column)]
        if len(filled) > 1 and all(self.share(column, is_ordinal) > 0.5 for column in filled):
            return True
        rows = [texts for row in self.sample if (texts := [row.cells[k] for k in filled if row.cells[k]])]
        too_many_misses = any(islice((texts for texts in rows if not count_up(texts)), len(rows) // 10, None))
        return any(len(texts) > 1 for texts in rows) and not too_many_misses

    @cached_property
    def is_form(self) -> bool:
        """People filled it in themselves, and may have done so twice."""
        return bool((self.export.name and not self.export.roles) or self.times)

    @cached_property
    def times(self) -> list[int]:
        return list(filter(self.is_time, self.table.columns))

    def is_time(self, column: int) -> bool:
        heading = words(self.table.heading(column))
        return heading in ("timestamp", "start time", "start date") or self.share(column, cells.is_timestamp) == 1

    def is_aside(self, column: int) -> bool:
        """A timestamp, a comment or a survey tool's own record: something that says nothing about preferences."""
        if column in self.export.metadata or self.says(column, "aside") or self.is_time(column):
            return True
        if self.says(column, "survey state"):
            is_of_form = self.is_form and (not self.is_graded(column) or column < max(self.times, default=0))
            return is_of_form or len(self.saying(self.table.columns, "survey state")) > 2
        # A quiz marks each of its questions in further columns.
        mark = _OF_A_QUIZ.fullmatch(folded(self.table.heading(column))) if self.is_form else None
        marked = mark and (mark[1] or mark[2] or mark[0])
        return bool(marked and (self.table.headed(marked) or not self.is_graded(column)))

    def is_trait(self, column: int) -> bool:
        """A fact about the person, such as her year. "House" is one above words, and an item above grades."""
        return self.says(column, "trait") or (self.says(column, "worded trait") and not self.is_graded(column))

    def open_to(self, columns: Iterable[int]) -> list[int]:
        """Return those of the columns that could hold preferences, since they are not about the person."""
        return [column for column in columns if not self.is_about_person(column)]

    def names_in(self, columns: Iterable[int]) -> set[str]:
        return {name for column in columns for name in self.vocabulary(column)}

    def is_distinct(self, columns: Sequence[int]) -> bool:
        """Whether no row holds one text twice in these columns, as none does that lists or ranks items."""
        rows = ([row.cells[column] for column in columns if row.cells[column]] for row in self.sample)
        return all(len(set(texts)) == len(texts) for texts in rows)

    def answered_in_several(self, groups: Iterable[list[int]]) -> bool:
        answered = Counter(row.number for own in groups for row in self.table.rows if any(row.cells[k] for k in own))
        return max(answered.values(), default=0) > 1

    def is_index(self, column: int) -> bool:
        if column != self.table.columns[0] or self.table.heading(column) not in ("", "#"):
            return False
        return self.share(column, str.isdigit) == 1 and len(self.table.counts(column)) == len(self.table.rows)

    def is_about_person(self, column: int) -> bool:
        is_headed = self.person_kind(column) or self.is_aside(column) or self.is_index(column)
        return bool(is_headed) or self.share(column, is_address) == 1

    def _person_kind(self, column: int) -> str | None:
        """Which part of a person's name or identity the column holds."""
        if self.is_item(column):
            return None
        question, subject = self.parts(column)
        for heading in (self.table.heading(column), *([subject] if question and not self.is_graded(column) else [])):
            if kind := next((kind for kind in _NAME_KINDS if says(heading, kind)), None):
                return kind
        return self._bare_names.get(column)

    @cached_property
    def _bare_names(self) -> dict[int, str]:
        """ "First" and "Last" are names unless they hold grades, or the same items as other columns."""
        headed = {words(self.parts(column)[1]): column for column in reversed(self.table.columns)}
        family = headed.get("last", next(iter(self.saying(self.table.columns, "family name")), None))
        given = headed.get("first", next(iter(self.saying(self.table.columns, "given name")), None))
        if given is None or family is None or any(self.is_graded(k) or self.holds_items(k) for k in (given, family)):
            return {}
        if (second := headed.get("second")) is not None and given in self.sharing([given, second]):
            return {}
        return {given: "given name", family: "family name"}
