"""`fairlot check`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from certify.cli.output import finish
from certify.files import read_bytes
from certify.option_values import PROPERTIES
from certify.readers import add_instance_options, instance_from_arguments, read_lottery
from certify.running.result import Result, checked, requiring


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("certificate", type=Path, metavar="CERT")
    parser.add_argument("--instance", type=Path, metavar="FILE", help="confirm that it is about this instance")
    parser.add_argument("--lottery", type=Path, metavar="FILE", help="confirm that it is about this lottery")
    parser.add_argument(
        "--require",
        action="append",
        default=[],
        choices=PROPERTIES,
        metavar="NAME",
        help=f"exit 0 only if this is proved, 1 if it is refuted, 3 if it is not claimed: {', '.join(PROPERTIES)}",
    )
    parser.add_argument(
        "--time-limit", type=float, metavar="SECONDS", help="of processor time (default: 10, and 10 more for each MB)"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add_instance_options(parser)


def run(arguments: Namespace) -> int:
    return finish(requiring(_checked(arguments), arguments.require), arguments.json, arguments.time_limit)


def _checked(arguments: Namespace) -> Result:
    data = read_bytes(arguments.certificate)
    if not arguments.instance and not arguments.lottery:
        return checked(data, seconds=arguments.time_limit)
    from certify.running.comparison import checked_against

    return checked_against(
        data,
        arguments.instance and instance_from_arguments(arguments.instance, arguments).document,
        str(arguments.instance),
        lambda instance: arguments.lottery and read_lottery(arguments.lottery, instance),
        str(arguments.lottery),
        arguments.time_limit,
    )
