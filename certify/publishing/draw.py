"""Drawing from a certificate. The checker picks the assignment; this file adds the warnings."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from certify.checker.draw import receipt_for, seed_fault
from certify.checker.reading import Rejected, number
from certify.checker.verify import Verified
from certify.option_values import DEFAULT_PROPERTIES
from certify.plain_text import readable_json
from certify.publishing.precheck import accepted
from exact.model.errors import BadInput


@dataclass(frozen=True, kw_only=True)
class Draw:
    assignment: Mapping[str, tuple[str, ...]]  # every agent, in the order of the instance
    probability: Fraction  # of the entry of the lottery that was drawn
    sha256: str
    warnings: tuple[str, ...]
    receipt: bytes = field(repr=False)


def draw(certificate: bytes, seed: str, *, sha256: str | None = None, time_limit: float | None = None) -> Draw:
    """Check the certificate, then pick one of its assignments with exactly the certified probability.

    Raises `BadInput` unless the checker accepts the certificate, it holds a feasible lottery, and it has the
    hash `sha256` if that is given.
    """
    if fault := seed_fault(seed):
        raise BadInput("seed", fault)
    verified = accepted(certificate, time_limit, sha256)
    try:
        receipt = receipt_for(verified, seed)
    except Rejected as error:
        raise BadInput("certificate", str(error)) from None
    return Draw(
        assignment={who: tuple(receipt["assignment"].get(who, ())) for who in verified.instance.agents},
        probability=number(receipt["probability"]),
        sha256=verified.sha256,
        warnings=tuple(_warnings(verified, seed)),
        receipt=(readable_json(receipt, indent=1) + "\n").encode(),
    )


def _warnings(verified: Verified, seed: str) -> Iterator[str]:
    for title in dict.fromkeys([*verified.verdicts, *DEFAULT_PROPERTIES]):
        if verified.verdicts.get(title) is False:
            yield f"This lottery is not {title}. {verified.findings[title]}"
        elif verified.verdicts.get(title) is None:
            yield f"The certificate does not prove that this lottery is {title}."
    if "existence" in verified.findings:
        yield verified.findings["existence"]
    if seed != seed.strip() or not (seed.isascii() and seed.isprintable()):
        yield f"The seed is exactly {seed!a}. Text that only looks the same gives another draw."
