"""Gives a draft the limits that the options state, and those that hold when none is stated."""

from certify.readers.assembly.draft import Draft, Limits, tightest
from certify.readers.exact_numbers import ExactNumbers
from certify.readers.names import Names, counted, listing
from certify.readers.options import Options, count
from exact.model.errors import BadInput, quoted


def apply_limits(draft: Draft, options: Options) -> list[str]:
    """Returns notes on what limits nothing."""
    draft.supply, draft.slots = options.supply, options.slots or 1
    if options.slots and draft.periods:
        raise BadInput("--slots", "this table has a list for each period; use --separate-periods instead")
    _apply_options(draft, options)
    for person in draft.rankings if options.min else ():
        draft.minimums[person] = max(options.min or 0, draft.minimums.get(person, 0))
    return _pools_of_items(draft, options.pool_max)


def _pools_of_items(draft: Draft, default: int | None) -> list[str]:
    members: dict[str, list[str]] = {}
    for name, item in draft.items.items():
        for pool in item.pools:
            members.setdefault(pool, []).append(name)
    if default is not None and not members:
        raise BadInput("--pool-max", "no item is in a pool; name that column with --item-column pool=COLUMN")
    unlimited = []
    for pool, items in members.items():
        if (most := draft.pool_limits.get(pool, default)) is None:
            unlimited.append(pool)
        else:
            draft.pools.append((items, most))
    cure = "--pool-max K or --item-column pool-max=COLUMN gives one"
    return [f"no maximum is given for the items of {listing(unlimited)}; {cure}"] if unlimited else []


def _apply_options(draft: Draft, options: Options) -> None:
    draft.common.items = options.most_items
    if options.budget is not None:
        draft.common.budget = ExactNumbers().read(options.budget, "--budget")
        if draft.common.budget < 0:
            raise BadInput("--budget", f"expected 0 or more, found {quoted(options.budget)}")
        if all(item.cost is None for item in draft.items.values()):
            raise BadInput("--budget", "no item has a cost; give --items a table with a 'cost' column")
    categories = draft.categories()
    names = Names(categories)
    limits: dict[str, int] = {}
    for text in sorted(options.per_category, key=lambda text: "=" in text):  # a named limit overrides
        if not categories:
            raise BadInput("--per-category", "no item has a category; give --items a table with that column")
        category, named, number = text.rpartition("=")
        if named and not names.get(category):
            raise BadInput("--per-category", f"there is no category {quoted(category)}{names.hint(category)}")
        limited = [names.get(category) or category] if named else categories
        limits |= dict.fromkeys(limited, count(number, "--per-category"))
    for category, most in limits.items():
        draft.common.categories[category] = tightest((most, draft.common.categories.get(category)))


def limit_the_rest(draft: Draft, is_table: bool) -> list[str]:
    """Says what people with no stated limit may take. In a table that is one item, and the draft is told so."""
    if draft.common.items is not None or draft.common.budget is not None:
        return []
    limited = {p for p, limits in draft.personal.items() if (limits.items, limits.budget) != (None, None)}
    rest = [person for person in draft.rankings if person not in limited]
    by_category = draft.common.categories or any(limits.categories for limits in draft.personal.values())
    if not rest or (by_category and not limited):
        return []
    who = f" for {counted(len(rest), 'person')} ({listing(rest)})" if limited else ""
    if not is_table:
        return [f"no limit is stated{who}, so each may get every listed item at once; --quota K sets one"]
    if limited:
        for person in rest:
            draft.personal.setdefault(person, Limits()).items = 1
    else:
        draft.common.items = 1
    return [f"no limit is stated{who}, so one item each; --quota K changes that"]
