"""The vigilant eating rule of Aziz and Brandl: eating under ties and under any constraints."""

from flint import fmpq

from exact.decomposition.matroids import decompose_marginals
from exact.decomposition.solutions import lottery_at
from exact.mechanisms.spreading import spread_by_seats
from exact.model.instance import Instance
from exact.model.job import progress
from exact.model.lottery import Lottery
from exact.spaces.assignments import AssignmentSpace
from exact.spaces.lotteries import lotteries
from exact.spaces.marginals import MarginalSpace


def vigilant_eating(instance: Instance) -> Lottery:
    """Return an sd-efficient lottery. Each priority starts when the one above it has finished."""
    space = lotteries(instance)
    for level in instance.levels(space.agents).values():
        _feed(space, level)
    space.program.maximise({})
    if isinstance(space, AssignmentSpace):
        return lottery_at(space, space.solve()).averaged_over(instance.groups)
    rows, scale = spread_by_seats(instance, *space.rows(space.solve()))
    return decompose_marginals(instance, instance.by_agent(rows), scale)


def _feed(space: MarginalSpace | AssignmentSpace, blocked: list[int]) -> None:
    """At time t each eater is guaranteed t items of her current top set. She moves on when that cannot be raised."""
    program, top = space.program, space.top
    time = program.add_column()
    program.maximise({time: 1})
    now = fmpq(0)
    tiers = [-1] * len(top)
    guarantees: dict[int, int] = {}  # the row of each eater

    def has_room(g: int, tier: int) -> bool:
        """Return whether this top set might still grow, as far as can be seen without solving."""
        agent = space.agents[g]
        if isinstance(space, MarginalSpace):
            columns = (space.x[g][item] for item in agent.tiers[tier] if item in space.x[g])
            if all(program.problem.bounds[j][1] == 0 for j in columns):
                return False
        return now < agent.family.size

    while True:
        for g in blocked:
            if g in guarantees:
                program.bound(~guarantees.pop(g), None, None)
                program.bound(top[g][tiers[g]], now, None)
            tiers[g] = next((k for k in range(tiers[g] + 1, len(top[g])) if has_room(g, k)), len(top[g]))
            if tiers[g] < len(top[g]):
                guarantees[g] = program.add_row({top[g][tiers[g]]: 1, time: -1}, lower=0)
        if not guarantees:
            return
        solution = space.solve()
        now = solution.objective
        progress(f"eating: time {float(now):.3f}")
        if isinstance(space, MarginalSpace):
            # All later points are optimal here too, so what has a negative reduced cost stays 0.
            for j in (j for x in space.x for j in x.values() if solution.reduced.get(j, fmpq(0)).p < 0):
                program.bound(j, 0, 0)
        blocked = [g for g, row in guarantees.items() if row in solution.duals or not has_room(g, tiers[g])]
