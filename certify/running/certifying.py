"""`certify`: deciding the properties of a lottery, or of a matrix of marginals, that comes from elsewhere."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from flint import fmpq

from certify.option_values import CLAIMS, one_of
from certify.readers import lottery_document
from certify.running.baselines import baseline_notes
from certify.running.findings import audit_of
from certify.running.jobs import Document, certified
from certify.running.result import Result
from certify.running.samples import is_told_by_tally
from exact.decomposition.matrices import decompose
from exact.decomposition.snap import snap_lottery, snap_matrix
from exact.mechanisms.baseline import Baseline
from exact.model.document import lottery_from, matrix_from
from exact.model.errors import BadInput, quoted
from exact.model.evidence import Separation
from exact.model.instance import Instance, Row
from exact.model.job import Undecided, progress
from exact.model.lottery import Lottery
from exact.model.numbers import as_text, rational
from exact.properties.decide import Verdicts, decide, require_meaning

_SNAP_HINT = "If these numbers were rounded, --snap TOLERANCE (such as 1e-6) moves them to a nearby exact lottery."
_NOISE_HINT = (
    "If these are frequencies from a sample, so small an envy may be sampling noise: --runs N tests that. "
    "If they were rounded, --snap TOLERANCE moves them to a nearby exact lottery."
)
_SMALL_ENVY = Fraction(1, 10)  # two standard errors of a difference, in about 400 runs


def run_certify(
    instance: Instance,
    document: Document,
    given: object,
    lottery_source: str,
    properties: Sequence[str],
    snap: object,
    baseline: Baseline | None = None,
    runs: int | None = None,
) -> Result:
    """Return the certified verdicts on a lottery or a matrix. With a baseline, `no-worse-off` is decided too."""
    properties = [*properties, *["no-worse-off"] * (baseline is not None)]
    rows = baseline.rows_for(instance) if baseline else None
    for name in properties:
        one_of("property", name, CLAIMS)
    require_meaning(instance, properties)
    if "no-worse-off" in properties and not baseline:
        raise BadInput("no-worse-off", "needs a baseline to compare the lottery with; give one with --baseline")
    tolerance = None if snap is None else rational(snap, "snap")
    if tolerance is not None and not 0 <= tolerance < 1:
        raise BadInput("snap", f"expected a tolerance from 0 to below 1, found {quoted(snap)}")
    try:
        odds = lottery_document(given, document, runs=runs)
        subject = matrix_from(odds, instance) if "marginals" in odds else lottery_from(odds, instance)
    except BadInput as error:
        raise error.within(lottery_source) from None
    notes = list(odds.notes)
    if runs is not None and runs != odds.runs:
        raise BadInput(lottery_source, f"it lists its runs, which are {odds.runs:,} and not {runs:,}; omit --runs")
    sample = subject
    may_tally = odds.runs and "ex-post-efficient" not in properties
    if may_tally and isinstance(subject, Lottery) and is_told_by_tally(instance, subject):
        subject = subject.odds()
        notes.append("Every run obeys the rules. They are many, so the certificate is about their exact tally.")
    verdicts: Verdicts = dict.fromkeys(("feasible", *properties))
    is_matrix = not isinstance(subject, Lottery)
    with suppress(Undecided):
        if tolerance is not None:
            subject = _snapped(instance, subject, tolerance, notes)
        if not isinstance(subject, Lottery):
            progress("decomposing the matrix")
            if isinstance(found := decompose(instance, subject), Separation):
                verdicts["feasible"] = found
            else:
                subject = found
    if isinstance(subject, Lottery):
        verdicts = decide(instance, subject, properties, {}, baseline=rows)
    result = certified(instance, document, subject, verdicts, baseline=rows)
    if is_matrix and isinstance(subject, Lottery):
        notes += _decomposition_notes(instance, subject, properties)
    if result.verdicts.get("feasible") is False and tolerance is None and _may_be_rounded(instance, subject):
        notes.append(_SNAP_HINT)
    if is_matrix and not odds.runs and _may_be_noise(result):
        notes.append(_NOISE_HINT)
    audit = audit_of(instance, document, sample if tolerance is None else subject, odds.runs, result)
    return replace(result, notes=(*notes, *baseline_notes(baseline), *result.notes), audit=audit)


def _may_be_noise(result: Result) -> bool:
    """Return whether the envy is small and all odds are decimals, as the frequencies of a sample would be."""
    is_decimal = all(10**20 % x.denominator == 0 for row in result.marginals.values() for x in row.values())
    return is_decimal and 0 < (result.max_envy or 0) <= _SMALL_ENVY


def _snapped(
    instance: Instance, subject: Lottery | list[Row], tolerance: fmpq, notes: list[str]
) -> Lottery | list[Row]:
    progress("snapping")
    found = (
        snap_lottery(subject, tolerance) if isinstance(subject, Lottery) else snap_matrix(instance, subject, tolerance)
    )
    if not found:
        notes.append(f"Nothing was snapped: no exact lottery was found within {as_text(tolerance)}.")
        return subject
    change = f"{as_text(found[1])}, about {float(found[1]):.2g}"
    notes.append(f"The verdicts are about a snapped lottery. The largest change is {change}.")
    return found[0]


def _may_be_rounded(instance: Instance, subject: Lottery | list[Row]) -> bool:
    if isinstance(subject, Lottery):
        return snap_lottery(subject, fmpq(1, 50)) is not None and sum(odds for odds, _ in subject.entries) != 1
    return any(x.q > 50 for row in subject for x in row.values())


def _decomposition_notes(instance: Instance, lottery: Lottery, properties: Sequence[str]) -> list[str]:
    dependent = {"ex-post-efficient"}
    if len({frozenset(agent.constraints) for agent in instance.agents}) > 1:
        dependent |= {"sd-envy-free", "possible-envy-free"}
    notes = [f"The matrix was decomposed into {len(lottery.entries)} assignments."]
    if names := [name for name in properties if name in dependent]:
        why = "the agents' constraints differ, so envy" if "sd-envy-free" in names else "ex post efficiency"
        notes.append(
            f"Here {why} depends on the decomposition. The verdict on {' and '.join(names)} is about the one "
            "in the certificate; another with the same marginals may differ."
        )
    return notes
