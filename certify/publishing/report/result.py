"""The draw in the report: who got what, and the data with which the page's script redoes it."""

import json
from xml.etree.ElementTree import Element

from certify.checker.reading import Json
from certify.checker.showing import show
from certify.checker.verify import Verified
from certify.plain_text import on_page
from certify.publishing.draw import Draw
from certify.publishing.reasons import Outcome
from certify.publishing.report.markup import Content, long_table, named, note, section, tag
from certify.publishing.results import agents_of, places_of, short_name


def received(verified: Verified, drawn: Draw) -> dict[str, list[str]]:
    """Return each person's items as the page words them, each after its slot or period if it has one."""
    prefix = "Slot " if drawn.slots else ""
    return {
        person: [
            f"{prefix}{place.period}: {short_name(place)}" if drawn.periods else place.item
            for place in places_of(verified, drawn, person, agents)
        ]
        for person, agents in agents_of(verified).items()
    }


def draw_section(drawn: Draw, items_of: dict[str, list[str]]) -> Element:
    rows: list[list[Content]] = [
        [named(person), [[", " * bool(k), named(item)] for k, item in enumerate(items)] or "nothing"]
        for person, items in items_of.items()
    ]
    entry = json.loads(drawn.receipt)["entry"]
    return section(
        "draw",
        "The draw",
        tag("p", "The seed ", tag("code", show(drawn.seed), id="seed"), f" picked entry {entry} of the lottery."),
        note("Compare the seed, and the hash above, with what was announced. The hash must have come first."),
        tag(
            "div",
            tag("label", "To redo the draw, choose the certificate file ", tag("input", id="certificate", type="file")),
            note(
                "Your browser does it, and sends nothing anywhere. It confirms who gets what",
                ", but not the slots or the proofs." if drawn.slots else ", but not the proofs.",
            ),
            class_="screen",
        ),
        tag("noscript", note("Redoing the draw needs JavaScript.")),
        tag("p", id="redone", aria_live="polite"),
        tag("details", tag("summary", "Who gets what"), long_table(["Person", "Gets"], rows)),
    )


def draw_data(verified: Verified, drawn: Draw, items_of: dict[str, list[str]]) -> Json:
    """Return, for each agent in the order of the instance, her exact name and bundle, and the words for her card."""
    outcome = Outcome(verified, drawn.assignment)
    person_of = {agent: person for person, agents in agents_of(verified).items() for agent in agents.values()}
    agents = [
        [who, bundle, list(map(on_page, items_of[person_of[who]])), (why := outcome.reason(who)) and on_page(why)]
        for who, bundle in drawn.assignment.items()
    ]
    return {"sha256": drawn.sha256, "seed": drawn.seed, "agents": agents}
