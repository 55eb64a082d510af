"""What `fairlot draw` and `fairlot report` share: a certificate that must pass the checker first."""

import json
import sys
from argparse import ArgumentParser
from pathlib import Path

from certify.cli.exits import EXIT_CODES
from certify.publishing.precheck import Unverified


def add_certificate(parser: ArgumentParser, also_limited: str = "") -> None:
    parser.add_argument("certificate", type=Path, metavar="CERT")
    parser.add_argument(
        "--time-limit",
        type=float,
        metavar="SECONDS",
        help=f"for checking (default: 10, and 10 more for each MB){also_limited}",
    )


def refuse(error: Unverified, path: Path, as_json: bool = False) -> int:
    """Report that the certificate did not pass the checker, and return the exit code."""
    message = str(error.within(str(path)))
    print(f"fairlot: {message}", file=sys.stderr)
    if as_json:
        print(json.dumps({"status": error.status, "error": message}))
    return EXIT_CODES[error.status]
