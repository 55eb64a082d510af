"""The checker's entry point: from the bytes of a certificate to exactly what it proves."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from fractions import Fraction
from functools import cache
from hashlib import sha256
from typing import NamedTuple

from . import efficiency, envy, existence, fairness, promises
from .findings import claim_finding, existence_finding
from .instance import Assignment, Instance
from .lottery import Lottery, Matrix, read_lottery
from .reading import (
    Facts,
    Json,
    Rejected,
    array,
    fields,
    fits,
    integers,
    keyed,
    limited,
    load,
    name,
    nonnegative,
    number,
    require,
    table,
    timed,
    whole,
)
from .showing import show
from .welfare import upper_bound

FORMATS = ("fairlot-certificate/1", "fairlot-certificate/2", "fairlot-certificate/3")
PROMISES = frozenset({"no-worse-off", "no-justified-envy"})  # the properties that format 3 adds

# For each property, the rule that proves it and the rule that refutes it. Each takes the lottery and the evidence,
# and those of `no-worse-off` take the baseline too.
_RULES: dict[str, tuple[Callable[..., None], Callable[..., Facts]]] = {
    "sd-efficient": (efficiency.efficient, efficiency.not_efficient),
    "sd-envy-free": (envy.envy_free, envy.not_envy_free),
    "ex-post-efficient": (efficiency.ex_post_efficient, efficiency.not_ex_post_efficient),
    "necessarily-efficient": (efficiency.necessarily_efficient, efficiency.not_necessarily_efficient),
    "sd-proportional": (fairness.proportional, fairness.not_proportional),
    "possible-envy-free": (fairness.possible_envy_free, fairness.not_possible_envy_free),
    "equal-treatment": (fairness.equal_treatment, fairness.not_equal_treatment),
    "no-worse-off": (promises.no_worse_off, promises.worse_off),
    "no-justified-envy": (promises.no_justified_envy, promises.justified_envy),
}
_IMPOSSIBILITIES = {"sd-envy-free": existence.none_envy_free, "sd-proportional": existence.none_proportional}
PROPERTIES = ("feasible", *_RULES)


class Verified(NamedTuple):
    status: str
    verdicts: dict[str, bool | None]
    findings: dict[str, str]  # a sentence for each verdict, and one under "existence" if that is in question
    impossible: str | None  # the property that no sd-efficient lottery has
    max_envy: Fraction | None
    marginals: Matrix
    instance: Instance
    lottery: Lottery | None  # None if the certificate is about a matrix that no known lottery induces
    document: Json
    sha256: str
    baseline: Matrix | None = None  # the odds that `no-worse-off` compares with, if the certificate has any


def verify(
    data: bytes, instance: Json = None, lottery: Json = None, seconds: float | None = None, baseline: Json = None
) -> Verified:
    """Check a certificate and, if given, that it is about this instance, this lottery and this baseline.

    `lottery` and `baseline` are documents with the one field `lottery` or `marginals`.
    Raises `Rejected` unless every claim is proved, and `OutOfTime` after `seconds` of processor time.
    """
    with limited(len(data), seconds):
        verified = _verify(load(data), sha256(data).hexdigest())
        if instance is not None:
            require(verified.instance.same_as(Instance(instance)), "the certificate is about another instance")
        if lottery is not None:
            require(_is_about(verified, lottery), "the certificate is about another lottery")
        if baseline is not None:
            require(verified.baseline is not None, "the certificate has no baseline")
            require(verified.baseline == _odds_in(verified.instance, baseline), "the certificate has another baseline")
        return verified


def _verify(document: Json, digest: str) -> Verified:
    require(table(document).get("format") in FORMATS, f"the format is not {' or '.join(FORMATS)}")
    subject = "marginals" if "marginals" in document else "lottery"
    _, status, embedded, odds, claims, question, before = fields(
        document, "format", "status", "instance", subject, "claims", existence=None, baseline=None
    )
    version = 3 if document["format"] == FORMATS[2] else 2 if document["format"] == FORMATS[1] else 1
    instance = _within("instance", Instance, embedded, version > 1)
    baseline = None
    if "baseline" in document:
        require(version == 3, "a baseline needs format 3")
        baseline = _within("baseline", _matrix, instance, before, nonnegative)
    if subject == "lottery":
        lottery = _within(subject, read_lottery, instance, odds)
        matrix = lottery.matrix()
    else:
        lottery, matrix = None, _within(subject, _matrix, instance, odds)
    require("feasible" in table(claims), "there is no claim about feasibility")
    verdicts, findings = {}, {}
    for title, claim in claims.items():
        _require_defined(name(title, PROPERTIES), instance, version)
        verdicts[title], facts = _within(title, _claim, title, claim, instance, lottery, matrix, baseline)
        findings[title] = claim_finding(instance, title, verdicts[title], facts)
    proved = status_of(verdicts, verdicts)
    impossible = None
    if "existence" in document:
        impossible = _within("existence", _existence, instance, version, question)
        findings["existence"] = existence_finding(question["property"], bool(impossible))
        proved = {None: "undecided", "sd-envy-free": "none-exists", "sd-proportional": "fails"}[impossible]
        if instance.extended and verdicts["feasible"] is False and not impossible:
            proved = "fails"
    require(status == proved, f"the status is {show(status)}, but the claims amount to {proved}")
    max_envy = None
    if verdicts.get("sd-envy-free") is not None:
        sides = claims["sd-envy-free"]
        max_envy = number(sides.get("theirs", 0)) - number(sides.get("own", 0))
    return Verified(
        proved, verdicts, findings, impossible, max_envy, matrix, instance, lottery, document, digest, baseline
    )


def status_of(titles: Iterable[str], verdicts: Mapping[str, bool | None]) -> str:
    """Return the status that the verdicts on these properties amount to."""
    answers = [verdicts.get(title) for title in titles]
    return "fails" if False in answers else "undecided" if None in answers else "holds"


def _require_defined(title: str, instance: Instance, version: int) -> None:
    """Reject a property that this version of the format lacks, or that has no meaning for the instance."""
    defined = version == 3 or title not in PROMISES
    if title in ("sd-proportional", "necessarily-efficient"):
        defined = version != 2 and not instance.has_floors_or_priorities()
    require(defined, f"the name {title} is unknown, or not allowed here")
    require(title != "no-justified-envy" or instance.has_only_quotas(), f"{title} is defined only under quotas")


def _within(place: str, check: Callable[..., Json], *arguments: Json) -> Json:
    """Run one part of the check, and name its place in any rejection."""
    try:
        return check(*arguments)
    except Rejected as error:
        raise type(error)(f"{place}: {error}") from None


def _claim(
    title: str, claim: Json, instance: Instance, lottery: Lottery | None, matrix: Matrix, baseline: Matrix | None
) -> tuple[bool | None, Facts]:
    evidence = dict(table(claim))
    holds = evidence.pop("holds", "")
    require(holds is None or isinstance(holds, bool), '"holds" must be true, false or null')
    if holds is None:
        fields(evidence)
        return None, {}
    if lottery is None:
        require(title == "feasible" and not holds, "this claim needs a lottery")
        return False, _no_lottery_induces(instance, matrix, evidence)
    if title != "feasible":
        require(not lottery.fault, "only a feasible lottery has this property or lacks it")
        rule = _RULES[title][0 if holds else 1]
        if title == "no-worse-off":
            require(baseline is not None, "this claim needs a baseline")
            return holds, rule(lottery, evidence, baseline) or {}
        return holds, rule(lottery, evidence) or {}
    fields(evidence)
    require(holds == (not lottery.fault), lottery.fault or "the lottery is feasible")
    return holds, {"fault": lottery.fault}


def _matrix(instance: Instance, document: Json, read: Callable[[Json], Fraction] = number) -> Matrix:
    spelt = cache(read)  # a baseline from counted runs repeats few numbers many times

    def entry(value: Json) -> Fraction:
        return spelt(value) if isinstance(value, str) else read(value)

    rows = keyed(document, instance.agents, lambda row: keyed(row, instance.items, entry))
    return {who: {item: x for item, x in rows.get(who, {}).items() if x} for who in instance.agents}


def _no_lottery_induces(instance: Instance, matrix: Matrix, evidence: Json) -> Facts:
    """Require that the matrix has more welfare than any assignment, so that it is no lottery's marginals."""
    written, proof = fields(evidence, "worth", "bound")
    rows = keyed(written, instance.agents, lambda row: keyed(row, instance.items, whole))
    cells = [(who, item, value) for who, row in rows.items() for item, value in row.items()]
    terms, scale = integers([value * matrix[who].get(item, Fraction(0)) for who, item, value in timed(cells)], 0)
    total = Fraction(sum(terms), scale)
    worth = {who: {e: rows.get(who, {}).get(e, 0) for e in agent.tier} for who, agent in instance.agents.items()}
    fits(len(instance.items), (value for _, _, value in cells))
    bound = upper_bound(instance, worth.__getitem__, proof)
    require(bound < total, "the bound is too weak")
    return {"matrix": matrix, "worth": rows, "total": total, "bound": bound}


def _existence(instance: Instance, version: int, question: Json) -> str | None:
    """Return the property that is proved to hold for no sd-efficient lottery, or None if that is left open."""
    title, proof = fields(question, "property", "refutation")
    _require_defined(name(title, _RULES), instance, version)
    if proof is None:
        return None
    _IMPOSSIBILITIES[name(title, _IMPOSSIBILITIES)](instance, proof)
    return str(title)


def _is_about(verified: Verified, document: Json) -> bool:
    """Return whether the certificate is about the lottery or the matrix in this file."""
    instance = verified.instance
    if "marginals" in table(document):
        # That one lottery is infeasible says nothing of the others with its marginals.
        faulty = verified.lottery and verified.lottery.fault
        return not faulty and _matrix(instance, fields(document, "marginals")[0]) == verified.marginals
    given = _distribution(_outcomes(instance, document))
    return verified.lottery is not None and given == _distribution(verified.lottery.assignments())


def _outcomes(instance: Instance, document: Json) -> Iterable[tuple[Fraction, Assignment]]:
    """Read a lottery file, in which each entry spells out a whole assignment."""
    entries = (fields(entry, "probability", "assignment") for entry in array(fields(document, "lottery")[0]))
    return ((number(odds), instance.assignment(assignment)) for odds, assignment in entries)


def _odds_in(instance: Instance, document: Json) -> Matrix:
    """Return the marginals that a file states, or those of its lottery, whether or not that is feasible."""
    if "marginals" in table(document):
        return _matrix(instance, fields(document, "marginals")[0])
    totals: Matrix = {who: defaultdict(Fraction) for who in instance.agents}
    for odds, assignment in _outcomes(instance, document):
        for who, bundle in timed(assignment.items()):
            for item in bundle:
                totals[who][item] += odds
    return _matrix(instance, totals)


def _distribution(entries: Iterable[tuple[Fraction, Assignment]]) -> dict[Hashable, Fraction]:
    totals: dict[Hashable, Fraction] = defaultdict(Fraction)
    for odds, assignment in entries:
        if odds:  # a negative entry must not cancel a positive one
            totals[odds > 0, frozenset((who, bundle) for who, bundle in assignment.items() if bundle)] += odds
    return totals
