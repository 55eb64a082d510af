"""`fairlot check`."""

from argparse import ArgumentParser, Namespace
from functools import partial
from pathlib import Path

from certify.cli.baseline_argument import add_baseline_option, read_baseline
from certify.cli.output import finish
from certify.files import read_bytes
from certify.option_values import CLAIMS
from certify.readers import Origin, add_instance_options, instance_from_arguments, options_in, read_lottery
from certify.running.result import Result, checked, requiring
from exact.model.errors import BadInput


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("certificate", type=Path, metavar="CERT")
    parser.add_argument("--instance", type=Path, metavar="FILE", help="confirm that it is about this instance")
    parser.add_argument("--lottery", type=Path, metavar="FILE", help="confirm that it is about this lottery")
    add_baseline_option(parser, "confirm that its baseline is this one")
    parser.add_argument(
        "--require",
        action="append",
        default=[],
        choices=CLAIMS,
        metavar="NAME",
        help=f"exit 0 only if this is proved, 1 if it is refuted, 3 if it is not claimed: {', '.join(CLAIMS)}",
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
    if not arguments.instance and not arguments.lottery and arguments.baseline is None:
        return checked(data, seconds=arguments.time_limit)
    from certify.running.comparison import Given, checked_against
    from certify.running.ignored_columns import checked_either_way, checked_without_rule_columns

    read = partial(read_lottery, arguments.lottery, runs=arguments.runs)
    lottery = arguments.lottery and Given(read, str(arguments.lottery))
    baseline = None if arguments.baseline is None else Given(partial(read_baseline, arguments), arguments.baseline)

    def check(document: object) -> Result:
        return checked_against(data, document, str(arguments.instance), lottery, baseline, arguments.time_limit)

    if not arguments.instance:
        return check(None)
    try:
        document = instance_from_arguments(arguments.instance, arguments).document
    except BadInput:  # perhaps a question about a column that the certificate ignores
        origin = Origin(arguments.instance, options_in(arguments))
        if not arguments.require and (result := checked_without_rule_columns(check, origin)):
            return result
        raise
    return check(document) if arguments.require else checked_either_way(check, document)
