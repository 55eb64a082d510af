"""`fairlot certify`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from certify.cli.audit_lines import audit_lines
from certify.cli.baseline_argument import add_baseline_option, baseline_path, read_baseline
from certify.cli.job_arguments import add_common_options, open_instance, save_certificate
from certify.cli.output import finish
from certify.cli.watching import watching
from certify.option_values import CLAIMS, DEFAULT_PROPERTIES
from certify.readers import read_lottery
from certify.running.baselines import baseline_for
from certify.running.certifying import run_certify
from certify.running.jobs import load_instance, new_job


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("instance", type=Path, metavar="INSTANCE")
    parser.add_argument("lottery", type=Path, metavar="LOTTERY", help="results, tallies, a lottery or a matrix")
    parser.add_argument(
        "--property",
        action="append",
        metavar="NAME",
        help=f"repeat for several; the first three by default: {', '.join(CLAIMS)}",
    )
    parser.add_argument(
        "--snap", metavar="TOLERANCE", help="first move each number by at most this, to an exact lottery"
    )
    add_baseline_option(parser, "also decide whether anyone is worse off than under this")
    add_common_options(parser)


def run(arguments: Namespace) -> int:
    job = new_job(arguments.time_limit, not arguments.no_suggestions)
    document = open_instance(arguments, [arguments.output], [arguments.lottery, baseline_path(arguments)]).document
    with watching(job):
        instance = load_instance(document, str(arguments.instance))
        lottery = read_lottery(arguments.lottery, document, runs=arguments.runs)
        properties = arguments.property or DEFAULT_PROPERTIES
        baseline = None
        if arguments.baseline is not None:
            baseline = baseline_for(document, read_baseline(arguments, document), arguments.baseline)
        runs = None if baseline_path(arguments) else arguments.runs  # which may then be about the baseline alone
        source = str(arguments.lottery)
        result = run_certify(instance, document, lottery, source, properties, arguments.snap, baseline, runs)
    save_certificate(result, arguments.output)
    return finish(result, arguments.json, opening=[] if arguments.json else audit_lines(result, arguments))
