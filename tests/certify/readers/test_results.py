"""Tables that say who got what, in one run or in many, and tallies."""

from fractions import Fraction

import pytest

from certify import BadInput, read_lottery
from certify.readers.lotteries import table

INSTANCE = {"items": ["Kites", "Mazes", "Law, applied"], "agents": {"Ada Ray": {}, "Ben Orr": {}, "Cal Poe": {}}}
FIRST = {"Ada Ray": {"Kites", "Law, applied"}, "Ben Orr": {"Kites"}}
SECOND = {"Cal Poe": {"Mazes"}}
LONG = 'run,pupil,club\n1,Ada Ray,Kites\n1,Ben Orr,Kites\n2,Cal Poe,Mazes\n1,Ada Ray,"Law, applied"\n2,Ben Orr,\n'


def runs_in(document):
    assert {entry["probability"] for entry in document["lottery"]} == {Fraction(1, len(document["lottery"]))}
    return [{who: set(held) for who, held in entry["assignment"].items() if held} for entry in document["lottery"]]


@pytest.mark.parametrize(
    "content",
    [
        'person,item\nAda Ray,Kites\nAda Ray,"Law, applied"\nBen Orr,Kites\nCal Poe,\n',
        "Results\n\nKid\tGets\nada ray\tKites; Law, applied\nBen Orr\tkites\nCal Poe\tUnplaced\n",
        "Cal Poe;\nAda Ray;Kites\nBen Orr;Kites\nAda Ray;Law, applied\n",
        "Name;Choice 1;Assignment;Rank\nAda Ray;Mazes;Kites | Law, applied;2\nBen Orr;Mazes;Kites;2\nTotal;;3\n",
        "First name;Last name;Club 1;Club 2\nAda;Ray;Kites;Law, applied\nBen;Orr;;Kites\n",
        "Club;Members\nKites;Ada Ray, Ben Orr\nMazes;\nLaw, applied;Ada Ray\nUnplaced;Cal Poe\n",
        "Club;Members\nKites;Ada Ray;Ben Orr\nLaw, applied;Ada Ray\n",
        "Kites;Mazes;Law, applied;Unplaced\nAda Ray;;Ada Ray;Cal Poe\nBen Orr\n",
        {"S": [["Ada Ray", "Ben Orr", "Cal Poe"], ["Kites; Law, applied", "Kites", "-"]]},
    ],
)
def test_one_result(save, content):
    assert runs_in(read_lottery(save(content), INSTANCE)) == [FIRST]


@pytest.mark.parametrize(
    "content",
    [
        LONG,
        LONG.replace("club\n", "club\n(number),,\n"),
        "Trial;Name;Club\nx;Ada Ray;Kites\n;Ada Ray;Law, applied\n;Ben Orr;Kites\ny;Cal Poe;Mazes\n",
        "seed;Ada Ray;Ben Orr;Cal Poe\n7;Kites | Law, applied;Kites;\n8;;;Mazes\n",
        "Ada Ray;Ben Orr;Cal Poe\nKites | Law, applied;Kites;\n;;Mazes\n",
        "run;Kites;Mazes;Law, applied\n1;Ada Ray, Ben Orr;;Ada Ray\n2;;Cal Poe;\n",
        "person;Run 1;Run 2\nAda Ray;Kites | Law, applied;\nBen Orr;Kites;\nCal Poe;;Mazes\n",
    ],
)
def test_many_runs(save, content):
    assert runs_in(read_lottery(save(content), INSTANCE)) == [FIRST, SECOND]


def test_a_long_text_is_read_row_by_row_to_the_same_runs(save, monkeypatch):
    monkeypatch.setattr(table, "_START", 40)
    monkeypatch.delattr(table, "sheets_in")
    assert runs_in(read_lottery(save(LONG + "run,pupil,club\n\n2,Ada Ray\n"), INSTANCE)) == [FIRST, SECOND]
    with pytest.raises(BadInput, match="cell C7"):
        read_lottery(save(LONG + "3,Ada Ray,Knots\n"), INSTANCE)


@pytest.mark.parametrize("content", ["run,person,item\n1,1,2\n1,2,1\n2,1,1\n2,2,2\n", "run,1,2\n1,2,1\n2,1,2\n"])
def test_names_may_be_numbers(save, content):
    instance = {"items": ["1", "2"], "agents": {"1": {}, "2": {}}}
    assert runs_in(read_lottery(save(content), instance)) == [{"1": {"2"}, "2": {"1"}}, {"1": {"1"}, "2": {"2"}}]


@pytest.mark.parametrize(
    "content",
    [
        ',Kites,Mazes\nAda Ray,"1,000",2000\nBen Orr,2000,0\n',
        "Name,Kites,Mazes,Unplaced\nAda Ray,1000,2000,0\nBen Orr,2000,0,1000\n",
        "item,Ada Ray,Ben Orr\nKites,1000,2000\nMazes,2000,0\nnone,0,1000\n",
        "person,item,count\nAda Ray,Kites,1000\nAda Ray,Mazes,2000\nBen Orr,Kites,2000\nBen Orr,,1000\n",
        ",Kites,Mazes\nAda Ray,0.3333,0.6667\nBen Orr,66.67%,0\n",
        '{"Ada Ray": {"Kites": 0.3333333333333333, "Mazes": "2/3"}, "Ben Orr": {"Kites": 0.6666666666666666}}',
    ],
)
def test_tallies(save, content):
    third = Fraction(1, 3)
    expected = {"Ada Ray": {"Kites": third, "Mazes": 2 * third}, "Ben Orr": {"Kites": 2 * third}}
    assert read_lottery(save(content), INSTANCE, runs=3000) == {"marginals": expected}


def test_frequencies_that_do_not_show_their_counts_stay_as_written(save):
    found = read_lottery(save(",Kites\nAda Ray,0.33\n"), INSTANCE, runs=301)
    assert found == {"marginals": {"Ada Ray": {"Kites": Fraction(33, 100)}}}


@pytest.mark.parametrize(
    ("content", "runs", "cause"),
    [
        ("person,item\nAda Rey,Kites\n", None, "cell A2 (row 2, column 'person'): the instance has no person"),
        ("person,item\nAda Ray,Kitse\n", None, "did you mean 'Kites'?"),
        ("person,item\nAda Ray,Kites\nAda Ray,Kites\n", None, "gets 'Kites' twice"),
        ("person,item\nAda Ray,Kites\n,Mazes\n", None, "no one is named"),
        ("person,item\nAda Ray,Law, applied\n", None, "has no heading"),
        ("run,person,item\n,Ada Ray,Kites\n1,Ben Orr,Kites\n", None, "the first run has no name"),
        ("item,person\nKites,Ada Ray\n,Ben Orr\n", None, "unplaced, or in the item above?"),
        ("Kites,Mazse\nAda Ray,Ben Orr\n", None, "did you mean 'Mazes'?"),
        (",Kites,Unplaced\nAda Ray,100,200\n", None, "--runs N; each person's counts add up to 300"),
        (",Kites,Unplaced\nAda Ray,100,200\n", 400, "does not fit 400 runs"),
        (",Kites,Unplaced\nAda Ray,100,200\n", 250, "add up to 300, which does not fit 250 runs"),
        (",Kites\nAda Ray,500\n", 400, "a whole count from 0 to the 400 runs"),
        (",Kites\nAda Ray,5\n", 0, "runs: expected a whole number"),
    ],
)
def test_faults(save, content, runs, cause):
    with pytest.raises(BadInput) as caught:
        read_lottery(save(content), INSTANCE, runs=runs)
    assert cause in str(caught.value)
