"""Reads the arguments of fairpyx's `Instance` as fairpyx 0.1 means them."""

from bisect import bisect_left
from itertools import accumulate
from typing import Any

from certify.readers.assembly.draft import Draft, Item, Limits, tiers, tightest
from certify.readers.exact_numbers import Number, least_score
from certify.readers.formats.fairpyx_fields import Fields, name_in
from certify.readers.names import counted, listing
from certify.readers.questions import Question
from certify.readers.reading import Reading
from exact.model.errors import BadInput, quoted


def read_fairpyx(document: dict[str, Any], reading: Reading) -> Draft:
    fields = Fields(document)
    draft = Draft({name: Item() for name in fields.items})
    for item, value, place in fields.entries("item_capacities", fields.items):
        draft.items[item].seats = fields.count(value, place)
    for agent, value, place in fields.entries("agent_capacities", fields.agents):
        draft.personal[agent] = Limits(fields.count(value, place))
    if len({fields.amount(value, at) for _, value, at in fields.entries("agent_entitlements", fields.agents)}) > 1:
        raise BadInput("agent_entitlements", "fairlot treats all agents alike; remove unequal entitlements")
    for item, others in fields.conflicts("item_conflicts", fields.items):
        draft.clashes |= {(min(item, other), max(item, other)) for other in others if other != item}
    _read_weights(fields, draft, reading)
    _read_categories(fields, draft)
    _read_rankings(fields, draft, reading)
    if fields.ignored:
        reading.notes.append(
            f"ignored, as by fairpyx: {listing(fields.ignored)}; the items are those of 'items', else of "
            "'item_capacities', else of the first agent, and the agents those of 'agents', else of 'valuations'"
        )
    return draft


def _read_weights(fields: Fields, draft: Draft, reading: Reading) -> None:
    given = {item: fields.amount(value, at) for item, value, at in fields.entries("item_weights", fields.items)}
    targets = list(fields.entries("agent_target_weights", fields.agents))
    weights = {item: given.get(item, 1) for item in fields.items}
    for item in fields.items if given or reading.options.target_weights else ():
        draft.items[item].cost = weights[item]
    if reading.options.target_weights and not targets:
        raise BadInput("--target-weights", "the file has no 'agent_target_weights'")
    ordered = sorted(weights.values())
    # For each size of bundle, what the lightest and the heaviest one weigh without their heaviest item.
    lightest: list[Number] = [0, *accumulate(ordered[:-1])]
    heaviest: list[Number] = [0, *accumulate(reversed(ordered[:-1]))]
    for agent, value, place in targets:
        target, limits = fields.amount(value, place), draft.personal.setdefault(agent, Limits())
        if reading.options.target_weights:
            limits.budget = target
            continue
        # fairpyx gives an agent items while she is below her target. That is a cap if only their number matters.
        most, least = (tightest((limits.items, bisect_left(totals, target))) for totals in (lightest, heaviest))
        if most != least:
            cause = "fairpyx lets a last item overshoot the target weight, which is not supported where weights differ"
            raise Question(place, cause, {"the target must not be passed": [("target_weights", "budget")]})
        limits.items = most


def _read_categories(fields: Fields, draft: Draft) -> None:
    for item, value, place in fields.entries("item_categories", fields.items):
        draft.items[item].categories = (name_in(value, place),)
    categories = dict.fromkeys(draft.categories())
    for category, value, place in fields.entries("category_capacities", categories):
        draft.common.categories[category] = fields.count(value, place)


def _read_rankings(fields: Fields, draft: Draft, reading: Reading) -> None:
    least = least_score(reading.options)
    refused = {fields.numbers.read(text, "--unacceptable") for text in reading.options.unacceptable}
    conflicts = dict(fields.conflicts("agent_conflicts", fields.agents))
    rows = {agent: (row, place) for agent, row, place in fields.entries("valuations", fields.agents)}
    zeros = 0
    for agent in fields.agents:
        row, row_place = rows.get(agent, ({}, ""))
        entries = fields.entries_in(row, fields.items, row_place)
        given = {item: fields.numbers.read(value, at) for item, value, at in entries}
        levels = {}
        for item in fields.items:
            number = given.get(item, 0)  # as in fairpyx
            if item in conflicts.get(agent, ()) or number in refused or (least is not None and number < least):
                continue
            if number < 0 and least is None:
                ways = {"none is": [("min_score", "0")], "this one is": [("min_score", str(number))]}
                raise Question(f"{row_place}[{quoted(item)}]", "is an item of negative value acceptable?", ways)
            zeros += number == 0
            levels[item] = -number
        draft.rankings[agent] = tiers(levels)
    reading.notes.append("fairpyx's layout; an item that an agent conflicts with is unacceptable")
    if zeros and least is None:
        values = counted(zeros, "value")
        reading.notes.append(f"{values} missing or 0, read as acceptable but worst; --unacceptable 0 rules them out")
