"""The visible sheets of an .xlsx workbook, as text."""

import warnings
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import openpyxl
from openpyxl.utils import range_boundaries

from certify.readers.sheets.archive import MAX_UNPACKED_BYTES, Archive, measured
from certify.readers.sheets.cell_values import code_pattern, shown
from certify.readers.sheets.table import MAX_CELLS, TOO_MANY_CELLS, Row, Sheet, filled_rows
from exact.model.errors import BadInput, quoted

_AS_TEXT = "formulas that no spreadsheet program has computed were read as plain text"
_NARROW = 256


def workbook_sheets(data: bytes, notes: list[str]) -> list[Sheet]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # they concern styles and extensions, which are not read
            archive = measured(data)
            sheets = _computed_sheets(archive, notes)
    except (BadInput, MemoryError):
        raise
    except Exception as error:  # zipfile, expat and openpyxl raise nearly every kind on a damaged file
        cause = f"this workbook is damaged ({quoted(str(error))}); save it again as .xlsx or as CSV"
        raise BadInput("", cause) from None
    if not (filled := [sheet for sheet in sheets if sheet.rows]):
        raise BadInput("", "every visible sheet of this workbook is empty")
    return filled


def _computed_sheets(archive: Archive, notes: list[str]) -> list[Sheet]:
    # Libraries that cannot calculate save 0 for every formula, and ask the next program to calculate.
    only_zeros = "zero" in archive.formulas and "value" not in archive.formulas
    if only_zeros and archive.awaits_calculation:
        notes.append(_AS_TEXT)
        return _sheets(archive, computed=False)
    if only_zeros or ("zero" in archive.formulas and archive.awaits_calculation):
        doubt = "warning: some formulas give 0 and may never have been computed"
        which = "every formula gives 0" if only_zeros else doubt
        notes.append(f"{which}; if that is wrong, recalculate the workbook and save it")
    sheets = _sheets(archive, computed=True)
    if "nothing" in archive.formulas:
        notes.append(_AS_TEXT)
        return list(map(_with_formulas, sheets, _sheets(archive, computed=False)))
    return sheets


class _Allowance:
    """One stray cell can make a sheet span billions, and one shared string can fill every cell."""

    def __init__(self) -> None:
        self._cells = self._characters = 0

    def spend(self, place: str, cells: int, characters: int = 0) -> None:
        self._cells += cells
        self._characters += characters
        if self._cells > MAX_CELLS:
            raise BadInput(place, f"{TOO_MANY_CELLS}; delete the stray cells far from the table")
        if self._characters > MAX_UNPACKED_BYTES:
            raise BadInput(place, f"a workbook may hold at most {MAX_UNPACKED_BYTES:,} characters")


def _sheets(archive: Archive, computed: bool) -> list[Sheet]:
    book: Any = openpyxl.load_workbook(archive.file, read_only=True, data_only=computed, keep_links=False)
    allowance = _Allowance()
    sheets = []
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible" and (extent := archive.extents.get(sheet._worksheet_path)):
            floats: set[str] = set()
            rows = filled_rows(_rows(sheet, extent, allowance, floats))
            for merged in archive.merged.get(sheet._worksheet_path, ()):
                _fill_down(rows, merged, allowance)
            sheets.append(Sheet(rows, sheet.title, floats=frozenset(floats)))
    return sheets


def _rows(sheet: Any, extent: tuple[int, int], allowance: _Allowance, floats: set[str]) -> Iterator[list[str]]:
    """Rows and columns that are merely formatted lie outside the `extent`, and are never visited."""
    place = f"sheet {quoted(sheet.title)}"
    sheet.reset_dimensions()  # the size that a sheet declares is often wrong
    has_codes = any(map(code_pattern, sheet.parent._number_formats))  # formats are slow to look up
    height, width = extent
    # openpyxl pads every row to the width given, so a large one is left out.
    for row in sheet.iter_rows(max_row=height, max_col=width if width <= _NARROW else None, values_only=not has_codes):
        values = [cell.value for cell in row] if has_codes else row
        formats = [cell.number_format for cell in row] if has_codes else [None] * len(row)
        characters = sum(len(value) for value in values if isinstance(value, str))
        allowance.spend(place, len(values) or 1, characters)
        floats.update(repr(value) for value in values if isinstance(value, float))
        yield ["" if value is None else shown(value, form) for value, form in zip(values, formats, strict=True)]


def _fill_down(rows: list[Row], merged: str, allowance: _Allowance) -> None:
    """A cell merged downwards shows its value beside each row, though only the top row stores it."""
    column, top, _, bottom = range_boundaries(merged)
    if not (column and top and bottom):
        return
    first, end = (bisect_left(rows, number, key=lambda row: row.number) for number in (top, bottom + 1))
    if end - first > 1 and rows[first].number == top and len(rows[first].cells) >= column:
        text = rows[first].cells[column - 1]
        allowance.spend(f"merged cells {merged}", (end - first) * column, (end - first) * len(text))
        for row in rows[first + 1 : end] if text else ():
            row.cells.extend([""] * (column - len(row.cells)))
            row.cells[column - 1] = text


def _with_formulas(values: Sheet, formulas: Sheet) -> Sheet:
    """Such a cell must not pass for an empty one, which has a meaning."""
    computed = dict(values.rows)
    for row in formulas.rows:
        for column, text in enumerate(computed.get(row.number, ())[: len(row.cells)]):
            row.cells[column] = text or row.cells[column]
    return replace(formulas, floats=values.floats)
