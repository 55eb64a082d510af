"""What `fairlot solve` and `fairlot certify` share: their options, their instance and their certificate file."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from certify.files import check_outputs, write_atomically
from certify.option_values import DEFAULT_TIME_LIMIT
from certify.readers import InstanceFile, add_instance_options, instance_from_arguments
from certify.running.result import Result


def add_common_options(parser: ArgumentParser) -> None:
    parser.add_argument("-o", "--output", type=Path, metavar="CERT", help="write the certificate to this file")
    parser.add_argument(
        "--time-limit",
        type=float,
        default=DEFAULT_TIME_LIMIT,
        metavar="SECONDS",
        help="stop and report what is proved by then (default: 60, or less where more would not help; inf for none)",
    )
    parser.add_argument("--no-suggestions", action="store_true", help="use no floating-point solver, even for hints")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add_instance_options(parser)


def open_instance(arguments: Namespace, outputs: list[Path | None], inputs: list[Path | None]) -> InstanceFile:
    """Read the instance, refuse outputs that would overwrite an input, and print what was understood."""
    instance = instance_from_arguments(arguments.instance, arguments)
    check_outputs(outputs, [*instance.paths, *inputs])
    for note in instance.notes:
        print(note, file=sys.stderr)
    return instance


def save_certificate(result: Result, path: Path | None) -> None:
    if path and result.certificate:
        write_atomically(path, result.certificate)
