"""The paper's definitions by brute force, on documents. It shares no code with fairlot: it lists every assignment
and asks z3 about the linear systems."""

from collections import Counter
from fractions import Fraction
from functools import cached_property
from itertools import combinations, product
from math import inf

import z3


def number(value):
    return Fraction(str(value)) if isinstance(value, float) else Fraction(value)


def subsets(items):
    return [frozenset(chosen) for size in range(len(items) + 1) for chosen in combinations(sorted(items), size)]


def matrix_rank(rows):
    rows, rank = [list(map(number, row)) for row in rows], 0
    while rows:
        pivot = rows.pop()
        if any(pivot):
            k = next(k for k, x in enumerate(pivot) if x)
            rows = [[a - row[k] / pivot[k] * b for a, b in zip(row, pivot, strict=True)] for row in rows]
            rank += 1
    return rank


def obeys(constraint, bundle):
    match constraint["type"]:
        case "cap":
            return len(bundle & set(constraint.get("items", bundle))) <= number(constraint["max"])
        case "budget":
            return sum(number(constraint["costs"].get(item, 0)) for item in bundle) <= number(constraint["max"])
        case "conflicts":
            return not any(set(pair) <= bundle for pair in constraint["pairs"])
        case "sets":
            return not bundle or any(bundle <= set(listed) for listed in constraint["maximal"])
        case "graphic":
            edges = [constraint["edges"][item] for item in bundle if item in constraint["edges"]]
            vertices = sorted({end for edge in edges for end in edge})
            return matrix_rank([[(v == a) - (v == b) for v in vertices] for a, b in edges]) == len(edges)
        case "linear":
            rows = [constraint["vectors"][item] for item in bundle if item in constraint["vectors"]]
            return matrix_rank(rows) == len(rows)
    raise ValueError(constraint)


def real(value):
    return z3.RealVal(str(value))


def total(terms):
    return z3.Sum([real(0), *terms])


def satisfiable(*conditions):
    solver = z3.Solver()
    solver.add(*conditions)
    answer = solver.check()
    assert answer != z3.unknown
    return answer == z3.sat


def distribution(prefix, count):
    odds = [z3.Real(f"{prefix}{k}") for k in range(count)]
    return odds, z3.And(total(odds) == 1, *(p >= 0 for p in odds))


class Truth:
    """A lottery here is a list of (Fraction, {agent: items})."""

    def __init__(self, document):
        items = document["items"]
        self.supply = {item: number(items[item]) if isinstance(items, dict) else 1 for item in items}
        self.limits = [({item}, supply) for item, supply in self.supply.items()]
        self.limits += [(set(pool["items"]), number(pool["max"])) for pool in document.get("pools", [])]
        self.floors = [(set(floor["items"]), number(floor["min"])) for floor in document.get("floors", [])]
        self.agents = list(document["agents"])
        self.least = {who: number(agent.get("min", 0)) for who, agent in document["agents"].items()}
        self.priority = {who: number(agent.get("priority", 0)) for who, agent in document["agents"].items()}
        self.tops, self.family, self.quota = {}, {}, {}
        for who, agent in document["agents"].items():
            tiers = [[tier] if isinstance(tier, str) else tier for tier in agent["ranking"]]
            self.tops[who] = [frozenset().union(*tiers[: k + 1]) for k in range(len(tiers))]
            constraints = document.get("constraints", []) + agent.get("constraints", [])
            listed = frozenset().union(*tiers)
            self.quota[who] = min((number(c["max"]) for c in constraints if c["type"] == "cap"), default=inf)
            self.family[who] = [b for b in subsets(listed) if all(obeys(c, b) for c in constraints)]

    def allows(self, assignment):
        bundles = [frozenset(assignment.get(who, ())) for who in self.agents]
        pairs = zip(self.agents, bundles, strict=True)
        return (
            all(bundle in self.family[who] and len(bundle) >= self.least[who] for who, bundle in pairs)
            and all(sum(len(bundle & items) for bundle in bundles) <= limit for items, limit in self.limits)
            and all(sum(len(bundle & items) for bundle in bundles) >= least for items, least in self.floors)
        )

    @cached_property
    def rivals(self):
        """The pairs in which the first may envy the second."""
        return [(a, b) for a, b in product(self.agents, repeat=2) if self.priority[a] >= self.priority[b]]

    @cached_property
    def levels(self):
        """For each priority, the places in a vector of counts that belong to it or to a higher one."""
        owners = [self.priority[who] for who in self.agents for _ in self.tops[who]]
        return [[k for k, owner in enumerate(owners) if owner >= level] for level in set(self.priority.values())]

    @cached_property
    def assignments(self):
        everything = (dict(zip(self.agents, bundles, strict=True)) for bundles in product(*self.family.values()))
        return list(filter(self.allows, everything))

    def counts(self, lottery):
        return tuple(self.takes(lottery, who, who, top) for who in self.agents for top in self.tops[who])

    def takes(self, lottery, who, whose, top):
        kept = self.family[who]
        return sum(p * max(len(y & top) for y in kept if y <= set(given.get(whose, ()))) for p, given in lottery)

    @cached_property
    def vectors(self):
        """The counts of the assignments that no other dominates."""
        everything = {self.counts([(1, assignment)]) for assignment in self.assignments}
        kept = []
        for vector in sorted(everything, key=lambda v: (sum(v), v), reverse=True):
            if not any(all(a >= b for a, b in zip(other, vector, strict=True)) for other in kept):
                kept.append(vector)
        return kept

    def some_counts(self, vectors):
        odds, is_lottery = distribution("q", len(vectors))
        columns = zip(*vectors, strict=True)
        return [total(p * x for p, x in zip(odds, column, strict=True) if x) for column in columns], is_lottery

    def marginals(self, lottery):
        rows = {who: Counter() for who in self.agents}
        for p, given in lottery:
            for who, bundle in given.items():
                rows[who].update(dict.fromkeys(bundle, p))
        return {who: {item: x for item, x in row.items() if x} for who, row in rows.items()}

    def feasible(self, lottery):
        return sum(p for p, _ in lottery) == 1 and all(p == 0 or (p > 0 and self.allows(a)) for p, a in lottery)

    def induced(self, matrix):
        odds, is_lottery = distribution("q", len(self.assignments))
        cells = (
            total(p for p, given in zip(odds, self.assignments, strict=True) if item in given[who])
            == real(number(matrix.get(who, {}).get(item, 0)))
            for who, item in product(self.agents, self.supply)
        )
        return satisfiable(is_lottery, *cells)

    def max_envy(self, lottery):
        gaps = (
            self.takes(lottery, who, other, top) - self.takes(lottery, who, who, top)
            for who, other in self.rivals
            for top in self.tops[who]
        )
        return max(gaps, default=0)

    def sd_envy_free(self, lottery):
        return self.max_envy(lottery) == 0

    def sd_efficient(self, lottery):
        new, is_lottery = self.some_counts(self.vectors)
        old = self.counts(lottery)
        gains = [[new[k] - real(old[k]) for k in level] for level in self.levels]
        return not any(satisfiable(is_lottery, total(row) > 0, *(gain >= 0 for gain in row)) for row in gains)

    def ex_post_efficient(self, lottery):
        return all(self.sd_efficient([(1, given)]) for p, given in lottery if p)

    def necessarily_efficient(self, lottery):
        """No lottery changes some count while everyone gains in one of her top sets or is unchanged."""
        new, is_lottery = self.some_counts(sorted({self.counts([(1, a)]) for a in self.assignments}))
        gains = iter(a - real(b) for a, b in zip(new, self.counts(lottery), strict=True))
        rows = [[next(gains) for _ in self.tops[who]] for who in self.agents]
        content = (z3.Or(z3.And([g == 0 for g in row]), *(g > 0 for g in row)) for row in rows)
        return not satisfiable(is_lottery, z3.Or([g > 0 for row in rows for g in row]), *content)

    def shares(self):
        """For each agent and top set, the most that 1/n of everything can give her."""
        for who in self.agents:
            bundles = [bundle for bundle in self.family[who] if self.allows({who: bundle})]
            odds, is_lottery = distribution("x", len(bundles))
            for top in self.tops[who]:
                optimiser = z3.Optimize()
                optimiser.add(is_lottery)
                for items, limit in self.limits:
                    used = total(p * len(bundle & items) for p, bundle in zip(odds, bundles, strict=True))
                    optimiser.add(used * len(self.agents) <= real(limit))
                best = optimiser.maximize(total(p * len(bundle & top) for p, bundle in zip(odds, bundles, strict=True)))
                assert optimiser.check() == z3.sat
                yield Fraction(best.value().as_string())

    def sd_proportional(self, lottery):
        return all(own >= share for own, share in zip(self.counts(lottery), self.shares(), strict=True))

    def some_proportional(self):
        new, is_lottery = self.some_counts(self.vectors)
        return satisfiable(is_lottery, *(own >= real(share) for own, share in zip(new, self.shares(), strict=True)))

    def possible_envy_free(self, lottery):
        for who in self.agents:
            weights = [z3.Real(f"w{k}") for k in range(len(self.tops[who]))]
            conditions = [weight > 0 for weight in weights]
            sides = {}
            for other in (b for a, b in self.rivals if a == who):
                values = [z3.Real(f"v{len(sides)}_{k}") for k in range(len(lottery))]
                for value, (_, given) in zip(values, lottery, strict=True):
                    held = frozenset(given.get(other, ()))
                    for kept in (y for y in self.family[who] if y <= held):
                        worth = total(w * len(kept & top) for w, top in zip(weights, self.tops[who], strict=True))
                        conditions.append(value == worth if other == who and kept == held else value >= worth)
                sides[other] = total(real(p) * value for value, (p, _) in zip(values, lottery, strict=True))
            if not satisfiable(*conditions, *(sides[who] >= side for side in sides.values())):
                return False
        return True

    def equal_treatment(self, lottery):
        rows = self.marginals(lottery)
        return all(
            rows[a] == rows[b]
            for a, b in combinations(self.agents, 2)
            if self.tops[a] == self.tops[b] and self.family[a] == self.family[b]
            if self.priority[a] == self.priority[b] and self.least[a] == self.least[b]
        )

    def no_worse_off(self, lottery, baseline):
        rows = self.marginals(lottery)
        return all(
            sum(rows[who].get(e, 0) - number(baseline.get(who, {}).get(e, 0)) for e in top) >= 0
            for who in self.agents
            for top in self.tops[who]
        )

    def justified_envies(self, lottery):
        """Each agent, other and top set with justified envy, and its amount. The constraints must be quotas."""
        rows = self.marginals(lottery)
        for who, other in self.rivals:
            listed = self.tops[other][-1] if self.tops[other] else ()
            for top in self.tops[who]:
                outside = rows[who].keys() - top
                swap = any(e in listed and rows[other].get(e) != 1 for e in outside)
                spare = sum(rows[other].values()) > self.least[other]
                room = sum(rows[who].values()) < self.quota[who] or any(self.above_floors(rows, e) for e in outside)
                envy = self.takes(lottery, who, other, top) - self.takes(lottery, who, who, top)
                if envy > 0 and (swap or (spare and room)):
                    yield who, other, top, envy

    def above_floors(self, rows, item):
        floors = ((items, least) for items, least in self.floors if item in items)
        return all(sum(row.get(e, 0) for row in rows.values() for e in items) > least for items, least in floors)

    def no_justified_envy(self, lottery):
        return not any(self.justified_envies(lottery))

    def has(self, name, lottery, baseline=None):
        if name == "no-worse-off":
            return self.no_worse_off(lottery, baseline)
        return getattr(self, name.replace("-", "_"))(lottery)

    def some_efficient_and_envy_free(self):
        """Some positive weights make every assignment in the support of an envy-free lottery a welfare maximiser."""
        useful = [(a, counts) for a in self.assignments if (counts := self.counts([(1, a)])) in self.vectors]
        odds, is_lottery = distribution("p", len(useful))
        conditions = [is_lottery]
        for n, level in enumerate(self.levels):
            weights, best = {k: z3.Real(f"w{n}_{k}") for k in level}, z3.Real(f"best{n}")
            conditions += [weight >= 1 for weight in weights.values()]
            for p, (_, counts) in zip(odds, useful, strict=True):
                welfare = total(weight * counts[k] for k, weight in weights.items() if counts[k])
                conditions += [welfare <= best, z3.Or(p == 0, welfare == best)]
        for who, other in self.rivals:
            for top in self.tops[who]:
                gaps = (self.takes([(1, a)], who, who, top) - self.takes([(1, a)], who, other, top) for a, _ in useful)
                conditions.append(total(p * gap for p, gap in zip(odds, gaps, strict=True)) >= 0)
        return satisfiable(*conditions)
