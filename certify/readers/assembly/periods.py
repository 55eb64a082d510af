"""Periods as lotteries of their own, with one agent for each person and period."""

from certify.period_names import agent_in_period
from certify.readers.assembly.draft import Draft, Limits, tightest
from certify.readers.options import Options
from exact.model.errors import BadInput, quoted


def settle_periods(draft: Draft, options: Options) -> list[str]:
    """Separate the periods if the options say so, and else return a note if they could be separated."""
    has_periods = any(len(own) > 1 for own in draft.periods.values())
    if not options.separate_periods:
        is_possible = has_periods and not options.min and not _linking_rule(draft, options)
        offer = "no rule links the periods: --separate-periods makes each a lottery of its own, which is far quicker"
        return [offer] if is_possible else []
    if not has_periods:
        raise BadInput("--separate-periods", "no one has several periods; --column period=COLUMN names them")
    if rule := _linking_rule(draft, options):
        raise BadInput("--separate-periods", f"the periods are linked by {rule}; leave out that rule or this option")
    agents = {agent_in_period(who, period): (who, period) for who, own in draft.periods.items() for period in own}
    draft.rankings = {agent: draft.periods[who][period] for agent, (who, period) in agents.items()}
    draft.minimums = {agent: 1 for agent, (who, _) in agents.items() if draft.minimums.get(who)}
    draft.priorities = {agent: draft.priorities.get(who, 0) for agent, (who, _) in agents.items()}
    places = [(item, who, draft.items[item].period) for who, items in draft.placed.items() for item in items]
    draft.placed = {agent_in_period(who, period): [item] for item, who, period in places}
    draft.common, draft.personal, draft.clashes, draft.periods = Limits(1), {}, set(), {}
    return ["each period is a lottery of its own" + ("; a minimum holds in each" if draft.minimums else "")]


def _linking_rule(draft: Draft, options: Options) -> str | None:
    """Return a rule that could keep someone from one item in each period, or that counts her items across periods."""
    items = draft.items
    spans = {kind: len({items[item].period for item in members} - {""}) for kind, members in draft.categories().items()}
    dearest = {item.period: item.cost or 0 for item in sorted(items.values(), key=lambda item: item.cost or 0)}
    for one, other in sorted(draft.clashes):
        if "" != items[one].period != items[other].period != "":
            return f"the clash of {quoted(one)} and {quoted(other)}"
    for person in draft.rankings:
        periods, own = draft.periods.get(person, {}), draft.personal.get(person, Limits())
        placed = [items[item].period for item in draft.placed.get(person, ())]
        has_place = len(periods.keys() & placed) == len(placed) > 0
        if not has_place and person in draft.placed:
            return f"the places that {quoted(person)} has in advance"
        if draft.minimums.get(person, 0) not in (0, len(periods), options.min == 1):
            return f"the minimum of {quoted(person)}"
        if tightest((draft.common.items, own.items, len(periods))) < len(periods):
            return f"the limit on the items of {quoted(person)}"
        cost = sum(dearest.get(period, 0) for period in periods)
        if tightest((draft.common.budget, own.budget, cost)) < cost:
            return f"the budget of {quoted(person)}"
        for kind, most in (*draft.common.categories.items(), *own.categories.items()):
            if most < spans.get(kind, 0):
                return f"the limit on {quoted(kind)}"
    return None
