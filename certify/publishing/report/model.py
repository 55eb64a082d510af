"""The certificate's instance and lottery in the solver's terms, for the figures that the page adds to the proof."""

from flint import fmpq

from certify.checker.lottery import Lottery as CheckedLottery
from certify.checker.verify import Verified
from exact.model.document import instance_from
from exact.model.errors import BadInput
from exact.model.instance import Instance
from exact.model.job import Undecided
from exact.model.lottery import Lottery

Model = tuple[Instance, Lottery]


def model_of(verified: Verified, lottery: CheckedLottery) -> Model | None:
    """Return the instance and the lottery as `exact` holds them, or None if they exceed its limits on size."""
    try:
        instance = instance_from(verified.document["instance"])
    except (BadInput, Undecided):
        return None
    agents = {agent.name: i for i, agent in enumerate(instance.agents)}
    items = {item: e for e, item in enumerate(instance.items)}
    entries = [
        (fmpq(p.numerator, p.denominator), {agents[who]: frozenset(items[e] for e in b) for who, b in changes.items()})
        for p, changes in lottery.entries
    ]
    return instance, Lottery(len(agents), entries)
