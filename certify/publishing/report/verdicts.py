"""What the certificate proves, in plain words."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from certify.checker.findings import not_claimed_lines
from certify.checker.verify import Verified
from certify.option_values import DEFAULT_PROPERTIES
from certify.publishing.report.markup import note, section, tag

# For each property, the words for it in the headline and the question that it answers.
WORDS = {
    "feasible": ("feasible", "Can it be carried out within all the limits?"),
    "sd-efficient": ("efficient", "Are the odds free of waste?"),
    "sd-envy-free": ("free of envy", "Does everyone like their own odds best?"),
    "ex-post-efficient": ("efficient in every outcome", "Is every possible outcome free of waste?"),
    "necessarily-efficient": ("necessarily efficient", "Is it free of waste, however strongly people feel?"),
    "sd-proportional": ("proportional", "Does everyone get at least an equal share?"),
    "possible-envy-free": ("possibly free of envy", "Could it be free of envy, for some strengths of feeling?"),
    "equal-treatment": ("even-handed", "Do people with the same wishes and limits get the same odds?"),
    "no-worse-off": (
        "no worse for anyone than its baseline",
        "Are everyone's odds at least as good as the baseline's?",
    ),
    "no-justified-envy": ("free of justified envy", "Do the minimums excuse all the envy that there is?"),
}
_ANSWERS = {True: "Yes", False: "No", None: "Undecided"}
_LONGEST_FINDING = 400


def headline(verified: Verified) -> str:
    if verified.verdicts["feasible"] is False:
        return "This lottery cannot be carried out." if verified.lottery else "No lottery has these odds."
    if verified.status == "none-exists":
        return "No lottery for these people is both efficient and free of envy."
    if verified.impossible:
        return "No lottery gives everyone an equal share."
    if verified.status == "undecided":
        proved = (
            f"This lottery is proved {_all_with(verified, True, ' and ')}. " if any(verified.verdicts.values()) else ""
        )
        return f"{proved}Some questions are undecided. Every yes and no below is proved."
    if verified.status == "fails":
        return f"This lottery is not {_all_with(verified, False, ' and not ')}."
    unasked = [WORDS[title][0] for title in DEFAULT_PROPERTIES if title not in verified.verdicts]
    caveat = f" Whether it is {' or '.join(unasked)} was not asked." if unasked else ""
    return f"This lottery is proved {_all_with(verified, True, ' and ')}.{caveat}"


def _all_with(verified: Verified, answer: bool, conjunction: str) -> str:
    *others, last = (WORDS[title][0] for title, verdict in verified.verdicts.items() if verdict is answer)
    comma = ", " if answer else ", not "
    return comma.join(others) + conjunction * bool(others) + last


def verdicts_section(verified: Verified) -> Element:
    content = [tag("ul", _rows(verified), class_="verdicts")]
    content += [tag("p", tag("strong", line), id="not-claimed") for line in not_claimed_lines(verified.verdicts)]
    if len(verified.instance.priorities) > 1:
        content.append(note("People have priorities here. Envy of someone with a higher priority does not count."))
    if verified.verdicts.get("sd-envy-free"):
        content.append(note("Fairness is a promise about the odds. After the draw, some will have been luckier."))
    if "existence" in verified.findings:
        content.append(note("The other answers are about the one lottery that the certificate holds."))
    return section("verdicts", "Verdicts", content)


def _rows(verified: Verified) -> Iterator[Element]:
    if finding := verified.findings.get("existence"):
        answer = "No" if verified.impossible else "Undecided"
        yield _row(answer, "Is any lottery both free of waste and fair in the sense asked for?", "existence", finding)
    for title in dict.fromkeys([*DEFAULT_PROPERTIES, *verified.verdicts]):
        answer = _ANSWERS[verified.verdicts[title]] if title in verified.verdicts else "Not asked"
        yield _row(answer, WORDS[title][1], title, verified.findings.get(title, "Nothing is claimed."))


def _row(answer: str, question: str, title: str, finding: str) -> Element:
    reason = note(finding)
    if len(finding) > _LONGEST_FINDING:
        reason = tag("details", tag("summary", "The full statement"), reason)
    return tag(
        "li",
        tag("span", answer, class_=f"answer {answer.lower().replace(' ', '-')}"),
        tag("div", tag("strong", question), " ", tag("code", title), reason),
        data_property=title,
    )
