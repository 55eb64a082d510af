"""Turns the bytes of a text file into text, whichever way it was saved."""

import codecs
import re

from certify.readers.questions import Question
from exact.model.errors import BadInput, quoted

_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32", codecs.BOM_UTF8: "utf-8"}
_MARKS |= {codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "an old (.xls) or password-protected workbook; save it as plain .xlsx or as CSV",
    b"%PDF-": "a PDF file; export the table as .xlsx or as CSV",
    b"\x1f\x8b": "compressed; unpack it first",
    b"\x93NUMPY": "a NumPy file; write it with numpy.savetxt, or pass the array to the Python API",
}
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1255", "cp850", "mac_roman", "cp932", "gbk")
# What other code pages look like when read as Western European: a run of accented letters, a sign that
# touches a letter, a capital inside a word, or a character that such text hardly ever has.
_GARBLED = (
    r"[À-ÿ]{3}|[^\W\d_][£¥§©¬±µ¶¼½¾¿¡³¹×÷„‰]|[£¥§©®¬±¶¼½¾³¹×÷][^\W\d_]|[a-zß-ÿ][À-ÞŠŒŽŸ]"
    r"|[‚ƒ†‡ˆ˜¤¦¨¯¸\ufffd]"
)


def content_of(data: bytes, encoding: str | None, notes: list[str]) -> bytes | str:
    """A workbook stays bytes, and anything else becomes text."""
    return data if data.startswith(b"PK\x03\x04") else decoded(data, encoding, notes)


def is_json(text: str, suffix: str) -> bool:
    """By its name, or by a start that no table has: a title such as "[Draft] choices" is not JSON."""
    return suffix.lower() == ".json" or bool(re.match(r'\s*+(\{\s*+["}]|\[\s*+[\[\]{])', text))


def refuse_yaml(text: str, suffix: str) -> None:
    if suffix.lower() in (".yaml", ".yml") or re.match(r"(---\s+)?[\w-]+:\r?\n\s*(- |[\w-]+:\s)", text):
        raise BadInput("", "YAML is not supported; fairlot reads JSON, CSV, TSV, xlsx, PrefLib and fairpyx files")


def decoded(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """Unicode is recognised by itself. `encoding` names the code page of a file that is not Unicode."""
    for start, kind in _NOT_TEXT.items():
        if data.startswith(start):
            raise BadInput("", f"this file is {kind}")
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    text = data.decode(errors="surrogateescape")
    strays = re.findall("[\udc80-\udcff]", text) if not text.isascii() else []
    if named := marked or (encoding if strays or b"\0" in data else None) or _unmarked_utf16(data):
        text = _strictly(data, named)
    elif strays and 2 * len(strays) > len(re.findall(r"[^\0-\x7f]", text)):
        text = _western(data, notes)
    elif strays:
        where = line_at(text, text.index(strays[0]))
        notes.append(f"warning: UTF-8 with stray bytes, first on {where}; they were read as Windows-1252")
        text = text.translate({ord(sign): bytes([ord(sign) % 256]).decode("cp1252", "replace") for sign in strays})
    if "\0" in text:
        raise BadInput(line_at(text, text.index("\0")), "this is not text; save it as CSV, .xlsx or JSON")
    return text.lstrip("\ufeff").removesuffix("\x1a")


def line_at(text: str, position: int) -> str:
    ends = text.count("\n", 0, position) or text.count("\r", 0, position)
    return f"line {ends + 1}"


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if len(data) % 2 or 20 * max(even, odd) <= min(len(data), 4096):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _strictly(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        before = data[: error.start].decode(encoding, "ignore")
        cause = f"this is not valid {encoding} text; save the file as UTF-8"
        raise BadInput(line_at(before, len(before)), cause) from None
    except (LookupError, ValueError):
        raise BadInput("--encoding", f"{quoted(encoding)} is not an encoding such as cp1252") from None


def _western(data: bytes, notes: list[str]) -> str:
    """Read as Windows-1252 and say so, unless the result shows that the code page is another."""
    text = data.decode("cp1252", "replace")
    garbled = re.search(_GARBLED, text) or re.search("[ÂÃ][\xa0-\xbf]", text)  # the latter is UTF-8 mixed in
    odd = garbled or re.search(r"[^\0-\x7f]", text)
    position = odd.start() if odd else 0
    start = max(0, position - 12)
    words = re.finditer(rb'[^,;"\t\r\n]+', data[start : position + 20])
    word = next((match[0] for match in words if start + match.end() > position), b"")
    if not garbled:
        seen = f"{quoted(word.decode('cp1252'))} on {line_at(text, position)}"
        notes.append(f"the text is not Unicode and was read as Windows-1252, giving {seen}; --encoding names another")
        return text
    readings = {word.decode(page, "replace"): page for page in reversed(_CODE_PAGES)}
    ways = {f"it reads {quoted(seen)}": [("encoding", page)] for seen, page in readings.items() if "\ufffd" not in seen}
    cause = "the text is not Unicode and its code page is unclear; save the file as UTF-8, or give --encoding NAME"
    raise Question(line_at(text, position), cause, dict(reversed(ways.items())), likely=0)
