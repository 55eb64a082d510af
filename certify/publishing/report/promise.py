"""What the lottery promises and what it does not, and who gains over its baseline."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from certify.checker.verify import Verified
from certify.figures import amount
from certify.option_values import RANDOM_ORDER
from certify.publishing.report.markup import long_table, named, note, section, tag
from certify.running.baselines import as_marginals, baseline_for, baseline_notes
from certify.running.promise import gain_sentence, gains_of, promise_of, promise_sentences
from exact.mechanisms.baseline import ORDERS
from exact.model.errors import BadInput

_OTHER_BASELINE = "The baseline is in the certificate. If it counts past runs or random orders, it is only a sample."


def promise_lines(verified: Verified) -> Iterator[Element]:
    """Yield the paragraphs with which the page opens, if the certificate proves a promise."""
    if verified.status == "holds" and (promise := promise_of(verified.verdicts)):
        sample = _baseline_notes(verified) if promise == "no-worse-off" else []
        kept, not_kept = promise_sentences(promise, len(verified.instance.priorities) > 1, bool(sample))
        yield tag("p", kept, id="promise")
        yield tag("p", not_kept, id="not-promised")
        if promise == "no-worse-off":
            yield note(sample or _OTHER_BASELINE)


def gains_section(verified: Verified) -> Element:
    gains = gains_of(verified)
    rows = [(named(who), amount(gains[who])) for who in sorted(gains, key=lambda who: -gains[who])]
    return section(
        "gains",
        "Who gains over the baseline",
        tag("p", gain_sentence(gains, len(verified.instance.agents))),
        long_table(["Person", "Gain"], rows) if rows else (),
        note("A person's gain is the most that she expects beyond the baseline from her first so many choices."),
    )


def _baseline_notes(verified: Verified) -> list[str]:
    """Return the note on the sample if the baseline is the random order. The certificate does not say, so redraw it.

    Its odds are counts over the orders and over a group of equals, which spares that work for most other baselines.
    """
    rows, people = (verified.baseline or {}).values(), len(verified.instance.agents)
    if any((x * ORDERS).denominator > people for row in rows for x in row.values()):
        return []
    try:
        sample = baseline_for(verified.document["instance"], RANDOM_ORDER)
    except BadInput:  # the solver's limits on an instance are stricter than the checker's
        return []
    return baseline_notes(sample) if as_marginals(sample) == verified.baseline else []
