"""The paper's mechanisms that are always sd-efficient and sd-envy-free, each with its hypotheses."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from exact.mechanisms import obstacles
from exact.mechanisms.common_ranking import common_ranking
from exact.mechanisms.identical import identical
from exact.mechanisms.two_agents import two_agents
from exact.model.instance import Instance
from exact.model.lottery import Lottery


@dataclass(frozen=True)
class Theorem:
    mechanism: Callable[[Instance], Lottery]
    ruled_out_by: Sequence[Callable[[Instance], str | None]]
    reason: str

    def obstacle(self, instance: Instance) -> str | None:
        return next(filter(None, (found(instance) for found in (obstacles.has_rules, *self.ruled_out_by))), None)


THEOREMS = {
    "common-ranking": Theorem(
        common_ranking,
        (obstacles.rankings_differ, obstacles.has_ties, obstacles.not_matroids),
        "Theorem 2 covers one ranking with matroids",
    ),
    "two-agents": Theorem(
        two_agents,
        (obstacles.not_two_agents, obstacles.has_pools, obstacles.not_matroids),
        "Theorem 1 covers two agents with matroids",
    ),
    "identical": Theorem(
        identical, (obstacles.rankings_differ, obstacles.constraints_differ), "Theorem 3 covers identical agents"
    ),
}
