"""Which Coq theorems prove each row, and what they leave out."""

from typing import NamedTuple


class Coverage(NamedTuple):
    theorems: tuple[str, ...]
    caveat: str = ""
    fixed_size: bool = False  # the claim is about instances of one size, so "all sizes" would mislead

    @property
    def scope(self) -> str:
        extent = "in full" if self.fixed_size else "for all sizes"
        return f"proved {extent} in Coq ({', '.join(self.theorems)}){self.caveat and '; '}{self.caveat}"


_REDUCTION = "Coq checks that the reduction is correct, not that it is polynomial"
_NO_TIME = "the running time is not checked"
_GIVEN_TIMES = "the row clearing-times shows that such times exist"

COVERAGE = {
    "theorem-1": Coverage(("theorem_1", "program_5"), f"every optimum of LP (5) is fair, and {_NO_TIME}"),
    "theorem-2": Coverage(
        ("theorem_2", "algorithm_1", "eating_room"),
        f"Algorithm 1 ends with a fair lottery if its inner loop exits when nobody can eat, and {_NO_TIME}",
    ),
    "theorem-3": Coverage(("theorem_3", "rotation"), "the paper's rotation is such a lottery"),
    "theorem-4": Coverage(("theorem_4",), fixed_size=True),
    "theorem-5": Coverage(("theorem_5",), fixed_size=True),
    "theorem-6": Coverage(("theorem_6",), f"{_REDUCTION}, and 3DM's hardness is cited"),
    "theorem-7": Coverage(("theorem_7",), f"{_REDUCTION}, and PARTITION's hardness is cited"),
    "theorem-8": Coverage(
        ("theorem_8",),
        "LP (8) is repaired (see erratum-lp-8); the bound nm + 1 is proved for identical constraints, and "
        f"n(n − 1)m + 1 for any; {_NO_TIME}",
    ),
    "theorem-9": Coverage(
        ("theorem_9", "convex_optimum", "convex_program"),
        "the paper's programme is such a mechanism; anonymity is proved of the marginals only, not of the lottery",
    ),
    "lemma-1": Coverage(("lemma_1",)),
    "lemma-2": Coverage(("lemma_2",)),
    "lemma-3": Coverage(("lemma_3",)),
    "lemma-4": Coverage(("lemma_4",)),
    "proposition-1": Coverage(("proposition_1",)),
    "proposition-2": Coverage(("proposition_2",)),
    "proposition-3": Coverage(("proposition_3",)),
    "proposition-4": Coverage(("proposition_4",), fixed_size=True),
    "proposition-5": Coverage(("proposition_5",), fixed_size=True),
    "example-1": Coverage(("example_1",), fixed_size=True),
    "example-2": Coverage(("example_2",), "the misprinted q is repaired (see erratum-example-2)", fixed_size=True),
    "example-3": Coverage(("example_3",), fixed_size=True),
    "footnote-2": Coverage(("footnote_2",), fixed_size=True),
    "choice-function": Coverage(("choice_function",), fixed_size=True),
    "lp-4": Coverage(("program_4",), "the printed optimum is one of many (see erratum-lp-4)", fixed_size=True),
    "theorem-5-family": Coverage(("theorem_5_family",), "the unprinted ends of the rankings are in any order"),
    "appendix-b": Coverage(("appendix_b",)),
    "appendix-b-impossibility": Coverage(
        ("no_truthful_mechanism",), "2 agents and 3 items, without constraints, allow no mechanism", fixed_size=True
    ),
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
    "proved-checker": Coverage(
        ("proved_checker",),
        "this is the program that build-checker extracts, for feasibility, efficiency, envy, the two promises, the "
        "refutation tree and the draw, with floors and priorities; its driver, which reads the file, is not proved",
    ),
}
