"""Works out the plain findings of an audit: the rules that are broken, the waste, and the tests of a sample."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import chain

from flint import fmpq

from certify.running.audit import Audit, Overfull, Unlisted, Waste
from certify.running.jobs import Document
from certify.running.result import Result
from certify.running.solving import Options, run_solve
from exact.model.instance import Instance, Row
from exact.model.job import Undecided, checkpoint, progress
from exact.model.lottery import Lottery
from exact.model.numbers import as_fraction
from exact.spaces.marginals import MarginalSpace


def audit_of(
    instance: Instance, document: Document, subject: Lottery | list[Row], runs: int | None, result: Result
) -> Audit:
    """Return the findings on a lottery or a matrix, given its certified result. A time limit may cost the waste."""
    if not result.verdicts.get("feasible"):
        rows = subject.odds() if isinstance(subject, Lottery) else subject
        broken = _unlisted(instance, rows), _overfull(instance, subject), _overloaded(instance, subject)
        return Audit(runs, tuple(broken[0]), tuple(broken[1]), tuple(broken[2]))
    audit = Audit(runs, (), (), ())
    if runs and runs > 1:
        from certify.running.sampling_error import gaps_in  # NumPy is slow to load

        envy, unequal = gaps_in(instance, subject, runs)
        audit = audit._replace(envy=envy, unequal=unequal)
    if runs and result.verdicts.get("sd-efficient") is False:
        with suppress(Undecided):
            checkpoint()
            rows = subject.odds() if isinstance(subject, Lottery) else subject
            audit = audit._replace(waste=_waste(instance, document, rows, result))
    return audit


def _unlisted(instance: Instance, rows: Sequence[Row]) -> Iterator[Unlisted]:
    for agent, row in zip(instance.agents, rows, strict=True):
        for item in sorted(row.keys() - agent.tier.keys()):
            if row[item] > 0:
                yield Unlisted(agent.name, instance.items[item], as_fraction(row[item]))


def _overfull(instance: Instance, subject: Lottery | list[Row]) -> Iterator[Overfull]:
    if isinstance(subject, Lottery):
        most: Row = Counter()
        for _, assignment in subject:
            most |= Counter(chain.from_iterable(assignment))
    else:
        most = instance.usage(subject)
    for item, (name, seats) in enumerate(zip(instance.items, instance.supply, strict=True)):
        if most.get(item, 0) > seats:
            yield Overfull(name, seats, as_fraction(fmpq(most[item])))


def _overloaded(instance: Instance, subject: Lottery | list[Row]) -> Iterator[str]:
    """Yield those with a forbidden bundle. A matrix shows only who expects more items than any bundle of hers has."""
    for i, agent in enumerate(instance.agents):
        if isinstance(subject, Lottery):
            if not all(agent.family.allows(bundle & agent.family.items) for bundle in subject.held[i]):
                yield agent.name
        elif agent.family.is_matroid and sum(subject[i].get(e, 0) for e in agent.tier) > agent.family.size:
            yield agent.name


def _waste(instance: Instance, document: Document, rows: Sequence[Row], result: Result) -> Waste | None:
    """Return what `solve --baseline` gains, by running it, or None if it finds nothing in time."""
    progress("measuring the waste")
    options = Options(
        method="auto",
        aim=None,
        keep="sd-efficient",
        seed=0,
        order=None,
        samples=None,
        baseline={"marginals": result.marginals},
        is_patient=False,
    )
    better = run_solve(document, "instance", options)[0]
    if better.method != "improvement" or not better.verdicts.get("no-worse-off"):
        return None
    firsts = [(agent.name, instance.items[item]) for agent in instance.agents for item in agent.first_choices]
    before, after = (Fraction(sum(r.marginals[who].get(e, 0) for who, e in firsts)) for r in (result, better))
    most = None
    with suppress(Undecided):
        most = _most_first_choices(instance, rows) - before if instance.is_matroidal else None
    return Waste(dict(better.gains), before, after - before, most)


def _most_first_choices(instance: Instance, rows: Sequence[Row]) -> Fraction:
    """Return the most first choices in a lottery that leaves no one worse off than her row. It needs matroids."""
    space = MarginalSpace(instance, [(i,) for i in range(len(rows))])
    for agent, row, top in zip(instance.agents, rows, space.top, strict=True):
        for column, count in zip(top, agent.counts(row), strict=True):
            space.program.bound(column, count, None)
    space.program.maximise({top[0]: 1 for top in space.top if top})
    return as_fraction(fmpq(space.solve().objective))
