"""Which item each column of a grid is about, when there may be several grids, and which way its numbers run."""

import re
from collections import Counter

from certify.readers.names import folded, listing, usual_spellings
from certify.readers.roles.column_roles import Roles
from certify.readers.roles.evidence import Evidence
from certify.readers.roles.grids import by_question
from certify.readers.roles.headings import is_question, says, words
from certify.readers.sheets.table import column_letters
from exact.model.errors import quoted

_ONE_IS_BEST = re.compile(r"\b1 ?(=|is|being|for|as) ?(the |your )?(best|first|top|most prefer|favou?rite)")


def grid_items(evidence: Evidence, roles: Roles, columns: list[int]) -> tuple[dict[int, str], dict[int, str]]:
    """Each column's item, and its period if the grids are periods."""
    table, known = evidence.table, evidence.known
    if not table.header.number:
        in_order = list(known) if known and len(list(known)) == len(columns) else map(column_letters, columns)
        return dict(zip(columns, in_order, strict=True)), {}
    if bare := [column for column in columns if not table.heading(column)]:
        raise roles.ask(bare[0], "no heading names this column's item", {"it has none": roles.ignoring(bare)}, likely=0)
    headings = {column: table.heading(column) for column in columns}
    if known and all(map(known.get, headings.values())) and len(set(headings.values())) == len(columns):
        return headings, {}
    subjects = _subjects(evidence, columns)
    _refuse_tagged_twins(evidence, roles, subjects)
    way = evidence.options.grids or _relation(evidence, roles, subjects)
    if way == "separate":
        counts = Counter(map(folded, headings.values()))
        if known and len(set(map(folded, subjects.values()))) == len(columns):
            return {k: heading if known.get(heading) else subjects[k] for k, heading in headings.items()}, {}
        return {k: text + f" ({column_letters(k)})" * (counts[folded(text)] > 1) for k, text in headings.items()}, {}
    return subjects, _periods(evidence, subjects) if way == "periods" else {}


def _subjects(evidence: Evidence, columns: list[int]) -> dict[int, str]:
    """Programs tell equal headings apart by a digit: "Reyes", and then "Reyes2" or "Reyes.1"."""
    table = evidence.table
    subjects = {}
    seen: set[str] = set()
    for column in columns:
        is_whole = evidence.known and evidence.known.get(table.heading(column))
        subject = table.heading(column) if is_whole else evidence.parts(column)[1]
        twin = re.fullmatch(r"(.*[^0-9. ])\.?[1-9]", subject)
        is_twin = twin and twin[1] in seen and not is_whole and (evidence.is_form or "." in subject[-2:])
        subjects[column] = twin[1] if twin and is_twin else subject
        seen.add(subject)
    if evidence.known:
        return subjects
    usual = usual_spellings(subjects.values(), lambda name: re.sub(r"(?<=[a-z])\. ", " ", folded(name)))  # "Dr. Reyes"
    return {column: usual[subject] for column, subject in subjects.items()}


def _periods(evidence: Evidence, subjects: dict[int, str]) -> dict[int, str]:
    """The question names the period. Without one, a repeated heading starts the next."""
    periods, number = {}, 1
    seen: set[str] = set()
    for column, subject in subjects.items():
        if folded(subject) in seen:
            number, seen = number + 1, set()
        seen.add(folded(subject))
        periods[column] = evidence.parts(column)[0] or str(number)
    return periods


def _refuse_tagged_twins(evidence: Evidence, roles: Roles, subjects: dict[int, str]) -> None:
    """ "Reyes" in one grid and "Reyes (Geology)" in another would be two items, with a seat each."""
    groups, options = list(by_question(evidence, list(subjects)).values()), evidence.options
    bare = {column: re.sub(r" \([^()]+\)$", "", subject) for column, subject in subjects.items()}
    are_apart = all(len({bare[k] for k in group}) == len(group) for group in groups)
    twins = [k for k, name in bare.items() if name != subjects[k] and name in subjects.values()] if are_apart else []
    if twins and not (evidence.known or options.rename or options.grids in ("separate", "periods")):
        renames = [("rename", f"{subjects[k]}={name}") for k, name in bare.items() if name != subjects[k]]
        ways = {"they are one item": [("grids", "same"), *renames], "they are two": [("grids", "separate")]}
        raise roles.ask(twins[0], f"is {quoted(subjects[twins[0]])} the same as {quoted(bare[twins[0]])}?", ways)


def _relation(evidence: Evidence, roles: Roles, subjects: dict[int, str]) -> str:
    columns = list(subjects)
    groups = by_question(evidence, columns)
    questions = [question for question in groups if question]
    counts = Counter(map(folded, subjects.values()))
    twins = [column for column in columns if counts[folded(subjects[column])] > 1]
    if len(questions) < 2 and not twins:
        return "same"
    are_asked = bool(evidence.export.name) or sum(map(is_question, questions)) > 1
    if len(questions) < 2:
        periods = _periods(evidence, subjects)
        groups = {period: [k for k in columns if periods[k] == period] for period in periods.values()}
    in_several = evidence.answered_in_several(groups.values())
    is_one_ranking = in_several and evidence.is_distinct(columns)
    if not twins:
        is_settled = roles.named & {"grid", "rank", "score", "ticks"} or evidence.known or is_one_ranking
        if is_settled or not (in_several and (are_asked or any(map(is_question, questions)))):
            return "separate"
    elif not in_several and (len(questions) < 2 or are_asked or _share_a_word(questions) or evidence.known):
        return "same"  # a form that sends each person to one of its grids
    elif is_one_ranking and len(questions) > 1 and not (are_asked or evidence.known):
        return "separate"
    rankings = [group for group in groups.values() if evidence.is_ranking(group)]
    fills_all = all(any(row.cells[k] for k in group) for row in evidence.sample[:3] for group in groups.values())
    ways = {
        "equal names are one item, and all grades are on one scale": [("grids", "same")],
        "a person gets one item from each grid": [("grids", "periods")],
        "only one grid counts": roles.answer("grid", (rankings or list(groups.values()))[0]),
        "every column is another item": [("grids", "separate")],
    }
    first = list(ways)[2 if not twins and len(rankings) == 1 else fills_all and len(rankings) == len(groups)]
    what = f"{quoted(subjects[twins[0]])} has two columns" if twins else f"there are the grids {listing(questions)}"
    raise roles.ask((twins or columns)[-1], what, {first: ways[first], **ways})


def _share_a_word(questions: list[str]) -> bool:
    return bool(set.intersection(*({word for word in words(text).split() if len(word) > 3} for text in questions)))


def kind_of_grid(evidence: Evidence, columns: list[int]) -> str | None:
    """ "Rank the courses [Algebra]" settles it, but "Rank from 1 to 5 [Algebra]" may mean 5 to be best."""
    for question, group in by_question(evidence, columns).items():
        is_plain = not re.search(r"[0-9(]|\bhigh", re.sub(r"\btop [0-9]+\b", "", question))
        asks_for_order = re.search(r"\b(order|sort|arrange|ranks)\b", question) and evidence.is_ranking(group)
        asks_for_ranks = is_plain and (re.search(r"\brank(ing)?\b", question) or asks_for_order)
        if not (_ONE_IS_BEST.search(question) or asks_for_ranks):
            return None
    return "ranks"


def kind_of_column(heading: str) -> str | None:
    """The same for the grades of long rows."""
    if "(" in heading:  # a remark such as "(5 = best)" may reverse the usual meaning
        return "ranks" if _ONE_IS_BEST.search(folded(heading)) else None
    return "ranks" if says(heading, "rank") else "scores" if says(heading, "score") else None
