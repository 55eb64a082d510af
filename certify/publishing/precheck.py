"""The check that comes before a draw or a report. Unlike `check`, these cannot go on after a rejection."""

from certify.checker.reading import OutOfTime, Rejected
from certify.checker.verify import Verified, verify
from exact.model.errors import BadInput
from exact.model.job import check_time_limit


class Unverified(BadInput):
    """The checker did not accept the certificate. `status` is "rejected" or "undecided"."""

    status = "rejected"


class Unfinished(Unverified):
    """The checker ran out of time."""

    status = "undecided"


def accepted(certificate: bytes, time_limit: float | None = None, sha256: str | None = None) -> Verified:
    """Return what the checker verified. Raise `Unverified` if the check fails or the hash differs."""
    check_time_limit(time_limit)
    if not isinstance(certificate, bytes):
        raise BadInput("certificate", f"expected the bytes of the file, found {type(certificate).__name__}")
    try:
        verified = verify(certificate, seconds=time_limit)
    except Rejected as error:
        raise Unverified("", f"the certificate is rejected: {error}") from None
    except OutOfTime as error:
        raise Unfinished("", f"the certificate is not verified: {error}") from None
    if sha256 is not None and sha256.strip().lower() != verified.sha256:
        raise Unverified("", f"this is not the published certificate: its hash is {verified.sha256}")
    return verified
