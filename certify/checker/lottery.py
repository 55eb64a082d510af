"""A lottery, stored as changes from one assignment to the next, and whether it is feasible."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, cached_property

from .instance import Assignment, Instance, Stock
from .reading import (
    MAX_TABLE_BITS,
    Bundle,
    Json,
    Ratio,
    TooLarge,
    array,
    at_most,
    fields,
    integers,
    ratio,
    require,
    tick,
    timed,
)
from .showing import exact_if_short, show

NOTHING: Bundle = frozenset()
Matrix = dict[str, dict[str, Fraction]]  # for every agent, her odds of each item, without zeros


class Lottery:
    """Every probability and expectation here is an integer, to be divided by `scale`."""

    def __init__(self, instance: Instance, entries: Sequence[tuple[Ratio | Fraction, Assignment]]) -> None:
        self.instance = instance
        self.changes = [changes for _, changes in entries]
        self.weights, self.scale = integers([probability for probability, _ in entries], len(instance.items))
        cells = sum(len(changes) + sum(map(len, changes.values())) for changes in self.changes)
        at_most(cells * self.scale.bit_length(), MAX_TABLE_BITS, "bits in the odds of a lottery")
        self.prices: dict[str, int] = {}  # from a proof of efficiency; they only put the items in a handy order
        self.fault = self._first_fault()  # why the lottery is not feasible, or None if it is
        self.held = self._odds_of_bundles()
        self.marginals = {who: _odds_of_items(bundles) for who, bundles in self.held.items()}

    def _first_fault(self) -> str | None:
        """Go through the assignments. The one before was feasible, so only what changes can break a rule."""
        instance, stock = self.instance, Stock(self.instance)
        current = dict.fromkeys(instance.agents, NOTHING)
        allowed: set[tuple[str, Bundle]] = set()  # bundles come back often, and need checking only once
        is_first = True
        for position, (weight, changes) in enumerate(zip(self.weights, self.changes, strict=True), 1):
            if weight < 0:
                probability = exact_if_short(Fraction(weight, self.scale))
                return f"assignment {position} has the negative probability {probability}"
            taken: set[str] = set()
            returned: set[str] = set()
            for who, bundle in timed(changes.items()):
                if (who, bundle) not in allowed:
                    if fault := self._fault_of(who, bundle):
                        return f"assignment {position} {fault}"
                    allowed.add((who, bundle))
                gained, lost = bundle - current[who], current[who] - bundle
                stock.add(gained, -1)
                stock.add(lost, 1)
                taken |= gained
                returned |= lost
                current[who] = bundle
            fault = stock.overdrawn(taken)
            if weight and instance.extended:  # the first assignment that can be drawn must meet every lower bound
                bundles, items = (current, None) if is_first else (changes, returned)
                fault, is_first = fault or instance.shortfall(bundles, stock, items), False
            if fault:
                return f"assignment {position} {fault}"
        if gap := Fraction(sum(self.weights), self.scale) - 1:
            total, side = exact_if_short(1 + gap, 1), "more" if gap > 0 else "less"
            return f"the probabilities sum to {total}, which is {exact_if_short(abs(gap))} {side} than 1"
        return None

    def _fault_of(self, who: str, bundle: Bundle) -> str | None:
        """Return why the bundle is not allowed for her, or None if it is."""
        agent = self.instance.agents[who]
        if unlisted := bundle.difference(agent.tier):
            return f"gives {show(who)} {show(unlisted)}, which is not in that agent's ranking"
        for rule in agent.family.rules:
            tick()
            if (excess := rule.excess(bundle)) > 0:
                amount = exact_if_short(Fraction(excess, rule.scale))
                broken = f"the {rule.kind} constraint on {show(rule.scope)} by {amount}"
                return f"gives {show(who)} {show(bundle)}, which exceeds {broken}"
        return None

    def _odds_of_bundles(self) -> dict[str, Counter[Bundle]]:
        """Return each agent's odds of each bundle: the probability that passes while she holds it."""
        held: dict[str, Counter[Bundle]] = {who: Counter() for who in self.instance.agents}
        current = dict.fromkeys(held, (NOTHING, 0))  # her bundle, and the total probability before she got it
        total = 0
        last = dict.fromkeys(held, NOTHING)  # one more change closes everyone's account
        for weight, changes in zip(timed([*self.weights, 0]), [*self.changes, last], strict=True):
            for who, bundle in changes.items():
                old, since = current[who]
                if total != since:
                    held[who][old] = held[who].get(old, 0) + total - since
                current[who] = bundle, total
            total += weight
        return held

    @cached_property
    def entries(self) -> list[tuple[Fraction, Assignment]]:
        """Each probability, in lowest terms, with its changes."""
        probabilities = (Fraction(weight, self.scale) for weight in timed(self.weights))
        return list(zip(probabilities, self.changes, strict=True))

    def matrix(self) -> Matrix:
        """Return the marginals as fractions. Many are equal, and each is brought to lowest terms only once."""
        fraction = cache(lambda odds: Fraction(odds, self.scale))
        rows = self.marginals.items()
        return {who: {item: fraction(x) for item, x in timed(sorted(row.items())) if x} for who, row in rows}

    @cached_property
    def holders(self) -> dict[str, list[tuple[str, int]]]:
        """For each item, who may get it and how likely."""
        holders: dict[str, list[tuple[str, int]]] = {item: [] for item in self.instance.items}
        for who, row in timed(self.marginals.items()):
            for item, odds in row.items():
                holders[item].append((who, odds))
        return holders

    def counts(self, who: str) -> list[int]:
        """Return the agent's expected number of items in each of her top sets."""
        return self.instance.agents[who].counts(self.marginals[who].items())

    def assignments(self) -> Iterator[tuple[Fraction, Assignment]]:
        """Yield each probability with its whole assignment, without those who get nothing."""
        current: Assignment = {}
        for probability, changes in timed(self.entries):
            current = {who: bundle for who, bundle in (current | changes).items() if bundle}
            yield probability, current


def _odds_of_items(bundles: Counter[Bundle]) -> Counter[str]:
    odds: Counter[str] = Counter()
    for bundle, weight in timed(bundles.items()):
        for item in bundle:
            odds[item] = odds.get(item, 0) + weight
    return odds


def read_lottery(instance: Instance, document: Json) -> Lottery:
    entries = []
    for entry in array(document):
        written, changes = fields(entry, "probability", "changes")
        probability = ratio(written)
        entries.append((probability, instance.assignment(changes)))
        require(probability.numerator or not changes, "an assignment of probability 0 has changes")
    try:
        return Lottery(instance, entries)
    except TooLarge:  # the limits on size apply to the probabilities in lowest terms
        return Lottery(instance, [(Fraction(p.numerator, p.denominator), changes) for p, changes in timed(entries)])


def feasible(lottery: Lottery) -> Lottery:
    """Return this lottery, which is part of some evidence, or reject it if it is not feasible."""
    require(not lottery.fault, f"the evidence is not feasible: {lottery.fault}")
    return lottery


def certain(instance: Instance, assignment: Assignment) -> Lottery:
    """Return the lottery that always picks this assignment, which must be feasible."""
    return feasible(Lottery(instance, [(Fraction(1), assignment)]))
