"""The page as an operator uses it. With FAIRLOT_AXE naming axe.min.js, each step is checked for accessibility too."""

import csv
import os
import shutil
from hashlib import sha256
from pathlib import Path
from zipfile import ZipFile

import openpyxl
import pytest

HOSTILE = "<img src=x onerror=alert(1)>{{7*7}}"
# A title above the headings, semicolons, a second submission, someone who listed nothing, and a column of our own.
EXPORT = f"""Club sign-up, autumn;;;;;
Timestamp;Name;Email;Team;First choice;Second choice
2027-09-01 09:00:00;Ann Lee;ann@school.example;2;Drama;Art
2027-09-01 09:01:00;{HOSTILE};h@school.example;1;Chess;Art
2027-09-01 09:02:00;Zoë Müller;zoe@school.example;1;Chess;Drama
2027-09-01 09:03:00;Dev Rao;dev@school.example;1;;
2027-09-01 09:04:00;Eli Katz;eli@school.example;1;Art;Drama
2027-09-02 10:00:00;Ann Lee;ann@school.example;2;Chess;Drama
"""
CLUBS = "Club,Seats\nChess,1\nArt,2\nDrama,2\n"


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    if not (program := shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")):
        pytest.skip("Chromium is not on PATH")
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def tab(browser, served):
    """The first page on a small laptop. Afterwards no script may have failed, and no request have gone elsewhere."""
    page, problems = browser.new_page(viewport={"width": 1280, "height": 680}), []
    page.set_default_timeout(90_000)
    page.on("pageerror", lambda error: problems.append(error))
    page.on("dialog", lambda dialog: problems.append(dialog.message) or dialog.dismiss())
    page.on("console", lambda message: "status of 422" in message.text or problems.append(message.text))
    page.on("request", lambda request: request.url.startswith(served.address) or problems.append(request.url))
    page.goto(served.address)
    yield page
    page.close()
    assert problems == []


def sees(tab, text):
    """Wait for the text, then check the page that shows it."""
    tab.get_by_text(text).first.wait_for()
    tab.wait_for_load_state()
    assert tab.evaluate("document.documentElement.scrollWidth <= innerWidth && !document.images.length")
    if axe := os.environ.get("FAIRLOT_AXE"):
        tab.evaluate(Path(axe).read_text())
        found = tab.evaluate("axe.run({preload: false})")["violations"]
        assert [(fault["id"], fault["nodes"][0]["html"]) for fault in found] == []


def press(tab, text):
    with tab.expect_navigation():
        tab.locator("a, button").filter(has_text=text, visible=True).first.click()


def drop(tab, field, name, text):
    tab.set_input_files(f"#{field}", {"name": name, "mimeType": "text/csv", "buffer": text.encode()})


def download(tab, text):
    with tab.expect_download() as started:
        tab.get_by_role("link", name=text).click()
    return started.value.path()


def give_files(tab):
    for field, name, text in (("items", "clubs.csv", CLUBS), ("choices", "<b>export.csv", EXPORT)):
        with tab.expect_navigation():
            drop(tab, field, name, text)
    sees(tab, "A question about your file")
    assert "<b>export.csv" in tab.inner_text("#question")
    press(tab, "likeliest")
    sees(tab, "5 people chose among 3 items with 5 seats")


def test_from_a_messy_export_to_results_through_a_crash(tab, served):
    sees(tab, "Run a lottery")
    press(tab, "Start")
    sees(tab, "Or try an example")
    give_files(tab)
    assert "Dev Rao" in tab.inner_text("#nothing") and HOSTILE in tab.inner_text("main")
    tab.get_by_label("Role of column D, Team").select_option(label="Priority")
    press(tab, "Read again with these roles")
    press(tab, "highest")
    press(tab, "Next: the rules")

    assert not tab.locator("#budget, #supply, #separate_periods").count()
    tab.fill("#quota", "one")
    tab.fill("#item_min", "1")
    press(tab, "Save and go on")
    sees(tab, "Expected a whole number")
    assert "whole number" in tab.inner_text("#quota-about") and tab.input_value("#item_min") == "1"
    tab.fill("#quota", "1")
    tab.keyboard.press("Enter")
    sees(tab, "Nothing is drawn yet")
    press(tab, "Find the lottery")
    sees(tab, "Promised: the odds waste nothing")
    assert served.redo(tab.content()) == ["instance.json", "best.json"]

    press(tab, "Next: publish")
    tab.fill("#title", HOSTILE)
    tab.fill("#moment", "2020-01-01T12:00")
    press(tab, "Lock the lottery")
    sees(tab, "still to come")
    tab.fill("#moment", "2999-01-01T12:00")
    press(tab, "Lock the lottery")
    sees(tab, "ready to publish")
    assert served.redo(tab.content()) == ["report.html", "checker.py"]
    archive = ZipFile(download(tab, "publication.zip"))
    files = {name: archive.read(name).decode() for name in archive.namelist()}
    digest = sha256(archive.read("certificate.json")).hexdigest()
    assert sorted(files) == ["announcement.txt", "certificate.json", "checker.py", "report.html"]
    assert digest in files["announcement.txt"] and "1 January 2999, 12:00 UTC" in files["announcement.txt"]
    assert not any("Ann Lee" in text for text in files.values())

    old_root = served.root
    served.end(crash=True)
    served.start()
    assert served.request("GET", old_root).status == 403
    tab.goto(served.address)
    press(tab, "Go to the draw")
    sees(tab, "has not come")
    tab.fill("#seed", " 9F3C51D2 ")
    tab.check("#contacts")
    tab.keyboard.press("Enter")
    sees(tab, "4 of 5 people got a seat")
    assert served.redo(tab.content()) == ["result.csv", "receipt.json", "results.xlsx"]
    tab.fill("#who", "ann l")
    press(tab, "Find")
    assert "Chess" in tab.inner_text("#results") and "Eli" not in tab.inner_text("#results")  # she has priority
    with open(download(tab, "results.xlsx"), "rb") as file:
        cells = {cell for row in openpyxl.load_workbook(file)["People"].values for cell in row}
    assert {HOSTILE, "Zoë Müller", "zoe@school.example"} <= cells
    result = download(tab, "result.csv").read_text(encoding="utf-8")

    press(tab, "fairlot")
    press(tab, "Check a certificate")
    header, *rows = csv.reader(result.splitlines())
    swapped = "\n".join(
        map(",".join, [header, *([a[0], b[1]] for a, b in zip(rows, rows[1:] + rows[:1], strict=True))])
    )
    for announced, table, answers in ((digest, result, ["Yes"] * 3), ("0" * 64, swapped, ["Yes", "No", "No"])):
        drop(tab, "certificate", "certificate.json", files["certificate.json"])
        drop(tab, "result", "result.csv", table)
        tab.fill("#sha256", announced)
        tab.fill("#seed", "9F3C51D2")
        press(tab, "Check")
        sees(tab, "What it proves")
        assert tab.locator(".badge").all_inner_texts()[:3] == answers


def test_an_audit_names_who_could_gain(tab):
    press(tab, "Audit a lottery")
    give_files(tab)
    press(tab, "Next: the rules")
    press(tab, "Save and go on")
    drop(tab, "result", "got.csv", f"Name,Club\nAnn Lee,Drama\n{HOSTILE},Art\nZoë Müller,Chess\nEli Katz,Drama\n")
    tab.get_by_role("button", name="Audit").click()
    sees(tab, "1 of 5 people could gain with no one losing: Eli Katz.")
    drop(tab, "result", "got.csv", f"Name,Club\nAnn Lee,Chess\n{HOSTILE},Drama\nZoë Müller,Chess\nEli Katz,Art\n")
    tab.get_by_role("button", name="Audit").click()
    sees(tab, f"{HOSTILE} gets Drama without having listed it")
    assert "Chess is overfull: 2 people for 1 seat" in tab.inner_text("#findings")
