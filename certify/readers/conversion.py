"""Gathers an instance from a table, PrefLib or fairpyx file, the tables that options name, and the options."""

import re
import shlex
from pathlib import Path
from typing import Any

from certify.readers.assembly.draft import Draft
from certify.readers.assembly.guarantees import apply_guarantees
from certify.readers.assembly.json_form import json_form
from certify.readers.assembly.limits import apply_limits, limit_the_rest
from certify.readers.assembly.periods import settle_periods
from certify.readers.assembly.summary import summary
from certify.readers.formats.fairpyx import read_fairpyx
from certify.readers.formats.preflib import read_preflib
from certify.readers.options import Options, given, refuse_others
from certify.readers.questions import settled, typed
from certify.readers.reading import Reading
from certify.readers.sheets.opening import SideFiles, sheets_in
from certify.readers.sheets.table import Sheet
from certify.readers.table_files import Tables
from exact.model.errors import BadInput

_PREFLIB_SUFFIXES = (".soc", ".soi", ".toc", ".toi", ".cat")
_PREFLIB_START = re.compile(r"\s*+(# ?(FILE NAME|DATA TYPE|NUMBER ALTERNATIVES):|[0-9]++\s*[\r\n][01],)")
_ADDITIONS = (
    *("people", "people_column", "priority_order", "pools", "budget", "per_category"),
    *("unacceptable", "ignore_column", "decimal", "rename"),
)


def converted(
    path: Path, content: bytes | str | dict[str, Any], options: Options, notes: list[str], words: list[str] | None
) -> tuple[dict[str, Any], list[str]]:
    """`content` is a workbook, text, or the JSON of a fairpyx file. `words` are what was typed after `fairlot`."""
    if words is None:
        name = shlex.quote(f"./{path}" if str(path).startswith("-") else str(path))
        command = f"fairlot convert {name} {typed(given(options))}".strip()
    else:
        command = shlex.join(["fairlot", *words])
    return settled(_Source(path, content, notes).read, options, command)


class _Source:
    """The files of one instance. They are parsed once, and read again after each question."""

    def __init__(self, path: Path, content: bytes | str | dict[str, Any], notes: list[str]) -> None:
        self._path = path
        self._content = content
        self._notes = notes
        self._files = SideFiles()
        self._sheets: list[Sheet] = []

    def read(self, options: Options) -> tuple[dict[str, Any], list[str]]:
        path, reading = self._path, Reading(options)
        with reading.of(path):
            draft = self._unless_table(reading)
        is_table, draft = draft is None, draft or Draft()
        tables = Tables(self._files, draft, reading)
        tables.read_items_option()
        if is_table and not isinstance(self._content, dict):
            with reading.of(path):
                if options.target_weights:
                    raise BadInput("", "--target-weights does not apply to a table; leave it out")
                self._sheets = self._sheets or sheets_in(self._content, self._notes, options.delimiter)
                tables.read_preferences(self._sheets)
        if not (draft.rankings and draft.items):
            raise BadInput(str(path), f"this file lists no {'items' if draft.rankings else 'people'}")
        tables.read_people_and_pools()
        try:
            _refuse_idle_options(options, tables, draft)
            reading.refuse_unused()
            idle = apply_limits(draft, options)
            unlimited = limit_the_rest(draft, is_table)
            unlimited += settle_periods(draft, options)
            apply_guarantees(draft)
            document = json_form(draft, 0 if options.item_min else 1)
        except BadInput as error:
            raise error.within(str(path)) from None
        lines = summary(draft)
        return document, [*(f"{path.name}: {note}" for note in self._notes), *reading.notes, *lines, *idle, *unlimited]

    def _unless_table(self, reading: Reading) -> Draft | None:
        content, suffix = self._content, self._path.suffix
        if isinstance(content, dict):
            refuse_others(reading.options, (*_ADDITIONS, "min_score", "target_weights"), "a fairpyx file")
            return read_fairpyx(content, reading)
        if isinstance(content, str) and (suffix.lower() in _PREFLIB_SUFFIXES or _PREFLIB_START.match(content)):
            refuse_others(reading.options, (*_ADDITIONS, "items", "item_column", "pool_max", "last"), "a PrefLib file")
            return read_preflib(content, suffix, reading)
        return None


def _refuse_idle_options(options: Options, tables: Tables, draft: Draft) -> None:
    if options.item_column and not tables.known:
        raise BadInput("--item-column", "there is no table of items; name it with --items")
    if options.people_column and not options.people:
        raise BadInput("--people-column", "there is no table of people; name it with --people")
    if options.priority_order and not draft.priorities:
        raise BadInput("--priority-order", "nobody has a priority; name that column with --column priority=COLUMN")
