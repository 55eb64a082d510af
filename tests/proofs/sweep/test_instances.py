"""The instances that sweeps visit, against brute force and the definitions."""

from collections import Counter
from dataclasses import replace
from itertools import permutations, product

import pytest

from proofs.samples import Cell
from proofs.smt.families import hereditary_families, is_matroid, letters, matroids, renamed
from proofs.smt.instance import Instance
from proofs.sweep.plan import fingerprint, plan_for
from proofs.sweep.profiles import Agent, canonical, cell_of, document_of, profile_of
from proofs.sweep.questions import Answer, PredicateQuestion
from proofs.sweep.trials import shrunk

CELLS = [",".join(code) for code in product("2n", "mg", "ih", "ih")]


def orbit(agents):
    """All renamings of some (ranking, family) pairs, each as a multiset."""
    items = sorted(agents[0][0])
    renamings = (dict(zip(items, order, strict=True)) for order in permutations(items))
    return frozenset(
        frozenset(Counter((tuple(map(names.get, r)), renamed(f, names)) for r, f in agents).items())
        for names in renamings
    )


@pytest.mark.parametrize("code", CELLS)
def test_an_exhaustive_sweep_has_each_instance_exactly_once(code):
    cell = Cell.named(code)
    size = 3 if cell.two_agents or cell.same_constraints else 2
    plan, items = plan_for(code, None, size, None), letters(size)
    listed = [orbit([(a.ranking, a.family) for a in p]) for p in filter(None, map(plan.at, range(plan.positions)))]
    families = matroids(size) if cell.matroids else hereditary_families(size)
    everything = {
        orbit(list(zip((tuple(items), *rankings), own, strict=True)))
        for own in product(families, repeat=plan.agents)
        if not cell.same_constraints or len(set(own)) == 1
        for rankings in product([items] if cell.same_rankings else permutations(items), repeat=plan.agents - 1)
    }
    assert len(listed) == len(everything)
    assert set(listed) == everything


@pytest.mark.parametrize("code", CELLS)
def test_random_instances_lie_in_their_cell_and_fill_it(code):
    cells = []
    for size, position in [*product((1, 2, 3), range(5)), *product([5], range(25))]:
        profile = plan_for(code, None, size, 7).at(position)
        instance = Instance(document_of(profile))
        assert len(instance.items) == size
        assert cell_of(profile) == Cell.of(instance)
        cells.append(cell_of(profile))
    assert all(cell.within(Cell.named(code)) for cell in cells)
    assert Cell.named(code) in cells


def test_the_papers_setting_is_varied():
    profiles = [plan_for("2,g,i,h", None, 6, 0).at(position) for position in range(200)]
    families = [first.family for first, _ in profiles]
    assert len(set(profiles)) == 200
    assert 10 < sum(map(is_matroid, families)) < 60
    assert {max(map(len, family)) for family in families} == {2, 3, 4, 5}
    assert all(frozenset(item) in family for family in families for item in "abcdef")


def test_a_seed_keeps_its_instances():
    """The published sweep can be repeated only while this holds, on any Python and under any hash seed."""
    assert fingerprint(plan_for("2,g,i,h", None, 6, 0)) == "ffdf500558f0bea0"
    assert fingerprint(plan_for("2,g,i,h", None, 6, 1)) != fingerprint(plan_for("2,g,i,h", None, 6, 0))


@pytest.mark.parametrize("code", ["n,m,i,h", "n,m,h,i", "n,g,i,i", "n,g,h,h"])
def test_shrinking_stays_in_the_cell_and_ends_at_a_least_instance(code):
    plan = plan_for(code, 4, 5, 1)

    def at_most_one_can_take_a_pair(document):
        assert cell_of(profile_of(document)).within(plan.cell)
        return sum(max(map(len, agent.maximal)) > 1 for agent in profile_of(document)) < 2

    start = next(document for document in map(plan.instance, range(20)) if not at_most_one_can_take_a_pair(document))
    end, _ = shrunk(replace(plan, question=PredicateQuestion(at_most_one_can_take_a_pair)), start, Answer("fails"), 1)
    assert profile_of(end) == (Agent("ab", ("ab",)),) * 2


def test_renaming_does_not_change_the_canonical_form():
    one = (Agent("abc", ("a", "bc")), Agent("bca", ("ab",)))
    other = (Agent("abc", ("ac",)), Agent("cab", ("ab", "c")))
    assert canonical(one) == canonical(other) != canonical((Agent("abc", ("a", "bc")), Agent("bca", ("ac",))))
