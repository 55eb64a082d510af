"""fairlot's Python API. The names in `__all__` are public; everything else may change.

An instance is plain data in the documented JSON form. Bad input raises `BadInput`.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from certify.option_values import DEFAULT_PROPERTIES, DEFAULT_TIME_LIMIT, DEFAULT_TITLE
from certify.publishing.draw import Draw, draw, drawn_from
from certify.publishing.precheck import accepted
from certify.publishing.results import Results, results_of
from certify.readers import Question, read_instance, read_lottery
from certify.running.audit import Audit
from certify.running.result import Result, checked, requiring
from exact.model.errors import BadInput
from exact.model.job import running

if TYPE_CHECKING:
    from certify.publishing.codes import Coded
    from certify.publishing.overview import Overview

__all__ = [
    "Audit",
    "BadInput",
    "Draw",
    "Question",
    "Result",
    "Results",
    "certify",
    "check",
    "draw",
    "export_checker",
    "instance_json",
    "overview",
    "read_instance",
    "read_lottery",
    "report",
    "results",
    "solve",
    "with_codes",
]


def solve(
    instance: Mapping[str, Any],
    *,
    method: str = "auto",
    aim: str | None = None,
    keep: str = "sd-efficient",
    baseline: object = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    order: Sequence[str] | None = None,
    samples: int | None = None,
    suggestions: bool = True,
) -> Result:
    """Find an sd-efficient lottery that meets the aim, or prove that there is none.

    The aim is "sd-envy-free" unless another is given. With a `baseline`, which is "random-order" or anything that
    `certify` takes as a lottery, it is that no one is worse off than under that.

    >>> both = {"ranking": ["day", "night"], "constraints": [{"type": "cap", "max": 1}]}
    >>> result = solve({"items": ["day", "night"], "agents": {"ann": both, "bo": both}})
    >>> result.status, result.marginals["ann"]["day"]
    ('holds', Fraction(1, 2))
    """
    from certify.running.jobs import new_job
    from certify.running.solving import Options, run_solve

    choices: dict[str, Any] = {"method": method, "aim": aim, "keep": keep, "seed": seed, "order": order}
    options = Options(**choices, samples=samples, baseline=baseline, is_patient=time_limit is not DEFAULT_TIME_LIMIT)
    with running(new_job(time_limit, suggestions)):
        return run_solve(instance, "instance", options)[0]


def certify(
    instance: Mapping[str, Any],
    lottery: object,
    *,
    properties: Sequence[str] = DEFAULT_PROPERTIES,
    baseline: object = None,
    runs: int | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    snap: Fraction | float | str | None = None,
    suggestions: bool = True,
) -> Result:
    """Prove or refute properties of a lottery, or of a matrix of marginals; with a `baseline`, "no-worse-off" too.

    With `runs`, the lottery's numbers are counts or frequencies from so many runs. The result has an `audit`.
    """
    from certify.running.baselines import baseline_for
    from certify.running.certifying import run_certify
    from certify.running.jobs import load_instance, new_job

    with running(new_job(time_limit, suggestions)):
        model = load_instance(instance)
        before = None if baseline is None else baseline_for(instance, baseline)
        return run_certify(model, instance, lottery, "lottery", properties, snap, before, runs)


def check(
    certificate: bytes,
    *,
    instance: Mapping[str, Any] | None = None,
    lottery: object = None,
    baseline: object = None,
    require: Sequence[str] = (),
    time_limit: float | None = None,
) -> Result:
    """Verify a certificate and, if they are given, that it is about this instance, lottery and baseline.

    With `require`, the status is "holds" if those properties are proved, "fails" if one is refuted, and
    "undecided" if nothing is claimed about one.
    """
    if isinstance(require, str):
        raise BadInput("require", "expected a list of properties, found one string")
    if instance is None and lottery is None and baseline is None:
        return requiring(checked(certificate, seconds=time_limit), require)
    from certify.running.comparison import Given, checked_against
    from certify.running.ignored_columns import checked_either_way

    def given(value: object, source: str) -> Given | None:
        return None if value is None else Given(lambda _: value, source)

    def against(document: object) -> Result:
        others = given(lottery, "lottery"), given(baseline, "baseline")
        return checked_against(certificate, document, "instance", *others, time_limit)

    return requiring(against(instance), require) if require else checked_either_way(against, instance)


def instance_json(instance: Mapping[str, Any]) -> bytes:
    """Return the instance as the file that `fairlot convert` writes."""
    from certify.publishing import instance_file

    return instance_file.instance_json(instance)


def with_codes(instance: Mapping[str, Any], key: bytes | None = None) -> "Coded":
    """Return the instance with random codes in the place of people's names, its private key, and notes.

    Given the `key` of an earlier round, everyone keeps her code, and newcomers are added at its end.
    """
    from certify.publishing import codes

    return codes.with_codes(instance, key)


def results(
    certificate: bytes,
    seed: str,
    *,
    key: bytes | None = None,
    contacts: str | PathLike[str] | None = None,
    slots: int | None = None,
    sha256: str | None = None,
    time_limit: float | None = None,
) -> Results:
    """Draw as `draw` does, and return each person's result, the rosters and the waiting lists.

    The `key` of `with_codes` brings back the names, and `contacts` is the path of a table with people's details.
    """
    verified = accepted(certificate, time_limit, sha256)
    return results_of(verified, drawn_from(verified, seed, slots), key, None if contacts is None else Path(contacts))


def overview(certificate: bytes, *, sha256: str | None = None, time_limit: float | None = None) -> "Overview":
    """Check the certificate, and return its promise in words, with the figures of its lottery and of a random order."""
    from certify.publishing.overview import overview_of

    return overview_of(accepted(certificate, time_limit, sha256))


def report(
    certificate: bytes,
    *,
    title: str = DEFAULT_TITLE,
    seed: str | None = None,
    slots: int | None = None,
    time_limit: float | None = None,
) -> bytes:
    """Check the certificate, and return the HTML page of `fairlot report`. With a `seed`, it shows the draw too."""
    from certify.publishing.report.page import report_on

    return report_on(accepted(certificate, time_limit), title, seed, slots, time_limit)


def export_checker(*, plain: bool = False) -> bytes:
    """Return the fast checker, or the plain one, as the script that `fairlot export-checker` writes."""
    from certify.publishing.export import exported_checker, exported_plain_checker

    return (exported_plain_checker() if plain else exported_checker()).encode()
