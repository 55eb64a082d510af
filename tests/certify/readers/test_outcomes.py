"""A reading must lose nothing and invent nothing. Each file in `cases` is of a kind that was once misread."""

import json
import re
import shlex
from pathlib import Path

import pytest

import certify
from tests.certify.readers.test_cases import in_words

SCORES, RANKS = "--values scores", "--values ranks"
THREE = "Ann: Art, Law, Music; Bo: Law, Art, Music"
# The command, the options that fairlot must then offer (if it asks), and the first rankings.
CASES = [
    (
        "period-choices-a.csv --column choice=B:E --grids periods",
        "",
        "Ada: Kites (Dawn) = Knots (Dusk), Mazes (Dawn) =",
    ),
    ("period-choices-a.csv", "--grids periods", "Ada: Kites (Dawn) = Knots (Dusk), Mazes (Dawn) = Kites (Dusk);"),
    ("score-column-a.csv --items score-column-a.items.csv", "", "Ada: Kites, Mazes, Knots; Ben: Mazes, Kites, Knots"),
    ("wrong-sheet-a.xlsx", f"--sheet Wishes {RANKS}", "Ada: Tides, Dunes, Caves; Ben: Tides, Dunes, Caves; Cal: Dunes"),
    ("comma-name-a.csv --column choice=B", "--commas names", "Ada: Moss, Tilda; Ben: Reyes, Omar; Cal: Moss, Tilda"),
    ("one-grid-a.csv", "--grids same", "Ada: Orla, Pim; Ben: Rune, Quill; Cal: Sunna, Orla; Dee: Quill, Rune"),
    ("tagged-name-a.csv", "'Quill (Glass)=Quill'", "Ada: Orla, Pim; Ben: Orla, Quill; Cal: Pim, Orla"),
    ("points-columns-a.csv", "--column choice=B --column choice=C", "Ada: K, M; Ben: M, L; Cal: L, K"),
    ("bare-long-a.tsv", "person=B --column rank=E --column item=F", "7101: 3, 1; 7102: 1, 2; 7103: 3, 2"),
    ("row-number-a.csv --items row-number-a.items.csv --layout choices", "", "Ada: Bench 2, Bench 1; Ben: Bench 3"),
    (f"coded-survey-a.csv {SCORES}", "--column grid=F:H", "u1: 4_1, 4_3, 4_2; u2: 4_2, 4_3, 4_1"),
    (f"grid-feedback.csv {SCORES}", "", "Ann: Feedback Control, Robotics = Optics;"),
    (f"grid-class.csv {SCORES}", "", "Ann: Race, Gender, Class, Religion;"),
    (f"grid-you2.csv {RANKS}", "", "Ann: Art, Law, Music, Know Your Rights;"),
    (f"grid-spliddit.csv {SCORES}", "", "Ann: House, Car, Rug, Piano;"),
    (f"grid-constant.csv {SCORES}", "", "Ann: Art, Music = Chess, Law;"),
    ("long-last.csv --last ''", "", "Ann: Art, Law, Chess; Bo: Law, Art = Chess;"),
    (f"l-names2.csv {SCORES}", "", "Jon Smith: Art, Law; Jan Smith: Chess;"),
    ("hotcrp-allprefs.csv --quota 2", "", "Ann Lee: 1, 3, 2; Bo Kim: 2, 3; Cy Wu: 3, 1 = 2."),
    ("hotcrp-revprefs.csv --quota 2", "", "ann@example.org: 1, 3; bo@example.org: 2, 3."),
    (f"sm.csv {RANKS}", "--duplicates latest", "Ann: Music, Law, Art; Bo: Law, Art, Music."),
    (f"q-offline-preview.csv {RANKS}", "", f"{THREE}."),
    (f"q-partial.csv {RANKS} --duplicates last", "", f"{THREE}."),
    ("q-partial.csv", "", f"{THREE}."),
    ("moodle-groups.csv", "", "Ann Lee: Optics, Lasers; Bo Kim: Lasers; Cy Wu: Lasers."),
]
HALLS, HANDS = "--item-column name=Hall", "--item-column seats=Hands --item-column min=Hands"
# The name of the preferences and of their items table, further options, those offered, and fields of the instance.
ITEMS = [
    ("row-per-seat-a", HALLS, "--item-rows add", {"items": {"Elm": 2, "Yew": 1}}),
    ("sections-a", "", "--item-rows add", {"items": {"Ferry tour": 2, "Weaving": 1}}),
    ("partial-items-a", "--supply 1", "--unknown-items add", {"items": {"Kilns": 4, "Looms": 1, "Nets": 1}}),
    (
        "partial-items-a",
        "--unknown-items drop",
        "",
        {"agents": {name: {"ranking": ["Kilns"]} for name in ("Ada", "Ben")}},
    ),
    ("stray-byte-a", "", "", {"items": {"Zoë Brandt": 2, "Pim": 1}}),
    ("unused-min-a", "--item-column seats=n_max", "", {"floors": [{"items": ["Looms"], "min": 2}]}),
    ("exact-size-a", HANDS, "", {"floors": [{"items": ["Gate"], "min": 1}, {"items": ["Till"], "min": 2}]}),
]


@pytest.fixture(autouse=True)
def among_the_cases(monkeypatch):
    monkeypatch.chdir(Path(__file__).parent / "cases")


@pytest.fixture
def converted(fairlot):
    """The instance that a command gives, by way of the offered command if that must end in certain options."""

    def run(command, offered=""):
        result = fairlot("convert", *shlex.split(command))
        if offered:
            assert result.code == 2 and result.err.rstrip().endswith(offered), result.err
            result = fairlot(*shlex.split(result.err.splitlines()[-1])[1:])
        assert result.code == 0, result.err
        return json.loads(result.out)

    return run


@pytest.mark.parametrize(("command", "offered", "start"), CASES, ids=[case[0] for case in CASES])
def test_rankings(converted, command, offered, start):
    assert f"{in_words(converted(command, offered))}.".startswith(start)


@pytest.mark.parametrize(("name", "options", "offered", "fields"), ITEMS)
def test_items(converted, name, options, offered, fields):
    document = converted(f"{name}.csv --items {name}.items.csv {options}", offered)
    assert {key: document[key] for key in fields} == fields


def test_a_name_with_a_comma_is_one_item(converted):
    assert list(converted("comma-name-a.csv --column choice=B --commas names")["items"]) == [
        "Moss, Tilda",
        "Reyes, Omar",
    ]
    assert len(converted("comma-name-a.csv --column choice=B --commas lists")["items"]) == 4


def test_a_sheet_of_limits_is_not_passed_over(converted):
    command = f"side-sheet-a.xlsx --sheet Student_rankings {RANKS}"
    assert converted(command, "--pools side-sheet-a.xlsx")["pools"][0] == {"items": ["Tides", "Dunes"], "max": 1}
    assert "pools" not in converted(f"{command} --ignore-sheet Supervisors")


def test_times_that_run_past_noon(converted):
    document = converted("past-noon-a.csv --items past-noon-a.items.csv --quota 2", "--clock 12")
    assert document["constraints"][1:] == [{"type": "cap", "items": ["Kites", "Mazes"], "max": 1}]


@pytest.mark.parametrize(
    ("command", "priorities"),
    [
        ("priority-tie-a.csv --priority-order Neighbour,Declined=", [1, 0, 0]),
        ("priority-tie-a.csv --priority-order Neighbour=Declined", [1, 1, 0]),
        ("pr-low.csv --priority-order ,Low", [0, 1, 1]),
        ("item-priority-a.csv --priority-order low-first --column priority=none", [0, 0]),
    ],
)
def test_priorities(converted, command, priorities):
    assert [agent.get("priority", 0) for agent in converted(command)["agents"].values()] == priorities


@pytest.mark.parametrize(
    ("command", "code", "said"),
    [
        ("pr-low.csv", 2, "who is served first"),
        ("pr-firstyear.csv", 2, "who is served first"),
        ("item-priority-a.csv --priority-order low-first", 2, "priorities that differ by item are not supported"),
        ("other-format-a.yaml", 2, "YAML is not supported"),
        ("drop-out-a.csv --people drop-out-a.people.csv --people-column placed=item", 0, "warning: added 'Cal'"),
        ("stray-byte-a.csv --items stray-byte-a.items.csv", 0, "stray bytes, first on line 3"),
        ("score-column-a.csv --items score-column-a.items.csv", 0, "is 'score' a priority?"),
    ],
)
def test_what_is_said(fairlot, command, code, said):
    run = fairlot("convert", *command.split())
    assert run.code == code and said in run.err


def test_a_place_in_one_period_leaves_the_others_to_chance(converted):
    document = converted("placed-period.csv --items rules.items.csv --priority-order low-first")
    tuesday = [f"{name} (Tuesday)" for name in ("Drawing", "Music", "Algebra")]
    assert document["agents"]["Cy Wu"] == {"ranking": ["Music (Monday) [placed]", *tuesday]}
    assert document["items"]["Music (Monday)"] == document["items"]["Music (Monday) [placed]"] == 1
    assert {"items": ["Music (Monday) [placed]"], "min": 1} in document["floors"]
    agents = converted("placed-period.csv --priority-order low-first --column min=none --separate-periods")["agents"]
    assert agents["Cy Wu @ Monday"] == {"ranking": ["Music (Monday)"], "min": 1, "priority": 3}
    assert agents["Cy Wu @ Tuesday"] == {"ranking": tuesday}


@pytest.mark.parametrize("heading", ["Class", "Year", "Phone", "Notes", "Things you eat"])
def test_a_graded_column_is_never_dropped_unasked(refusal, rankings, heading):
    rows = "Ann,5,2,3\nBo,2,4,4\nCy,3,3,1\n"
    assert f"is '{heading}' an item?" in refusal(f"Name,Art,Law,{heading}\n{rows}", values="scores")
    assert rankings(f"Name,Art,{heading},Law\n{rows}", values="scores")["Ann"] == ["Art", "Law", heading]
    assert rankings(f"Name,Art,Law,{heading}\nAnn,1,3,2\nBo,3,2,1\n", values="ranks")["Bo"] == [heading, "Law", "Art"]


def test_two_spellings_of_one_item(pasted, save):
    table = (
        "Name,Choice 1\nAnn,Arts & Crafts\nBo,Arts and Crafts\nCy,Arts & Crafts\nDi,Arts and Crafts\nEd,C\nFlo,C++\n"
    )
    assert [own[0] for own in pasted(save(table))[1].values()] == ["Arts & Crafts"] * 4 + ["C", "C++"]


def test_columns_join_into_a_name(rankings):
    items, options = "Dept,No,Seats\nCS,1,2\nCS,2,2\n", {"item_column": ["name=Dept", "name=No"], "column": "item=B:C"}
    assert rankings("Name,Dept,Num,Rank\nAnn,CS,2,1\nAnn,CS,1,2\n", items=items, **options) == {"Ann": ["CS 2", "CS 1"]}


def test_reserved_seats_are_said_to_be_unsupported(refusal):
    message = refusal("Name,Choice 1\nAnn,a\n", items="item,seats,Reserved for majors\na,5,2\n")
    assert "reserved seats are not supported" in message and "fairlot convert" not in message


def test_a_command_that_would_fail_is_not_offered(refusal):
    message = refusal("Name,a,b,Placed\nAnn,1,2,a\nBo,2,1,a\n")
    assert "this remains" in message and "fairlot convert" not in message


def test_questions_can_be_answered_from_their_fields_alone(save):
    path, options, asked = save("Name,Art,Law,Diet\nAnn,2,1,\nBo,NA,1,\nCy,1,2,\nAnn,1,2,\n"), {"supply": 2}, []
    options["items"] = save("item,Seats\nArt,1\nLaw,\n", "items.csv")
    for _ in range(3):
        with pytest.raises(certify.Question) as caught:
            certify.read_instance(path, **options)
        asked.append(question := caught.value)
        assert [answer.likely for answer in question.answers] == [True, False] and "\n" not in question.cause
        options = json.loads(json.dumps(question.answers[0].options))
    assert asked[1].cause == "is '1' a rank or a score?" and "input.csv: cell B5" in asked[1].place
    items, preferences = tables = certify.read_instance(path, **options).tables
    assert tables == question.tables and (items.option, items.roles) == ("item_column", (("name",), ("seats",)))
    assert preferences.headings == ("Name", "Art", "Law", "Diet") and preferences.rows[1] == ("Bo", "NA", "1", "")
    assert preferences.roles == (("person",), ("grid",), ("grid",), ())


def test_a_table_without_preferences_still_shows_its_columns(save):
    with pytest.raises(certify.Question) as caught:
        certify.read_instance(save("Name,Email\nAnn,a@x\n"))
    assert not caught.value.answers and caught.value.tables[0].headings == ("Name", "Email")


def test_the_documented_item_headings_are_known(read):
    page = (Path(__file__).parents[3] / "docs/input-files.md").read_text(encoding="utf-8")
    rows = [line.split("|") for line in page.partition("| Known headings |")[2].split("\n\n")[0].splitlines()[2:]]
    assert len(rows) == 13
    for _, roles, _, headings, _ in rows:
        role = roles.split("`")[1]
        for heading in re.findall("`(.*?)`", headings):
            cell = {"time": "Mon", "day": "Mon", "start": "9:00", "end": "9:00"}.get(role, "1")
            items = {
                "name": f"Other,{heading}\nx,a\n",
                "period": f"Item,{heading}\na,1\na,2\n",
                "pool": f"Item,{heading},Pool limit\na,x,1\n",
                "pool-max": f"Item,{heading},Pool\na,1,x\n",
                "category-limit": f"Item,{heading},Category\na,1,x\n",
            }.get(role, f"Item,{heading}\na,{cell}\n")
            table = "Name,Day,Choice 1\nAnn,1,a\nAnn,2,a\n" if role == "period" else "Name,Choice 1\nAnn,a\n"
            assert read(table, items=items).tables[0].roles[1] == (role,), heading


def test_a_quiz_marks_only_its_own_questions(rankings):
    table = "Timestamp,Name,Rate [Art],Rate [Feedback],Why?,Why? [Score]\n1/9/2026 9:00,Ann,2,5,Fun,1\n"
    assert rankings(table, values="scores") == {"Ann": ["Feedback", "Art"]}


def test_other_sheets_about_the_same_people_are_asked_about(refusal, read):
    book = {"Wishes": [["Name", "Choice 1"], ["Ann", "Art"], ["Bo", "Law"]]}
    assert "would not be read" in refusal({**book, "More": [["", "Art", "Law"], ["Ann", 1, 0]]})
    book["Rules"] = [["Name", "Max courses"], ["Ann", 2]]
    with pytest.raises(certify.Question) as caught:
        read(book, sheet="Wishes")
    options = caught.value.answers[0].options
    assert certify.read_instance(options["people"], **options).document["agents"]["Ann"]["constraints"][0]["max"] == 2
