"""Who envies whom. A certificate names only the largest envy, so the others are computed here."""

import time
from fractions import Fraction
from typing import NamedTuple
from xml.etree.ElementTree import Element

from certify.checker.reading import number
from certify.checker.verify import Verified
from certify.figures import amount, counted
from certify.publishing.report.markup import Content, listed, long_table, named, note, section, tag
from certify.publishing.report.model import Model
from exact.model.job import Job, Undecided, running
from exact.model.numbers import as_fraction
from exact.properties.envy import each_envy

_TITLE = "Who envies whom"


class _Envy(NamedTuple):
    who: str
    other: str
    top: str  # a worst item of the top set
    own: Fraction
    theirs: Fraction


def envy_section(verified: Verified, model: Model | None, seconds: float) -> Element:
    verdict = verified.verdicts.get("sd-envy-free")
    if verdict:
        ranked = len(verified.instance.priorities) > 1
        return section("envy", _TITLE, tag("p", f"No one envies anyone{' of equal or lower priority' * ranked}."))
    found: dict[str, _Envy] = {}
    complete = True
    try:
        with running(Job(time.monotonic() + seconds)):
            _collect(model, found)
    except Undecided:
        complete = False
    source = "The certificate proves nothing about envy; this was computed for the report."
    if verdict is False:
        claim = verified.document["claims"]["sd-envy-free"]
        proved = _Envy(claim["agent"], claim["other"], claim["top"], number(claim["own"]), number(claim["theirs"]))
        found = {proved.who: proved} | {who: envy for who, envy in found.items() if who != proved.who}
        source = "The certificate proves the first row, and that no envy is larger. The report computed any others."
    limit = [] if complete else [note("A limit ended the search for envy; --time-limit allows it longer.")]
    if not found:
        return section("envy", _TITLE, tag("p", "No envy was found."), note(source), limit)
    people = counted(len(verified.instance.agents), "person", "people")
    rows = [_row(verified, envy) for envy in sorted(found.values(), key=lambda envy: envy.own - envy.theirs)]
    return section(
        "envy",
        _TITLE,
        tag(
            "p",
            "At least " * (not complete),
            f"{len(found):,} of {people} would rather have someone else's odds"
            " of their best items. Each is listed with their largest envy.",
        ),
        long_table(["Person", "Envies", "Over their best items", "Expects", "Would expect", "Gap"], rows),
        note("The figures are average numbers of those items, counting only what the person may take. ", source),
        limit,
    )


def _collect(model: Model | None, found: dict[str, _Envy]) -> None:
    """Put each agent's largest envy into `found`, one by one, so that a time limit loses none that was found."""
    if not model:
        raise Undecided("the instance is too large")
    instance, lottery = model
    names = [agent.name for agent in instance.agents]
    for envy in filter(None, each_envy(instance, lottery, range(lottery.size))):
        top = instance.items[instance.agents[envy.agent].tiers[envy.tier][0]]
        who = names[envy.agent]
        found[who] = _Envy(who, names[envy.other], top, as_fraction(envy.own), as_fraction(envy.theirs))


def _row(verified: Verified, envy: _Envy) -> list[Content]:
    tiers = verified.instance.agents[envy.who].tier
    best = [item for item, tier in tiers.items() if tier <= tiers[envy.top]]
    over = listed(best)
    return [named(envy.who), named(envy.other), over, *map(amount, (envy.own, envy.theirs, envy.theirs - envy.own))]
