"""Whether a list of assignments with probabilities is a lottery at all."""

from exact.model.constraints import NOTHING
from exact.model.evidence import Holds, Infeasible
from exact.model.instance import Instance
from exact.model.lottery import Lottery


def feasibility(instance: Instance, lottery: Lottery) -> Holds | Infeasible:
    """Return `Holds` if every assignment obeys the rules and the probabilities are at least 0 and sum to 1."""
    resources, agents = instance.resources, instance.agents
    used = [0] * len(resources)
    current = [NOTHING] * lottery.size
    touched, moved = set(range(len(resources))), set(range(lottery.size))  # since the last assignment was judged
    for position, (probability, changes) in enumerate(lottery.entries):
        for i, bundle in changes.items():
            for item in bundle ^ current[i]:
                for r in instance.resources_of[item]:
                    used[r] += 1 if item in bundle else -1
                    touched.add(r)
            current[i] = bundle
        moved.update(changes)
        if probability:
            allowed = all(agents[i].family.allows(current[i]) and len(current[i]) >= agents[i].least for i in moved)
            within = all(resources[r].minimum <= used[r] <= resources[r].maximum for r in touched)
            if probability < 0 or not allowed or not within:
                return Infeasible(position)
            touched, moved = set(), set()
    return Holds() if sum(probability for probability, _ in lottery.entries) == 1 else Infeasible(None)
