"""Reading a table as the first release (687df96) did, which passed over columns of floors, priorities and the like.

A certificate that it wrote is about the instance without those rules. Only `check` uses this reading, and it warns.
"""

from contextlib import suppress
from pathlib import Path
from typing import Any

from certify.readers.instance import instance_at
from certify.readers.options import Options, keywords
from exact.model.errors import BadInput

# Whoever gives one of these options is not repeating a command of the first release.
_LATER_OPTIONS = ("min", "column", "item_column", "people_column", "pool_max", "priority_order", "grids", "slots")
_PERSONAL_RULES = ("min=none", "priority=none", "placed=none")
_ITEM_RULES = ("min=none", "pool-max=none")


def without_rule_columns(path: Path, options: Options) -> tuple[dict[str, Any], list[str]] | None:
    """Return the instance without those columns, and the notes that list the columns left out.

    Returns None if the first release could not have read these files with these options.
    """
    if keywords(options).keys() & {*_LATER_OPTIONS, "separate_periods", "item_min", "cancel"}:
        return None
    # An option for a table that does not exist is refused, and a workbook may or may not have a sheet of items.
    for column in (*_PERSONAL_RULES, "conflict=none"), ():
        for item_column in _ITEM_RULES, ():
            people_column = _PERSONAL_RULES if options.people else ()
            with suppress(BadInput):
                earlier = options._replace(column=column, item_column=item_column, people_column=people_column)
                document, reading = instance_at(path, earlier, None)
                unused = [note for note in reading.notes if "columns not used" in note]
                return (document, unused) if unused else None
    return None
