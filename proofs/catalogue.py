"""Every statement that `prove` checks, in the order of its report."""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import NamedTuple

from proofs.beyond import certificate_rules, planning
from proofs.coq.coverage import COVERAGE, Coverage
from proofs.inquiry import Inquiry
from proofs.paper import (
    choice,
    enumeration,
    envy,
    errata,
    examples,
    figure,
    hardness,
    impossibility,
    marginals,
    mechanisms,
    one_ranking,
    two_agents,
    two_rankings,
    welfare,
)


class Statement(NamedTuple):
    name: str
    claim: str
    check: Callable[[Inquiry], str]
    coverage: Coverage | None


def _table(*rows: tuple[str, str, Callable[[Inquiry], str]]) -> list[Statement]:
    return [Statement(name, claim, check, COVERAGE.get(name)) for name, claim, check in rows]


def _cell(code: str) -> Statement:
    """A cell is a case of a theorem or holds a theorem's counterexample, and so is covered by that theorem's proof."""
    covering, counterexamples = figure.reasons(code)
    coverage = next((COVERAGE.get(reason) for reason in [*covering, *counterexamples]), None)
    return Statement(f"figure-1-{code.replace(',', '-')}", figure.claim(code), partial(figure.cell, code), coverage)


# "Fair" is short for sd-efficient and sd-envy-free.
GROUPS = {
    "theorems": _table(
        ("theorem-1", "Two agents with matroids have a fair lottery", two_agents.theorem_1),
        ("theorem-2", "Agents with one ranking and matroids have a fair lottery", one_ranking.theorem_2),
        ("theorem-3", "Identical agents have a fair lottery", one_ranking.theorem_3),
        ("theorem-4", "Two agents with one ranking may have no fair lottery", impossibility.theorem_4),
        ("theorem-5", "Three agents with one matroid may have no fair lottery", impossibility.theorem_5),
        ("theorem-6", "Checking sd-efficiency is coNP-hard for one agent", hardness.theorem_6),
        ("theorem-7", "Finding a fair lottery is NP-hard for two identical agents", hardness.theorem_7),
        ("theorem-8", "Algorithm 2 finds a fair lottery if there is one", enumeration.theorem_8),
        ("theorem-9", "Some anonymous mechanism is sd-efficient", mechanisms.theorem_9),
    ),
    "lemmas": _table(
        ("lemma-1", "A matroid's lexicographic maximum dominates its polytope", choice.lemma_1),
        ("lemma-2", "The choice from a larger vector dominates", choice.lemma_2),
        ("lemma-3", "For two agents with matroids, sd-proportional is sd-envy-free", two_agents.lemma_3),
        ("lemma-4", "A lottery within an efficient support is efficient", enumeration.lemma_4),
    ),
    "propositions": _table(
        ("proposition-1", "Definition 2 is envy-freeness for all consistent utilities", envy.proposition_1),
        ("proposition-2", "A matroid's polytope below a vector is a polymatroid", choice.proposition_2),
        ("proposition-3", "Dominating one's choice from each other row excludes envy", choice.proposition_3),
        ("proposition-4", "There may be no necessarily efficient lottery", impossibility.proposition_4),
        ("proposition-5", "There may be no sd-proportional lottery", impossibility.proposition_5),
    ),
    "examples": _table(
        ("example-1", "Ex post efficiency does not imply sd-efficiency", examples.example_1),
        ("example-2", "Envy depends on more than the marginals", examples.example_2),
        ("example-3", "Generalised eating is not sd-envy-free", examples.example_3),
    ),
    "unnumbered": _table(
        ("maximal-welfare", "Efficiency is maximal welfare for some consistent utilities", welfare.maximal_welfare),
        ("possible-envy-free", "Some sd-efficient lottery is possible-envy-free", welfare.possible_envy_free),
        ("equation-3", "Under matroids, feasible rows within the supplies are a lottery's", marginals.equation_3),
        ("footnote-2", "Lemma 1 fails outside matroids", choice.footnote_2),
        ("rank-polytope", "The rank inequalities describe a matroid's polytope", choice.rank_polytope),
        ("choice-function", "F[0.4, 0.8, 1, 1] = (0.4, 0.8, 0.6, 0.2) in section 3", choice.worked_choice),
        ("lp-4", "An optimum of LP (4) need not be sd-efficient", two_agents.program_4),
        ("theorem-5-family", "Theorem 5 extends to more agents", impossibility.family),
        ("appendix-b", "Efficiency or envy-freeness alone allows weak strategy-proofness", mechanisms.two_mechanisms),
        ("appendix-b-impossibility", "No fair mechanism is weakly strategy-proof", mechanisms.no_mechanism),
        ("conjecture", "Two agents with one constraint have a fair lottery", two_rankings.conjecture),
    ),
    "figure-1": [_cell(",".join(code)) for code in product("2n", "mg", "ih", "ih")],
    "errata": _table(
        ("erratum-lp-8", "The slack of LP (8) belongs outside the sum", errata.program_8),
        ("erratum-example-2", "q is ½({a}, {b}) + ½(∅, {a})", errata.example_2),
        ("erratum-section-1-1", "For identical agents finding is hard, not deciding", errata.section_1_1),
        ("erratum-algorithm-2", "The bound nm + 1 is for identical constraints, as captioned", errata.algorithm_2),
        ("erratum-definition-1", "Necessarily efficient is stronger than sd-efficient", errata.definition_1),
        ("erratum-proposition-1", "The proof needs a positive utility, and ≥ for =", errata.proposition_1),
        ("erratum-lp-4", "The printed optimum is one of many, and another is efficient", errata.program_4),
        ("erratum-proposition-2", "The values of r^x are reals, not integers", errata.proposition_2),
        ("erratum-theorem-5", "The shares of 2/3 also use the envy-freeness assumed", errata.theorem_5),
        ("erratum-theorem-7", "The integers of PARTITION are positive, as in its source", errata.theorem_7),
    ),
    "fairlot": _table(
        ("planning-a", "Under quotas, clearing plans are fair", planning.theorem_a),
        ("planning-b", "Without ties, clearing plans are efficient and possible-envy-free", planning.theorem_b),
        ("clearing-times", "Clearing times exist, so quotas always have a fair lottery", planning.clearing_times),
        ("certificate-rules", "The certificate's main rules are sound", certificate_rules.rules),
        ("proved-checker", "What the extracted checker accepts is true", certificate_rules.extracted_checker),
    ),
}
STATEMENTS = {statement.name: statement for group in GROUPS.values() for statement in group}
