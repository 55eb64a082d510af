"""Rounding mixtures to a lottery on their face, without leaving anyone worse off than a baseline that they dominate.

Where the decomposition with detours gets stuck, one linear programme weighs its first part against single assignments
on the face, which are generated as needed. It gives everyone as large a share of her planned gains as it can.
"""

from collections.abc import Sequence

from flint import fmpq

from exact.decomposition.detours import start_with_detours
from exact.decomposition.mixtures import Mixture
from exact.decomposition.rounding import NoRounding, fitting_assignment, pieces_for_the_rest, spare_bundles
from exact.lp.problem import Solution
from exact.lp.program import Program
from exact.model.constraints import Bundle
from exact.model.evidence import Efficient
from exact.model.instance import Assignment, Instance, Row
from exact.model.job import progress
from exact.model.lottery import Lottery, marginals_of
from exact.model.numbers import roughly

_ENOUGH = 0.5  # no more assignments are sought once everyone has this share of her gains
_PENALTY = 100  # for each item by which someone falls short of the baseline
_UNIT = 1000  # of a dual, in the whole numbers of the rewards
_MOST_GENERATED = 300


def round_above(instance: Instance, mixtures: Sequence[Mixture], proof: Efficient, baseline: Sequence[Row]) -> Lottery:
    """Return a lottery that the same proof shows efficient and that dominates the baseline, or raise `NoRounding`."""
    start, share = start_with_detours(instance, mixtures)
    if share == 1:
        return start
    spare = list(spare_bundles(instance, mixtures, proof))
    weighing = _Weighing(instance, mixtures, baseline, spare)
    first_part = weighing.add_column(start.odds()) if share else None
    for piece in pieces_for_the_rest(instance, mixtures, start, share, spare, proof.priced):
        weighing.add(piece)
    progress("rounding: keeping the baseline")
    for _ in range(_MOST_GENERATED):
        solution = weighing.program.estimate()
        if roughly(solution[weighing.kept]) >= _ENOUGH and not any(solution[j] for j in weighing.shortfalls):
            break
        if not ((found := weighing.best_assignment(solution, proof.priced)) and weighing.add(found)):
            break
    for j in weighing.shortfalls:
        weighing.program.bound(j, 0, 0)
    if (solution := weighing.program.solve()).status != "optimal":
        raise NoRounding("no lottery was found on the efficient face that keeps the baseline")
    rest = 1 - fmpq(0 if first_part is None else solution[first_part])
    outcomes = [(solution[j] / rest, assignment) for assignment, j in weighing.columns.items() if solution[j]]
    return start.mixed_with(Lottery.merged(len(mixtures), outcomes), rest) if rest else start


class _Weighing:
    """The programme. It has a row for each top set of which some spare bundle holds less than is planned."""

    def __init__(
        self, instance: Instance, mixtures: Sequence[Mixture], baseline: Sequence[Row], spare: list[list[Bundle]]
    ) -> None:
        self.instance, self.program = instance, Program()
        self.total = self.program.add_row(None, 1, 1)
        self.kept = self.program.add_column(cost=1, upper=1)  # the share of the gains that everyone keeps
        self.counts = [
            {b: a.counts(dict.fromkeys(b, 1)) for b in own} for a, own in zip(instance.agents, spare, strict=True)
        ]
        self.rows: list[dict[int, int]] = []  # for each agent, by tier
        for agent, bundles, before, counts in zip(instance.agents, mixtures, baseline, self.counts, strict=True):
            least, planned = agent.counts(before), agent.counts(marginals_of(bundles))
            by_bundle = list(zip(*counts.values(), strict=True))
            last_alike = {held: tier for tier, held in enumerate(by_bundle)}  # it has the largest baseline count
            tiers = (tier for held, tier in last_alike.items() if min(held) < planned[tier])
            self.rows.append({k: self.program.add_row({self.kept: least[k] - planned[k]}, least[k]) for k in tiers})
        self.shortfalls = [self.program.add_column({r: 1}, -_PENALTY) for rows in self.rows for r in rows.values()]
        self.columns: dict[Assignment, int] = {}

    def add_column(self, odds: Sequence[Row]) -> int:
        entries = {self.total: 1}
        for agent, row, rows in zip(self.instance.agents, odds, self.rows, strict=True):
            counts = agent.counts(row) if rows else []
            entries |= {r: counts[tier] for tier, r in rows.items()}
        return self.program.add_column(entries)

    def add(self, assignment: Assignment) -> bool:
        """Add a column for the assignment, and return whether it is new."""
        if is_new := assignment not in self.columns:
            self.columns[assignment] = self.add_column([dict.fromkeys(bundle, 1) for bundle in assignment])
        return is_new

    def best_assignment(self, solution: Solution, full: set[int]) -> Assignment | None:
        """Return the assignment on the face that the solution's duals value most, as far as HiGHS finds it."""
        rewards = []
        for counts, rows in zip(self.counts, self.rows, strict=True):
            worth = {tier: round(-_UNIT * roughly(solution.duals.get(r, 0))) for tier, r in rows.items()}
            rewards.append({b: sum(value * held[tier] for tier, value in worth.items()) for b, held in counts.items()})
        return fitting_assignment(self.instance, rewards, full, precision=_UNIT)
