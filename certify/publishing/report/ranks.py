"""How far down their rankings people get their items."""

from bisect import bisect_left
from collections import Counter
from fractions import Fraction
from xml.etree.ElementTree import Element

from certify.checker.lottery import NOTHING, Lottery
from certify.figures import amount, percent
from certify.publishing.report.markup import note, section, tag

# The last rank of each bar.
_ENDS = [*range(1, 10), *(step * 10**power for power in range(1, 9) for step in (1, 2, 5))]


def ranks_section(lottery: Lottery) -> Element:
    agents = lottery.instance.agents
    weights: Counter[int] = Counter()
    for who, row in lottery.marginals.items():
        for item, weight in row.items():
            weights[bisect_left(_ENDS, agents[who].tier[item] + 1)] += weight
    deepest = max((agent.depth for agent in agents.values()), default=0)
    rows = []
    for bar in range(max(weights, default=-1) + 1):
        first, last = _ENDS[bar - 1] + 1 if bar else 1, min(_ENDS[bar], deepest)
        width = float(Fraction(100 * weights[bar], max(weights.values())))
        cells = [
            tag("th", f"Rank {first}" if first == last else f"Ranks {first:,}–{last:,}", scope="row"),
            tag("td", tag("div", class_="bar", style=f"width:{width:.1f}%")),
            tag("td", amount(Fraction(weights[bar], lottery.scale))),
            tag("td", percent(Fraction(weights[bar], weights.total()))),
        ]
        rows.append(tag("tr", cells))
    empty_handed = Fraction(sum(bundles[NOTHING] for bundles in lottery.held.values()), lottery.scale)
    return section(
        "ranks",
        "Which choices people get",
        note("The average number of items handed out at each rank. Rank 1 is a first choice; tied items share a rank."),
        tag("table", tag("tbody", rows), class_="ranks"),
        note(
            f"Items handed out, on average: {amount(Fraction(weights.total(), lottery.scale))}. ",
            f"People who get nothing, on average: {amount(empty_handed)}.",
        ),
    )
