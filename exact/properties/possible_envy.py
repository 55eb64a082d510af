"""Possible envy-freeness (section 2.1): each agent has some consistent utility under which she envies no one."""

from flint import fmpq

from exact.lp.program import Program
from exact.model.constraints import Bundle
from exact.model.evidence import NecessaryEnvy, PossibleEnvyFree, Swap
from exact.model.instance import Instance
from exact.model.job import checkpoint
from exact.model.lottery import Lottery, marginals_of
from exact.model.numbers import over_one_denominator
from exact.properties.envy import Holders, holders_of


def possible_envy_freeness(instance: Instance, lottery: Lottery) -> PossibleEnvyFree | NecessaryEnvy:
    """Return weights for each agent under which she envies no one, or an agent who envies under all weights."""
    weights = []
    holders = holders_of(lottery.marginals, len(instance.items))
    for i in range(lottery.size):
        found = _steep_weights(instance, lottery, i, holders) or _content_weights(instance, lottery, i)
        if isinstance(found, NecessaryEnvy):
            return found
        weights.append(found)
    return PossibleEnvyFree(weights)


def _steep_weights(instance: Instance, lottery: Lottery, i: int, holders: Holders) -> list[int] | None:
    """Return weights under which agent i envies no one, each outweighing all later ones, or None if such fail.

    They work if everyone whose marginals differ from hers has less than she in the first tier where they differ.
    """
    checkpoint()
    agent, rows = instance.agents[i], lottery.marginals
    level: list[int] | None = None  # the others who have as much as she of every tier so far, or None for all
    gaps = []  # for each tier, the least by which someone falls behind her there, or 0 if no one does
    for items in agent.tiers:
        own = sum(rows[i].get(item, 0) for item in items)
        amounts: dict[int, int] = dict.fromkeys(level or (), 0)
        for item in items:
            for j, amount in holders[item] if level is None else ((j, rows[j].get(item, 0)) for j in level):
                if j != i and instance.agents[j].priority <= agent.priority:
                    amounts[j] = amounts.get(j, 0) + amount
        if max(amounts.values(), default=0) > own:
            return None
        gaps.append(min((own - x for x in amounts.values() if x < own), default=own if level is None else 0))
        if own or level is not None:
            level = [j for j, amount in amounts.items() if amount == own]
    weights, later = [], 0
    for gap in reversed(gaps):
        weights.append(1 + (gap and agent.family.size * lottery.scale * later // gap))
        later += weights[-1]
    return weights[::-1]


def _content_weights(instance: Instance, lottery: Lottery, i: int) -> list[int] | NecessaryEnvy:
    """Return weights under which agent i envies no one, or a mixture of swaps that dominates her own odds.

    A linear programme looks for the mixture. If there is none, its duals are the weights.
    """
    agent = instance.agents[i]
    own = agent.counts(lottery.marginals[i])
    program = Program()
    total = program.add_row(upper=1)
    rows = [program.add_row(lower=0) for _ in own]
    swaps: list[tuple[int, dict[Bundle, Bundle]]] = []
    weights = [1] * agent.depth
    while True:
        utility = agent.utilities(weights)
        values = [sum(utility.get(item, 0) * odds for item, odds in row.items()) for row in lottery.marginals]
        known = len(swaps)
        for j in (
            j for j, value in enumerate(values) if value > values[i] and instance.agents[j].priority <= agent.priority
        ):
            checkpoint()
            keeps = {b: agent.family.best({item: utility.get(item, 0) for item in sorted(b)}) for b in lottery.held[j]}
            kept = [marginals_of({keeps[bundle]: weight}) for bundle, weight in lottery.held[j].items()]
            counts = [sum(column) for column in zip(*map(agent.counts, kept), strict=True)]
            gains = [fmpq(theirs - mine, lottery.scale) for theirs, mine in zip(counts, own, strict=True)]
            if sum(weight * gain for weight, gain in zip(weights, gains, strict=True)) > 0:
                program.add_column(dict(zip(rows, gains, strict=True)) | {total: 1}, sum(gains))
                swaps.append((j, keeps))
        if len(swaps) == known:
            return weights
        solution = program.solve()
        if solution.objective > 0:
            return NecessaryEnvy(i, [Swap(j, solution[k], keeps) for k, (j, keeps) in enumerate(swaps) if solution[k]])
        (duals,), scale = over_one_denominator([solution.duals])
        weights = [scale - duals.get(row, 0) for row in rows]
