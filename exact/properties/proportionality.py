"""sd-proportionality (Definition 3). An equal share is 1/n of every supply and of every pool."""

from flint import fmpq

from exact.lp.program import Program
from exact.model.constraints import Bundle, Cap
from exact.model.evidence import Prices, Proportional, Share
from exact.model.family import Family
from exact.model.instance import Instance
from exact.model.lottery import Lottery
from exact.model.numbers import over_one_denominator


def proportionality(instance: Instance, lottery: Lottery) -> Proportional | Share:
    """Return the proof that everyone does as well as with an equal share, or a share that gives someone more."""
    n = len(instance.agents)
    hints = {}
    for i, agent in enumerate(instance.agents):
        shares = EqualShare(instance, i)
        supplies = agent.counts({item: min(n, instance.supply[item]) for item in agent.tier})
        most = shares.family.rank(shares.family.items)
        for tier, own in enumerate(agent.counts(lottery.marginals[i])):
            if own * n < supplies[tier] * lottery.scale and own < most * lottery.scale:
                share, hints[i, tier] = shares.best(tier)
                if amount(share) * lottery.scale > own:
                    return share
    return Proportional(hints)


def amount(share: Share) -> fmpq:
    """Return the expected number of items in the share."""
    return sum((probability * len(bundle) for bundle, probability in share.bundles.items()), fmpq(0))


class EqualShare:
    """The linear programme for the most that one agent can make of an equal share. Bundles are added as needed."""

    def __init__(self, instance: Instance, i: int) -> None:
        self.instance, self.i = instance, i
        self.agent = instance.agents[i]
        missing = Cap(frozenset(item for item, supply in enumerate(instance.supply) if not supply), 0)
        self.family = Family(self.agent.family.items, [*self.agent.family.rules, *instance.pools, missing])
        self.program = Program()
        self.stock = [self.program.add_row(upper=fmpq(cap.maximum, len(instance.agents))) for cap in instance.resources]
        self.total = self.program.add_row(upper=1)
        self.columns: dict[Bundle, int] = {}

    def best(self, tier: int) -> tuple[Share, Prices]:
        """Return the share with the most of this tier's top set, and prices that prove it. Ask in tier order."""
        top = sorted(self.agent.top_set(tier))
        while True:
            solution = self.program.solve()
            prices = {r: solution.duals[row] for r, row in enumerate(self.stock) if row in solution.duals}
            (scaled, level), scale = over_one_denominator([prices, {0: solution.duals.get(self.total, 0)}])
            price = self.instance.full_prices(scaled)
            bundle = self.family.best({item: scale - price[item] for item in top})
            if sum(scale - price[item] for item in bundle) <= level.get(0, 0):
                mixture = {bundle: solution[j] for bundle, j in self.columns.items() if solution[j]}
                return Share(self.i, tier, mixture), Prices(prices)
            used = self.instance.usage_of(bundle)
            entries = {self.stock[r]: count for r, count in used.items()} | {self.total: 1}
            self.columns[bundle] = self.program.add_column(entries, len(bundle))
