"""Gathers an instance from a table, PrefLib or fairpyx file, the tables that options name, and the options."""

import re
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
from certify.readers.options import refuse_others
from certify.readers.reading import Reading
from certify.readers.table_files import read_tables
from exact.model.errors import BadInput

_PREFLIB_SUFFIXES = (".soc", ".soi", ".toc", ".toi", ".cat")
_PREFLIB_START = re.compile(r"\s*+(# ?(FILE NAME|DATA TYPE|NUMBER ALTERNATIVES):|[0-9]++\s*[\r\n][01],)")
_RULES = ("people", "people_column", "priority_order", "pools", "budget", "per_category")
_ADDITIONS = (*_RULES, "unacceptable", "ignore_column", "decimal", "rename")
_OF_ITEMS = ("items", "item_column", "item_rows", "clock", "pool_max")


def converted(path: Path, content: bytes | str | dict[str, Any], reading: Reading) -> dict[str, Any]:
    """Return the instance in the JSON form. `content` is a workbook, text, or the JSON of a fairpyx file."""
    options, table, draft = reading.options, None, Draft()
    with reading.of(path):
        if isinstance(content, dict):
            refuse_others(options, (*_ADDITIONS, "min_score", "target_weights"), "a fairpyx file")
            draft = read_fairpyx(content, reading)
        elif isinstance(content, str) and (path.suffix.lower() in _PREFLIB_SUFFIXES or _PREFLIB_START.match(content)):
            refuse_others(options, (*_ADDITIONS, *_OF_ITEMS, "last"), "a PrefLib file")
            draft = read_preflib(content, path.suffix, reading)
        else:
            refuse_others(options, set(options._fields) - {"target_weights"}, "a table")
            table = content
    read_tables(path, table, draft, reading)
    with reading.of(path, names_notes=False):
        if options.people_column and not options.people:
            raise BadInput("--people-column", "there is no table of people; name it with --people")
        if options.priority_order and not (draft.priorities or "priority=none" in options.column):
            raise BadInput("--priority-order", "nobody has a priority; name that column with --column priority=COLUMN")
        reading.refuse_unused()
        notes = [*apply_limits(draft, options), *limit_the_rest(draft, bool(table)), *settle_periods(draft, options)]
        apply_guarantees(draft)
        reading.notes += [*summary(draft), *notes]
        return json_form(draft, 0 if options.item_min else 1)
