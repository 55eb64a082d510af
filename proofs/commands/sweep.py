"""`fairlot-proofs sweep`."""

import argparse
import json
import sys
from pathlib import Path

from certify.cli.exits import EXIT_CODES
from certify.option_values import AIMS, DEFAULT_TIME_LIMIT
from exact.model.errors import BadInput
from exact.model.job import check_time_limit
from proofs.corpus.folders import SWEEP_CASES
from proofs.sweep.driver import Sweep
from proofs.sweep.extensions import Extensions
from proofs.sweep.finds import UNDECIDED, path_of
from proofs.sweep.journal import Summary
from proofs.sweep.plan import DEFAULT_COUNT, MOST_POSITIONS, ExtendedPlan, Plan, plan_for, require_within
from proofs.sweep.questions import PAPERS_AIM
from proofs.sweep.workers import MOST_WORKERS, WorkersLost, cluster, local, usable_cores


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "cell",
        metavar="CELL",
        help="such as 2,g,i,h: 2 or n agents; m(atroid) or g(eneral) constraints; i(dentical) or h(eterogeneous) "
        "constraints; i or h rankings",
    )
    add("--items", type=int, default=4, metavar="M", help="items in each instance (default: %(default)s)")
    add("--agents", type=int, metavar="N", help="agents, in a cell that starts with n (default: 3)")
    add(
        "--aim",
        default=PAPERS_AIM,
        metavar="NAME",
        help=f"beside sd-efficiency: {', '.join(AIMS)} (default: the first)",
    )
    add("--quota", type=int, metavar="K", help="each agent's only constraint is a random quota from 1 to K")
    add("--supply", type=int, default=1, metavar="Q", help="each item has a random supply from 1 to Q")
    add("--ties", action="store_true", help="rankings may have ties")
    add("--short-lists", action="store_true", help="rankings may leave items out")
    add("--floors", action="store_true", help="with --quota: add random floors, and a random min for agents")
    add("--exhaustive", action="store_true", help="every instance of this size, up to renaming")
    add("--count", type=int, metavar="K", help=f"how many random instances (default: {DEFAULT_COUNT})")
    add("--seed", type=int, help="of the random instances (default: 0)")
    add("--first", action="store_true", help="stop at the first counterexample")
    add("-o", "--out", type=Path, metavar="DIR", help="for the journal and the cases (default: named after the sweep)")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, metavar="K", help="local processes (default: one for each core)")
    where.add_argument("--scheduler", metavar="ADDRESS", help="use this Dask scheduler's workers")
    add(
        "--time-limit",
        type=float,
        default=DEFAULT_TIME_LIMIT,
        metavar="SECONDS",
        help="for each instance; a longer one retries those left undecided (default: %(default)s)",
    )
    add("--json", action="store_true", help="print one JSON object")


def run(arguments: argparse.Namespace) -> int:
    plan = _plan_from(arguments)
    count = DEFAULT_COUNT if arguments.count is None else arguments.count
    workers = usable_cores() if arguments.workers is None else arguments.workers
    require_within("--count", count, 1, MOST_POSITIONS)
    require_within("--workers", workers, 1, MOST_WORKERS)
    check_time_limit(arguments.time_limit, "--time-limit")
    sweep = Sweep(plan, plan.positions or count, arguments.out or _folder(plan), arguments.time_limit, arguments.first)
    try:
        summary = sweep.run(local(workers) if arguments.scheduler is None else cluster(arguments.scheduler))
    except (KeyboardInterrupt, WorkersLost) as stop:
        message = f"{str(stop) or 'interrupted'}; the same command resumes from {sweep.folder}"
        print(f"fairlot-proofs: {message}", file=sys.stderr)
        if arguments.json:
            print(json.dumps({"status": "undecided", "error": message}))
        return EXIT_CODES["undecided"]
    print(json.dumps(_as_json(plan, sweep, summary)) if arguments.json else _as_text(plan, sweep, summary))
    return EXIT_CODES[summary.status]


def _plan_from(arguments: argparse.Namespace) -> Plan:
    if arguments.exhaustive and (arguments.count, arguments.seed) != (None, None):
        raise BadInput("--exhaustive", "takes every instance, so --count and --seed do not apply")
    seed = None if arguments.exhaustive else arguments.seed or 0
    extensions = Extensions(*(getattr(arguments, name) for name in Extensions._fields))
    return plan_for(arguments.cell, arguments.agents, arguments.items, seed, arguments.aim, extensions)


def _folder(plan: Plan) -> Path:
    how = "all" if plan.seed is None else f"seed{plan.seed}"
    words = ["sweep", plan.code.replace(",", ""), f"{plan.agents}x{plan.items}", *plan.departures(), how]
    return Path("-".join(words).replace(" ", "-"))


def _as_json(plan: Plan, sweep: Sweep, summary: Summary) -> dict[str, object]:
    return {
        "status": summary.status,
        "cell": plan.code,
        "agents": plan.agents,
        "items": plan.items,
        "seed": plan.seed,
        "aim": plan.question.aim,
        "extensions": plan.extensions.words() if isinstance(plan, ExtendedPlan) else [],
        "instances": summary.instances,
        **{status: summary.statuses[status] for status in ("holds", "none-exists", "undecided")},
        "distinct": summary.distinct,
        "not-matroids": summary.not_matroids,
        "randomised": summary.randomised,
        "cases": [str(path_of(sweep.folder, SWEEP_CASES, key)) for key in summary.cases],
        "digest": summary.digest,
        "folder": str(sweep.folder),
        "resumed": sweep.resumed,
        "cpu-seconds": round(summary.cpu_seconds, 2),
    }


def _as_text(plan: Plan, sweep: Sweep, summary: Summary) -> str:
    statuses = summary.statuses
    rate = summary.instances / max(summary.cpu_seconds, 1e-3)
    aim = plan.question.aim
    wanted = "an sd-efficient lottery with a promise" if aim == "best" else f"an sd-efficient, {aim} lottery"
    counts = {
        "instances": summary.instances,
        "  distinct" if isinstance(plan, ExtendedPlan) else "  distinct up to renaming": summary.distinct,
        "  with a constraint that is not a matroid": summary.not_matroids,
        f"certified: {wanted}": statuses["holds"],
        "  with more than one assignment": summary.randomised,
        "certified: there is none": statuses["none-exists"],
        "undecided": statuses["undecided"],
    }
    lines = [
        f"Sweep of {plan}",
        *(f"{label:{max(50, *map(len, counts))}}{count:>12,}" for label, count in counts.items()),
        f"CPU time: {summary.cpu_seconds:,.1f} s, {rate:,.0f} instances a second per core",
        f"Digest: {summary.digest}",
        f"Journal: {sweep.folder}" + (f" (resumed at {sweep.resumed:,} of {sweep.end:,})" if sweep.resumed else ""),
    ]
    if summary.cases:
        lines.append(f"Shrunk counterexamples: {len(summary.cases):,} in {sweep.folder / SWEEP_CASES}")
    if statuses["undecided"]:
        lines.append(f"The undecided instances are in {sweep.folder / UNDECIDED}; a longer --time-limit retries them.")
    return "\n".join(lines)
