"""Measures the parts of an .xlsx file before openpyxl sees them, since openpyxl sets no limits."""

import io
import re
import zipfile
from dataclasses import dataclass, field
from xml.parsers import expat

from openpyxl.utils import column_index_from_string

from certify.readers.sheets.table import MAX_COLUMNS
from exact.model.errors import BadInput

MAX_UNPACKED_BYTES = 128 * 2**20
MAX_PARTS = 2_000
MAX_SHEETS = 100
MAX_ROWS = 1_048_576
MAX_ELEMENTS = 4_000_000
MAX_LAYOUT_ELEMENTS = 200_000  # openpyxl builds a slow object for each style, name and relation
MAX_DEPTH = 100

_CELL_ELEMENTS = frozenset({"row", "c", "v", "f", "is", "si", "t"})
_OF_USE = re.compile(r"(?!xl/(media/|drawings/|charts/|chartsheets/|pivotCache/|calcChain|embeddings/)).*\.(xml|rels)")
_RESPELT = {
    # Strict Open XML holds the same cells under namespaces that openpyxl does not know.
    b"http://purl.oclc.org/ooxml/spreadsheetml/main": b"http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    b"http://purl.oclc.org/ooxml/officeDocument/relationships": (
        b"http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    ),
    # openpyxl undoes this one escape in capitals, and the text after it would then be unescaped a second time.
    b"_x005F_": b"_x005f_",
}


@dataclass
class Archive:
    """A repacked copy that holds only what was measured, and the facts that openpyxl would hide."""

    file: io.BytesIO = field(default_factory=io.BytesIO)
    merged: dict[str, list[str]] = field(default_factory=dict)  # the merged ranges of each part
    extents: dict[str, tuple[int, int]] = field(default_factory=dict)  # its last row and column that hold anything
    formulas: set[str] = field(default_factory=set)  # what formulas have saved: "nothing", "zero" or "value"
    awaits_calculation: bool = False


def measured(data: bytes) -> Archive:
    if data.count(b"PK\x01\x02") > MAX_PARTS:
        raise BadInput("", f"a workbook may have at most {MAX_PARTS:,} parts")
    archive = Archive()
    census = _Census(archive)
    with zipfile.ZipFile(io.BytesIO(data)) as packed, zipfile.ZipFile(archive.file, "w") as copy:
        if "[Content_Types].xml" not in packed.namelist():
            raise BadInput("", "this zip file is not an .xlsx workbook; save the table as .xlsx or as CSV")
        parts = [part for part in packed.infolist() if _OF_USE.fullmatch(part.filename)]
        if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
            raise BadInput("", f"a workbook may unpack to at most {MAX_UNPACKED_BYTES // 2**20} MiB")
        contents = {}
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise BadInput("", "this workbook is packed in an unusual way; save it again as .xlsx")
            with packed.open(part) as stream:
                contents[part.filename] = stream.read(part.file_size)  # a false size must not unpack more
        if sum(xml.count(b"<") - xml.count(b"</") for xml in contents.values()) > MAX_ELEMENTS:
            raise BadInput("", f"a workbook may hold at most {MAX_ELEMENTS:,} XML elements; save it as CSV")
        for name, xml in contents.items():
            for old, new in _RESPELT.items():
                xml = xml.replace(old, new)
            census.take(name, xml)
            copy.writestr(name, xml)
    return archive


class _Census:
    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._part = ""
        self._open = [""]
        self._layout_elements = self._sheets = self._row_width = self._row = self._column = 0
        self._has_formula = self._is_text = False
        self._saved = ""

    def take(self, part: str, xml: bytes) -> None:
        self._part, self._row = part, 0
        parser = expat.ParserCreate()
        parser.StartDoctypeDeclHandler = self._doctype
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text
        parser.Parse(xml, True)

    def _doctype(self, *_: object) -> None:
        raise BadInput(self._part, "a workbook may not declare XML entities; save it again as .xlsx")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        name, parent = name.rpartition(":")[2], self._open[-1]
        self._open.append(name)
        if len(self._open) > MAX_DEPTH:
            raise BadInput(self._part, f"XML may be nested at most {MAX_DEPTH} deep")
        if parent == "sheetData":
            self._row_width = self._column = 0
            self._row = int(float(attributes.get("r", self._row + 1)))
            if self._row > MAX_ROWS:
                raise BadInput(self._part, f"a sheet may have at most {MAX_ROWS:,} rows")
        elif parent == "row":
            self._row_width += 1
            letters = attributes.get("r", "").rstrip("0123456789")
            self._column = column_index_from_string(letters) if letters else self._column + 1
            if self._row_width > MAX_COLUMNS:
                raise BadInput(self._part, f"a sheet may have at most {MAX_COLUMNS:,} columns")
        if name == "c":
            self._has_formula, self._is_text, self._saved = False, attributes.get("t") == "str", ""
        elif parent == "c":
            self._has_formula |= name == "f"
            rows, columns = self._archive.extents.get(self._part, (0, 0))
            self._archive.extents[self._part] = max(rows, self._row), max(columns, self._column)
        elif name == "calcPr":
            self._archive.awaits_calculation = attributes.get("fullCalcOnLoad") in ("1", "true")
        elif name == "mergeCell":
            self._archive.merged.setdefault(self._part, []).append(attributes.get("ref", ""))
        if name not in _CELL_ELEMENTS or self._open[2:3] not in (["sheetData"], ["si"]):
            self._layout_elements += 1
            self._sheets += parent == "sheets"
            if self._layout_elements > MAX_LAYOUT_ELEMENTS or self._sheets > MAX_SHEETS:
                most = f"{MAX_SHEETS} sheets and {MAX_LAYOUT_ELEMENTS:,} XML elements besides its cells"
                raise BadInput("", f"a workbook may have at most {most}; save the table as CSV")

    def _text(self, text: str) -> None:
        if self._has_formula and self._open[-1] == "v":
            self._saved = "zero" if text == "0" and not self._saved else "value"

    def _end(self, _: str) -> None:
        # A formula that gives text may well give none.
        if self._open.pop() == "c" and self._has_formula and (self._saved or not self._is_text):
            self._archive.formulas.add(self._saved or "nothing")
