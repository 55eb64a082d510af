"""Examples 1 to 3."""

from fractions import Fraction

from proofs.comparison import certified, chances_of, confirm_lottery, confirm_method, is_efficient, solved
from proofs.inquiry import Inquiry
from proofs.paper.instances import EXAMPLE_1, EXAMPLE_2, EXAMPLE_3
from proofs.paper.one_ranking import algorithm_1, confirm_algorithm_1
from proofs.smt.families import headroom, is_matroid
from proofs.smt.instance import Instance, uniform
from proofs.smt.lotteries import Lottery
from proofs.smt.terms import number

EXAMPLE_2_P = uniform(("a", ""), ("", "ab"))
EXAMPLE_2_Q = uniform(("a", "b"), ("", "a"))  # our copy prints p again


def _in_halves(instance: Instance, *rows: tuple[int, ...]) -> list[dict[str, Fraction]]:
    return [{e: Fraction(halves, 2) for e, halves in zip(instance.items, row, strict=True)} for row in rows]


def example_1(inquiry: Inquiry) -> str:
    p, q = uniform(("ac", "bd"), ("bd", "ac")), uniform(("ab", "c"), ("c", "ab"))
    inquiry.fact("the constraint is a matroid", all(map(is_matroid, EXAMPLE_1.families)))
    for name, chances, row, efficient in ("p", p, (1, 1, 1, 1), True), ("q", q, (1, 1, 1, 0), False):
        printed = _in_halves(EXAMPLE_1, row, row)
        inquiry.fact(f"{name} has the printed marginals", EXAMPLE_1.marginals(chances) == printed)
        confirm_lottery(inquiry, name, EXAMPLE_1, chances, {"sd-efficient": efficient})
        ex_post = all(is_efficient(inquiry, f"a draw of {name}", EXAMPLE_1, {a: Fraction(1)}) for a in chances)
        inquiry.fact(f"{name} is ex post efficient", ex_post)
        result = certified(inquiry, f"{name} ex post", EXAMPLE_1, chances, ["ex-post-efficient"])
        inquiry.agree(f"whether {name} is ex post efficient", ex_post, result.verdicts["ex-post-efficient"])
    inquiry.possible("p dominates q", Lottery.known(EXAMPLE_1, p).dominates(Lottery.known(EXAMPLE_1, q)))
    return "proved"


def example_2(inquiry: Inquiry) -> str:
    confirm_lottery(inquiry, "p", EXAMPLE_2, EXAMPLE_2_P, {"sd-envy-free": True})
    confirm_lottery(inquiry, "q", EXAMPLE_2, EXAMPLE_2_Q, {"sd-envy-free": False})
    inquiry.fact(
        "p and q have the same marginals", EXAMPLE_2.marginals(EXAMPLE_2_P) == EXAMPLE_2.marginals(EXAMPLE_2_Q)
    )
    q, top = Lottery.known(EXAMPLE_2, EXAMPLE_2_Q), frozenset("ab")
    inquiry.possible(
        "the sides of (2) are 1/2 and 1", q.count(0, top) == number(Fraction(1, 2)), q.coveted(0, 1, top) == 1
    )
    return "proved, with the misprinted q repaired (see erratum-example-2)"


def probabilistic_serial(instance: Instance) -> list[dict[str, Fraction]]:
    """For matroids: all eat at one speed, each the best item that is left and that she has room for."""
    x = [dict.fromkeys(instance.items, Fraction()) for _ in instance.agents]
    while True:
        left = {item: 1 - sum((row[item] for row in x), Fraction()) for item in instance.items}
        plates: dict[int, tuple[str, Fraction]] = {}
        for i, row in enumerate(x):
            for item in instance.rankings[i]:
                room = headroom(instance.families[i], {e: row[e] for e in row if e != item}, item) - row[item]
                if room and left[item]:
                    plates[i] = item, room
                    break
        if not plates:
            return x
        served = [item for item, _ in plates.values()]
        step = min(min(room, left[item] / served.count(item)) for item, room in plates.values())
        for i, (item, _) in plates.items():
            x[i][item] += step


def example_3(inquiry: Inquiry) -> str:
    inquiry.fact("the constraints are matroids", all(map(is_matroid, EXAMPLE_3.families)))
    eaten = _in_halves(EXAMPLE_3, (1, 1, 2, 0, 0), (1, 1, 0, 2, 2))
    inquiry.fact("eating gives the printed marginals", probabilistic_serial(EXAMPLE_3) == eaten)
    p = Lottery.unknown(EXAMPLE_3, "p")
    inquiry.incompatible("a lottery", p.valid, {"those marginals": p.induces(eaten), "agent 1 content": p.content(0)})
    result = solved(inquiry, "eating", EXAMPLE_3, "eating")
    inquiry.agree("the marginals of eating", eaten, EXAMPLE_3.marginals(chances_of(EXAMPLE_3, result)))
    inquiry.agree("whether eating is envy-free", False, result.verdicts["sd-envy-free"])

    fair = _in_halves(EXAMPLE_3, (1, 1, 2, 1, 0), (1, 1, 0, 1, 2))
    inquiry.fact("Algorithm 1 gives the marginals of section 4.2", algorithm_1(EXAMPLE_3) == fair)
    confirm_algorithm_1(inquiry, "example 3", EXAMPLE_3)
    chances = confirm_method(inquiry, "algorithm 1", EXAMPLE_3, "common-ranking")
    inquiry.agree("the marginals of Algorithm 1", fair, EXAMPLE_3.marginals(chances))
    return "proved, for every lottery with the printed marginals"
