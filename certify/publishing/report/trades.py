"""The improving trade: how the better lottery in the certificate differs from the one that it is about."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice
from xml.etree.ElementTree import Element

from certify.checker.lottery import Lottery, certain, read_lottery
from certify.checker.reading import natural
from certify.checker.verify import Verified
from certify.figures import percent
from certify.publishing.report.markup import Content, long_table, named, note, section, tag


def trade_sections(verified: Verified, lottery: Lottery) -> Iterator[Element]:
    """Yield a section on the first improving trade in the certificate, if it has any. One is enough to show waste."""
    claims, before = verified.document["claims"], lottery
    if verified.verdicts.get("sd-efficient") is False:
        proof = claims["sd-efficient"]
        lead = "These changes to the odds leave no one worse off, and someone better off."
    elif verified.verdicts.get("ex-post-efficient") is False:
        proof, position = claims["ex-post-efficient"]["proof"], natural(claims["ex-post-efficient"]["assignment"])
        before = certain(verified.instance, next(islice(lottery.assignments(), position, None))[1])
        lead = f"If assignment {position + 1} is drawn, these changes leave no one worse off, and someone better off."
    elif verified.verdicts.get("necessarily-efficient") is False:
        proof = claims["necessarily-efficient"]
        lead = "For some strengths of feeling that fit the rankings, these changes help someone and harm no one."
    else:
        return
    if len(verified.instance.priorities) > 1:
        lead += " Those of a lower priority than the one who gains do not count, and may lose."
    rows = list(_rows(before, read_lottery(verified.instance, proof["better"])))
    yield section(
        "trade",
        "An improving trade",
        tag("p", lead),
        long_table(["Person", "Gains", "Gives up"], rows),
        note("A percentage is a change in the chance of that item. No one else's odds change."),
    )


def _rows(before: Lottery, after: Lottery) -> Iterator[list[Content]]:
    for who, agent in before.instance.agents.items():
        old, new = before.marginals[who], after.marginals[who]
        gains: list[Content] = []
        losses: list[Content] = []
        for item in sorted(old | new, key=lambda item: (agent.tier[item], item)):
            if change := Fraction(new[item], after.scale) - Fraction(old[item], before.scale):
                detail = tag("span", f"(rank {agent.tier[item] + 1}, {percent(abs(change))})", class_="note")
                (gains if change > 0 else losses).append(tag("div", named(item), " ", detail))
        if gains or losses:
            yield [named(who), gains or "nothing", losses or "nothing"]
