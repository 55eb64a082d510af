"""The instances that the paper prints. The regression corpus holds the one copy of each."""

import json
from collections.abc import Sequence

from proofs.corpus.folders import SHIPPED
from proofs.smt.instance import Document, Instance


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


def _shipped(name: str) -> Instance:
    return Instance(json.loads((SHIPPED / f"{name}.json").read_bytes())["instance"])


# The paper's e1, e2, ... are a, b, ... here.
EXAMPLE_1 = _shipped("example-1")
EXAMPLE_2 = _shipped("example-2")
EXAMPLE_3 = _shipped("example-3")
LP_4 = _shipped("lp-4")
THEOREM_4 = _shipped("theorem-4")
THEOREM_5 = _shipped("theorem-5")
PROPOSITION_4 = _shipped("proposition-4")
PROPOSITION_5 = _shipped("proposition-5")

# Footnote 2's family: the smallest that is not a matroid, and so the control of every claim about matroids.
NOT_A_MATROID = PROPOSITION_4.families[0]
