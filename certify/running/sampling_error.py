"""Tests whether the envy or the unequal treatment in a sample of independent runs exceeds sampling error.

docs/auditing.md states the test and proves its level. It gives no verdict, so floating point will do.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import exp, log
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq

from certify.running.audit import Gap
from exact.model.instance import Instance, Row
from exact.model.lottery import Lottery
from exact.model.numbers import as_fraction

LEVEL = 0.05  # fair odds raise either alarm in at most this share of samples
_STAKES = 0.9 * 0.7 ** np.arange(16)  # small ones find small gaps in many runs, and large ones large gaps in few


class _Sign(NamedTuple):
    """Person i gets less of these items than she could keep of person j's."""

    strength: float
    i: int
    j: int
    items: Sequence[int]
    theirs: Fraction | None = None  # if she could not keep all that j expects of them


def gaps_in(instance: Instance, sample: Lottery | list[Row], runs: int) -> tuple[Gap | None, Gap | None]:
    """Return the strongest sign of envy, and that of unequal treatment, in a feasible sample. Each may be None."""
    rows = sample.odds() if isinstance(sample, Lottery) else sample
    odds = np.zeros((len(rows), len(instance.items)))
    for i, row in enumerate(rows):
        odds[i, list(row)] = [float(x) for x in row.values()]
    comparisons = (len(rows) - 1) * sum(agent.depth for agent in instance.agents)
    comparisons += sum(len(g) * (len(g) - 1) * len(instance.agents[g[0]].tier) for g in instance.groups)

    def strongest(signs: Iterator[_Sign]) -> Gap | None:
        for sign in sorted(signs, key=lambda sign: -sign.strength):
            own, theirs = (as_fraction(fmpq(sum(rows[k].get(e, 0) for e in sign.items))) for k in (sign.i, sign.j))
            if (theirs := theirs if sign.theirs is None else sign.theirs) > own:
                p_value = exp(min(0, log(comparisons * len(_STAKES)) - runs * sign.strength))
                names = instance.agents[sign.i].name, instance.agents[sign.j].name
                return Gap(*names, tuple(instance.items[e] for e in sign.items), own, theirs, p_value, p_value <= LEVEL)
        return None

    return strongest(_envies(instance, sample, odds)), strongest(_inequalities(instance, odds))


def _strength(own: Any, theirs: Any) -> Any:
    """Return the logarithm of the evidence in each run that one mean exceeds the other. Both are from 0 to 1."""
    both = np.maximum(0, own + theirs - 1)  # the share of the runs in which both must have been served
    gains = np.multiply.outer(theirs - both, np.log1p(_STAKES)) + np.multiply.outer(own - both, np.log1p(-_STAKES))
    return np.where(theirs > own + 1e-13, gains.max(axis=-1), -np.inf)


def _envies(instance: Instance, sample: Lottery | list[Row], odds: Any) -> Iterator[_Sign]:
    """Yield each person's strongest envy. Across different constraints it needs the runs, which tallies lack."""
    kinds: dict[object, int] = {}
    kind = np.array([kinds.setdefault(agent.constraints, len(kinds)) for agent in instance.agents])
    level = np.array([instance.priorities.index(agent.priority) for agent in instance.agents])
    record = 0.0
    for i, agent in enumerate(instance.agents):
        if not agent.family.size:
            continue
        order, ends = list(agent.tier), np.cumsum([len(tier) for tier in agent.tiers])
        most = np.minimum(ends, agent.family.size)
        shares = np.minimum(odds[:, order].cumsum(axis=1)[:, ends - 1] / most, 1)
        alike = np.flatnonzero((kind == kind[i]) & (level >= level[i]))
        richest = alike[shares[alike].argmax(axis=0)]
        strengths = _strength(shares[i], shares[richest, range(len(ends))])
        tier = int(strengths.argmax())
        record = max(record, strengths[tier])
        yield _Sign(strengths[tier], i, int(richest[tier]), order[: ends[tier]])
        others = np.flatnonzero((kind != kind[i]) & (level >= level[i]))
        if not isinstance(sample, Lottery) or not others.size:
            continue
        # She cannot keep more than the other gets, so bundles are looked into only where they could set a record.
        for j, bound in zip(others, _strength(shares[i], shares[others]).max(axis=1), strict=True):
            if bound > record:
                weighted = ([weight * rank for rank in agent.ranks(b)] for b, weight in sample.held[j].items())
                kept = [Fraction(sum(column), sample.scale) for column in zip(*weighted, strict=True)]
                strengths = _strength(shares[i], np.array(kept, float) / most)
                tier = int(strengths.argmax())
                record = max(record, strengths[tier])
                yield _Sign(strengths[tier], i, int(j), order[: ends[tier]], kept[tier])


def _inequalities(instance: Instance, odds: Any) -> Iterator[_Sign]:
    """Yield, for each group of equal people, the strongest difference in the odds of one item."""
    for group in (group for group in instance.groups if len(group) > 1 and instance.items):
        block = odds[list(group)]
        strengths = _strength(block.min(axis=0), block.max(axis=0))
        item = int(strengths.argmax())
        yield _Sign(strengths[item], group[block[:, item].argmin()], group[block[:, item].argmax()], [item])
