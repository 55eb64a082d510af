"""Small invented files, each of a kind that people really have."""

import json
import shlex
from pathlib import Path

import pytest

from certify.readers import read_instance

SEATS = "Ada: Tides, Dunes; Ben: Tides, Caves; Cal: Caves, Dunes"
FOUR = "Ann: Algebra, Music; Bo: Music, Drawing; Cy: Drawing, Algebra; Di: Algebra, Drawing"
FORM = "--column person=A --column choice=B:C"
# The file with the options that it needs, the options that name its columns, and its rankings.
TABLES = [
    (
        "checkbox-1.csv",
        "--column person=Name --column ticks=C",
        "Ada: Baking = Chess = Rowing; Ben: Chess = Rowing; Cal: Baking = Rowing",
    ),
    (
        "extra-column-1.csv --layout choices",
        "--column choice=Sessions",
        "Ada: Baking, Chess; Ben: Chess, Rowing; Cal: Rowing, Baking",
    ),
    ("two-grids-1.csv", "--column grid=C:F", "Ada: Reyes, Moss; Ben: Reyes, Tran; Cal: Moss, Reyes"),
    (
        "first-last-1.csv",
        "--column person=First --column person=Last --column choice=C:D",
        "Ada Stone: Kites, Mazes; Ben Stone: Mazes, Knots; Ada Wells: Knots, Kites",
    ),
    (
        "surname-id-1.csv",
        "--column person=studentID --column choice=pref1:pref2",
        "501: Mon AM, Tue AM; 502: Tue AM, Mon PM; 503: Mon PM, Mon AM",
    ),
    ("seats.prefs.csv --items seats-1.items.csv", f"{FORM} --item-column seats=max_cap", SEATS),
    ("seats.prefs.csv --items seats-3.items.csv", f"{FORM} --item-column name=A --item-column seats=C", SEATS),
    (
        "item-number-1.csv --items item-number-1.items.csv",
        f"{FORM} --item-column code=sujet --item-column name=titre --item-column seats=places",
        "Ada: Marées, Dunes; Ben: Marées, Grottes; Cal: Grottes, Dunes",
    ),
    (
        "qualtrics-1.csv",
        "--column person=ResponseId --column grid=Q1_1:Q1_3",
        "R_1abc: Optics, Soil, Waves; R_2abc: Soil, Waves, Optics; R_3abc: Waves, Optics, Soil",
    ),
    (
        "metadata-1.xlsx --values ranks",
        "--column person=E:F --column grid=G:I",
        "Ada Stone: Bridge, Canal, Depot; Ben Wells: Bridge, Depot, Canal; Cal Park: Canal, Bridge, Depot",
    ),
    (
        "bids-easychair.csv",
        "--column person=B --column item=C --column rank=bid --scale yes,maybe --unacceptable conflict",
        "Ada Stone: 11, 12; Ben Wells: 13, 11",
    ),
    (
        "moodle-1.csv",
        "--column person=C:D --column grid=Optics,Soil,Waves --values scores",
        "Ada Stone: Optics, Soil, Waves; Ben Wells: Soil, Waves, Optics; Cal Park: Waves, Optics, Soil",
    ),
    (
        "period-rows-1.csv",
        "--column person=A --column period=day --column choice=C:D",
        "S1: Chess (mon) = Rowing (tue), Drama (mon) = Chess (tue); "
        "S2: Chess (mon) = Drama (tue), Rowing (mon) = Chess (tue)",
    ),
    (
        "long-order-1.tsv --layout long --header-row 0 --values ranks",
        "--column person=A --column rank=B --column item=C",
        "701: 5, 8; 702: 8, 9; 703: 9, 5",
    ),
    ("comment-1.csv", FORM, "Ada: Tides, Dunes; Ben: Dunes, Caves"),
    ("left-out-1.csv", FORM, "Ada: Tides; Ben: Tides, Dunes"),
    ("essay-heading-1.csv", "--column grid=B:D", "Ada: Moss, Reyes; Ben: Reyes, Tran; Cal: Tran, Moss"),
    ("essay-items-1.csv", "--column grid=B:D", "Ivo: Pier, Mill; Jun: Mill, Barn; Kit: Barn, Pier"),
    (
        "conflict-1.csv",
        "--column person=C:D --column item=paper --column score=preference --column conflict=conflict",
        "Ada Stone: 3, 2; Ben Wells: 2, 1, 3",
    ),
    (
        "zero_padded_ids.xlsx",
        FORM,
        "00007: Algebra, Music; 00014: Music, Drawing; 00021: Drawing, Algebra; 00028: Algebra, Drawing",
    ),
    *((f"{name}.xlsx", FORM, FOUR) for name in ("chartsheet", "strict", "lastrow5", "filter_nonblank", "print_area")),
]


@pytest.fixture(autouse=True)
def among_the_cases(monkeypatch):
    monkeypatch.chdir(Path(__file__).parent / "cases")


@pytest.fixture
def convert(fairlot):
    def run(command):
        result = fairlot("convert", *shlex.split(command))
        assert result.code == 0, result.err
        return json.loads(result.out)

    return run


def in_words(document):
    rankings = {name: agent["ranking"] for name, agent in document["agents"].items()}
    tiers = {name: [t if isinstance(t, str) else " = ".join(t) for t in own] for name, own in rankings.items()}
    return "; ".join(f"{name}: {', '.join(own)}" for name, own in tiers.items())


@pytest.mark.parametrize(("command", "naming", "expected"), TABLES, ids=[case[0] for case in TABLES])
def test_a_table_reads_alike_guessed_and_named(convert, command, naming, expected):
    document = convert(command)
    assert in_words(document) == expected
    assert convert(f"{command} {naming}") == document


@pytest.mark.parametrize("items", ["seats-1.items.csv", "seats-3.items.csv"])
def test_seats_under_other_headings(convert, items):
    assert convert(f"seats.prefs.csv --items {items}")["items"] == {"Tides": 2, "Dunes": 3, "Caves": 1}


def test_an_item_in_two_grids_has_its_seat_once(convert):
    assert convert("two-grids-1.csv")["items"] == {"Moss": 1, "Reyes": 1, "Tran": 1}


def test_each_period_gives_one_item(convert):
    caps = [
        (rule["max"], {item[-4:] for item in rule["items"]}) for rule in convert("period-rows-1.csv")["constraints"]
    ]
    assert caps == [(1, {"mon)"}), (1, {"tue)"})]


def test_a_misspelt_heading_keeps_its_choice(pasted, convert):
    message, rankings = pasted("odd-heading-1.csv")
    assert "'perf3'" in message and rankings["1"] == ["Mon", "Tue", "Wed"]
    assert (
        in_words(convert("odd-heading-1.csv --column choice=B:D"))
        == "1: Mon, Tue, Wed; 2: Tue, Wed, Mon; 3: Wed, Mon, Tue"
    )


@pytest.mark.parametrize("naming", [[], ["--column", "person=A", "--column", "item=B", "--column", "rank=C"]])
def test_a_misspelt_name_is_no_third_person(pasted, naming):
    message, rankings = pasted("long_person_typo.csv", *naming)
    assert "'Ann Le'" in message
    assert rankings == {"Ann Lee": ["Algebra", "Music", "Art"], "Bo Chan": ["Music", "Algebra", "Art"]}


@pytest.mark.parametrize("naming", [[], ["placed=Prearranged", "choice=C:D"]])
def test_a_place_in_advance(naming):
    agents = read_instance("preassigned-1.tsv", column=naming).document["agents"]
    assert agents["Ada"] == {"ranking": ["Tides"], "min": 1, "priority": 1}
    assert agents["Ben"] == {"ranking": ["Tides", "Dunes"]}


@pytest.mark.parametrize("naming", ["", f"{FORM} --item-column name=A --item-column start=Start --item-column end=End"])
@pytest.mark.parametrize("name", ["times_drift", "datetimes_drift", "times_2400"])
def test_times_clash_only_where_they_overlap(convert, name, naming):
    assert convert(f"{name}.xlsx --quota 2 {naming}")["constraints"][1:] == [
        {"type": "cap", "items": ["Music", "Drawing"], "max": 1}
    ]


@pytest.mark.parametrize("naming", ["", FORM])
def test_an_escape_is_undone_once(convert, naming):
    assert "lab_x0041_b" in convert(f"escape.xlsx {naming}")["agents"]


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("convert formula_cached_zero.xlsx", "'=2*10'; this formula was never computed"),
        (f"convert formula_cached_zero.xlsx {FORM} --item-column seats=B", "this formula was never computed"),
        (f"certify three.csv fractions_became_dates.xlsx {FORM}", "1/3 into a date"),
        ("certify three.csv fractions_became_dates.xlsx", "1/3 into a date, so format the cells as text"),
    ],
)
def test_numbers_that_a_spreadsheet_lost(fairlot, command, cause):
    run = fairlot(*command.split())
    assert run.code == 2 and "cell B2" in run.err and cause in run.err


def test_someone_who_ranked_everything_keeps_her_last_choice():
    source = read_instance("toc_last.toc", unacceptable="last")
    assert in_words(source.document) == "1: 1, 2, 3; 2: 1"
    assert any("may be a complete ranking" in note and "soi or toi" in note for note in source.notes)


def test_fairpyx_capacities_count_items_whatever_their_weights(convert):
    assert convert("fairpyx_weights.json")["constraints"] == [{"type": "cap", "max": 2}]


def test_fairpyx_target_weights(convert):
    agents = convert("fairpyx_target_weights.json")["agents"]
    assert [agent["constraints"] for agent in agents.values()] == [[{"type": "cap", "max": most}] for most in (1, 2)]


def test_fairpyx_categories(convert):
    assert convert("fairpyx_categories.json")["constraints"] == [{"type": "cap", "items": ["a", "b"], "max": 1}]


def test_fairpyx_items_are_indices(convert):
    document = convert("fairpyx_items_as_indices.json")
    assert document["items"] == {"2": 3, "1": 2, "0": 1}
    assert in_words(document) == "0: 0, 1, 2; 1: 2, 1, 0"


def test_fairpyx_ignores_an_item_without_a_capacity():
    source = read_instance("fairpyx_extra_item.json")
    assert list(source.document["items"]) == ["a", "b"]
    assert any("ignored, as by fairpyx: 'c'" in note for note in source.notes)
