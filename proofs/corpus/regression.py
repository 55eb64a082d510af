"""Runs a case, and sets what the checker confirms against what the case expects."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import certify
from exact.model.errors import BadInput
from proofs.corpus.case import Case, Check, Solve

Value: TypeAlias = str | bool | Fraction | None


class Difference(NamedTuple):
    check: str
    field: str
    expected: Value
    found: Value  # None where nothing was proved
    proved: bool  # False if a limit was reached first
    findings: tuple[str, ...]


class Outcome(NamedTuple):
    case: Case
    differences: tuple[Difference, ...]

    @property
    def result(self) -> str:
        if not self.differences:
            return "passed"
        return "changed" if any(difference.proved for difference in self.differences) else "undecided"


def run_case(case: Case, time_limit: float) -> Outcome:
    differences: list[Difference] = []
    for k, check in enumerate(case.checks):
        try:
            differences += compare(check, _result(case, check, time_limit))
        except BadInput as error:  # such as a method that does not apply to the instance
            raise error.within(f"checks[{k}]").within(str(case.path)) from None
    return Outcome(case, tuple(differences))


def _result(case: Case, check: Check, time_limit: float) -> certify.Result:
    subject = check.subject
    if isinstance(subject, Solve):
        return certify.solve(case.instance, method=subject.method, aim=subject.aim, time_limit=time_limit)
    return certify.certify(case.instance, subject, properties=check.expected.properties, time_limit=time_limit)


def compare(check: Check, result: certify.Result) -> list[Difference]:
    unfinished = result.status == "undecided"
    differences = []
    # An unfinished search ends with a stand-in lottery, whose verdicts are no evidence of a change.
    if not (unfinished and isinstance(check.subject, Solve)):
        # An infeasible lottery has no other verdict, however long one waits.
        final = result.verdicts.get("feasible") is False
        for field, expected, found in _pairs(check, result):
            if found != expected:
                proved = final or (found is not None and result.sha256 is not None)
                differences.append(Difference(check.name, field, expected, found, proved, result.findings))
    if unfinished and not differences:
        differences.append(Difference(check.name, "status", check.expected.status, None, False, result.findings))
    return differences


def _pairs(check: Check, result: certify.Result) -> Iterator[tuple[str, Value, Value]]:
    expected = check.expected
    if expected.status:
        yield "status", expected.status, None if result.status == "undecided" else result.status
    if expected.impossible:
        yield "impossible", expected.impossible, result.impossible or "nothing"
    if expected.promise:
        yield "promise", expected.promise, result.promise or "nothing"
    for name, verdict in expected.verdicts.items():
        yield name, verdict, result.verdicts.get(name)
    if expected.max_envy is not None:
        yield "max-envy", expected.max_envy, result.max_envy
    if expected.marginals is not None:
        found = {(agent, item): odds for agent, row in result.marginals.items() for item, odds in row.items()}
        for cell in {**expected.marginals, **found}:
            field = f"marginals.{cell[0]}.{cell[1]}"
            yield field, expected.marginals.get(cell, Fraction()), found.get(cell, Fraction())
