"""From a mixture of bundles for each agent to one lottery over assignments, where the exact one may not exist.

The mixtures lie on a face: every assignment that hands out certain spare bundles, and holds each `full` resource at its
maximum or floor, has the same welfare. So any lottery of such assignments is as efficient as they are. The
decomposition with detours gives as much of the exact lottery as it can, and HiGHS suggests assignments for the rest.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import ceil

from flint import fmpq

from exact.decomposition.detours import start_with_detours
from exact.decomposition.mixtures import Mixture, bundles_within
from exact.lp.program import Program
from exact.model.constraints import Bundle
from exact.model.evidence import Efficient, Prices
from exact.model.instance import Assignment, Instance
from exact.model.job import Undecided, progress
from exact.model.lottery import Lottery, marginals_of

Spare = Iterable[Sequence[Bundle]]  # for each agent, her bundles on the face

_PIECES = 60  # of a whole lottery; each is one assignment, and the odds are off by about one piece
_NODES = 200  # for one integer programme
_UNIT = 1000  # a piece, in the whole numbers of the rewards


class NoRounding(Undecided):
    """No assignment was found among the bundles on offer."""


def round_bundles(instance: Instance, mixtures: Sequence[Mixture], spare: Spare, full: set[int]) -> Lottery:
    """Return a lottery with these marginals if one is found, and else a nearby one on the face."""
    start, share = start_with_detours(instance, mixtures)
    if share == 1:
        return start
    pieces = pieces_for_the_rest(instance, mixtures, start, share, spare, full)
    return start.mixed_with(Lottery.merged(len(mixtures), ((fmpq(1, len(pieces)), a) for a in pieces)), 1 - share)


def spare_bundles(instance: Instance, mixtures: Sequence[Mixture], proof: Efficient) -> Iterator[list[Bundle]]:
    """Yield for each agent the bundles of her mixture's items that a proof by prices makes as good a buy as it."""
    leaves = [(level.weights, leaf) for level in proof.levels for leaf in level.bound if isinstance(leaf, Prices)]
    prices = [instance.full_prices(leaf.of) for _, leaf in leaves]
    for i, (agent, bundles) in enumerate(zip(instance.agents, mixtures, strict=True)):
        spare = list(dict.fromkeys([*bundles, *bundles_within(agent.family, marginals_of(bundles), agent.least)]))
        for (weights, leaf), price in zip(leaves, prices, strict=True):
            utility = agent.utilities(weights[i]) if weights[i] else {}
            surplus = [sum(utility.get(e, 0) + leaf.bonuses.get(i, 0) - price[e] for e in bundle) for bundle in spare]
            spare = [bundle for bundle, value in zip(spare, surplus, strict=True) if value == surplus[0]]
        yield spare


def pieces_for_the_rest(
    instance: Instance, mixtures: Sequence[Mixture], start: Lottery, share: fmpq, spare: Spare, full: set[int]
) -> list[Assignment]:
    """Return assignments on the face whose average, after this share of `start`, comes near the mixtures' marginals.

    Each makes up for the errors of those before it.
    """
    rows = zip(map(marginals_of, mixtures), start.odds(), strict=True)
    due = [{e: int(_UNIT * (x - share * had.get(e, 0)) / (1 - share)) for e, x in row.items()} for row, had in rows]
    owed = [defaultdict[int, int](lambda: -_UNIT // 2) for _ in mixtures]  # an item is worth giving once half is owed
    options, pieces, count = list(spare), [], ceil(_PIECES * (1 - share))
    for piece in range(count):
        progress(f"rounding: piece {piece + 1} of {count}")
        for debts, row in zip(owed, due, strict=True):
            for item, amount in row.items():
                debts[item] += amount
        rewards = [{b: sum(debts[e] for e in b) for b in own} for debts, own in zip(owed, options, strict=True)]
        if (assignment := fitting_assignment(instance, rewards, full)) is None:
            raise NoRounding("no assignment was found on the efficient face")
        for debts, bundle in zip(owed, assignment, strict=True):
            for item in bundle:
                debts[item] -= _UNIT
        pieces.append(assignment)
    return pieces


def fitting_assignment(
    instance: Instance, rewards: Sequence[Mapping[Bundle, int]], full: set[int], precision: int = 10
) -> Assignment | None:
    """Return an assignment of one of her bundles to each agent that uses up the `full` resources, or None.

    Its total reward may fall short of the best by the range of the rewards divided by `precision`.
    """
    left = instance.left_by(bundle for options in rewards if len(options) == 1 for bundle in options)
    program, stock = Program(), []
    for r, (room, (_, maximum, minimum)) in enumerate(zip(left, instance.resources, strict=True)):
        need = room - maximum + minimum
        exactly = need if minimum else room
        stock.append(program.add_row(None, *((exactly, exactly) if r in full else (need, room))))
    columns: dict[int, tuple[int, Bundle]] = {}
    for i, options in enumerate(rewards):
        if len(options) > 1:
            one = program.add_row(None, 1, 1)
            for bundle, reward in options.items():
                uses = {stock[r]: amount for r, amount in instance.usage_of(bundle).items()}
                columns[program.add_column(uses | {one: 1}, reward, upper=1)] = i, bundle
    spread = sum(max(options.values()) - min(options.values()) for options in rewards)
    point = program.integer_point(_NODES, spread // precision) if columns else {}
    if point is None:
        return None
    chosen = dict(columns[j] for j, value in point.items() if value)
    assignment = tuple(chosen.get(i, next(iter(options))) for i, options in enumerate(rewards))
    left, limits = instance.left_by(assignment), instance.resources
    is_on_face = all(limits[r].maximum - left[r] == (limits[r].minimum or limits[r].maximum) for r in full)
    return assignment if is_on_face and instance.allows(assignment) else None
