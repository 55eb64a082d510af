"""Turns levels into rankings. With periods, each has items of its own, of which a person gets one."""

from dataclasses import replace

from certify.period_names import item_in_period
from certify.readers.assembly.draft import Draft, Item, check_size, merged, tiers, tightest
from certify.readers.names import Names, counted, listing
from certify.readers.reading import Reading
from certify.readers.tables.items import Catalogue
from certify.readers.tables.levels import Levels
from exact.model.errors import BadInput, quoted


def fill_rankings(levels: Levels, known: Catalogue | None, draft: Draft, reading: Reading) -> None:
    names = _items_by_period(levels, known, draft, reading)
    for (person, period), graded in levels.of.items():
        ranking = tiers({item: level for item, level in graded.items() if level is not None})
        if period:
            draft.periods.setdefault(person, {})[period] = [[names[item, period] for item in tier] for tier in ranking]
        draft.rankings[person] = merged(draft.periods[person].values()) if period else ranking


def _items_by_period(
    levels: Levels, known: Catalogue | None, draft: Draft, reading: Reading
) -> dict[tuple[str, str], str]:
    offered = levels.offered(draft)
    has_rows_by_period = bool(known and known.by_period)
    if "" in offered and len(offered) > 1:
        raise BadInput("--grids", "some columns belong to no period; name only those that do with --column")
    if not any(offered):
        if has_rows_by_period:
            raise BadInput("", "the items table has periods, but no column here has the role period")
        return {}
    pairs = [(item, period) for period, items in offered.items() for item in items]
    check_size("", items=len(pairs))
    is_copied = not has_rows_by_period and len({item for item, _ in pairs}) < len(pairs)
    names = {pair: item_in_period(*pair) if is_copied or has_rows_by_period else pair[0] for pair in pairs}
    if has_rows_by_period:
        listed = Names(draft.items)
        for pair, name in names.items():
            if not (found := listed.get(name)):
                raise BadInput("", f"the items table has no row for {quoted(pair[0])} in {quoted(pair[1])}")
            names[pair] = found
    elif is_copied:
        _copy_items(names, draft)
        reading.notes.append("an item that is offered in several periods has its seats anew in each")
    for (_, period), name in names.items():
        item = draft.items[name]
        draft.items[name] = replace(item, period=period, categories=tuple(dict.fromkeys((*item.categories, period))))
        draft.common.categories[period] = tightest((1, draft.common.categories.get(period)))
    reading.notes.append(
        f"preferences differ by period; one item from each of {counted(len(offered), 'period')}: {listing(offered)}"
    )
    return names


def _copy_items(names: dict[tuple[str, str], str], draft: Draft) -> None:
    copied = {item for item, _ in names}
    items: dict[str, Item] = {name: draft.items[item] for (item, _), name in names.items()}
    if len(items) < len(names):
        raise BadInput("", "two items would have the same name once their periods are added; use --rename")
    draft.items = items | {name: item for name, item in draft.items.items() if name not in copied and name not in items}
    # The periods now say when each copy meets.
    draft.clashes = {pair for pair in draft.clashes if copied.isdisjoint(pair)}
