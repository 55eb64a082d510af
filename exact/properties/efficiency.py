"""sd-efficiency (Definition 1) and ex post efficiency."""

from collections.abc import Sequence
from dataclasses import replace

from flint import fmpq

from exact.decomposition.matroids import decompose_marginals
from exact.model.constraints import NOTHING
from exact.model.evidence import Dominated, DominatedAssignment, Efficient, ExPostEfficient, Optimal
from exact.model.family import Family
from exact.model.instance import Instance, Row
from exact.model.lottery import Lottery
from exact.model.numbers import over_one_denominator
from exact.model.polymatroid import origin
from exact.properties.prices import support_by_prices
from exact.properties.trades import support_by_trades


def efficiency(instance: Instance, lottery: Lottery) -> Efficient | Dominated:
    """Return the proof that the lottery is sd-efficient, or a lottery that dominates it.

    For each priority, no lottery may help an agent of that priority or higher without harming another such agent.
    """
    levels = []
    for priority in instance.priorities:
        found = _support(instance, lottery, priority)
        if isinstance(found, Lottery):
            return _witness(instance, lottery, found, priority)
        levels.append(found)
    return Efficient(levels)


def _support(instance: Instance, lottery: Lottery, priority: int) -> Optimal | Lottery:
    """Return the proof of efficiency for the agents of this priority and above, or a lottery better for them."""
    if not instance.has_floors and priority != instance.priorities[-1]:
        instance, lottery = _down_to(instance, lottery, priority)
    if not instance.is_matroidal:
        return support_by_trades(instance, lottery, priority)
    answer = support_by_prices(instance, lottery.marginals, lottery.scale, priority)
    return answer if isinstance(answer, Optimal) else _step(instance, lottery, answer)


def _down_to(instance: Instance, lottery: Lottery, priority: int) -> tuple[Instance, Lottery]:
    """Return the instance and the lottery as if everyone below this priority wanted nothing, and got nothing."""
    nothing = Family(NOTHING, ())
    agents = tuple(a if a.priority >= priority else replace(a, tier={}, family=nothing) for a in instance.agents)
    entries = [(p, {i: b for i, b in changes.items() if agents[i].tier}) for p, changes in lottery.entries]
    return replace(instance, agents=agents), Lottery(lottery.size, entries)


def _witness(instance: Instance, lottery: Lottery, better: Lottery, priority: int) -> Dominated:
    """Return the verdict that `better` dominates the lottery, naming the agent and top set that gain most."""
    gains = (
        (new * lottery.scale - old * better.scale, -i, -tier)
        for i, (agent, new_row, old_row) in enumerate(
            zip(instance.agents, better.marginals, lottery.marginals, strict=True)
        )
        if agent.priority >= priority
        for tier, (new, old) in enumerate(zip(agent.counts(new_row), agent.counts(old_row), strict=True))
    )
    _, i, tier = max(gains)
    return Dominated(better, -i, -tier)


def ex_post_efficiency(instance: Instance, lottery: Lottery) -> ExPostEfficient | DominatedAssignment:
    """Return proofs that every assignment of the lottery is sd-efficient, or the first one that is not."""
    if isinstance(whole := efficiency(instance, lottery), Efficient):
        return ExPostEfficient([whole])  # Lemma 4
    proofs = []
    for entry, (probability, assignment) in enumerate(lottery):
        if probability:
            verdict = efficiency(instance, Lottery.certain(assignment))
            if isinstance(verdict, Dominated):
                return DominatedAssignment(entry, verdict)
            proofs.append(verdict)
    return ExPostEfficient(proofs)


def _step(instance: Instance, lottery: Lottery, direction: Sequence[Row]) -> Lottery:
    """Return a lottery whose marginals have moved in this direction as far as the constraints allow."""
    rows, scale = lottery.marginals, lottery.scale
    used = instance.usage(rows)
    pushes = []
    for r, push in instance.usage(direction).items():
        _, maximum, minimum = instance.resources[r]
        pushes += [(maximum * scale - used.get(r, 0), push), (used.get(r, 0) - minimum * scale, -push)]
    for agent, row, change in zip(instance.agents, rows, direction, strict=True):
        pushes.append((sum(row.values()) - agent.least * scale, -sum(change.values())))
        for item, push in change.items():
            pushes += [(scale - row.get(item, 0), push), (row.get(item, 0), -push)]
    step = min(fmpq(room, push) for room, push in pushes if push > 0)

    def moved(i: int) -> Row:
        items = sorted(rows[i].keys() | direction[i].keys())
        return {item: (rows[i].get(item, 0) + step * direction[i].get(item, 0)) / scale for item in items}

    for i, agent in enumerate(instance.agents):
        while direction[i] and (overfull := origin(agent.family, fmpq(1)).fill(moved(i))):
            room = agent.family.rank(overfull) * scale - sum(rows[i].get(item, 0) for item in overfull)
            step = fmpq(room, sum(direction[i].get(item, 0) for item in overfull))
    return decompose_marginals(instance, *over_one_denominator([moved(i) for i in range(len(rows))]))
