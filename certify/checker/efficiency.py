"""Claims about efficiency. Each function checks one."""

from fractions import Fraction
from itertools import islice

from .lottery import Lottery, certain, feasible, read_lottery
from .reading import Facts, Json, array, fields, name, natural, require, timed
from .showing import show
from .welfare import consistent_utilities, expected, read_prices, read_weights, require_maximal, utilities, walk


def efficient(lottery: Lottery, evidence: Json) -> None:
    """Require that, for each priority, the lottery has maximal welfare under consistent weights (Definition 1)."""
    instance = lottery.instance
    levels = array(fields(evidence, "levels")[0], len(instance.priorities)) if instance.extended else [evidence]
    for priority, level in zip(instance.priorities, levels, strict=True):
        weights, bound = fields(level, "weights", "bound")
        require_maximal(lottery, consistent_utilities(instance, weights, priority), bound)
        if "prices" in bound[0]:
            lottery.prices = read_prices(instance, bound[0]).of


def not_efficient(lottery: Lottery, evidence: Json) -> Facts:
    other, who, top = fields(evidence, "better", "agent", "top")
    instance = lottery.instance
    better = feasible(read_lottery(instance, other))
    agent = instance.agents[name(who, instance.agents)]
    for each in (each for each, rival in instance.agents.items() if rival.priority >= agent.priority):
        pairs = timed(zip(better.counts(each), lottery.counts(each), strict=True))
        require(all(new * lottery.scale >= old * better.scale for new, old in pairs), f"{show(each)} loses")
    tier = agent.tier[name(top, agent.tier)]
    gain = Fraction(better.counts(who)[tier], better.scale) - Fraction(lottery.counts(who)[tier], lottery.scale)
    require(gain > 0, f"{show(who)} gains nothing")
    return {"agent": who, "gain": gain, "top": agent.top_set(top), "trade": (lottery, better)}


def ex_post_efficient(lottery: Lottery, evidence: Json) -> None:
    proofs = array(fields(evidence, "proofs")[0])
    if len(proofs) == 1:
        efficient(lottery, proofs[0])  # Lemma 4 carries this to every assignment in the support
    else:
        require(len(proofs) == sum(weight > 0 for weight in lottery.weights), "each assignment needs a proof")
        drawn = (assignment for probability, assignment in lottery.assignments() if probability)
        for assignment, proof in zip(drawn, proofs, strict=True):
            efficient(certain(lottery.instance, assignment), proof)


def not_ex_post_efficient(lottery: Lottery, evidence: Json) -> Facts:
    written, proof = fields(evidence, "assignment", "proof")
    position = natural(written)
    require(position < len(lottery.weights), "there is no such assignment")
    probability, assignment = next(islice(lottery.assignments(), position, None))
    require(probability, "that assignment is never drawn")
    return not_efficient(certain(lottery.instance, assignment), proof) | {"position": position + 1}


def necessarily_efficient(lottery: Lottery, evidence: Json) -> None:
    """Require a tree that rules out every Pareto improvement, whatever the utilities.

    It branches on this: an agent who is no worse off gains in some top set, or is unchanged in all.
    """
    instance = lottery.instance

    def expand(node: Json, assumed: list[tuple[str, int | None]]) -> list[list[tuple[str, int | None]]]:
        gains = dict(assumed)
        if "agent" in node:
            who = name(fields(node, "agent")[0], instance.agents.keys() - gains.keys())
            return [[(who, tier)] for tier in [*range(instance.agents[who].depth), None]]
        if not node:
            require(gains == dict.fromkeys(instance.agents), "an empty leaf needs every agent unchanged")
            return []
        written, bound = fields(node, "weights", "bound")
        weights = read_weights(instance, written)
        strict = False
        for who, row in weights.items():
            require(who in gains or not row, f"nothing is assumed about {show(who)}")
            for item, weight in row.items():
                if gains[who] is not None:
                    require(weight > 0 and instance.agents[who].tier[item] == gains[who], "no such gain")
                    strict = True
        require(strict, "no assumed gain has a weight")
        require_maximal(lottery, utilities(instance, weights), bound)
        return []

    walk(fields(evidence, "tree")[0], expand)


def not_necessarily_efficient(lottery: Lottery, evidence: Json) -> Facts:
    other, weights = fields(evidence, "better", "weights")
    better = feasible(read_lottery(lottery.instance, other))
    worth = consistent_utilities(lottery.instance, weights, lottery.instance.priorities[-1])
    gains = [
        expected(better, worth, who) * lottery.scale - expected(lottery, worth, who) * better.scale
        for who in lottery.marginals
    ]
    require(all(gain >= 0 for gain in gains) and any(gains), "the other lottery is no Pareto improvement")
    return {"trade": (lottery, better)}
