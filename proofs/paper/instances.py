"""The instances that the paper prints."""

from collections.abc import Sequence

from proofs.smt.families import generated_by
from proofs.smt.instance import Document, Instance, instance_of


def cap(limit: int, items: Sequence[str]) -> Document:
    return {"type": "cap", "items": list(items), "max": limit}


def capped(rankings: Sequence[Sequence[str]], caps: Sequence[Sequence[Document]]) -> Instance:
    agents = {
        str(index): {"ranking": list(ranking), "constraints": list(own)}
        for index, (ranking, own) in enumerate(zip(rankings, caps, strict=True), 1)
    }
    return Instance({"items": sorted(rankings[0]), "agents": agents})


def theorem_5_family(agents: int) -> Instance:
    """Theorem 5's instance widened to n agents. Where the paper prints dots, the items follow in order."""
    extra = [f"o{k}" for k in range(6, 2 * agents + 1)]
    rankings = [[*ranking, *extra] for ranking in THEOREM_5.rankings]
    for i in range(4, agents + 1):
        own = [f"o{2 * i - 1}", f"o{2 * i}"]
        rankings.append([*own, *(item for item in [*THEOREM_5.items, *extra] if item not in own)])
    return capped(rankings, THEOREM_5.constraints[:1] * agents)


# The paper's e1, e2, ... are a, b, ... here.
EXAMPLE_1 = capped(["abcd"] * 2, [[cap(1, "cd"), cap(2, "abcd")]] * 2)
EXAMPLE_2 = capped(["ab"] * 2, [[cap(1, "ab")], []])
EXAMPLE_3 = capped(["abcde"] * 2, [[cap(2, "abce")], [cap(1, "abc")]])
LP_4 = capped(["cba", "bac"], [[cap(1, "ab")]] * 2)
THEOREM_4 = instance_of([generated_by("a", "b", "cd"), generated_by("abcd")], ["abcd"] * 2)
THEOREM_5 = capped(["dabce", "dbeac", "adebc"], [[cap(1, "abc")]] * 3)
PROPOSITION_4 = instance_of([generated_by("a", "bc")], ["abc"])
PROPOSITION_5 = instance_of([generated_by("ab", "c"), generated_by("a", "bc")], ["bca", "bac"])

# Footnote 2's family: the smallest that is not a matroid, and so the control of every claim about matroids.
NOT_A_MATROID = PROPOSITION_4.families[0]
