"""The two claims of format 3: no one is worse off than under a baseline, and no envy is justified."""

from fractions import Fraction
from functools import cache

from .envy import could_keep, envies_above
from .instance import Agent
from .lottery import Lottery, Matrix
from .reading import Facts, Json, fields, integers, name, number, require, timed
from .showing import show


def no_worse_off(lottery: Lottery, evidence: Json, baseline: Matrix) -> None:
    """Require that no count is smaller under the lottery than under the baseline."""
    fields(evidence)
    for who, agent in lottery.instance.agents.items():
        before, scale = _baseline_counts(agent, baseline[who])
        pairs = timed(zip(lottery.counts(who), before, strict=True))
        require(all(own * scale >= old * lottery.scale for own, old in pairs), f"{show(who)} is worse off")


def worse_off(lottery: Lottery, evidence: Json, baseline: Matrix) -> Facts:
    """Require that the named agent expects less from the named top set than under the baseline."""
    who, top, stated_own, stated_before = fields(evidence, "agent", "top", "own", "baseline")
    agent = lottery.instance.agents[name(who, lottery.instance.agents)]
    tier = agent.tier[name(top, agent.tier)]
    counts, scale = _baseline_counts(agent, baseline[who])
    own, before = Fraction(lottery.counts(who)[tier], lottery.scale), Fraction(counts[tier], scale)
    require((own, before) == (number(stated_own), number(stated_before)), "the stated expectations are wrong")
    require(own < before, "the stated agent loses nothing there")
    return {"agent": who, "top": agent.top_set(top), "own": own, "baseline": before, "loss": before - own}


def _baseline_counts(agent: Agent, marginals: dict[str, Fraction]) -> tuple[list[int], int]:
    """Return her counts under the baseline as integers, and the number by which they are to be divided."""
    row = {item: odds for item, odds in marginals.items() if item in agent.tier}
    amounts, scale = integers(list(row.values()), agent.depth)
    return agent.counts(zip(row, amounts, strict=True)), scale


def no_justified_envy(lottery: Lottery, evidence: Json) -> None:
    """Require that no envy is justified."""
    fields(evidence)
    pair = next(envies_above(lottery, 0, _Justification(lottery).top_sets), ())
    require(not pair, f"{' envies '.join(map(show, pair))}, who could make way")


def justified_envy(lottery: Lottery, evidence: Json) -> Facts:
    """Require that the named agent envies the other over the named top set, and that the other could make way."""
    who, other, top = fields(evidence, "agent", "other", "top")
    agents = lottery.instance.agents
    agent = agents[name(who, agents)]
    tier = agent.tier[name(top, agent.tier)]
    envy = could_keep(agent, lottery.held[name(other, agents)], tier) - lottery.counts(who)[tier]
    require(agents[other].priority <= agent.priority, "envy of a higher priority does not count")
    require(envy > 0, "the stated agent has no envy there")
    require(tier < _Justification(lottery).top_sets(who, other), "the other agent could not make way")
    return {"agent": who, "other": other, "top": agent.top_set(top), "envy": Fraction(envy, lottery.scale)}


class _Justification:
    """Whether one agent could make way for another. The two ways are numbered as in docs/certificate.md."""

    def __init__(self, lottery: Lottery) -> None:
        self.lottery = lottery
        self.size = {who: row.total() for who, row in timed(lottery.marginals.items())}
        used = {item: sum(odds for _, odds in holders) for item, holders in timed(lottery.holders.items())}
        self.at_a_floor: set[str] = set()  # the items under a floor that is only just met
        for scope, least in timed(lottery.instance.floors):
            if sum(used[item] for item in scope) <= least * lottery.scale:
                self.at_a_floor |= scope
        self.has_room = cache(self._has_room)

    def top_sets(self, who: str, other: str) -> int:
        """Return over how many of her top sets, best first, envy of the other would be justified.

        An item of tier k, counted from 0, lies outside exactly her first k top sets.
        """
        agents, odds, one = self.lottery.instance.agents, self.lottery.marginals, self.lottery.scale
        agent, rival = agents[who], agents[other]
        swaps = (agent.tier[item] for item in odds[who] if item in rival.tier and odds[other][item] < one)
        first_way = max(swaps, default=0)
        second_way = self.has_room(who) if self.size[other] > rival.least * one else 0
        return max(first_way, second_way)

    def _has_room(self, who: str) -> int:
        """Return for how many of her top sets she could take more, within her quota or by dropping a worse item."""
        agent = self.lottery.instance.agents[who]
        if all(self.size[who] < rule.maximum * self.lottery.scale for rule in agent.family.rules):
            return agent.depth
        return max((agent.tier[item] for item in self.lottery.marginals[who].keys() - self.at_a_floor), default=0)
