import json

import pytest

from certify.readers import read_instance

NAMES = "# ALTERNATIVE NAME 1: a\n# ALTERNATIVE NAME 2: b\n# ALTERNATIVE NAME 3: c: the sequel\n"
CAT = f"# DATA TYPE: cat\n# CATEGORY NAME 1: Yes\n# CATEGORY NAME 2: No\n{NAMES}2: {{}},{{2,1}}\n1: 3,1\n"
C = "c: the sequel"


def test_counts_ties_and_empty_categories(rankings):
    assert rankings(CAT, "x.cat") == {"1": [["a", "b"]], "2": [["a", "b"]], "3": [C, "a"]}


@pytest.mark.parametrize("category", ["no", 2, "last"])
def test_an_unacceptable_category(rankings, category):
    assert rankings(CAT, "x.txt", unacceptable=category) == {"1": [], "2": [], "3": [C]}


@pytest.mark.parametrize("base", [0, 1])
def test_legacy_numbers_start_anywhere(rankings, base):
    text = f"2\r\n{base},a, b \r\n{base + 1},c\r\n3,3,2\r\n2,{base + 1},{base}\r\n1,{{}},{{{base}}},\r\n"
    assert rankings(text, "x.toi") == {"1": ["c", "a, b"], "2": ["c", "a, b"], "3": ["a, b"]}


def test_alternatives_that_share_a_name_stay_apart(rankings):
    assert rankings(NAMES.replace(": b", ": a") + "1: 2,1\n", "x.soi") == {"1": ["a (2)", "a (1)"]}


def test_no_cap_unless_asked_for_and_the_summary_says_so(read):
    source = read(CAT, "x.cat", items="item,seats\nB,4\n", supply=2)
    assert source.document["items"] == {"a": 2, "b": 4, C: 2}
    assert "constraints" not in source.document
    assert "no limit is stated" in source.notes[-1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (NAMES + "1000000000000: 1\n", "line 4: an instance may have at most 1,000,000 people"),
        ("1\n1,a\n1,1,1\n1000000000000,1\n", "line 4: an instance may have at most"),
        ("# NUMBER ALTERNATIVES: 1000000000000\n1: 1\n", "line 1: an instance may have at most"),
        ("1000000000000\n", "line 1: an instance may have at most"),
        ("# NUMBER ALTERNATIVES: 99\n999999: " + ",".join(map(str, range(1, 99))), "entries"),
        (NAMES + "9" * 5000 + ": 1\n", "line 4: expected a count"),
        (NAMES + "-1: 1\n", "line 4: expected a count"),
        (NAMES + "1: 1,4\n", "line 4: alternative 4 is unknown"),
        (NAMES + "1: 1,{2,1}\n", "line 4: alternative 1 is repeated"),
        (NAMES + "1: 1,{2,3\n", "line 4: expected a number or {a tie}"),
        (NAMES + "# NUMBER VOTERS: 3\n2: 1\n", "line 4: 3 voters are announced"),
        (NAMES + "# DATA TYPE: soc\n1: 1,2\n", "line 5: this order has 2 of the 3"),
        (NAMES + "# DATA TYPE: wmd\n1,2,1\n", "line 4: only soc"),
        (CAT + "1: 1\n", "expected 2 categories"),
    ],
    ids=range(14),
)
def test_faults(refusal, text, cause):
    assert cause in refusal(text, "x.soi")


def test_a_category_that_does_not_exist(refusal):
    assert "one of 'Yes', 'No'" in refusal(CAT, "x.cat", unacceptable="Conflict")
    assert "no line has a category 3" in refusal(CAT, "x.cat", unacceptable=3)


@pytest.mark.parametrize(
    ("name", "file", "quota", "supply"),
    [
        ("agh-2003", "00009-00000001.soc", 3, 50),
        ("agh-2004", "00009-00000002.soc", 3, 66),
        ("glasgow", "00038-00000008.soi", 1, 1),
        ("glasgow-supervisors", "00038-00000008.soi", 1, 1),
        ("reviewers-31", "00039-00000001.cat", 6, 3),
        ("reviewers-146", "00039-00000003.cat", 4, 3),
    ],
)
def test_published_files_give_the_published_instances(shared, name, file, quota, supply):
    path = shared / "data/preflib" / file
    pools = path.with_suffix(".dat") if "supervisors" in name else None
    expected = json.loads((shared / f"data/instances/{name}.json").read_text())
    assert read_instance(path, quota=quota, supply=supply, pools=pools).document == expected


def profile(path, **options):
    return sorted(map(json.dumps, read_instance(path, **options).document["agents"].values()))


@pytest.mark.parametrize(
    ("legacy", "current"),
    [("00009-00000001.soc", ".soc"), ("00038-00000004.soi", ".soi"), ("00039-00000001.toi", ".cat")],
)
def test_legacy_files_agree_with_current_ones(shared, legacy, current):
    old, new = shared / "data/preflib-legacy" / legacy, (shared / "data/preflib" / legacy).with_suffix(current)
    assert profile(old) == profile(new)
    assert profile(old, unacceptable=3) == profile(new, unacceptable=3)


@pytest.mark.parametrize("number", [1, 4, 8])
def test_completed_orders_less_their_tail_are_the_originals(shared, number):
    path = shared / f"data/preflib/00038-0000000{number}.toc"
    assert profile(path, unacceptable="last") == profile(path.with_suffix(".soi"))


@pytest.mark.parametrize("folder", ["preflib", "preflib-legacy"])
def test_supervisors_number_projects_from_zero(shared, folder):
    path = shared / "data" / folder / "00038-00000004.soi"
    pools = read_instance(path, pools=shared / "data/preflib/00038-00000004.dat").document["pools"]
    assert pools[11] == {"items": ["Project 0", "Project 1"], "max": 3}
    assert len({item for pool in pools for item in pool["items"]}) == 63


def test_aamas_bids(shared):
    document = read_instance(shared / "data/preflib/00037-00000001.cat", unacceptable="No").document
    items = list(document["items"])
    assert (len(document["agents"]), len(items)) == (201, 613)
    assert document["agents"]["1"]["ranking"][0] == [items[171], items[535]]
    assert max(len(agent["ranking"]) for agent in document["agents"].values()) == 3
