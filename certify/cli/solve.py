"""`fairlot solve`."""

import csv
import json
from argparse import ArgumentParser, Namespace
from pathlib import Path

from certify.checker.showing import show
from certify.cli.job_arguments import add_common_options, open_instance, save_certificate
from certify.cli.output import finish
from certify.cli.watching import watching
from certify.files import write_atomically
from certify.option_values import AIMS, KEEPS, METHODS
from certify.outlook.table import outlook
from certify.running.advice import what_is_proved
from certify.running.jobs import new_job, run_solve
from certify.running.result import Result
from exact.solve.situation import Candidate


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("instance", type=Path, metavar="INSTANCE")
    parser.add_argument("--method", default="auto", metavar="NAME", help=", ".join(METHODS))
    parser.add_argument("--aim", default=AIMS[0], metavar="NAME", help=f"with sd-efficiency: {', '.join(AIMS)}")
    parser.add_argument("--keep", default=KEEPS[0], metavar="NAME", help=f"if both are not found: {', '.join(KEEPS)}")
    parser.add_argument("--lottery-out", type=Path, metavar="FILE", help="write the lottery to this file as JSON")
    parser.add_argument("--seed", type=int, default=0, help="for the search, and for --samples (default: 0)")
    parser.add_argument("--order", metavar="NAME,NAME,...", help="dictatorship: the order of the agents")
    parser.add_argument("--samples", type=int, metavar="N", help="dictatorship: average over N random orders")
    add_common_options(parser)


def run(arguments: Namespace) -> int:
    job = new_job(arguments.time_limit, not arguments.no_suggestions)
    instance = open_instance(arguments, [arguments.output, arguments.lottery_out], [])
    order = None if arguments.order is None else next(csv.reader([arguments.order], skipinitialspace=True))
    options = {key: getattr(arguments, key) for key in ("method", "aim", "keep", "seed", "samples")}
    with watching(job):
        result, best = run_solve(instance.document, str(arguments.instance), order=order, **options)
    save_certificate(result, arguments.output)
    if arguments.lottery_out and result.lottery:
        write_atomically(arguments.lottery_out, _lottery_file(result))
    return finish(result, arguments.json, opening=[] if arguments.json else _opening(result, best))


def _opening(result: Result, best: Candidate) -> list[str]:
    if not result.verdicts["feasible"]:
        return []
    lead = [what_is_proved(result), ""] * (result.status == "undecided")
    return [*lead, *outlook(best.instance, best.lottery, dict(result.verdicts)).lines(), ""]


def _lottery_file(result: Result) -> bytes:
    lines = (json.dumps({"probability": show(odds), "assignment": assignment}) for odds, assignment in result.lottery)
    return ('{"lottery": [\n' + ",\n".join(lines) + "\n]}\n").encode()
