"""How much each person likes each item in each period, which every layout is read into, and the rankings from that."""

from collections.abc import Iterable
from dataclasses import replace

from certify.period_names import item_in_period
from certify.readers.assembly.draft import Draft, Item, check_size, merged, tiers, tightest
from certify.readers.exact_numbers import Number
from certify.readers.names import Names, counted, folded, listing
from certify.readers.reading import Reading
from certify.readers.roles.plan import Plan
from certify.readers.sheets.table import Row
from certify.readers.tables.items import Catalogue
from exact.model.errors import BadInput, quoted

Level = Number | float  # lower is better, and the only float is infinity


class Levels:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._period_columns = plan.roles.columns("period")
        self._spellings: dict[str, str] = {}
        # By person and period. None rules an item out, even where what she left out is acceptable.
        self.of: dict[tuple[str, str], dict[str, Level | None]] = {}
        self.neutral: Level | None = None  # the level of an empty cell in long rows

    def at(self, person: str, row: Row, column: int) -> dict[str, Level | None]:
        """The person's levels in the period to which this cell belongs."""
        period = self._plan.periods.get(column, "")
        for k in self._period_columns:
            if not row.cells[k]:
                raise self._plan.roles.table.error(row, k, "this row has no period")
            period = f"{period} {row.cells[k]}".strip()
        if period:
            period = self._spellings.setdefault(folded(period), period)
        return self.of.setdefault((person, period), {})

    def rule_out(self, conflicts: dict[str, list[str]]) -> None:
        for (person, _), levels in self.of.items():
            levels |= dict.fromkeys(conflicts.get(person, ()))

    def offered(self, draft: Draft) -> dict[str, Iterable[str]]:
        """The items of each period: those that anyone mentions for it, or all if there are no periods."""
        offered: dict[str, dict[str, object]] = {}
        for (_, period), levels in self.of.items():
            offered.setdefault(period, {}).update(levels if period else ())
        return {period: items if period else draft.items for period, items in offered.items()}

    def accept_the_rest(self, draft: Draft, level: Level) -> None:
        check_size("", entries=len(self.of) * len(draft.items))
        offered = self.offered(draft)
        for (_, period), levels in self.of.items():
            for item in offered[period]:
                levels.setdefault(item, level)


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
    reading.notes.append(f"a person gets one item from each of {counted(len(offered), 'period')}: {listing(offered)}")
    return names


def _copy_items(names: dict[tuple[str, str], str], draft: Draft) -> None:
    copied = {item for item, _ in names}
    items: dict[str, Item] = {name: draft.items[item] for (item, _), name in names.items()}
    if len(items) < len(names):
        raise BadInput("", "two items would have the same name once their periods are added; use --rename")
    draft.items = items | {name: item for name, item in draft.items.items() if name not in copied and name not in items}
    # The periods now say when each copy meets.
    draft.clashes = {pair for pair in draft.clashes if copied.isdisjoint(pair)}
