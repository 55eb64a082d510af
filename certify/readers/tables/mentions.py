"""Finds the item that a cell means, with or without a table of items to go by."""

from collections import Counter
from collections.abc import Iterable
from difflib import get_close_matches
from typing import NamedTuple

from certify.readers.assembly.draft import Draft, Item, check_size
from certify.readers.names import likely_misspellings, listing, unpadded, usual_spellings
from certify.readers.questions import Question, renaming
from certify.readers.reading import Reading
from certify.readers.roles.cells import SPREADSHEET_ERRORS
from certify.readers.sheets.table import Row, Table
from certify.readers.tables.items import Catalogue
from exact.model.errors import quoted


class Mention(NamedTuple):
    text: str
    row: Row
    column: int


def items_mentioned(
    table: Table, mentions: Iterable[Mention], known: Catalogue | None, draft: Draft, reading: Reading
) -> dict[str, str]:
    """The item for each text. If no items are `known`, those mentioned become the draft's. A dropped one has none."""
    first: dict[str, Mention] = {}
    counts: Counter[str] = Counter()
    for mention in mentions:
        first.setdefault(mention.text, mention)
        counts[mention.text] += 1
    for text, row, column in first.values():
        if text in SPREADSHEET_ERRORS:
            raise table.error(row, column, f"the spreadsheet shows the error {text} here; mend its formula")
    renamed = {text: name for text in first if (name := reading.renamed(text))}
    items = known.items_for({text: renamed.get(text, text) for text in first}) if known else {}
    rest = [text for text in first if text not in items]
    if known and rest and not reading.options.unknown_items:
        raise _unknown(table, [first[text] for text in rest], known, renamed)
    if known and rest:
        verb = "dropped" if reading.options.unknown_items == "drop" else "added"
        reading.notes.append(f"{verb} what the items table lacks: {listing(rest)}")
        rest = rest if verb == "added" else []
    check_size("", items=len(first))
    usual = usual_spellings((renamed.get(text, text) for text in rest for _ in range(counts[text])), unpadded)
    items |= {text: usual[renamed.get(text, text)] for text in rest}
    totals: Counter[str] = Counter()
    for text in rest:
        totals[items[text]] += counts[text]
    # A name that an option or a heading gives is no slip.
    sure = {items[text] for text in rest if text in renamed or first[text].row is table.header}
    totals.update(sure)
    slips = {slip: name for slip, name in likely_misspellings(totals).items() if slip not in sure}
    for slip, name in slips.items():
        cause = f"{quoted(slip)} may be misspelt; did you mean {quoted(name)}?"
        raise table.question(*first[slip][1:], cause, renaming(slips))
    draft.items |= {name: Item() for name in totals}
    return items


def _unknown(table: Table, unknown: list[Mention], known: Catalogue, renamed: dict[str, str]) -> Question:
    texts = [renamed.get(mention.text, mention.text) for mention in unknown]
    close = {text: match[0] for text in texts[:20] if (match := get_close_matches(text, list(known)[:20_000], 1, 0.8))}
    found = {"another of its columns has them": known.column_holding(texts)}
    found["they are misspelt"] = renaming(close)["they are the same"]
    ways = {label: way for label, way in found.items() if way}
    ways |= {"they are items too": [("unknown_items", "add")], "they are not on offer": [("unknown_items", "drop")]}
    others = f" Nor has it {listing(texts[1:])}." if len(texts) > 1 else ""
    cause = f"the items table has no {quoted(texts[0])}{known.hint(texts[0]) or '.'}{others} See --rename OLD=NEW"
    # Adding is offered only where --supply shows that the table was not meant to have every item.
    return table.question(*unknown[0][1:], cause, ways, any(found.values()) or known.is_partial)
