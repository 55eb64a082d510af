"""`draw --results`, its contacts, and the API's agreement with the commands."""

import io
import time
from fractions import Fraction

import pytest
from openpyxl import load_workbook

import certify
from certify.readers.key_file import people_in
from tests.certify.published import AWKWARD_NAMES, ONE_EACH, RIVALS, certificate, saved, written

CLUBS = {
    "items": {"Art": 1, "Law": 2, "Zoo": 1},
    "constraints": ONE_EACH,
    "agents": {
        "Ann Lee": {"ranking": ["Art", "Law"]},
        "Bo Li": {"ranking": ["Art", "Law"]},
        "Cy": {"ranking": ["Art"]},
    },
}
SETTLED = written(CLUBS, [(1, {"Ann Lee": ["Art"], "Bo Li": ["Law"]})])
NO_ART = "Art, your choice 1, was full: its 1 seat went to someone else, and the lottery gave you no chance of it."


def sheets(data):
    return {sheet.title: list(sheet.values) for sheet in load_workbook(io.BytesIO(data))}


def details(tmp_path, text):
    (path := tmp_path / "contacts.csv").write_text(text)
    found = certify.results(SETTLED, "a", contacts=path)
    return {person.name: person.details for person in found.people}, " ".join(found.notes)


def test_the_three_sheets(tmp_path):
    (form := tmp_path / "form.csv").write_text(
        "Timestamp,Name,Email,Diet,First choice,Also\n2027-01-01 09:00,bo li,b@x.org,=2,Art,Law\n"
        "2027-01-01 09:05,Ann Lee,a@x.org,,Art,Law\n"
    )
    found = certify.results(SETTLED, "a", contacts=form)
    book = sheets(found.workbook())
    assert list(book) == ["People", "Items", "Waiting lists"] and "no row for 1 person: 'Cy'" in found.notes[-1]
    assert book["People"] == [
        ("Name", "Item", "Rank", "Odds", "Reason", "Email", "Diet"),
        ("Ann Lee", "Art", 1, "100%", None, "a@x.org", None),
        ("Bo Li", "Law", 2, "100%", NO_ART, "b@x.org", "=2"),
        ("Cy", None, None, None, NO_ART, None, None),
    ]
    assert book["Items"] == [
        ("Item", "No.", "Name", "Email"),
        ("Art", 1, "Ann Lee", "a@x.org"),
        ("Law", 1, "Bo Li", "b@x.org"),
        ("Zoo", None, None, None),
    ]
    rest = {"Bo Li": ("b@x.org", "Law"), "Cy": (None, None)}
    waiting = [("Art", k, name, *rest[name]) for k, name in enumerate(found.waiting_lists["Art"], 1)]
    assert book["Waiting lists"][1:3] == waiting and "does not cover the order" in book["Waiting lists"][4][0]


def test_a_row_is_high_enough_to_print_its_reason():
    people = load_workbook(io.BytesIO(certify.results(SETTLED, "a").workbook()))["People"]
    assert people.row_dimensions[3].height >= 15 * len(NO_ART) / people.column_dimensions["E"].width


def test_slots():
    agents = {"ann": {"ranking": ["y", "x"]}, "bo": {"ranking": ["x"]}}
    data = written({"items": {"x": 2, "y": 2}, "agents": agents}, [(1, {"ann": ["x", "y"], "bo": ["x"]})])
    book = sheets(certify.results(data, "a", slots=2).workbook())
    assert book["People"][0][:5] == ("Name", "Slot 1", "Slot 1 rank", "Slot 1 odds", "Slot 2")
    timetable = certify.draw(data, "a", slots=2).timetable
    assert [(row[1], row[4]) for row in book["People"][1:]] == [
        (own.get("1"), own.get("2")) for own in timetable.values()
    ]
    assert {(item, str(slot), who) for item, slot, _, who in book["Items"][1:] if who} == {
        (item, slot, who) for who, own in timetable.items() for slot, item in own.items()
    }


def test_separate_periods_with_codes(tmp_path):
    (form := tmp_path / "form.csv").write_text(
        "Name,Class,Day,Choice 1,Choice 2\nAnn,7A,Mon,Art,Law\nAnn,7A,Tue,Law,Art\n"
        "Bo,7B,Mon,Art,Law\nBo,7B,Tue,Art,Law\n"
    )
    coded, key, _ = certify.with_codes(certify.read_instance(form, supply=1, separate_periods=True).document)
    found = certify.results(certify.solve(coded).certificate, "a", key=key, contacts=form)
    winner, loser = sorted(found.people, key=lambda person: person.places[0].rank)
    assert winner.places[0] == ("Art (Mon)", "Mon", 1, Fraction(1, 2)) and not winner.reason
    assert loser.reason.startswith("Art (Mon), your choice 1, was full") and loser.reason.endswith("50%.")
    assert found.waiting_lists["Art (Mon)"] == (loser.name,)
    headings, ann, _ = sheets(found.workbook())["People"]
    ann = dict(zip(headings, ann, strict=True))
    assert (ann["Name"], people_in(key)[ann["Code"]], ann["Tue"], ann["Class"]) == ("Ann", "Ann", "Law", "7A")


def test_names_and_the_seed_stay_text():
    book = load_workbook(io.BytesIO(certify.results(certificate("awkward"), "=1+1").workbook()))
    assert [row[0] for row in book["People"].values][1:] == AWKWARD_NAMES
    assert {cell.data_type for sheet in book for row in sheet for cell in row if isinstance(cell.value, str)} == {"s"}


def test_contacts_are_found_by_their_names(tmp_path):
    found, _ = details(tmp_path, "Pupils\n\nSurname;First name;Item\nLee;Ann;x\nLi;Bo;y\nLi;Al;z\n")
    assert found["Bo Li"] == {"Surname": "Li", "First name": "Bo", "Item": "y"}
    found, _ = details(tmp_path, "Friend,Name,Class\nBo Li,Ann Lee,7A\nCy,Bo Li,7B\nAnn Lee,Dee,7C\n")
    assert [own["Class"] for own in found.values()] == ["7A", "7B", ""]
    found, notes = details(tmp_path, "Name,Mail,Mail,Rank [Art]\nCy,c@x.org,p,1\nCy,d@x.org,p,2\n")
    assert found["Cy"] == {"Mail": "c@x.org; d@x.org", "Mail (2)": "p"} and "several rows differ" in notes


def test_contacts_as_a_spreadsheet_saves_them(tmp_path):
    (path := tmp_path / "contacts.csv").write_bytes("Timestamp;Name;Town\n46266.37;Cy;Besançon\n".encode("cp1252"))
    found = certify.results(SETTLED, "a", contacts=path)
    assert found.people[2].details == {"Town": "Besançon"} and "--encoding" not in str(found.notes)


@pytest.mark.parametrize(
    ("text", "message"),
    [("Name,Class\nDee,7\n", "no column has the people"), ("", "empty"), ("Name,Class\nCy,x,7\nBo Li,7\n", "cell C2")],
)
def test_bad_contacts(tmp_path, text, message):
    with pytest.raises(certify.BadInput, match=f"contacts.csv.*{message}"):
        details(tmp_path, text)


def test_only_the_results_and_the_screen_have_the_names(fairlot, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    coded, key, _ = certify.with_codes(CLUBS)
    (tmp_path / "key.csv").write_bytes(key)
    words = ["draw", saved(tmp_path, certify.solve(coded).certificate), "--seed", "a", "--codes", "key.csv"]
    done = fairlot(*words, "-o", "out.csv", "--receipt", "receipt.json", "--results", "results.xlsx")
    assert done.code == 0 and f"Ann Lee ({next(iter(people_in(key)))})" in done.out
    public = [(tmp_path / name).read_text() for name in ("out.csv", "receipt.json")]
    assert not any("Ann" in text for text in [*public, fairlot(*words, "--json").out])
    assert (tmp_path / "results.xlsx").stat().st_mode & 0o777 == 0o600
    book = sheets((tmp_path / "results.xlsx").read_bytes())
    assert {code: name for name, code, *_ in book.pop("People")[1:]} == people_in(key)
    assert not any(code in str(book) for code in people_in(key))
    (tmp_path / "key.csv").write_bytes(certify.with_codes(CLUBS).key)
    assert "key.csv: this is not the key of this certificate" in fairlot(*words).err


def test_options_that_make_no_sense(fairlot, tmp_path):
    path, page = saved(tmp_path, "holds"), tmp_path / "page.html"
    assert "--results FILE.xlsx" in fairlot("draw", path, "--seed", "a", "--contacts", path).err
    assert "must end in .xlsx" in fairlot("draw", path, "--seed", "a", "--results", tmp_path / "r.csv").err
    assert "give the seed too" in fairlot("report", path, "-o", page, "--slots", 2).err
    assert fairlot("report", saved(tmp_path, "infeasible"), "-o", page, "--seed", "a").code == 2
    assert list(tmp_path.iterdir()) == [path]
    with pytest.raises(certify.BadInput, match="a function cannot be written"):
        certify.instance_json(RIVALS | {"constraints": [lambda bundle: True]})


def test_the_api_gives_the_bytes_of_the_commands(fairlot, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path, data = saved(tmp_path, "holds"), certificate("holds")
    (tmp_path / "in.json").write_bytes(certify.instance_json(RIVALS))
    expected = {
        ("convert", "in.json", "-o", "a.json"): certify.instance_json(RIVALS),
        ("draw", path, "--seed", "a", "-o", "a.csv"): certify.draw(data, "a").table(),
        ("draw", path, "--seed", "a", "-o", "a.xlsx"): certify.draw(data, "a").table("xlsx"),
        ("draw", path, "--seed", "a", "--results", "b.xlsx"): certify.results(data, "a").workbook(),
        ("report", path, "-o", "a.html"): certify.report(data),
        ("report", path, "--seed", "a", "--title", "T", "-o", "b.html"): certify.report(data, seed="a", title="T"),
        ("export-checker", "--plain", "-o", "a.py"): certify.export_checker(plain=True),
    }
    later = time.time() + 3600
    monkeypatch.setattr(time, "time", lambda: later)  # a zip file records the time
    for words, content in expected.items():
        assert fairlot(*words).code == 0 and (tmp_path / words[-1]).read_bytes() == content, words
    assert load_workbook(tmp_path / "b.xlsx").properties.modified.year == 1980
