"""The printed proof of Theorem 5, step by step. SymPy recovers the matrix that our copy has lost."""

from itertools import combinations, product
from typing import Any

import sympy
import z3

from proofs.inquiry import Inquiry
from proofs.paper.instances import THEOREM_5
from proofs.smt.prices import Market
from proofs.smt.terms import Formula, Vector, all_of, is_least, pareto_better, prefix_sums, real, total

ALPHA, BETA, GAMMA = sympy.symbols("α β γ", real=True)
THIRD = sympy.Rational(1, 3)

# The entries that the text quotes, by agent (from 0) and item.
QUOTED = {
    (0, "a"): 1 - 3 * ALPHA + BETA,
    (0, "b"): -1 + 3 * ALPHA - BETA + 2 * GAMMA,
    (0, "c"): 1 - 2 * GAMMA,
    (0, "e"): 2 * THIRD - ALPHA,
    (1, "a"): 3 * ALPHA - 2 * BETA,
    (2, "c"): GAMMA,
    (2, "d"): 1 - 2 * ALPHA,
    (2, "e"): -THIRD + 2 * ALPHA,
}
# Each trade: what it adds to the marginals for ε = 1, and the two entries of which one must be 0 to block it.
TRADES = [
    ([{"a": 1, "b": -1}, {"a": -1, "b": 1}, {}], [(0, "b"), (1, "a")]),
    ([{"a": -1, "c": 1, "d": 1, "e": -1}, {}, {"a": 1, "c": -1, "d": -1, "e": 1}], [(0, "a"), (2, "d")]),
]


def _balances(rows: list[Any]) -> list[Any]:
    """What must be 0: every item is given out, evenly by group, and agents level on a top set they share."""
    balances = [sum(row[e] for row in rows) - 1 for e in THEOREM_5.items]
    balances += [row["a"] + row["b"] + row["c"] - 1 for row in rows]
    balances += [3 * (row["d"] + row["e"]) - 2 for row in rows]
    for i, j in combinations(THEOREM_5.agents, 2):
        shared = [top for top in THEOREM_5.top_sets[i] if top in THEOREM_5.top_sets[j]]
        balances += [sum(rows[i][e] - rows[j][e] for e in sorted(top)) for top in shared]
    return balances


def lost_matrix() -> list[dict[str, Any]]:
    rows = [{e: sympy.Symbol(f"x_{i}{e}") for e in THEOREM_5.items} for i in THEOREM_5.agents]
    named = [rows[0]["d"] - ALPHA, rows[2]["a"] - BETA, rows[1]["c"] - GAMMA]
    (solution,) = sympy.solve(_balances(rows) + named, [x for row in rows for x in row.values()], dict=True)
    return [{e: solution[x] for e, x in row.items()} for row in rows]


def _four_cases(inquiry: Inquiry) -> None:
    pi = lost_matrix()
    inquiry.notes += [f"π_{i + 1} = {tuple(row.values())}" for i, row in enumerate(pi)]
    for (i, e), quoted in QUOTED.items():
        inquiry.identity(f"entry {e} of agent {i + 1}", pi[i][e], quoted)
    inquiry.identity("entry b of agent 3 in case 4", pi[2]["b"].subs(BETA, sympy.S(3) / 4), sympy.S(1) / 4 - GAMMA)
    lead = sympy.Add(*(pi[0][e] - pi[1][e] for e in "dab"))
    inquiry.identity("(7) is agent 1's lead over agent 2 on d, a, b", lead, 3 * (GAMMA - THIRD))
    for case, zeros in enumerate(product(*(blockers for _, blockers in TRADES)), 1):
        # Two equations leave one parameter, and SymPy decides inequalities in one unknown.
        (solution,) = sympy.solve([pi[i][e] for i, e in zeros], [ALPHA, BETA, GAMMA], dict=True)
        bounds = [entry.subs(solution) >= 0 for entry in [lead, *(x for row in pi for x in row.values())]]
        inquiry.fact(f"case {case} is contradictory", sympy.And(*bounds).as_set() == sympy.EmptySet)


def _counts(rows: list[Vector]) -> list[Formula]:
    return [s for row, ranking in zip(rows, THEOREM_5.rankings, strict=True) for s in prefix_sums(row, ranking)]


def confirm_printed_proof(inquiry: Inquiry) -> None:
    """Each step assumes less than the theorem refutes, so that none holds for want of an instance."""
    x, epsilon = Market(THEOREM_5), real("epsilon")
    rows: list[Vector] = list(x.rows)
    sold_out = all_of(total(row[e] for row in rows) == 1 for e in THEOREM_5.items)
    inquiry.implies("efficiency gives out every item", [x.feasible(), x.efficient()], sold_out)
    given = [x.feasible(), sold_out, x.envy_free()]
    inquiry.control("envy-free marginals can give out every item", *given)
    inquiry.implies("the equations of the matrix", given, all_of(b == 0 for b in _balances(rows)))
    for number, (trade, blockers) in enumerate(TRADES, 1):
        moved = list(zip(rows, trade, strict=True))
        after: list[Vector] = [{e: row[e] + step.get(e, 0) * epsilon for e in row} for row, step in moved]
        largest = is_least(epsilon, [row[e] for row, step in moved for e in step if step[e] < 0])
        inquiry.implies(
            f"trade {number} improves unless blocked",
            [*given, largest, *(rows[i][e] > 0 for i, e in blockers)],
            z3.And(x.feasible(after), pareto_better(_counts(after), _counts(rows))),
        )
    _four_cases(inquiry)
