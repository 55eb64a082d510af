"""Says in a few lines what a draft holds, so that a misread file shows before the draw."""

from collections.abc import Iterable, Iterator

from certify.readers.assembly.draft import Draft
from certify.readers.exact_numbers import Number
from certify.readers.names import counted, first_few, listing
from exact.model.errors import quoted
from exact.model.numbers import as_text


def summary(draft: Draft) -> Iterator[str]:
    seats = {name: draft.seats(name) for name in draft.items}
    shown = first_few(f"{quoted(name)} ({count})" for name, count in seats.items())
    yield f"{counted(len(draft.rankings), 'person')}: {listing(draft.rankings)}"
    yield f"{counted(len(seats), 'item')} with {counted(sum(seats.values()), 'seat')}: {shown}"
    unstated = [name for name, item in draft.items.items() if item.seats is None]
    if unstated and draft.supply is None:
        which = f" for {listing(unstated)}" if len(unstated) < len(seats) else ""
        yield f"no seats are given{which}, so 1 each; --supply Q changes that"
    elif not unstated and draft.supply is not None:
        yield "--supply changes nothing: every item has its seats given"
    person, ranking = next(iter(draft.rankings.items()))
    if ranking:
        yield f"for example, {quoted(person)} likes {listing(ranking[0], 3)} best"
    if empty := [person for person, ranking in draft.rankings.items() if not ranking]:
        yield f"{counted(len(empty), 'person')} listed nothing and will get nothing: {listing(empty)}"
    yield from (*_limits(draft), *_guarantees(draft))


def _limits(draft: Draft) -> Iterator[str]:
    common, personal = draft.common, draft.personal.values()
    if common.items is not None:
        yield f"limit: at most {counted(common.items, 'item')} each"
    if own := [limits.items for limits in personal if limits.items is not None]:
        above = sum(most > common.items for most in own) if common.items is not None else 0
        lowered = f", which --quota lowers for {above}" if above else ""
        yield f"limit: {counted(len(own), 'person')} with a personal limit ({_span(own)}){lowered}"
    if common.budget is not None:
        yield f"limit: a budget of {_span([common.budget])} each"
    if budgets := [limits.budget for limits in personal if limits.budget is not None]:
        yield f"limit: {counted(len(budgets), 'person')} with a personal budget ({_span(budgets)})"
    if common.categories:
        yield f"limit: at most {first_few(f'{most} of {quoted(name)}' for name, most in common.categories.items())}"
    if by_category := sum(bool(limits.categories) for limits in personal):
        yield f"limit: {counted(by_category, 'person')} with personal limits by category"
    if draft.clashes:
        yield f"limit: {counted(len(draft.clashes), 'clashing pair')} of items, such as {listing(min(draft.clashes))}"
    if draft.pools:
        capacity = sum(most for _, most in draft.pools)
        yield f"limit: {counted(len(draft.pools), 'pool')} of items, with {capacity:,} places in all"
    if not by_category and not common.categories and any(set(i.categories) - {i.period} for i in draft.items.values()):
        yield "the categories limit nothing; --per-category K limits them"
    if not budgets and common.budget is None and any(item.cost for item in draft.items.values()):
        yield "the costs limit nothing; --budget B limits them"


def _guarantees(draft: Draft) -> Iterator[str]:
    if floors := [item.floor for item in draft.items.values() if item.floor]:
        yield f"floor: {counted(len(floors), 'item')} must fill a minimum of seats ({_span(floors)})"
    if least := [number for person, number in draft.minimums.items() if number and person not in draft.placed]:
        yield f"floor: {counted(len(least), 'person')} must get a minimum of items ({_span(least)})"
    levels = {person: draft.priorities.get(person, 0) for person in draft.rankings if person not in draft.placed}
    if len(distinct := sorted(set(levels.values()))) > 1:
        first = listing((person for person, level in levels.items() if level == distinct[-1]), 3)
        yield f"priority: {len(distinct):,} levels; served first: {first}"
    if draft.placed:
        shown = first_few((f"{quoted(person)} in {listing(items, 3)}" for person, items in draft.placed.items()), 3)
        yield f"{counted(len(draft.placed), 'person')} placed in advance: {shown}"


def _span(numbers: Iterable[Number]) -> str:
    ordered = sorted(numbers)
    return " to ".join(dict.fromkeys(as_text(number)[:40] for number in (ordered[0], ordered[-1])))
