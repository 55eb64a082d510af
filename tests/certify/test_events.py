"""Time slots, separate periods and minimums for items, from the table to the timetable."""

import csv
import json
import random
import shlex
from collections import Counter
from pathlib import Path

import pytest

import certify
from certify.publishing.timetable import by_slot, fault_in

EXAMPLES = Path(__file__).parents[2] / "examples"
DAYS = "Name,Day,Choice 1,Choice 2\nAnn,Mon,Art,Law\nAnn,Tue,Law,Art\nBo,Mon,Art,Law\nBo,Tue,Art,Law\n"
SETS = "Name,Mon 1st choice,Mon 2nd choice,Tue 1st choice,Tue 2nd choice\nAnn,Art,Law,Law,Art\nBo,Art,Law,Art,Law\n"
FEW = "Name,Choice 1,Choice 2\nAnn,Art,Law\nBo,Art,Law\nCy,Law,Art\nDi,Art,Sea life\n"


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(text, name="input.csv"):
    Path(name).write_text(text)
    return name


def rows_in(path):
    return list(csv.reader(Path(path).read_text(encoding="utf-8-sig").splitlines()))


def test_an_event_goes_from_its_form_to_timetables(fairlot):
    form, talks = EXAMPLES / "career-day.csv", EXAMPLES / "talks.csv"
    assert fairlot("solve", form, "--items", talks, "--slots", 5, "-o", "c.json").code == 0
    run = fairlot("draw", "c.json", "--seed", "s", "--slots", 5, "-o", "out.csv", "--json")
    headings, *rows = rows_in("out.csv")
    assert headings == ["person", "item", "slot"] and not run.err
    wishes = {row[1]: row[3:] for row in rows_in(form)[1:]}
    assert len(wishes) == 150 and {person for person, _, _ in rows} == set(wishes)
    assert all(item in wishes[person] for person, item, _ in rows)
    assert len({(person, slot) for person, _, slot in rows}) == len(rows)
    attendance = Counter((item, slot) for _, item, slot in rows)
    for talk, seats, least in rows_in(talks)[1:]:
        assert all(int(least) <= attendance[talk, slot] <= int(seats) for slot in "12345")
    assert {(p, i) for p, i, _ in rows} == {(p, i) for p, own in run.json["assignment"].items() for i in own}
    assert [[p, i, k] for p, own in run.json["timetable"].items() for k, i in own.items()] == rows


@pytest.mark.parametrize("seed", range(40))
def test_any_assignment_has_an_even_timetable(seed):
    rng = random.Random(seed)
    slots = rng.randint(1, 6)
    assignment = {f"p{k}": rng.sample("abcdefg", rng.randint(seed % 2 * slots, slots)) for k in range(40)}
    timetable = by_slot(assignment, slots)
    assert all(sorted(timetable[who].values()) == sorted(items) for who, items in assignment.items())
    for item in "abcdefg":
        sizes = [sum(own.get(str(k + 1)) == item for own in timetable.values()) for k in range(slots)]
        assert max(sizes) - min(sizes) <= 1 and sum(sizes) == sum(item in own for own in assignment.values())


def test_the_documented_timetable_and_its_check():
    assignment = {"Ann": "xy", "Bo": "xz", "Cy": "yz"}
    timetable = by_slot(assignment, 2)
    assert ["".join(own.values()) for own in timetable.values()] == ["xy", "zx", "yz"]
    assert "in one slot and" in fault_in({**timetable, "Ann": {"1": "y", "2": "x"}}, assignment, 2)
    for wrong in ({"1": "y"}, {"1": "y", "3": "x"}, {"1": "y", "2": "z"}):
        assert "'Ann'" in fault_in({**timetable, "Ann": wrong}, assignment, 2)


def test_slots_and_minimums_apply_to_json_too():
    floors = [{"items": ["a"], "min": "2"}]
    path = saved(json.dumps({"items": {"a": 2, "b": 1}, "floors": floors, "agents": {"x": {"ranking": ["a"]}}}))
    document = certify.read_instance(path, slots=3, item_min=1).document
    assert document["items"] == {"a": 6, "b": 3} and document["constraints"] == [{"type": "cap", "max": 3}]
    assert document["floors"] == [{"items": ["a"], "min": 6}, {"items": ["b"], "min": 3}]


def test_a_stated_minimum_of_zero_stands():
    items = saved("item,seats,min\nArt,3,\nLaw,3,1\nSea life,3,0\n", "items.csv")
    floors = certify.read_instance(saved(FEW), items=items, item_min=2).document["floors"]
    assert {floor["items"][0]: floor["min"] for floor in floors} == {"Art": 2, "Law": 1}


def test_the_wrong_number_of_slots():
    certificate = certify.solve(certify.read_instance(saved(FEW), slots=2, supply=2).document).certificate
    assert "not made for 3 slots" in certify.draw(certificate, "s", slots=3).warnings[0]
    for slots in (1, 0, True, 10**9):
        with pytest.raises(certify.BadInput, match="slots"):
            certify.draw(certificate, "s", slots=slots)


@pytest.mark.parametrize("last", [[], ["--last", ""]])
def test_minimums_that_cannot_be_met_name_what_to_cancel(fairlot, last):
    words = ["solve", saved(FEW), "--supply", 3, "--item-min", 2, *last]
    run = fairlot(*words)
    assert run.code == 2 and "In least demand: 'Sea life'." in run.err
    assert fairlot(*words, *shlex.split(run.err.rpartition(", add ")[2]), "--json").json["verdicts"]["feasible"]


def test_minimums_that_force_an_unlisted_item_say_so():
    path = saved(FEW + "Ed,Art,Law\nFlo,Law,\n")
    assert "--cancel 'Sea life'" in certify.read_instance(path, supply=3, item_min=2, last="").notes[-1]
    assert "--cancel" not in str(certify.read_instance(path, supply=3, item_min=1, last="").notes)


@pytest.mark.parametrize("table", [DAYS, SETS])
def test_separate_periods_show_each_person_once(fairlot, table):
    run = fairlot("solve", saved(table), "--separate-periods", "-o", "c.json", "--json")
    marginals = {name.lower(): sorted(odds.values()) for name, odds in run.json["marginals"].items()}
    assert marginals == {"ann @ mon": ["1/2"] * 2, "ann @ tue": ["1"], "bo @ mon": ["1/2"] * 2, "bo @ tue": ["1"]}
    assert fairlot("draw", "c.json", "--seed", "s", "-o", "out.csv").code == 0
    headings, ann, bo = rows_in("out.csv")
    assert [text.lower() for text in headings] == ["person", "mon", "tue"]
    assert (ann[::2], bo[::2], {ann[1], bo[1]}) == (["Ann", "Law"], ["Bo", "Art"], {"Art", "Law"})


@pytest.mark.parametrize(
    ("options", "rule"),
    [
        ({}, None),
        ({"quota": 2}, None),
        ({"quota": 1}, "limit"),
        ({"budget": 3}, "budget"),
        ({"per_category": 1}, "'x'"),
    ],
)
def test_separating_is_offered_unless_a_rule_links_the_periods(options, rule):
    options["items"] = saved("item,cost,category\nArt,2,x\nLaw,1,\n", "items.csv")
    assert ("--separate-periods" in str(certify.read_instance(saved(DAYS), **options).notes)) == (rule is None)
    if rule:
        with pytest.raises(certify.BadInput, match=f"linked by .*{rule}"):
            certify.read_instance("input.csv", separate_periods=True, **options)


def test_names_with_an_at_sign_are_no_periods():
    agents = {name: {"ranking": ["a", "b"]} for name in ("x @ 1", "x @ 2")}
    assert not certify.draw(certify.solve({"items": ["a", "b"], "agents": agents}).certificate, "s").timetable
