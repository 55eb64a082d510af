"""fairlot's Python API. The names in `__all__` are public; everything else may change.

An instance is plain data in the documented JSON form. Bad input raises `BadInput`.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from certify.option_values import DEFAULT_PROPERTIES, DEFAULT_TIME_LIMIT
from certify.publishing.draw import Draw, draw
from certify.readers import Question, read_instance, read_lottery
from certify.running.result import Result, checked, requiring
from exact.model.errors import BadInput
from exact.model.job import running

__all__ = [
    "BadInput",
    "Draw",
    "Question",
    "Result",
    "certify",
    "check",
    "draw",
    "read_instance",
    "read_lottery",
    "solve",
]


def solve(
    instance: Mapping[str, Any],
    *,
    method: str = "auto",
    aim: str = "sd-envy-free",
    keep: str = "sd-efficient",
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    order: Sequence[str] | None = None,
    samples: int | None = None,
    suggestions: bool = True,
) -> Result:
    """Find an sd-efficient lottery that meets the aim, or prove that there is none.

    >>> both = {"ranking": ["day", "night"], "constraints": [{"type": "cap", "max": 1}]}
    >>> result = solve({"items": ["day", "night"], "agents": {"ann": both, "bo": both}})
    >>> result.status, result.marginals["ann"]["day"]
    ('holds', Fraction(1, 2))
    """
    from certify.running.jobs import new_job, run_solve

    with running(new_job(time_limit, suggestions)):
        result, _ = run_solve(
            instance, "instance", method=method, aim=aim, keep=keep, seed=seed, order=order, samples=samples
        )
    return result


def certify(
    instance: Mapping[str, Any],
    lottery: object,
    *,
    properties: Sequence[str] = DEFAULT_PROPERTIES,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    snap: Fraction | float | str | None = None,
    suggestions: bool = True,
) -> Result:
    """Prove or refute properties of a lottery, or of a matrix of marginals."""
    from certify.running.jobs import load_instance, new_job, run_certify

    with running(new_job(time_limit, suggestions)):
        return run_certify(load_instance(instance), instance, lottery, "lottery", properties, snap)


def check(
    certificate: bytes,
    *,
    instance: Mapping[str, Any] | None = None,
    lottery: object = None,
    require: Sequence[str] = (),
    time_limit: float | None = None,
) -> Result:
    """Verify a certificate and, if they are given, that it is about this instance and this lottery.

    With `require`, the status is "holds" if those properties are proved, "fails" if one is refuted, and
    "undecided" if nothing is claimed about one.
    """
    if isinstance(require, str):
        raise BadInput("require", "expected a list of properties, found one string")
    if instance is None and lottery is None:
        return requiring(checked(certificate, seconds=time_limit), require)
    from certify.running.comparison import checked_against
    from certify.running.ignored_columns import checked_either_way

    def against(document: object) -> Result:
        return checked_against(certificate, document, "instance", lambda _: lottery, "lottery", time_limit)

    return requiring(against(instance), require) if require else checked_either_way(against, instance)
