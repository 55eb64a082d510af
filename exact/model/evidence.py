"""Verdicts. Each is a small frozen value that says whether a property holds and carries the proof.

docs/certificate.md explains why each proof is sound. Agents, items and tiers are given by their numbers.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from flint import fmpq

from exact.model.constraints import Bundle
from exact.model.instance import Amount, Assignment, Worth
from exact.model.lottery import Lottery

Weights = Sequence[Sequence[int]]  # for each agent, a weight on each top set
Label = tuple[str | int, ...]  # names a variable or a wall (an inequality) of a polytope


@dataclass(frozen=True)
class Branch:
    """A case split in a proof that welfare is bounded: first the agent gets the item, and then she does not."""

    agent: int
    item: int


@dataclass(frozen=True)
class Prices:
    """Prices that bound the welfare in one case of such a proof.

    `of` has a price for each resource. `bonuses` adds to the worth of each item of an agent who has a minimum.
    """

    of: Mapping[int, Amount]
    bonuses: Mapping[int, Amount] = field(default_factory=dict)


Bound = Sequence[Branch | Prices] | Literal["enumerate"]  # a tree in preorder, or a look at every assignment


@dataclass(frozen=True)
class Holds:
    """The base of all verdicts that say yes. A bare `Holds` is for a property that the checker confirms unaided."""


@dataclass(frozen=True)
class Fails:
    """The base of all verdicts that say no."""


Verdict = Holds | Fails


@dataclass(frozen=True)
class Infeasible(Fails):
    """The list is no lottery: an assignment breaks a rule, or the probabilities are wrong."""

    entry: int | None  # the first faulty assignment, or None if only the total probability is wrong


@dataclass(frozen=True)
class Separation(Fails):
    """No lottery has these marginals: for these worths they give more welfare than `bound` allows any assignment."""

    worth: Worth
    bound: Bound


@dataclass(frozen=True)
class Optimal:
    """Proof that no assignment has more welfare than the lottery, under these weights on the top sets.

    The weights are positive for the agents of some priority and above, and the others have none.
    """

    weights: Weights
    bound: Bound


@dataclass(frozen=True)
class Efficient(Holds):
    """The lottery is sd-efficient, because it maximises welfare under positive weights."""

    levels: Sequence[Optimal]  # one for each priority, highest first

    @property
    def priced(self) -> set[int]:
        """The resources whose price is not 0 somewhere in the proof."""
        leaves = (node for level in self.levels for node in level.bound if isinstance(node, Prices))
        return {r for leaf in leaves for r, price in leaf.of.items() if price}


@dataclass(frozen=True)
class Dominated(Fails):
    """The lottery is not sd-efficient: `better` sd-dominates it, and gives the agent more of this tier's top set."""

    better: Lottery
    agent: int
    tier: int


@dataclass(frozen=True)
class Envy(Fails):
    """The largest envy: the agent expects `own` items of this top set, but could keep `theirs` of the other's."""

    agent: int
    other: int
    tier: int
    own: fmpq
    theirs: fmpq


@dataclass(frozen=True)
class ExPostEfficient(Holds):
    """Every assignment that can be drawn is sd-efficient."""

    proofs: Sequence[Efficient]  # one for the whole lottery, or one for each assignment


@dataclass(frozen=True)
class DominatedAssignment(Fails):
    """The assignment at this position of the lottery is not sd-efficient."""

    entry: int
    proof: Dominated


@dataclass(frozen=True)
class Gains:
    """A case split in a proof of necessary efficiency: the agent gains in one of her top sets, or changes in none."""

    agent: int


@dataclass(frozen=True)
class NoGain:
    """The end of such a case: under these weights, the gains assumed so far would exceed the maximal welfare."""

    weights: Weights
    bound: Bound


@dataclass(frozen=True)
class NecessarilyEfficient(Holds):
    """The lottery is Pareto-efficient under all utilities that fit the rankings. The tree is in preorder."""

    tree: Sequence[Gains | NoGain | None]  # None is the leaf where every agent is unchanged


@dataclass(frozen=True)
class Improvable(Fails):
    """The lottery is not necessarily efficient: under these positive weights, `better` is a Pareto improvement."""

    better: Lottery
    weights: Weights


@dataclass(frozen=True)
class Proportional(Holds):
    """The lottery is sd-proportional. The prices bound what an equal share can give of a top set."""

    prices: Mapping[tuple[int, int], Prices]  # for each agent and tier that needs them


@dataclass(frozen=True)
class Share(Fails):
    """The lottery is not sd-proportional: these bundles fit in an equal share, yet give more of this tier's top set."""

    agent: int
    tier: int
    bundles: Mapping[Bundle, fmpq]


@dataclass(frozen=True)
class PossibleEnvyFree(Holds):
    """Under the utilities that these weights give, no agent envies another."""

    weights: Weights


@dataclass(frozen=True)
class Swap:
    """With this probability, an agent takes the other's bundle. `keeps` maps each such bundle to the part she keeps."""

    other: int
    probability: fmpq
    keeps: Mapping[Bundle, Bundle]


@dataclass(frozen=True)
class NecessaryEnvy(Fails):
    """The agent envies someone whatever her utilities, since this mixture of swaps sd-dominates her own odds."""

    agent: int
    swaps: Sequence[Swap]


@dataclass(frozen=True)
class Unequal(Fails):
    """Two agents with the same ranking and rules have different marginals."""

    agent: int
    other: int


@dataclass(frozen=True)
class WorseOff(Fails):
    """The agent expects less from this top set under the lottery (`own`) than under the baseline."""

    agent: int
    tier: int
    own: fmpq
    baseline: fmpq


@dataclass(frozen=True)
class JustifiedEnvy(Fails):
    """The agent envies the other over this top set by `amount` expected items, and the other could make way."""

    agent: int
    other: int
    tier: int
    amount: fmpq


@dataclass(frozen=True)
class Trade:
    """A case split in a proof that no efficient lottery is envy-free.

    Moving by `amounts` would improve a lottery, so at an efficient one some inequality in `cases` is tight and blocks
    it.
    """

    amounts: Mapping[Label, fmpq]
    cases: Sequence[Label]


@dataclass(frozen=True)
class Farkas:
    """The end of such a case: multipliers under which the inequalities add up to a contradiction.

    `envy` is keyed by the (agent, other, tier) of an inequality of Definition 2, and `rows` by the other constraints.
    """

    envy: Mapping[tuple[int, int, int], fmpq]
    rows: Mapping[Label, fmpq]


@dataclass(frozen=True)
class NoneEnvyFree:
    """Proof that no lottery is both sd-efficient and sd-envy-free. The tree is in preorder."""

    assignments: Sequence[Assignment] | None  # None for a proof over marginals
    tree: Sequence[Trade | Farkas]


@dataclass(frozen=True)
class NoneProportional:
    """Proof that no lottery is sd-proportional: these weighted shares add up to more than any assignment gives."""

    shares: Sequence[tuple[int, Share]]
    bound: Bound
