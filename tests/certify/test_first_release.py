"""What worked with the first release, 687df96, still works."""

import csv
import json

import openpyxl
import pytest

import certify

CHOICES = "Name,Choice 1,Choice 2\nAnn,Art,Law\nBo,Art,Law\nCy,Law,Art\n"
SEATS = "Course,Seats\nArt,2\nLaw,2\n"
MINIMUMS = "Course,Seats,Min enrollment\nArt,2,2\nLaw,2,2\n"
# What 687df96 wrote for CHOICES and MINIMUMS.
PUBLISHED = (
    b'{"format":"fairlot-certificate/1",\n"status":"holds",\n"instance":{"items":{"Art":2,"Law":2},"constraints":'
    b'[{"type":"cap","max":1}],"agents":{"Ann":{"ranking":["Art","Law"]},"Bo":{"ranking":["Art","Law"]},"Cy":'
    b'{"ranking":["Law","Art"]}}},\n"lottery":[{"probability":"1","changes":{"Ann":["Art"],"Bo":["Art"],"Cy":["Law"]}}]'
    b',\n"claims":{"feasible":{"holds":true},"sd-efficient":{"holds":true,"weights":{"Ann":{"Art":"2"},"Bo":{"Art":"2"}'
    b'},"bound":[{"prices":{"Art":"3"}}]},"sd-envy-free":{"holds":true}}}\n'
)
CHECK = ("check", "published.json", "--instance", "choices.csv", "--items", "items.csv")


def with_column(table, *cells):
    return "".join(f"{row},{cell}\n" for row, cell in zip(table.splitlines(), cells, strict=True))


@pytest.fixture
def tables(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(choices=CHOICES, items=SEATS):
        (tmp_path / "published.json").write_bytes(PUBLISHED)
        (tmp_path / "choices.csv").write_text(choices, encoding="utf-8")
        (tmp_path / "items.csv").write_text(items, encoding="utf-8")

    return write


@pytest.mark.parametrize(
    ("choices", "items", "column", "strict_code"),
    [
        (CHOICES, MINIMUMS, "Min enrollment", 4),
        (CHOICES, with_column(SEATS, "Supervisor,Supervisor limit", "X,1", "X,1"), "Supervisor limit", 4),
        (with_column(CHOICES, "Priority", "High", "Low", "High"), SEATS, "Priority", 4),
        (with_column(CHOICES, "Priority", 1, 2, 3), SEATS, "Priority", 2),  # reading it raises a question
        (with_column(CHOICES, "Min courses", 1, 1, 0), SEATS, "Min courses", 4),
    ],
)
def test_a_published_certificate_passes_with_a_warning(fairlot, tables, choices, items, column, strict_code):
    tables(choices, items)
    spoken, printed = fairlot(*CHECK), fairlot(*CHECK, "--json")
    assert spoken.code == printed.code == 0
    for text in (spoken.out, printed.err, "\n".join(printed.json["notes"])):
        assert "ignores a column" in text and f"'{column}'" in text
    assert fairlot(*CHECK, "--require", "feasible").code == strict_code


def test_an_unused_column_that_states_no_rule_gives_no_warning(fairlot, tables):
    tables(with_column(CHOICES, "Email", "a@x.org", "b@x.org", "c@x.org"))
    run = fairlot(*CHECK, "--json")
    assert (run.code, run.json["notes"]) == (0, [])


def test_nothing_but_a_guessed_column_is_excused(fairlot, tables):
    tables(items=MINIMUMS)
    assert fairlot(*CHECK, "--item-column", "min=Min enrollment").code == 4
    assert fairlot(*CHECK, "--min", 1).code == 4
    assert fairlot(*CHECK, "--quota", 2).code == 4
    assert fairlot("convert", *CHECK[3:], "-o", "instance.json").code == 0
    assert fairlot(*CHECK[:3], "instance.json").code == 4
    tables(CHOICES.replace("Cy,Law,Art", "Cy,Art,Law"), MINIMUMS)
    assert fairlot(*CHECK).code == 4


def test_the_python_api_warns_alike_but_excuses_no_rule_that_the_caller_added(tables):
    tables(items=MINIMUMS)
    document = certify.read_instance("choices.csv", items="items.csv").document
    result = certify.check(PUBLISHED, instance=document)
    assert result.status == "holds" and "'Min enrollment'" in result.notes[-1]
    assert certify.check(PUBLISHED, instance=document, require=["feasible"]).status == "rejected"
    document["agents"]["Cy"]["priority"] = 1
    assert certify.check(PUBLISHED, instance=document).status == "rejected"


@pytest.mark.parametrize("options", [[], ["--order", "Bo,Ann,Cy"], ["--samples", 5]])
def test_dictatorship_serves_higher_priorities_first(fairlot, tables, options):
    tables(with_column(CHOICES, "Priority", "High", "Low", "High"))
    run = fairlot("solve", "choices.csv", "--method", "dictatorship", *options, "--json")
    assert (run.code, run.json["marginals"]) == (0, {"Ann": {"Art": "1"}, "Bo": {}, "Cy": {"Law": "1"}})


def test_a_draw_holds_the_names_unchanged_and_the_report_keeps_their_spaces(fairlot, tmp_path):
    names = ["Mary  Lee", "Jean\xa0Roy", "Bo ", "a\u200bb", r"dom\nina", "Status: new"]
    path = tmp_path / "certificate.json"
    path.write_bytes(certify.solve({"items": names, "agents": {n: {"ranking": [n]} for n in names}}).certificate)
    for table in ("out.csv", "out.xlsx"):
        assert r"Mary\x20\x20Lee" in fairlot("draw", path, "--seed", "s", "-o", tmp_path / table).out
    expected = [("person", "item"), *zip(names, names, strict=True)]
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        assert list(map(tuple, csv.reader(file))) == expected
    assert list(openpyxl.load_workbook(tmp_path / "out.xlsx").active.values) == expected
    fairlot("report", path, "-o", tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert all(f"<bdi>{name}</bdi>".replace("\u200b", r"\u200b") in page for name in names)


def test_names_that_differ_in_one_letter_are_two_people_with_a_note(fairlot, tables):
    tables("person,item,score\nJon Smith,Art,5\nJon Smith,Law,2\nJan Smith,Chess,3\nBo,Law,1\nBo,Art,2\n")
    run = fairlot("convert", "choices.csv", "--values", "scores")
    assert list(json.loads(run.out)["agents"]) == ["Jon Smith", "Jan Smith", "Bo"]
    assert "is one misspelt?" in run.err
