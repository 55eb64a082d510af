"""The heat map and the look-up, and the data from which the page's script fills them."""

from fractions import Fraction
from itertools import islice
from xml.etree.ElementTree import Element

from certify.checker.reading import Json
from certify.checker.showing import readable
from certify.checker.verify import Verified
from certify.figures import amount, counted, percent
from certify.plain_text import on_page
from certify.publishing.report.markup import Content, named, note, section, tag

_TABLE_PEOPLE, _TABLE_ITEMS = 40, 12  # a larger table of numbers does not fit a printed page
_MISSED_SHOWN = 10  # how many of a person's best items the look-up lists even if they have no chance


def heat_map_section(verified: Verified) -> Element:
    instance = verified.instance
    small = len(instance.agents) <= _TABLE_PEOPLE and len(instance.supply) <= _TABLE_ITEMS
    lead = "The chance that each person gets each item."
    if not verified.verdicts["feasible"]:
        lead = "The odds as they were stated. They are not proved to be those of a feasible lottery."
    return section("odds", "The odds", note(lead), _table(verified) if small else _picture())


def _table(verified: Verified) -> Content:
    supply = verified.instance.supply
    head = (tag("th", named(item), tag("small", counted(n, "seat")), scope="col") for item, n in supply.items())
    rows = (
        tag("tr", tag("th", named(who), scope="row"), (_cell(verified, who, item) for item in supply))
        for who in verified.instance.agents
    )
    table = tag(
        "table",
        tag("thead", tag("tr", tag("td"), head)),
        tag("tbody", rows),
        class_="heat",
        style=f"--items:{len(supply)}",
    )
    return table, note("A blank is an item that the person did not list.")


def _cell(verified: Verified, who: str, item: str) -> Element:
    odds = verified.marginals[who].get(item)
    if not odds:
        return tag("td", "0" * (item in verified.instance.agents[who].tier), class_="none")
    shade = _shade(odds)
    return tag("td", percent(odds), style=f"--odds:{shade}", class_="dark" * (shade > 0.7), title=readable(odds))


def _shade(odds: Fraction) -> float:
    return round(float(min(max(odds, Fraction(0)), Fraction(1))), 3)


def _picture() -> Content:
    return (
        tag("canvas", id="map", role="img", aria_label="Heat map of the odds. The look-up gives the same figures."),
        tag("noscript", note("A heat map of this size needs JavaScript.")),
        note("Above 0%", tag("span", class_="scale"), tag("span", id="darkest"), ". White is no chance."),
        note("A row is a person and a column an item. People are sorted by the item that they are likeliest to get."),
        tag("p", "Point at a cell to read it. Click to look the person up.", id="readout", class_="note screen"),
    )


def look_up_section(title: str) -> Element:
    field = tag("input", id="who", type="search", autocomplete="off", spellcheck="false", dir="auto")
    return section(
        "look-up",
        title,
        tag("label", "Name or code ", field, class_="screen"),
        tag("noscript", note("The look-up needs JavaScript.")),
        tag("div", id="matches", class_="screen"),
        tag("div", id="person", aria_live="polite"),
    )


def script_data(verified: Verified) -> Json:
    """Return the names and odds that the page's script shows.

    They are in lists, because a name such as __proto__ would be special as the key of a JavaScript object.
    """
    index = {item: k for k, item in enumerate(verified.instance.supply)}
    people = []
    for who, agent in verified.instance.agents.items():
        odds = dict.fromkeys(islice(agent.tier, _MISSED_SHOWN), Fraction(0)) | verified.marginals[who]
        lines = [
            [index[item], agent.tier.get(item, -1) + 1, _shade(x), percent(x), readable(x)]
            for item, x in sorted(odds.items(), key=lambda entry: agent.tier.get(entry[0], agent.depth))
        ]
        total = amount(sum(odds.values()))
        people.append([on_page(who), lines, total, len(agent.tier.keys() - odds.keys())])
    return {"items": list(map(on_page, index)), "people": people}
