"""The three layouts, and the questions that an ambiguous table raises."""

import random

import pytest

EXPECTED = {"Ann": ["a", ["b", "c"]], "Bo": ["c", "a"]}
ITEMS = "item\na\nb\nc\n"


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("Name,First choice,Second choice\nAnn,a,b = c\nBo,c,a\n", {}),
        ("Your 2nd choice,Name,What is your top choice?\nb = c,Ann,a\na,Bo,c\n", {"items": ITEMS}),
        ("Name,Courses [1st],Courses [2nd],Why your first choice?\nAnn,a,c; b,Fun\nBo,c,a,\n", {"items": ITEMS}),
        ("Student,Project 1,Project 2\nAnn,a,b = c\nBo,c,a\n", {}),
        ("Name,Ranking\nAnn,a > b = c\nBo,c > a\n", {}),
        ("ID,Start time,Email,Name,Rank the courses\n1,9:00,x@y,Ann,a;b = c;\n2,9:01,z@y,Bo,c;a;\n", {}),
        ("Ann,a,b = c\nBo,c,a\n", {"layout": "choices", "header_row": 0}),
        (",a,b,c\nAnn,1,2,2\nBo,7,,3\n", {"values": "ranks"}),
        (",who,a,b,c\n0,Ann,0,1,1\n1,Bo,1,,0\n", {"values": "ranks-from-0"}),
        ("Name,a,b,c,Total\nAnn,9,0,0,9\nBo,2,NA,3,5\n", {"values": "scores", "last": 0, "unacceptable": "na"}),
        ("Name,a,b,c\nAnn,1,-1,-1.0\nBo,0,-2,1\n", {"min_score": -1}),
        ("Name,a,b,c\nAnn,1,,\nBo,2,0,1\n", {"values": "ranks", "last": "", "unacceptable": 0}),
        ("Name,Rank these [a],Rank these [b],Rank these [c]\nAnn,1,2,2\nBo,2,,1\n", {}),
        ("Name,a,b,c\nAnn,1st choice,2nd choice,2nd choice\nBo,Second,,First\n", {}),
        ("Name,a,b,c\nAnn,Yes,Maybe,maybe\nBo,Maybe,No,Yes\n", {"scale": "yes, maybe", "unacceptable": "no"}),
        ("Name,a,b,c\nAnn,5 - love,2 - fine,2\nBo,2,1 - never,5\n", {"values": "scores", "unacceptable": 1}),
        ("person,item,rank\nAnn,a,1\nBo,a,2\nann,b,2\nAnn,C,2\nBo,c,1\n", {"items": ITEMS}),
        ("score,Room,Student\n5,a,Ann\n1,b,Ann\n1,c,Ann\n2,c,Bo\n1,a,Bo\n", {}),
        ("Ann,a,1\nAnn,b,2\nAnn,c,2\nBo,c,1\nBo,a,2\n", {"layout": "long", "header_row": 0, "values": "ranks"}),
    ],
)
def test_one_profile_in_every_form(rankings, table, options):
    assert rankings(table, **options) == EXPECTED


@pytest.mark.parametrize("seed", range(15))
def test_random_profiles_survive_each_layout(rankings, seed):
    rng = random.Random(seed)
    items = ["Art", "Law, applied", "Maths 1", "Maths 2", "音楽"]
    ranks = {f"p{k}": {item: rng.randint(1, 4) for item in rng.sample(items, rng.randint(1, 5))} for k in range(6)}
    tiers = {p: [t for r in range(5) if (t := [i for i in items if own.get(i) == r])] for p, own in ranks.items()}
    expected = {person: [tier if len(tier) > 1 else tier[0] for tier in own] for person, own in tiers.items()}
    choices = [["Name", *(f"Choice {k}" for k in range(1, 5))]]
    choices += [[person, *map(" = ".join, own)] for person, own in tiers.items()]
    grid = [["Name", *items], *([person, *(own.get(i, "") for i in items)] for person, own in ranks.items())]
    long = [["Name", "Course", "Rank"], *([p, i, r] for p, own in ranks.items() for i, r in own.items())]
    delimiter = rng.choice(",;\t")
    known = "Course\n" + "".join(f'"{item}"\n' for item in items)
    for rows, options in ((choices, {}), (grid, {"values": "ranks"}), (long, {})):
        text = "\n".join(delimiter.join(f'"{cell}"' for cell in row) for row in rows)
        assert rankings(text, items=known, **options) == expected


TWICE = "Name,Choice 1\nAnn,a\nBo,a\nann,b\n"
REGRADED = "person,item,rank\nAnn,a,1\nAnn,b,2\nAnn,a,3\n"


@pytest.mark.parametrize(
    ("table", "given", "cell", "option", "value", "first"),
    [
        ("Name,a,b\nAnn,1,2\n", {}, "B2", "values", "scores", ["b", "a"]),
        ("Name,Rank (2 = best) [a],Rank (2 = best) [b]\nAnn,1,2\n", {}, "B2", "values", "scores", ["b", "a"]),
        ("person,item,priority\nAnn,a,1\nAnn,b,2\n", {}, "C2", "values", "ranks", ["a", "b"]),
        ("person,item,rank (2 is best)\nAnn,a,1\nAnn,b,2\n", {}, "C2", "values", "scores", ["b", "a"]),
        ("Name,a,b\nAnn,1,0\n", {"values": "ranks"}, "C2", "unacceptable", "0", ["a"]),
        ("Name,a,b\nAnn,1,0\n", {"values": "scores"}, "C2", "last", "0", ["a", "b"]),
        ("Name,a,b\nAnn,1,-3\n", {"values": "scores"}, "C2", "min_score", "-5", ["a", "b"]),
        ("Name,a,b\nAnn,NA,1\n", {"values": "ranks"}, "B2", "last", "NA", ["b", "a"]),
        ("Name,a,b\nAnn,99,1\n", {"values": "ranks"}, "B2", "unacceptable", "99", ["b"]),
        ("Name,Talk 1,Talk 2\nAnn,no,yes\n", {}, "B2", "scale", "yes,no", ["Talk 2", "Talk 1"]),
        (TWICE, {}, "A4", "duplicates", "first", ["a"]),
        (TWICE, {}, "A4", "duplicates", "last", ["b"]),
        ("Name,ID,Choice 1\nAnn,7,a\nAnn,8,b\n", {}, "A3", "person_column", "id", ["a"]),
        (REGRADED, {}, "C4", "duplicates", "last", ["b", "a"]),
        (REGRADED, {}, "C4", "repeats", "best", ["a", "b"]),
        ("Name,Choice 1,Choice 2,Choice 3\nAnn,a,b,A\n", {}, "D2", "repeats", "best", ["a", "b"]),
        ("Name,Choice 1,Choise 2\nAnn,a,b\nBo,b,a\n", {}, "C1", "ignore_column", "Choise 2", ["a"]),
        ("Name,a,Year\nAnn,1,2\n", {"values": "ranks", "items": ITEMS}, "C1", "ignore_column", "C", ["a"]),
        ("a,b\n1,2\n2,1\n", {"values": "ranks"}, "A1", "person_column", "none", ["a", "b"]),
        ("Ann,a,b\nBo,b,a\n", {"layout": "choices"}, "A1", "header_row", 0, ["a", "b"]),
        ("Name,Art,Social Choice 1\nAnn,2,1\n", {}, "C1", "layout", "choices", ["1"]),
        ("Name,Choice 1\nAnn,a; b\nBo,a\n", {}, "B2", "items", ITEMS, [["a", "b"]]),
    ],
)
def test_ambiguity_names_the_cell_and_an_option_that_settles_it(
    rankings, refusal, table, given, cell, option, value, first
):
    message = refusal(table, **given)
    assert f"input.csv: cell {cell} " in message
    assert "--" + option.replace("_", "-") in message
    assert next(iter(rankings(table, **given, **{option: value}).values())) == first


@pytest.mark.parametrize("options", [{}, {"items": "item\nAlgebra\n"}])
def test_a_misspelt_item_gets_the_nearest_name(refusal, options):
    message = refusal("Name,Choice 1\nAnn,Algebra\nBo,Algebar\nCy,algebra\n", **options)
    assert "cell B3" in message and "did you mean 'Algebra'?" in message


def test_similar_names_are_not_misspellings(read):
    table = "Name,Choice 1,Choice 2\nAnn,Physics I,Lab A\nBo,Physics I,Lab A\nCy,Physics II,Lab B\n"
    assert list(read(table).document["items"]) == ["Physics I", "Lab A", "Physics II", "Lab B"]


def test_two_item_names_side_by_side_are_not_a_tie(refusal):
    assert "has no 'a b'" in refusal("Name,Choice 1\nAnn,a b\n", items=ITEMS)


def test_a_row_of_ordinals_is_not_taken_for_the_headings(rankings):
    assert rankings("Wer,a,b\nAnn,1st,\nBo,,2nd\n") == {"Ann": ["a"], "Bo": ["b"]}


def test_who_is_who(rankings):
    assert rankings("First name,Last name,Choice 1\nAnn,Li,a\nAnn,Wu,b\n") == {"Ann Li": ["a"], "Ann Wu": ["b"]}
    assert rankings("Timestamp,Choice 1\n1/9/2026,a\n2/9/2026,\n") == {"1": ["a"], "2": []}
    assert rankings("7,a,b\n8,b,\n", layout="choices", header_row=0) == {"7": ["a", "b"], "8": ["b"]}


def test_the_items_table_rescues_an_item_named_like_a_heading(rankings):
    table = "Name,Budget,Notes\nAnn,2,1\n"
    assert rankings(table, values="ranks", items="item\nBudget\nNotes\n") == {"Ann": ["Notes", "Budget"]}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"values": "ranks"}, "--values does not apply"),
        ({"ignore_column": "Age"}, "no table has a column 'Age'"),
        ({"person_column": "Nmae"}, "did you mean 'Name'?"),
        ({"sheet": "One"}, "only a workbook has sheets"),
        ({"budget": 3}, "no item has a cost"),
        ({"per_category": 1}, "no item has a category"),
        ({"quota": -1}, "--quota: expected a whole number"),
        ({"supply": True}, "--supply: expected a whole number"),
        ({"layout": "wide"}, "--layout: expected one of"),
    ],
)
def test_an_option_that_cannot_work_is_refused(refusal, options, cause):
    assert cause in refusal("Name,Choice 1\nAnn,a\n", **options)
