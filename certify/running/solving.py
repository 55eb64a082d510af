"""`solve`: from a document and its options to a certified lottery, with notes on how it was found."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from certify.option_values import AIMS, KEEPS, METHODS, RANDOM_ORDER, one_of
from certify.running.advice import next_step, placing_everyone
from certify.running.baselines import baseline_for, baseline_notes, in_name_order
from certify.running.jobs import Document, certified, load_instance
from certify.running.result import Result
from certify.running.second_round import seat_notes
from exact.mechanisms.baseline import Baseline
from exact.mechanisms.improvement import OutOfReach
from exact.model.document import order_from
from exact.model.errors import BadInput, quoted
from exact.model.job import Undecided
from exact.properties.decide import require_meaning
from exact.solve.driver import Solved, solve
from exact.solve.situation import Candidate, Request

MOST_SAMPLES = 100_000


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options of `solve` as given. The default aim is sd-envy-free, or no-worse-off with a baseline."""

    method: str
    aim: str | None
    keep: str
    seed: int
    order: Sequence[str] | None
    samples: int | None
    baseline: object
    is_patient: bool  # whether the user chose the time limit
    baseline_source: str = "baseline"


def run_solve(document: Document, source: str, options: Options) -> tuple[Result, Candidate | None]:
    """Return the certified result, and its lottery as the solver holds it unless none was found."""
    request = _request(document, source, options)
    try:
        solved = solve(request)
    except OutOfReach:
        raise BadInput(options.baseline_source, _why_out_of_reach(request)) from None
    except Undecided as limit:
        notes = (f"There is no lottery to certify: {limit}.", "Next: raise --time-limit, or lower the floors.")
        return Result(status="undecided", verdicts={"feasible": None}, notes=notes), None
    answer = solved.answer

    def certify(existence: object) -> Result:
        return certified(answer.instance, document, answer.lottery, answer.verdicts, existence, answer.baseline_rows)

    result = certify((solved.aim, solved.refutation) if solved.refutation or solved.is_open else None)
    if solved.refutation and not result.certificate:  # a proof too large to check must not cost the lottery its own
        result = certify((solved.aim, None))
    return replace(result, method=answer.method, notes=(*_notes(request, solved, result), *result.notes)), answer


def _request(document: Document, source: str, options: Options) -> Request:
    method, keep, order, samples = options.method, options.keep, options.order, options.samples
    aim = _aim(options)
    one_of("method", method, METHODS)
    one_of("keep", keep, KEEPS)
    if (order is not None or samples is not None) and method != "dictatorship":
        raise BadInput("order" if samples is None else "samples", "applies to method dictatorship only")
    if samples is not None and (order is not None or not 1 <= samples <= MOST_SAMPLES):
        raise BadInput("samples", f"give either an order, or a number of random orders from 1 to {MOST_SAMPLES:,}")
    if method == "enumerate" and aim != "sd-envy-free":
        raise BadInput("method enumerate", "aims at sd-envy-free only; use method search for another aim")
    if keep != "sd-efficient" and aim in ("best", "no-worse-off"):
        raise BadInput("keep", f"cannot be {keep} with the aim {aim}, which has its own fallback")
    instance, baseline = load_instance(document, source), None
    require_meaning(instance, [aim])
    if aim == "best":
        instance = in_name_order(document)
    if aim == "no-worse-off":
        given = RANDOM_ORDER if options.baseline is None else options.baseline
        baseline = baseline_for(document, given, options.baseline_source)
        instance = baseline.instance
    turns = None if order is None else order_from(order, instance)
    return Request(instance, method, aim, keep, options.seed, turns, samples, baseline, options.is_patient)


def _aim(options: Options) -> str:
    if options.aim is not None:
        one_of("aim", options.aim, AIMS)
    if options.baseline is None:
        return options.aim or "sd-envy-free"
    if options.aim not in (None, "best", "no-worse-off"):
        raise BadInput("aim", f"cannot be {options.aim} with a baseline, which sets the aim no-worse-off; omit one")
    return "no-worse-off"


def _why_out_of_reach(request: Request) -> str:
    """Return why no lottery keeps the baseline, naming an overfull item or an overloaded person if there is one."""
    opening, instance = "no lottery within the rules leaves everyone as well off", request.instance
    baseline = request.baseline or Baseline(instance, [])
    if baseline.orders:
        return f"{opening}: a random order ignores the floors and minimums. Use --aim best instead"
    rows = [
        {e: x for e, x in row.items() if e in a.tier} for a, row in zip(instance.agents, baseline.rows, strict=True)
    ]
    used = instance.usage(rows)
    causes = [
        *(
            f"it hands out more of {quoted(item)} than there is"
            for e, item in enumerate(instance.items)
            if used.get(e, 0) > instance.supply[e]
        ),
        *(
            f"it gives {quoted(a.name)} more than her limit"
            for a, row in zip(instance.agents, rows, strict=True)
            if sum(row.values()) > a.family.size
        ),
        "it breaks a limit, a floor or a minimum",
    ]
    return f"{opening}: {causes[0]}. `fairlot certify` on the baseline says more, and its --snap mends rounded odds"


def _notes(request: Request, solved: Solved, result: Result) -> list[str]:
    answer, aim, keep = solved.answer, solved.aim, request.keep
    notes = [f"Method: {answer.method}, because {answer.reason}."]
    if solved.is_open and answer.has("no-worse-off"):
        notes.append("This lottery keeps the baseline, but none that does was proved efficient.")
    elif solved.refutation or solved.is_open:
        notes.append(f"{'A limit ended the work. ' * solved.is_open}The lottery here is the best that was found.")
    if keep == "sd-envy-free" and not answer.has(keep) and not answer.has(aim):
        notes.append("No envy-free lottery was found that meets the rules, so this one is efficient instead.")
    notes += baseline_notes(request.baseline or answer.baseline)
    if result.verdicts.get("no-worse-off"):
        notes += seat_notes(request.baseline, answer.instance, answer.lottery)
    if result.verdicts["feasible"]:
        notes += placing_everyone(answer.instance, answer.lottery)
        if result.status == "undecided":
            notes.append(next_step(answer.instance, result, aim, keep))
    return notes
