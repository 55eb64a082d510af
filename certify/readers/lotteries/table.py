"""A lottery or a matrix of marginals as a table. Nothing is rounded."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from certify.readers.exact_numbers import Number
from certify.readers.lotteries.known import UNPLACED, Known
from certify.readers.lotteries.result_layouts import Layout, layout_of, names_a_run
from certify.readers.lotteries.results import results_in
from certify.readers.lotteries.sample import check_counts
from certify.readers.names import folded
from certify.readers.reading import Reading
from certify.readers.roles.headings import PERSON_ROLES, any_says, columns_saying, says
from certify.readers.sheets.cell_numbers import CellNumbers, is_number
from certify.readers.sheets.delimited import delimited_sheet, rows_below
from certify.readers.sheets.header import header_of, table_on
from certify.readers.sheets.opening import only_sheet, sheets_in
from certify.readers.sheets.remarks import without_footer
from certify.readers.sheets.table import Row, Sheet, Table, refuse_overflow
from exact.model.errors import BadInput, quoted

_NO_PLACE = ""  # stands for the item of the unplaced
_START = 2**19  # the characters at the start of a long text from which its layout is found
_COUNT = re.compile("counts?|times|tally|frequency|freq", re.IGNORECASE)
_THOUSANDS = re.compile("[1-9][0-9]{0,2}([,.][0-9]{3})+")
_REMARKS = {"total", "sum", "note", "notes", "comment", "comments", "remark", "remarks", "timestamp"}
_LAYOUTS = (
    "expected the columns 'person' and 'item', with 'run' for several runs, or with 'outcome' and 'probability'; or a "
    "column for each person and a row for each run; or a matrix with a row for each person and a column for each item"
)


def lottery_in_table(content: bytes | str, known: Known, runs: int | None) -> dict[str, Any]:
    """Return the lottery, the matrix or the results in a workbook or a text. Counts are returned as they stand."""
    if isinstance(content, str) and re.fullmatch(r"[-+0-9.eE/ \r\n]+", content):
        content = re.sub("(?m)(?<=[^ \r\n]) ++(?=[^ \r\n])", "\t", content)  # as numpy.savetxt writes it
    if isinstance(content, str) and len(content) > 2 * _START and (results := _streamed_results(content, known)):
        return results
    recognised = partial(_are_headings, known)
    sheet = only_sheet(sheets_in(content, []), recognised, "save the lottery as a file of its own")
    if _is_bare_matrix(sheet, len(known.agents), len(known.items)):
        return _Cells(table_on(sheet, recognised, Reading(), 0), known, runs).bare_matrix()
    table = _table_on(sheet, known)
    if not table.rows:
        raise table.error(table.header, table.columns[0], f"there are no rows below this one; {_LAYOUTS}")
    if layout := _layout_of_results(table, known):
        table = without_footer(table, table.columns[0], Reading()) if _ends_in_remark(table, known) else table
        return results_in(table, table.rows, layout, known)
    if not any(all(known.has(kind, row.cells[-1]) for row in table.rows) for kind in known.names):
        refuse_overflow(table)  # but a matrix may have its names last, under no heading
    return _Cells(table, known, runs).lottery()


def _are_headings(known: Known, cells: list[str]) -> bool:
    is_telling = any_says(cells, "probability", "item", *PERSON_ROLES[:2]) or any(map(names_a_run, cells))
    return not _is_result(known, cells) and (is_telling or any(known.has(k, c) for k in known.names for c in cells))


def _is_result(known: Known, cells: list[str]) -> bool:
    """Return whether a row names a person and what she got, as no row of headings does."""
    texts = [cell for cell in cells if not is_number(cell)]
    people = [text for text in texts if known.has("person", text) and not known.has("item", text)]
    others = (text for text in texts if not known.has("person", text))
    has_outcome = any(known.is_listed_in("item", text) or folded(text) in UNPLACED for text in others)
    return len(people) == 1 and has_outcome and not any_says(cells, "probability", "item", *PERSON_ROLES)


def _table_on(sheet: Sheet, known: Known) -> Table:
    recognised = partial(_are_headings, known)
    has_no_headings = sheet.rows and _is_result(known, header_of(sheet, recognised).cells)
    return table_on(sheet, recognised, Reading(), 0 if has_no_headings else None)


def _layout_of_results(table: Table, known: Known) -> Layout | None:
    odds = [table.heading(column) for column in columns_saying(table, "probability")]
    has_odds = any(not any(known.has(kind, heading) for kind in known.names) for heading in odds)
    layout = None if has_odds or any(map(_COUNT.fullmatch, table.header.cells)) else layout_of(table, known)
    if layout:  # a roster may have more names than headings
        refuse_overflow(table, {column for link in layout.links for column in link.person})
    return layout


def _ends_in_remark(table: Table, known: Known) -> bool:
    return not any(known.has(kind, table.rows[-1].cells[table.columns[0]]) for kind in known.names)


def _streamed_results(text: str, known: Known) -> dict[str, Any] | None:
    """Return the results in a long text, whose rows are read one at a time, or None if it holds something else."""
    try:
        table = _table_on(delimited_sheet(text[: text.rfind("\n", 0, _START) + 1]), known)
    except BadInput:  # perhaps the cut fell inside quotes
        return None
    layout = _layout_of_results(table, known)
    return layout and results_in(table, rows_below(table, text), layout, known)


def _is_bare_matrix(sheet: Sheet, height: int, width: int) -> bool:
    """A matrix with labels has one row and one column more, so it cannot be mistaken for this."""
    shaped = len(sheet.rows) == height and all(len(row.cells) == width for row in sheet.rows)
    return shaped and all(map(is_number, {cell for row in sheet.rows for cell in row.cells}))


class _Cells:
    """Reads a table that holds numbers: probabilities, or counts from `runs` runs."""

    def __init__(self, table: Table, known: Known, runs: int | None) -> None:
        self._table = table
        self._known, self._names, self._runs = known, known.names, runs
        self._numbers = CellNumbers(table, (), None, small=True)

    def bare_matrix(self) -> dict[str, Any]:
        rows, items = zip(self._known.agents, self._table.rows, strict=True), self._known.items
        return self._marginals((a, item, self._number(row, k)) for a, row in rows for k, item in enumerate(items))

    def lottery(self) -> dict[str, Any]:
        kept = [column for column in self._table.columns if not self._is_remark(column)]
        table = self._table = replace(self._table, columns=kept or self._table.columns)
        unnamed = [k for k in table.columns if not self._is_name(k) and folded(table.heading(k)) not in UNPLACED]
        corner = unnamed[0] if len(unnamed) == 1 else table.columns[0]
        others = [column for column in table.columns if column != corner]
        odds = columns_saying(table, "probability") or [k for k in unnamed if _COUNT.fullmatch(table.heading(k))]
        # A person or an item may be called "p" or "weight"; then the first such column is the probability.
        all_named = any(self._fit(kind, [table.heading(k) for k in others]) == len(others) for kind in self._names)
        if not odds or (corner not in odds and all_named):
            return self._matrix(corner, others)
        rest = [column for column in table.columns if column != odds[0]]
        person = columns_saying(table, *PERSON_ROLES[:2], among=rest) or columns_saying(table, "id", among=rest)
        item = [k for k in rest if says(table.heading(k), "item") or folded(table.heading(k)) == "bundle"]
        labels = [k for k in rest if k not in person[:1] and self._is_label(k)]
        self._table = without_footer(table, corner, Reading()) if corner in labels else table
        if not (person and item):
            return {"lottery": self._row_per_outcome(odds[0], [k for k in rest if k not in labels])}
        for column in set(rest) - {person[0], item[0], *labels}:
            raise table.error(table.header, column, f"this column is not understood; {_LAYOUTS}")
        named = [column for column in labels if not self._numbers_rows(column)]
        if named or (odds[0] < person[0] and not all(row.cells[odds[0]] for row in table.rows)):
            return {"lottery": self._long_outcomes(named[-1] if named else None, odds[0], person[0], item[0])}
        return self._marginals(self._long_marginals(odds[0], person[0], item[0]))

    def _is_name(self, column: int) -> bool:
        return any(names.get(self._table.heading(column)) for names in self._names.values())

    def _is_remark(self, column: int) -> bool:
        return folded(self._table.heading(column)) in _REMARKS and not self._is_name(column)

    def _numbers_rows(self, column: int) -> bool:
        """Whether this column of labels merely counts the rows, and so groups nothing."""
        texts = self._table.texts(column)
        vague = folded(self._table.heading(column)) in ("", "#", "id", "index")
        return vague and len(set(texts)) == len(self._table.rows)

    def _is_label(self, column: int) -> bool:
        heading = self._table.heading(column)
        is_index = heading in ("", "#") and column == self._table.columns[0]
        return not self._is_name(column) and (is_index or says(heading, "outcome") or names_a_run(heading))

    def _number(self, row: Row, column: int) -> Number:
        text = row.cells[column]
        if self._runs and _THOUSANDS.fullmatch(text) and self._has_counts:
            return int(re.sub("[,.]", "", text))
        return self._numbers.at(row, column) if text not in ("", "-") else 0

    @cached_property
    def _has_counts(self) -> bool:
        """Whether the cells are plainly counts, so that 1,000 is not the frequency 1."""
        cells = {cell for row in self._table.rows for cell in row.cells}
        return any(cell.isdigit() for cell in cells - {"0", "1"}) and not any(c[:2] in ("0.", "0,") for c in cells)

    def _name(self, kind: str, text: str, row: Row, column: int) -> str:
        if kind == "item" and (folded(text) in UNPLACED or not (text or row is self._table.header)):
            return self._names[kind].get(text) or _NO_PLACE
        return self._known.name(kind, text, self._table, row, column, f"; {_LAYOUTS}" * (row is self._table.header))

    def _distinct(self, kind: str, cells: list[tuple[Row, int]]) -> list[str]:
        seen: dict[str, None] = {}
        for row, column in cells:
            if (name := self._name(kind, row.cells[column], row, column)) in seen:
                raise self._table.error(row, column, f"{quoted(name)} is listed twice")
            seen[name] = None
        return list(seen)

    def _listed(self, kind: str, row: Row, column: int) -> list[str]:
        return [self._name(kind, text, row, column) for text in self._known.texts_in(kind, row.cells[column])]

    def _fit(self, kind: str, texts: list[str]) -> int:
        return sum(bool(self._names[kind].get(text)) for text in texts)

    def _kinds(self, across: list[str], down: list[str], usual: tuple[str, str]) -> tuple[str, str]:
        """What the headings name and what the cells name: the usual way, unless the other fits better."""
        first, second = usual
        turned = self._fit(second, across) + self._fit(first, down) > self._fit(first, across) + self._fit(second, down)
        return (second, first) if turned else usual

    def _matrix(self, corner: int, columns: list[int]) -> dict[str, Any]:
        table = self._table
        if not columns or not any(self._fit(kind, table.header.cells) for kind in self._names):
            raise table.error(table.header, corner, f"no heading names a person or an item; {_LAYOUTS}")
        across, down = self._kinds(table.header.cells, table.texts(corner), ("item", "person"))
        if not self._names[down].get(table.rows[-1].cells[corner]):
            table = without_footer(table, corner, Reading())
        tops = self._distinct(across, [(table.header, column) for column in columns])
        sides = self._distinct(down, [(row, corner) for row in table.rows])
        entries = (
            (side, top, self._number(row, column))
            for side, row in zip(sides, table.rows, strict=True)
            for top, column in zip(tops, columns, strict=True)
        )
        return self._marginals(entries if down == "person" else ((top, side, p) for side, top, p in entries))

    def _marginals(self, entries: Iterator[tuple[str, str, Number]]) -> dict[str, Any]:
        """Return the matrix without the unplaced, who only show whether the number of runs is right."""
        marginals: dict[str, dict[str, Number]] = {}
        unplaced: dict[str, Number] = {}
        for agent, item, number in entries:
            row = marginals.setdefault(agent, {})
            if item == _NO_PLACE:
                unplaced[agent] = number
            elif number:
                row[item] = number
        check_counts(marginals, unplaced, self._runs)
        return {"marginals": marginals}

    def _row_per_outcome(self, odds: int, columns: list[int]) -> list[dict[str, Any]]:
        table = self._table
        if not columns:
            raise table.error(table.header, odds, _LAYOUTS)
        across, inside = self._kinds([table.heading(column) for column in columns], [], ("person", "item"))
        tops = self._distinct(across, [(table.header, column) for column in columns])
        outcomes = []
        for row in table.rows:
            assignment: dict[str, list[str]] = {}
            for top, column in zip(tops, columns, strict=True):
                for name in self._listed(inside, row, column) if row.cells[column] else ():
                    agent, item = (top, name) if across == "person" else (name, top)
                    assignment.setdefault(agent, []).extend([item] * (item != _NO_PLACE))
            outcomes.append({"probability": self._numbers.at(row, odds), "assignment": assignment})
        return outcomes

    def _long_outcomes(self, label: int | None, odds: int, person: int, item: int) -> list[dict[str, Any]]:
        """An empty label, or an empty probability where there are no labels, continues the outcome above."""
        outcomes: dict[object, dict[str, Any]] = {}
        key: object = None
        for row in self._table.rows:
            if row.cells[odds if label is None else label]:
                key = row.number if label is None else folded(row.cells[label])
            if key not in outcomes:
                outcomes[key] = {"probability": self._numbers.at(row, odds), "assignment": {}}
            elif row.cells[odds] and self._numbers.at(row, odds) != outcomes[key]["probability"]:
                raise self._table.error(row, odds, "an earlier row gives this outcome another probability")
            if row.cells[person] or row.cells[item]:
                agent = self._name("person", row.cells[person], row, person)
                if bundle := self._listed("item", row, item):
                    outcomes[key]["assignment"].setdefault(agent, []).extend(bundle)
        return list(outcomes.values())

    def _long_marginals(self, odds: int, person: int, item: int) -> Iterator[tuple[str, str, Number]]:
        seen: dict[tuple[str, str], int] = {}
        for row in self._table.rows:
            pair = self._name("person", row.cells[person], row, person), self._name("item", row.cells[item], row, item)
            if (earlier := seen.setdefault(pair, row.number)) != row.number:
                cause = f"this person and item are also on row {earlier}; a lottery needs an 'outcome' column"
                raise self._table.error(row, item, cause)
            yield *pair, self._numbers.at(row, odds)
