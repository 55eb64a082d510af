"""Which Coq theorems prove each row, and what they leave out."""

from typing import NamedTuple


class Coverage(NamedTuple):
    theorems: tuple[str, ...]
    caveat: str = ""

    @property
    def scope(self) -> str:
        return f"proved for all sizes in Coq ({', '.join(self.theorems)}){self.caveat and '; '}{self.caveat}"


_REDUCTION = "Coq checks that the reduction is correct, not that it is polynomial"
_GIVEN_TIMES = "the row clearing-times shows that such times exist"

COVERAGE = {
    "theorem-1": Coverage(("theorem_1",), "Coq checks existence, not LP (5) or its running time"),
    "theorem-2": Coverage(("theorem_2",), "Coq checks existence, not Algorithm 1's loop or its running time"),
    "theorem-3": Coverage(("theorem_3",), "Coq uses another lottery than the paper's rotation"),
    "theorem-6": Coverage(("theorem_6",), f"{_REDUCTION}, and 3DM's hardness is cited"),
    "theorem-7": Coverage(("theorem_7",), f"{_REDUCTION}, and PARTITION's hardness is cited"),
    "theorem-9": Coverage(
        ("theorem_9", "convex_program"),
        "existence is by another mechanism, and the paper's is proved right wherever its programme has an optimum",
    ),
    "lemma-1": Coverage(("lemma_1",)),
    "lemma-2": Coverage(("lemma_2",)),
    "lemma-3": Coverage(("lemma_3",)),
    "lemma-4": Coverage(("lemma_4",)),
    "proposition-1": Coverage(("proposition_1",)),
    "proposition-2": Coverage(("proposition_2",)),
    "proposition-3": Coverage(("proposition_3",)),
    "maximal-welfare": Coverage(("maximal_welfare", "strict_dominance")),
    "rank-polytope": Coverage(("rank_polytope",)),
    "equation-3": Coverage(("equation_3",)),
    "possible-envy-free": Coverage(("efficient_possible_envy_free",)),
    "conjecture": Coverage(("conjecture", "two_rankings", "two_rankings_one_constraint", "two_rankings_matroids")),
    "clearing-times": Coverage(
        ("clearing_times", "clearing_times_pools", "fair_under_quotas"),
        "each agent has a quota or no ties, and the fair lottery needs nested pools; no floors or priorities, and "
        "nothing on how the times are found",
    ),
    "planning-a": Coverage(
        ("theorem_a", "theorem_a_pools"), f"{_GIVEN_TIMES}; pools are nested; no floors or priorities"
    ),
    "planning-b": Coverage(("theorem_b",), f"{_GIVEN_TIMES}; no pools, floors or priorities"),
    "certificate-rules": Coverage(
        ("feasible_rule", "infeasible_rule", "efficient_rule", "envy_rule", "assignments_rule", "marginals_rule"),
        "this proves format 1's rules for feasibility, efficiency, envy and the refutation tree, with supplies, ties "
        "and pools; it covers neither floors and priorities nor the Python that applies the rules",
    ),
}
