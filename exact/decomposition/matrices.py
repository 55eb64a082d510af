"""Any matrix under any constraints: a lottery that induces it, or a proof that none does."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from flint import fmpq

from exact.decomposition.detours import decompose_with_detours
from exact.decomposition.matroids import decompose_marginals
from exact.decomposition.mixtures import Inequality, mixture
from exact.lp.program import Program
from exact.model.constraints import NOTHING, Cap
from exact.model.evidence import Prices, Separation
from exact.model.instance import Amount, Assignment, Instance, Row
from exact.model.lottery import Lottery
from exact.model.numbers import in_integers, over_one_denominator
from exact.model.polymatroid import origin
from exact.spaces.welfare import maximiser


def decompose(instance: Instance, matrix: Sequence[Row]) -> Lottery | Separation:
    """Return a lottery whose marginals are the matrix, or an inequality that all assignments obey and it breaks."""
    rows, scale = over_one_denominator(matrix)
    if separation := next(violations(instance, rows, scale), None):
        return separation
    if instance.is_matroidal:
        return decompose_marginals(instance, rows, scale)
    mixtures = []
    for i, (agent, row) in enumerate(zip(instance.agents, matrix, strict=True)):
        if isinstance(found := mixture(agent.family, row, agent.least), Inequality):
            return Separation([found.costs if j == i else {} for j in range(len(rows))], [Prices({})])
        mixtures.append(found)
    lottery = decompose_with_detours(instance, mixtures)
    if lottery and all(
        len(b) >= agent.least for agent, held in zip(instance.agents, lottery.held, strict=True) for b in held
    ):
        return lottery
    return lottery_near(instance, matrix, 0)


def violations(instance: Instance, rows: Sequence[Row], scale: int) -> Iterator[Separation]:
    """Yield the inequalities of equation (3) that the marginals violate."""

    def separation(i: int, worth: dict[int, int]) -> Separation:
        return Separation([worth if j == i else {} for j in range(len(rows))], [Prices({})])

    for i, (agent, row) in enumerate(zip(instance.agents, rows, strict=True)):
        for item, amount in row.items():
            if amount < 0 or amount > scale or item not in agent.family.items:
                yield separation(i, {item: 1 if amount > 0 else -1})
    for r, used in instance.usage(rows).items():
        resource = instance.resources[r]
        if used > resource.maximum * scale:
            yield Separation([{item: 1 for item in row if item in resource.items} for row in rows], [Prices({r: 1})])
    for r, floor in enumerate(instance.floors, len(instance.resources) - len(instance.floors)):
        if sum(row.get(item, 0) for row in rows for item in floor.items) < floor.minimum * scale:
            yield Separation([dict.fromkeys(floor.items, -1)] * len(rows), [Prices({r: -1})])
    for i, (agent, row) in enumerate(zip(instance.agents, rows, strict=True)):
        if agent.least and sum(row.values()) < agent.least * scale:
            yield replace(separation(i, dict.fromkeys(agent.tier, -1)), bound=[Prices({}, {i: 1})])
        for cap in agent.family.rules:
            if isinstance(cap, Cap) and sum(x for item, x in row.items() if item in cap.items) > cap.maximum * scale:
                yield separation(i, {item: 1 for item in row if item in cap.items})
        if agent.family.is_matroid and (overfull := origin(agent.family, scale).fill(row)):
            yield separation(i, {item: 1 for item in row if item in overfull})


def lottery_near(instance: Instance, matrix: Sequence[Row], radius: Amount) -> Lottery | Separation:
    """Return a lottery whose marginals are within `radius` of the matrix and keep its zeros, or a proof of none.

    Assignments are generated as the columns of a linear programme.
    """
    program = Program()
    total, elsewhere = program.add_row(lower=1, upper=1), program.add_row(upper=0)
    cells = [{item: program.add_row(None, x - radius, x + radius) for item, x in row.items()} for row in matrix]
    for row in (elsewhere, *(row for rows in cells for row in rows.values())):
        for sign in (1, -1) if instance.has_floors else (1,):  # only floors can force an excess
            program.add_column({row: sign}, cost=-1)
    maximise = maximiser(instance)
    columns: dict[Assignment, int] = {}
    assignment = maximise([{} for _ in matrix]).assignment if instance.has_floors else (NOTHING,) * len(matrix)
    while True:
        held = (rows.get(item, elsewhere) for rows, bundle in zip(cells, assignment, strict=True) for item in bundle)
        columns[assignment] = program.add_column(Counter([total, *held]))
        solution = program.solve()
        if solution.objective == 0:
            return Lottery.merged(len(matrix), ((fmpq(solution[j]), found) for found, j in columns.items()))
        (duals,), _ = in_integers([solution.duals], rounded=False)
        places = (
            dict.fromkeys(agent.tier, elsewhere) | rows for agent, rows in zip(instance.agents, cells, strict=True)
        )
        worth = [{item: -duals[row] for item, row in rows.items() if row in duals} for rows in places]
        optimum = maximise(worth)
        if optimum.value <= duals.get(total, 0):
            return Separation(worth, optimum.bound)
        assignment = optimum.assignment
        if not instance.has_floors:
            assignment = tuple(bundle.intersection(rows) for rows, bundle in zip(cells, assignment, strict=True))
