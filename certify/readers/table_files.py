"""Takes each table of an instance through its three steps: find it on a sheet, give roles, read."""

from functools import partial
from pathlib import Path

from certify.readers.assembly.draft import Draft
from certify.readers.names import Names, listing
from certify.readers.questions import Question
from certify.readers.reading import Reading
from certify.readers.roles.evidence import Evidence
from certify.readers.roles.exports import platform_export
from certify.readers.roles.headings import PERSON_ROLES, columns_saying
from certify.readers.roles.items import is_item_header, item_roles
from certify.readers.roles.preferences import is_preference_header, left_for_people, plan_preferences
from certify.readers.roles.rules import is_people_header, people_roles
from certify.readers.roles.surveys import with_one_header
from certify.readers.sheets.header import table_on
from certify.readers.sheets.opening import fitting, only_sheet, sheets_at, side_table, table_at
from certify.readers.sheets.remarks import without_comments, without_footer
from certify.readers.sheets.table import Sheet, Table
from certify.readers.tables.items import Catalogue, read_items
from certify.readers.tables.personal_rules import read_people
from certify.readers.tables.pools import is_pool_header, read_pools
from certify.readers.tables.preferences import read_preferences
from exact.model.errors import BadInput, quoted


def read_tables(path: Path, content: bytes | str | None, draft: Draft, reading: Reading) -> None:
    """Fill in the draft from the tables that options name, and from `content` if the file itself is a table."""
    options, known, of_items = reading.options, None, partial(is_item_header, reading.options)
    if options.items:
        with reading.of(options.items):
            known = _read_items(table_at(options.items, of_items, reading), draft, reading)
    with reading.of(path):
        if content is not None:
            others = list(sheets_at(path, reading, content))
            sheet = _preference_sheet(others, known, reading)
            others.remove(sheet)
            reading.taken.add((path, sheet.name))
            if not known and (found := fitting(others, of_items)):
                others.remove(chosen := only_sheet(found, of_items, "leave out the others with --ignore-sheet"))
                reading.taken.add((path, chosen.name))
                reading.notes.append(f"the items are on the sheet {quoted(chosen.name)}")
                known = _read_items(side_table(chosen, of_items, reading), draft, reading)
            evidence = _evidence(sheet, others, known, reading)
            options = options._replace(people_column=(*options.people_column, *left_for_people(evidence)))
            read_preferences(plan_preferences(evidence, draft.categories(), reading), known, draft, reading)
            _refuse_unread_sheets(path, others, draft, reading)
        if not (draft.rankings and draft.items):
            raise BadInput("", f"this file lists no {'items' if draft.rankings else 'people'}")
        if options.item_column and not known:
            raise BadInput("--item-column", "there is no table of items; name it with --items")
    if options.people:
        with reading.of(options.people):
            table = table_at(options.people, partial(is_people_header, options), reading)
            table = without_footer(table, table.columns[0], reading)
            read_people(people_roles(table, draft, options.people_column, reading), known, draft, reading)
    if options.pools:
        with reading.of(options.pools):
            read_pools(table_at(options.pools, is_pool_header, reading), draft, reading)


def _read_items(table: Table, draft: Draft, reading: Reading) -> Catalogue:
    table = without_footer(table, (columns_saying(table, "item", "title") or table.columns)[0], reading)
    return read_items(item_roles(table, reading), draft, reading)


def _preference_sheet(sheets: list[Sheet], known: Names | None, reading: Reading) -> Sheet:
    if (wanted := reading.options.sheet) is not None:
        by_name = {sheet.name: sheet for sheet in sheets if sheet.name}
        if not (name := Names(by_name).get(wanted)):
            have = f"the sheets are {listing(by_name)}" if by_name else "only a workbook has sheets"
            raise BadInput("--sheet", f"there is no sheet {quoted(wanted)}; {have}")
        return by_name[name]
    # "Name" heads a list of items as often as a list of people.
    of_items = fitting(sheets, partial(is_item_header, reading.options)) if len(sheets) > 1 else []
    sheets = [sheet for sheet in sheets if sheet not in of_items] or sheets
    sheets = fitting(sheets, partial(is_preference_header, reading.options)) or sheets
    if len(sheets) == 1:
        return sheets[0]
    items = known or Names(text for sheet in of_items for row in sheet.rows[1:] for text in row.cells[:2])
    named = {s.name: {items.get(t) for r in s.rows[:20] for t in r.cells if not t.isdigit()} - {None} for s in sheets}
    order = sorted(named, key=lambda name: -len(named[name]))
    ways = {f"it is {quoted(name)}": [("sheet", name)] for name in order}
    raise Question("", "which sheet has the preferences?", ways, sum(bool(own) for own in named.values()) or len(ways))


def _evidence(sheet: Sheet, others: list[Sheet], known: Names | None, reading: Reading) -> Evidence:
    if others or (known and sheet.name):
        rest = f", not on {listing(other.name for other in others)}" if others else ""
        reading.notes.append(f"the preferences are on the sheet {quoted(sheet.name)}{rest}")
    survey = with_one_header(sheet, reading)
    sheet, header_row = (survey[0], survey[0].rows[0].number) if survey else (sheet, reading.options.header_row)
    table = table_on(sheet, partial(is_preference_header, reading.options), reading, header_row)
    table = without_footer(table, (columns_saying(table, *PERSON_ROLES) or table.columns)[0], reading)
    table = without_comments(table, reading, of_people=True)
    table, export = (table, survey[1]) if survey else platform_export(table)
    if not table.rows:
        raise table.error(table.header, table.columns[0], "there are no rows below these headings")
    if export.name:
        reading.notes.append(f"this is an export of {export.name}")
    return Evidence(table, export, known, reading.options)


def _refuse_unread_sheets(path: Path, sheets: list[Sheet], draft: Draft, reading: Reading) -> None:
    """Ask about a sheet of rules or of further preferences. A lottery that ignored it would still pass for fair."""
    options, people, items = reading.options, Names(draft.rankings), Names(draft.items)
    for sheet in (sheet for sheet in sheets if (path, sheet.name) not in reading.taken):
        texts = {text for row in sheet.rows[:100] for text in row.cells if not text.isdigit()}
        place, ignored = f"sheet {quoted(sheet.name)}", {"it is not needed": [("ignore_sheet", sheet.name)]}
        has_people = any(map(people.get, texts)) and not options.people
        if has_people and not draft.personal and fitting([sheet], partial(is_people_header, options)):
            raise Question(place, "this sheet has rules for people", {"they apply": [("people", str(path))], **ignored})
        is_of_items = options.items and fitting([sheet], partial(is_item_header, options))
        if not (options.pools or draft.pool_limits or is_of_items) and fitting([sheet], is_pool_header):
            raise Question(place, "this sheet has limits for pools", {"they apply": [("pools", str(path))], **ignored})
        if has_people and any(map(items.get, texts)) and options.sheet is None:
            ways = {**ignored, "it has the preferences": [("sheet", sheet.name)]}
            raise Question(place, "this sheet names people and items, but would not be read", ways, likely=0)
