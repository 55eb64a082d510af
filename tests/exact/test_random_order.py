from random import Random

from exact.mechanisms.picking import in_order
from exact.mechanisms.random_order import assignments_in, bundle_counts, random_assignments, random_orders
from exact.model.document import instance_from
from tests import generate


def test_without_ties_each_order_gives_the_serial_dictatorship():
    for seed in range(150):
        rng = Random(seed)
        instance = instance_from(generate.instance(rng, 4, 5, ties=False))
        orders = list(random_orders(instance, rng, 6))
        assert list(assignments_in(instance, orders, rng)) == [in_order(instance, o).assignment for o in orders]


def test_with_ties_every_assignment_is_allowed_and_leaves_nothing_that_fits():
    for seed in range(100):
        rng = Random(seed)
        instance = instance_from(generate.instance(rng, 4, 5))
        for given in random_assignments(instance, rng, 4):
            assert instance.allows(given)
            for i, agent in enumerate(instance.agents):
                for item in agent.tier.keys() - given[i]:
                    assert not instance.allows((*given[:i], given[i] | {item}, *given[i + 1 :]))


def test_priorities_go_first_and_both_orders_and_ties_are_uniform():
    agents = {who: {"ranking": [["a", "b", "c"]]} for who in "wxyz"}
    agents["z"]["priority"] = 1
    instance = instance_from({"items": [*"abc"], "agents": agents, "constraints": [{"type": "cap", "max": 1}]})
    *others, first = bundle_counts(random_assignments(instance, Random(0), 3000))
    assert len(first) == 3 and all(900 < count < 1100 for count in first.values())
    for counts in others:
        assert 900 < counts.pop(frozenset()) < 1100
        assert len(counts) == 3 and all(580 < count < 750 for count in counts.values())
    assert len(set(map(tuple, random_orders(instance, Random(0), 100)))) == 6
