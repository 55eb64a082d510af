"""`proofs.run_sweep`: a sweep from Python, over a researcher's own instances."""

import json
import os
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from certify.files import read_bytes
from certify.option_values import AIMS, DEFAULT_TIME_LIMIT, one_of
from exact.model.errors import BadInput, quoted
from exact.model.job import check_time_limit
from proofs.sweep.driver import Sweep
from proofs.sweep.finds import path_of
from proofs.sweep.own_plan import Generator, own_plan
from proofs.sweep.plan import DEFAULT_COUNT, MOST_POSITIONS, require_within
from proofs.sweep.questions import PAPERS_AIM, Predicate
from proofs.sweep.workers import MOST_WORKERS, cluster, local


@dataclass(frozen=True)
class SweepResult:
    """How many instances held, failed or were left undecided, and the failures after shrinking."""

    status: str  # "fails" if any instance does, or else "undecided" if any is, or else "holds"
    holds: int
    fails: int
    undecided: int
    counterexamples: tuple[dict[str, Any], ...]  # distinct instances, the shortest first
    digest: str  # of every instance and its status, in order


def run_sweep(
    generator: Generator,
    predicate: Predicate | None = None,
    *,
    aim: str = PAPERS_AIM,
    within: Callable[[dict[str, Any]], bool] | None = None,
    count: int = DEFAULT_COUNT,
    seed: int = 0,
    first: bool = False,
    out: str | os.PathLike[str] | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
) -> SweepResult:
    """Test a claim on `count` random instances, and shrink each counterexample.

    `generator` takes a `random.Random` and returns an instance, or None to skip a turn. `predicate` takes an instance
    and returns True, False, None for undecided, or a `certify.Result`. Without one, the claim is that an sd-efficient
    lottery meets `aim`. Shrinking keeps to the instances for which `within` is true. `out` is a folder that keeps the
    finds and lets the sweep resume. The other arguments are those of `fairlot-proofs sweep`.
    """
    for name, function in {"generator": generator, "predicate": predicate, "within": within}.items():
        if not callable(function) and (function is not None or name == "generator"):
            raise BadInput(name, f"expected a function, found {quoted(function)}")
    one_of("aim", aim, AIMS)
    if predicate and aim != PAPERS_AIM:
        raise BadInput("aim", "applies only without a predicate")
    require_within("count", count, 1, MOST_POSITIONS)
    require_within("workers", workers, 1, MOST_WORKERS)
    check_time_limit(time_limit)
    plan = own_plan(generator, predicate, within, aim, seed)
    with TemporaryDirectory(prefix="fairlot-sweep-") if out is None else nullcontext(out) as folder:
        sweep = Sweep(plan, count, Path(folder), time_limit, first)
        summary = sweep.run(local(workers) if scheduler is None else cluster(scheduler))
        found = [json.loads(read_bytes(path_of(sweep.folder, plan.question.folder, key))) for key in summary.cases]
    if not summary.instances:
        raise BadInput("generator", f"returned None all {count:,} times, so nothing was tested")
    return SweepResult(
        status="fails" if summary.counterexamples else summary.status,
        holds=summary.statuses["holds"],
        fails=summary.counterexamples,
        undecided=summary.statuses["undecided"],
        counterexamples=tuple(sorted((file.get("instance", file) for file in found), key=lambda it: len(repr(it)))),
        digest=summary.digest,
    )
