"""A lottery, stored as changes from one assignment to the next, and whether it is feasible."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property

from .instance import Assignment, Instance, Stock
from .reading import MAX_TABLE_BITS, Bundle, Json, array, at_most, fields, integers, number, require, tick, timed
from .showing import show

NOTHING: Bundle = frozenset()
Matrix = dict[str, dict[str, Fraction]]  # for every agent, her odds of each item, without zeros


class Lottery:
    """Every probability and expectation here is an integer, to be divided by `scale`."""

    def __init__(self, instance: Instance, entries: list[tuple[Fraction, Assignment]]) -> None:
        self.instance = instance
        self.entries = entries
        self.weights, self.scale = integers([probability for probability, _ in entries], len(instance.items))
        cells = sum(1 + len(bundle) for _, changes in entries for bundle in changes.values())
        at_most(cells * self.scale.bit_length(), MAX_TABLE_BITS, "bits in the odds of a lottery")
        self.held: dict[str, Counter[Bundle]] = {who: Counter() for who in instance.agents}
        self.fault: str | None = None
        self.prices: dict[str, int] = {}  # from a proof of efficiency; they only put the items in a handy order
        self._replay()
        self.marginals: dict[str, Counter[str]] = {who: Counter() for who in instance.agents}
        for who, bundles in self.held.items():
            for bundle, weight in timed(bundles.items()):
                for item in bundle:
                    self.marginals[who][item] += weight

    def _replay(self) -> None:
        stock = Stock(self.instance)
        current = dict.fromkeys(self.instance.agents, NOTHING)
        since = dict.fromkeys(current, 0)
        total = 0
        for position, (probability, changes) in enumerate(timed(self.entries)):
            for who, bundle in changes.items():
                self.held[who][current[who]] += total - since[who]
                stock.add(current[who], 1)
                stock.add(bundle, -1)
                current[who], since[who] = bundle, total
            if not self.fault:
                unchecked = changes if total else current  # the first entry with a probability must serve everyone
                fault = self._fault_of(probability, changes, stock)
                if fault := fault or (self.instance.shortfall(unchecked, stock) if probability else None):
                    self.fault = f"assignment {position + 1} {fault}"
            total += self.weights[position]
        for who, bundle in timed(current.items()):
            self.held[who][bundle] += total - since[who]
            self.held[who] = Counter({bundle: weight for bundle, weight in self.held[who].items() if weight})
        if total != self.scale and not self.fault:
            gap = Fraction(total, self.scale) - 1
            side = "more" if gap > 0 else "less"
            self.fault = f"the probabilities sum to {show(1 + gap)}, which is {show(abs(gap))} {side} than 1"

    def _fault_of(self, probability: Fraction, changes: Assignment, stock: Stock) -> str | None:
        if probability < 0:
            return f"has the negative probability {show(probability)}"
        for who, bundle in changes.items():
            agent = self.instance.agents[who]
            if unlisted := frozenset(item for item in bundle if item not in agent.tier):
                return f"gives {show(who)} {show(unlisted)}, which is not in that agent's ranking"
            for rule in agent.family.rules:
                tick()
                if (excess := rule.excess(bundle)) > 0:
                    broken = f"the {rule.kind} constraint on {show(rule.scope)} by {show(Fraction(excess, rule.scale))}"
                    return f"gives {show(who)} {show(bundle)}, which exceeds {broken}"
        return stock.overdrawn(NOTHING.union(*changes.values()))

    @cached_property
    def holders(self) -> dict[str, list[tuple[str, int]]]:
        """For each item, who may get it and how likely."""
        holders: dict[str, list[tuple[str, int]]] = {item: [] for item in self.instance.items}
        for who, row in timed(self.marginals.items()):
            for item, odds in row.items():
                holders[item].append((who, odds))
        return holders

    def counts(self, who: str) -> list[int]:
        """The agent's expected number of items in each of her top sets."""
        return self.instance.agents[who].counts(self.marginals[who].items())

    def assignments(self) -> Iterator[tuple[Fraction, Assignment]]:
        current: Assignment = {}
        for probability, changes in timed(self.entries):
            current = {who: bundle for who, bundle in (current | changes).items() if bundle}
            yield probability, current


def read_lottery(instance: Instance, document: Json) -> Lottery:
    entries = []
    for entry in array(document):
        probability, changes = fields(entry, "probability", "changes")
        entries.append((number(probability), instance.assignment(changes)))
        require(entries[-1][0] or not changes, "an assignment of probability 0 has changes")
    return Lottery(instance, entries)


def feasible(lottery: Lottery) -> Lottery:
    require(not lottery.fault, f"the evidence is not feasible: {lottery.fault}")
    return lottery


def certain(instance: Instance, assignment: Assignment) -> Lottery:
    """The lottery that always picks this assignment, which must be feasible."""
    return feasible(Lottery(instance, [(Fraction(1), assignment)]))
