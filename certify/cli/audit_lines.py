"""The plain findings with which `fairlot certify` opens."""

import shlex
from argparse import Namespace
from collections.abc import Iterator, Sequence

from certify.checker.findings import listed_name
from certify.figures import amount, counted, percent
from certify.readers import options_in
from certify.readers.options import given
from certify.readers.questions import typed
from certify.running.audit import Audit, Gap, Waste
from certify.running.result import Result

_MOST_GAINERS, _MOST_ITEMS = 20, 6


def audit_lines(result: Result, arguments: Namespace) -> list[str]:
    """Return the findings as sentences, followed by an empty line if there are any."""
    if not (audit := result.audit):
        return []
    lines = list(_broken_rules(audit))
    if audit.runs and result.verdicts.get("feasible"):
        lines.append("No rule is broken: everyone gets only what she listed, and no item is overfull.")
        if result.verdicts.get("sd-efficient"):
            lines.append("Nothing is wasted: no one could gain without someone else losing.")
        elif result.verdicts.get("sd-efficient") is False:
            lines += _waste(audit.waste, len(result.marginals), "" if arguments.snap else _improving(arguments))
        lines += _fairness(audit)
    return [*lines, ""] if lines else []


def _broken_rules(audit: Audit) -> Iterator[str]:
    for person, item, odds in audit.unlisted:
        share = "" if odds == 1 else f", with odds of {percent(odds)}"
        yield f"{listed_name(person)} gets {listed_name(item)}, which she did not list{share}."
    for item, seats, people in audit.overfull:
        most = "up to " * (audit.runs != 1 and people.denominator == 1)
        yield f"{listed_name(item)} is overfull: {most}{amount(people)} people for {counted(seats, 'seat')}."
    if audit.overloaded:
        yield f"More than their limits allow goes to: {_named(audit.overloaded, len(audit.overloaded))}."
    if audit.unlisted:
        yield 'To audit the rest, add --last "": each item that someone did not list is then her last choice.'


def _waste(waste: Waste | None, people: int, command: str) -> Iterator[str]:
    if waste and not waste.gains:
        yield "No one could gain without someone else losing, but a higher priority could gain from a lower one."
        return
    if waste:
        gainers = _named(sorted(waste.gains, key=lambda who: -waste.gains[who]), _MOST_GAINERS)
        yield f"Waste: {len(waste.gains):,} of {people:,} people could gain with no one losing: {gainers}."
        most = waste.most_first_choices or 0
        limit = f" Serving first choices alone could add {amount(most)}." * (most > waste.more_first_choices)
        before, more = waste.first_choices, waste.more_first_choices
        yield f"That adds {amount(more)} to the {amount(before)} first choices that are met.{limit}"
    else:
        yield "Something is wasted, but how much was not found in time."
    if command:
        yield "This command gets the gain:"
        yield f"  {command}"


def _improving(arguments: Namespace) -> str:
    """Return the `solve` command that improves the audited lottery, with the same reading options."""
    settings = given(options_in(arguments))
    settings += [("baseline", str(arguments.lottery)), *[("runs", str(arguments.runs))] * bool(arguments.runs)]
    return f"fairlot solve {shlex.quote(str(arguments.instance))} {typed(settings)} -o better.json"


def _fairness(audit: Audit) -> Iterator[str]:
    if audit.runs == 1:
        yield "This is one result. Envy after a draw is no sign of unfair odds: judging those takes many runs."
        return
    yield f"The verdicts below are exact, and are about these {audit.runs:,} runs, not about the true odds."
    for subject, gap in (("Envy", audit.envy), ("Unequal treatment", audit.unequal)):
        if gap:
            yield f"{subject} {'exceeds' if gap.exceeds_error else 'is within'} sampling error. {_strongest(gap)}"
    if audit.envy or audit.unequal:
        yield "The test allows for all comparisons: fair odds raise its alarm in at most 1 sample of 20."


def _strongest(gap: Gap) -> str:
    chance = "p < 1e-9" if gap.p_value < 1e-9 else f"p = {gap.p_value:.2g}"
    return (
        f"Its strongest sign: of {{{_named(gap.items, _MOST_ITEMS)}}}, {listed_name(gap.person)} gets "
        f"{float(gap.own):.3g} a run and {listed_name(gap.other)} {float(gap.theirs):.3g} ({chance})."
    )


def _named(names: Sequence[str], most: int) -> str:
    return ", ".join(map(listed_name, names[:most])) + f" and {len(names) - most:,} more" * (len(names) > most)
