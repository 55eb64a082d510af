"""The table that compares a lottery with a random order, for the terminal and for the report."""

from dataclasses import dataclass

from certify.checker.showing import show
from certify.figures import amount, counted, percent
from certify.outlook.measures import Measures, Risk, of_lottery, of_random_order
from exact.model.instance import Instance
from exact.model.job import Job, running
from exact.model.lottery import Lottery

SECONDS = 6  # for counting the envious; after that the count is scaled up


@dataclass(frozen=True)
class Table:
    headings: tuple[str, str, str]
    rows: list[tuple[str, str, str]]
    notes: list[str]

    def lines(self) -> list[str]:
        rows = [self.headings, *self.rows]
        first, second = (max(len(row[k]) for row in rows) for k in (0, 1))
        return [*(f"{a:<{first}}   {b:<{second}}   {c}".rstrip() for a, b, c in rows), *self.notes]


def outlook(instance: Instance, lottery: Lottery, verdicts: dict[str, bool | None], seconds: float = SECONDS) -> Table:
    """Return the table for a feasible lottery. `seconds` limits the time spent on counting who is envious."""
    with running(Job()):
        ours, theirs = of_lottery(instance, lottery, verdicts, seconds), of_random_order(instance, seconds / 3)
    labels = (
        "Get their first choice",
        f"Items handed out, of {counted(sum(instance.supply), 'seat')}",
        "May get less than their limit",
        "  how many on average; highest chance",
        "May get nothing",
        "  how many on average; highest chance",
        "Envy someone",
        "Envy vanishes for some utilities",
    )
    rows = list(zip(labels, _cells(ours), _cells(theirs), strict=True))
    rows = [row for row in rows if any(row[1:])]
    notes = [
        f"The likeliest to get {what} is {show(risk.who)}."
        for what, risk in (("less than the limit", ours.short), ("nothing", ours.nothing))
        if risk.people
    ]
    if theirs.orders:
        notes.append(
            f"The random order is estimated from {theirs.orders} sampled orders, "
            f"which cannot show envy below {amount(theirs.noise)} items."
        )
    notes += ["A random order ignores the floors and minimums."] * instance.has_floors
    heading = "Random order (sampled estimate)" if theirs.orders else "Random order (exact, not a sampled estimate)"
    return Table(("What it gives", "This lottery", heading), rows, notes)


def _cells(measures: Measures) -> list[str]:
    envious = "not counted" if measures.envious is None else _people(measures.envious)
    if measures.envious is not None and measures.envious_is_estimate:
        envious = f"about {envious}" if measures.envious else "none seen"
    vanishes = {True: "no envy seen" if measures.orders else "yes", False: "no", None: "not known"}
    return [
        percent(measures.first_choice),
        amount(measures.handed_out),
        *_risk(measures.short),
        *_risk(measures.nothing),
        envious,
        vanishes[measures.envy_vanishes],
    ]


def _risk(risk: Risk) -> tuple[str, str]:
    return _people(risk.people), f"{amount(risk.average)}; {percent(risk.worst)}" if risk.people else ""


def _people(count: int) -> str:
    return counted(count, "person", "people") if count else "no one"
