"""Verdicts. Each is a small frozen value that says whether a property holds and carries the proof."""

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
    """An inner node of a welfare bound. In the first subtree the agent gets the item; in the second she does not."""

    agent: int
    item: int


@dataclass(frozen=True)
class Prices:
    """A leaf of a welfare bound: a price for each resource, and a bonus on each item of an agent who has a minimum."""

    of: Mapping[int, Amount]
    bonuses: Mapping[int, Amount] = field(default_factory=dict)


Bound = Sequence[Branch | Prices] | Literal["enumerate"]  # a tree in preorder, or a look at every assignment


@dataclass(frozen=True)
class Holds:
    """The base of all verdicts that say yes. By itself: the checker needs no hint to confirm it."""


@dataclass(frozen=True)
class Fails:
    """The base of all verdicts that say no."""


Verdict = Holds | Fails


@dataclass(frozen=True)
class Infeasible(Fails):
    entry: int | None  # the first faulty assignment, or None if only the total probability is wrong


@dataclass(frozen=True)
class Separation(Fails):
    """A matrix has more welfare than any assignment, so no lottery induces it."""

    worth: Worth
    bound: Bound


@dataclass(frozen=True)
class Optimal:
    """The lottery has maximal welfare for weights that are positive down to some priority, and absent below it."""

    weights: Weights
    bound: Bound


@dataclass(frozen=True)
class Efficient(Holds):
    levels: Sequence[Optimal]  # one for each priority, highest first

    @property
    def priced(self) -> set[int]:
        """The resources that have a price at some leaf."""
        leaves = (node for level in self.levels for node in level.bound if isinstance(node, Prices))
        return {r for leaf in leaves for r, price in leaf.of.items() if price}


@dataclass(frozen=True)
class Dominated(Fails):
    better: Lottery
    agent: int
    tier: int


@dataclass(frozen=True)
class Envy(Fails):
    """An inequality of Definition 2 that fails by the largest amount."""

    agent: int
    other: int
    tier: int
    own: fmpq
    theirs: fmpq


@dataclass(frozen=True)
class ExPostEfficient(Holds):
    proofs: Sequence[Efficient]  # one for the whole lottery, or one for each assignment


@dataclass(frozen=True)
class DominatedAssignment(Fails):
    entry: int
    proof: Dominated


@dataclass(frozen=True)
class Gains:
    """An inner node of a proof of necessary efficiency: the agent gains in a top set, or is unchanged."""

    agent: int


@dataclass(frozen=True)
class NoGain:
    """Its leaf: weights under which the assumed gains would exceed the maximal welfare."""

    weights: Weights
    bound: Bound


@dataclass(frozen=True)
class NecessarilyEfficient(Holds):
    tree: Sequence[Gains | NoGain | None]  # None is the leaf where every agent is unchanged


@dataclass(frozen=True)
class Improvable(Fails):
    """Under these positive weights, the other lottery is a Pareto improvement."""

    better: Lottery
    weights: Weights


@dataclass(frozen=True)
class Proportional(Holds):
    prices: Mapping[tuple[int, int], Prices]  # for each agent and tier that needs them


@dataclass(frozen=True)
class Share(Fails):
    """A mixture of bundles within an equal share of everything."""

    agent: int
    tier: int
    bundles: Mapping[Bundle, fmpq]


@dataclass(frozen=True)
class PossibleEnvyFree(Holds):
    weights: Weights


@dataclass(frozen=True)
class Swap:
    other: int
    probability: fmpq
    keeps: Mapping[Bundle, Bundle]


@dataclass(frozen=True)
class NecessaryEnvy(Fails):
    agent: int
    swaps: Sequence[Swap]


@dataclass(frozen=True)
class Unequal(Fails):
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
    """An inner node of a refutation: an improving direction, and the walls of which one must block it."""

    amounts: Mapping[Label, fmpq]
    cases: Sequence[Label]


@dataclass(frozen=True)
class Farkas:
    """Its leaf: multipliers on inequalities (agent, other, tier) of Definition 2 and on walls."""

    envy: Mapping[tuple[int, int, int], fmpq]
    rows: Mapping[Label, fmpq]


@dataclass(frozen=True)
class NoneEnvyFree:
    assignments: Sequence[Assignment] | None  # None for a proof over marginals
    tree: Sequence[Trade | Farkas]


@dataclass(frozen=True)
class NoneProportional:
    shares: Sequence[tuple[int, Share]]
    bound: Bound
