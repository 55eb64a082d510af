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
from certify.publishing.timetable import by_period, by_slot, periods_of, slot_names
from exact.model.errors import BadInput, quoted


@dataclass(frozen=True, kw_only=True)
class Draw:
    assignment: Mapping[str, tuple[str, ...]]  # every agent, in the order of the instance
    probability: Fraction  # of the entry of the lottery that was drawn
    sha256: str
    warnings: tuple[str, ...]
    receipt: bytes = field(repr=False)
    periods: tuple[str, ...] = ()  # the names of the slots ("1", "2", ...) or of the separate periods, if there are any
    timetable: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # then each person's item in each
    seed: str = ""
    slots: int | None = None  # as it was asked for

    def table(self, kind: str = "csv") -> bytes:
        """Return who gets what as the file of `draw -o`. `kind` is "csv" or "xlsx"."""
        from certify.publishing.assignment_table import as_csv, as_workbook, rows_of

        if kind not in ("csv", "xlsx"):
            raise BadInput("kind", f"expected 'csv' or 'xlsx', found {quoted(kind)}")
        return (as_csv if kind == "csv" else as_workbook)(list(rows_of(self)))


def draw(
    certificate: bytes,
    seed: str,
    *,
    sha256: str | None = None,
    time_limit: float | None = None,
    slots: int | None = None,
) -> Draw:
    """Check the certificate, then pick one of its assignments with exactly the certified probability.

    With `slots`, the draw also spreads each person's items over that many time slots.

    Raises `BadInput` unless the checker accepts the certificate, it holds a feasible lottery, and it has the
    hash `sha256` if that is given.
    """
    return drawn_from(accepted(certificate, time_limit, sha256), seed, slots)


def drawn_from(verified: Verified, seed: str, slots: int | None = None) -> Draw:
    """Return the draw from a certificate that the checker has accepted."""
    if fault := seed_fault(seed):
        raise BadInput("seed", fault)
    periods = () if slots is None else slot_names(slots)
    try:
        receipt = receipt_for(verified, seed)
    except Rejected as error:
        raise BadInput("certificate", str(error)) from None
    assignment = {who: tuple(receipt["assignment"].get(who, ())) for who in verified.instance.agents}
    agents = periods_of(verified.instance)
    if agents and slots:
        raise BadInput("slots", "this certificate has separate periods, which are its timetable already")
    return Draw(
        assignment=assignment,
        periods=periods or tuple(dict.fromkeys(period for own in agents.values() for period in own)),
        timetable=by_slot(assignment, slots) if slots else by_period(assignment, agents),
        probability=number(receipt["probability"]),
        sha256=verified.sha256,
        seed=seed,
        slots=slots,
        warnings=tuple(_warnings(verified, seed, slots or 1)),
        receipt=(readable_json(receipt, indent=1) + "\n").encode(),
    )


def _warnings(verified: Verified, seed: str, slots: int) -> Iterator[str]:
    for title in dict.fromkeys([*verified.verdicts, *DEFAULT_PROPERTIES]):
        if verified.verdicts.get(title) is False:
            yield f"This lottery is not {title}. {verified.findings[title]}"
        elif verified.verdicts.get(title) is None:
            yield f"The certificate does not prove that this lottery is {title}."
    if "existence" in verified.findings:
        yield verified.findings["existence"]
    if any(seats % slots for seats in (*verified.instance.supply.values(), *(k for _, k in verified.instance.floors))):
        yield f"The seats or floors are no multiples of {slots}, so the lottery was not made for {slots} slots."
    if seed != seed.strip() or not (seed.isascii() and seed.isprintable()):
        yield f"The seed is exactly {seed!a}. Text that only looks the same gives another draw."
