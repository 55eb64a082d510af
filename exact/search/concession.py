"""Less envy for those whose plans are too greedy.

Without matroids, her favourite may crowd out several others: one long course for three short ones. She then envies
someone who took the three. So she moves part of the way to what she would keep of his, and the rest make room.
"""

from flint import fmpq

from exact.mechanisms.improvement import improved
from exact.model.evidence import Efficient
from exact.model.instance import Instance
from exact.model.job import progress
from exact.model.lottery import Lottery
from exact.properties.envy import each_envy

_ENVY_LEFT = fmpq(4, 5)  # a little below one item, since making room costs her some of what she moved to


def conceded(instance: Instance, lottery: Lottery) -> tuple[Lottery, Efficient] | None:
    """Return an sd-efficient lottery after one concession, or None if no one's envy exceeds one item."""
    progress("moving the most envious towards those they envy")
    scale = lottery.scale
    envies = [envy for envy in each_envy(instance, lottery, range(lottery.size), scale) if envy]
    rows = lottery.odds()
    for envy in envies:
        agent, own = instance.agents[envy.agent], _ENVY_LEFT / (envy.theirs - envy.own)
        row = rows[envy.agent] = {item: x * own for item, x in rows[envy.agent].items()}
        top = agent.top_set(envy.tier)
        for bundle, weight in lottery.held[envy.other].items():
            for item in agent.family.best(dict.fromkeys(sorted(bundle & top), 1)):
                row[item] = row.get(item, 0) + (1 - own) * weight / scale
    return improved(instance, rows) if envies else None
