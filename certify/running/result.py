"""What `solve`, `certify` and `check` return."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from certify.checker.findings import not_claimed
from certify.checker.lottery import Lottery
from certify.checker.reading import OutOfTime, Rejected, TooLarge
from certify.checker.verify import Verified, status_of, verify
from certify.option_values import CLAIMS, one_of
from certify.running.audit import Audit
from certify.running.promise import gains_of, promise_of
from exact.model.job import check_time_limit

Outcome = tuple[Fraction, Mapping[str, tuple[str, ...]]]


@dataclass(frozen=True, kw_only=True)
class Result:
    """Everything from `status` to `impossible` is what the checker confirmed, not what the solver said."""

    status: str
    verdicts: Mapping[str, bool | None] = field(default_factory=dict)
    findings: tuple[str, ...] = ()
    max_envy: Fraction | None = None
    impossible: str | None = None
    marginals: Mapping[str, Mapping[str, Fraction]] = field(default_factory=dict, repr=False)
    lottery: Iterable[Outcome] = field(default=(), repr=False, compare=False)
    certificate: bytes = field(default=b"", repr=False)
    sha256: str | None = None
    method: str | None = None
    notes: tuple[str, ...] = ()
    required: tuple[str, ...] = ()  # if there are any, `status` is about these properties alone
    certificate_status: str | None = None
    gains: Mapping[str, Fraction] = field(default_factory=dict, repr=False)  # over the baseline, in each best top set
    audit: Audit | None = field(default=None, repr=False)  # from `certify` alone

    @property
    def promise(self) -> str | None:
        """The first of sd-envy-free, no-justified-envy, no-worse-off and equal-treatment that is proved together with
        sd-efficiency, or None."""
        return promise_of(self.verdicts)

    @property
    def not_claimed(self) -> tuple[str, ...]:
        """Which of feasible, sd-efficient and sd-envy-free are neither proved nor refuted, whatever the status."""
        return tuple(not_claimed(self.verdicts))


def checked(
    data: bytes, instance: Any = None, lottery: Any = None, seconds: float | None = None, baseline: Any = None
) -> Result:
    """Run the checker. A rejection is a result too."""
    check_time_limit(seconds)
    try:
        return result_of(verify(data, instance, lottery, seconds, baseline), data)
    except (OutOfTime, Rejected) as error:
        return Result(
            status="rejected" if isinstance(error, Rejected) else "undecided",
            findings=(f"Nothing is proved: {error}.",),
            certificate=data,
            notes=("A size limit of the checker was passed.",) if isinstance(error, TooLarge) else (),
        )


def requiring(result: Result, titles: Sequence[str]) -> Result:
    """The result with the status that these properties alone have. A certificate that did not pass proves none."""
    for title in titles:
        one_of("require", title, CLAIMS)
    passed = titles and result.certificate_status
    return replace(result, status=status_of(titles, result.verdicts) if passed else result.status, required=(*titles,))


def result_of(verified: Verified, data: bytes) -> Result:
    order = {item: k for k, item in enumerate(verified.instance.supply)}
    return Result(
        status=verified.status,
        certificate_status=verified.status,
        verdicts=verified.verdicts,
        findings=tuple(verified.findings.values()),
        max_envy=verified.max_envy,
        impossible=verified.impossible,
        marginals={
            who: {e: row[e] for e in sorted(row, key=order.__getitem__)} for who, row in verified.marginals.items()
        },
        lottery=_Outcomes(verified.lottery, order) if verified.lottery else (),
        certificate=data,
        sha256=verified.sha256,
        gains=gains_of(verified),
    )


@dataclass(frozen=True)
class _Outcomes:
    """Expands the assignments only on demand: there may be thousands, each of thousands of agents."""

    lottery: Lottery
    order: dict[str, int]

    def __iter__(self) -> Iterator[Outcome]:
        agents = self.lottery.instance.agents
        for probability, given in self.lottery.assignments():
            if probability:
                yield (
                    probability,
                    {who: tuple(sorted(given[who], key=self.order.__getitem__)) for who in agents if who in given},
                )
