"""Writes tables as an xlsx file in which text stays text. The same tables always give the same bytes."""

import io
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime
from math import ceil
from textwrap import wrap
from typing import Any, NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, NamedStyle, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break
from openpyxl.writer.excel import ExcelWriter

from certify.plain_text import as_written
from exact.model.errors import BadInput

Cell = str | int

MAX_ROWS, MAX_COLUMNS = 1_048_576, 16_384  # of a sheet in Excel
_MOST_PAGE_BREAKS = 1_026  # likewise
_WIDEST_COLUMN, _WIDEST_UPRIGHT = 50, 95  # in characters; a wider table is printed across the page
_WIDEST_PAGE = 200  # in characters; more would print too small to read
_LINE_POINTS, _MOST_POINTS = 15, 409  # the height of a line of text, and Excel's limit for a row
_NO_DATE = datetime(1980, 1, 1)  # the earliest that a zip file can hold


class Sheet(NamedTuple):
    title: str
    rows: Sequence[Sequence[Cell]]  # the headings first
    starts: Collection[int] = ()  # the positions of the rows that begin a group, which get a line above them
    has_page_per_group: bool = False
    remarks: Sequence[str] = ()  # short lines below the table
    footer: str = ""  # on every printed page; never users' text, since & is a command there


def workbook(sheets: Iterable[Sheet]) -> bytes:
    """Return the file. Each sheet is set up for print, with its headings and first column on every page."""
    book = Workbook()
    book.remove(book.worksheets[0])
    borders = {"plain": Border(), "start": Border(top=Side("thin")), "heading": Border(bottom=Side("medium"))}
    for name, border in borders.items():
        for kind, number_format in (("text", "@"), ("number", "0")):
            font = Font(name="Calibri", size=11, bold=name == "heading")
            style = NamedStyle(f"{name} {kind}", font, border=border, number_format=number_format)
            style.alignment = Alignment(horizontal="left", vertical="top", wrap_text=True)
            book.add_named_style(style)
    for sheet in sheets:
        if len(sheet.rows) + len(sheet.remarks) >= MAX_ROWS or len(sheet.rows[0]) > MAX_COLUMNS:
            raise BadInput("", f"the sheet {sheet.title} has more rows or columns than a workbook can hold")
        page = book.create_sheet(sheet.title)
        _fill(page, sheet)
        _lay_out(page, sheet)
    return _without_dates(book)


def _fill(page: Any, sheet: Sheet) -> None:
    starts = set(sheet.starts)
    for r, row in enumerate(sheet.rows):
        style = "heading" if r == 0 else "start" if r in starts else "plain"
        for c, value in enumerate(row, 1):
            if value != "" or r in starts:
                _put(page.cell(r + 1, c), value).style = f"{style} {'number' if isinstance(value, int) else 'text'}"
    for r, remark in enumerate(sheet.remarks, len(sheet.rows) + 2):
        _put(page.cell(r, 1), remark)


def _put(cell: Any, value: Cell) -> Any:
    if isinstance(value, int):
        cell.value = value
    elif value:
        cell.value = as_written(value)
        cell.data_type = "s"  # or =1+1 would be a formula, and #N/A an error
    return cell


def _lay_out(page: Any, sheet: Sheet) -> None:
    widths = []
    for c, (heading, *cells) in enumerate(zip(*sheet.rows, strict=True), 1):
        longest = max(map(len, [*str(heading).split(), *map(str, cells)]), default=0)  # a heading may wrap
        widths.append(min(longest + longest // 8 + 3, _WIDEST_COLUMN))
        page.column_dimensions[get_column_letter(c)].width = widths[-1]
    for r, row in enumerate(sheet.rows, 1):  # LibreOffice would print wrapped lines over the next row
        if (lines := max(map(_lines, row, widths))) > 1:
            page.row_dimensions[r].height = min(lines * _LINE_POINTS, _MOST_POINTS)
    page.freeze_panes, page.print_title_rows, page.print_title_cols = "A2", "1:1", "A:A"
    page.page_setup.fitToWidth = ceil(sum(widths) / _WIDEST_PAGE)
    page.sheet_properties.pageSetUpPr.fitToPage = True
    page.page_setup.fitToHeight, page.page_setup.paperSize = 0, page.PAPERSIZE_A4
    page.page_setup.orientation = "landscape" if sum(widths) > _WIDEST_UPRIGHT else "portrait"
    page.page_margins.left = page.page_margins.right = 0.5
    page.oddFooter.left.text, page.oddFooter.right.text = sheet.footer, "&A, page &P"
    if sheet.has_page_per_group and len(sheet.starts) <= _MOST_PAGE_BREAKS:
        for r in sorted(sheet.starts)[1:]:
            page.row_breaks.append(Break(id=r))


def _lines(value: Cell, width: int) -> int:
    """Return about how many lines the value takes in a column of this width."""
    letters = (width - 2) * 9 // 10 + 1
    return len(wrap(str(value), letters)) if len(str(value)) > letters else 1


def _without_dates(book: Any) -> bytes:
    book.properties.created = book.properties.modified = _NO_DATE
    dated, file = io.BytesIO(), io.BytesIO()
    ExcelWriter(book, ZipFile(dated, "w")).save()  # `book.save` would record the time
    with ZipFile(dated) as source, ZipFile(file, "w") as target:
        for name in source.namelist():
            target.writestr(ZipInfo(name), source.read(name), ZIP_DEFLATED)
    return file.getvalue()
