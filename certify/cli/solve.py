"""`fairlot solve`."""

import csv
import json
from argparse import ArgumentParser, Namespace
from pathlib import Path

from certify.checker.showing import show
from certify.cli.baseline_argument import add_baseline_option, baseline_path, read_baseline
from certify.cli.job_arguments import add_common_options, open_instance, save_certificate
from certify.cli.output import finish
from certify.cli.watching import watching
from certify.files import write_atomically
from certify.option_values import AIMS, DEFAULT_TIME_LIMIT, KEEPS, METHODS
from certify.outlook.table import outlook
from certify.running.advice import what_is_proved
from certify.running.jobs import new_job
from certify.running.promise import gain_sentence, promise_sentences
from certify.running.result import Result
from certify.running.solving import Options, run_solve
from exact.solve.situation import Candidate


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("instance", type=Path, metavar="INSTANCE")
    parser.add_argument("--method", default="auto", metavar="NAME", help=", ".join(METHODS))
    parser.add_argument("--aim", metavar="NAME", help=f"with sd-efficiency, the first by default: {', '.join(AIMS)}")
    add_baseline_option(parser, "leave no one worse off than under this")
    parser.add_argument("--keep", default=KEEPS[0], metavar="NAME", help=f"if both are not found: {', '.join(KEEPS)}")
    parser.add_argument("--lottery-out", type=Path, metavar="FILE", help="write the lottery to this file as JSON")
    parser.add_argument("--seed", type=int, default=0, help="for the search, and for --samples (default: 0)")
    parser.add_argument("--order", metavar="NAME,NAME,...", help="dictatorship: the order of the agents")
    parser.add_argument("--samples", type=int, metavar="N", help="dictatorship: average over N random orders")
    add_common_options(parser)


def run(arguments: Namespace) -> int:
    job = new_job(arguments.time_limit, not arguments.no_suggestions)
    instance = open_instance(arguments, [arguments.output, arguments.lottery_out], [baseline_path(arguments)])
    options = Options(
        **{key: getattr(arguments, key) for key in ("method", "aim", "keep", "seed", "samples")},
        order=None if arguments.order is None else next(csv.reader([arguments.order], skipinitialspace=True)),
        baseline=read_baseline(arguments, instance.document),
        baseline_source=arguments.baseline or "baseline",
        is_patient=arguments.time_limit is not DEFAULT_TIME_LIMIT,
    )
    with watching(job):
        result, answer = run_solve(instance.document, str(arguments.instance), options)
    save_certificate(result, arguments.output)
    if arguments.lottery_out and result.lottery:
        write_atomically(arguments.lottery_out, _lottery_file(result))
    if arguments.json or not answer or not result.verdicts["feasible"]:
        return finish(result, arguments.json)
    return finish(result, False, opening=_opening(result, answer, options))


def _opening(result: Result, answer: Candidate, options: Options) -> list[str]:
    """Return the lines that say what is proved, or promised if a promise was asked for, and what the lottery gives."""
    lead = [what_is_proved(result)] * (result.status == "undecided")
    if result.promise and not lead and (options.aim in ("best", "no-justified-envy") or answer.baseline):
        is_random_order = bool(answer.baseline and answer.baseline.orders)
        lead += promise_sentences(result.promise, len(answer.instance.priorities) > 1, is_random_order)
    if result.verdicts.get("no-worse-off"):
        lead.append(gain_sentence(result.gains, answer.lottery.size))
    return [*lead, *[""] * bool(lead), *outlook(answer.instance, answer.lottery, dict(result.verdicts)).lines(), ""]


def _lottery_file(result: Result) -> bytes:
    lines = (json.dumps({"probability": show(odds), "assignment": assignment}) for odds, assignment in result.lottery)
    return ('{"lottery": [\n' + ",\n".join(lines) + "\n]}\n").encode()
