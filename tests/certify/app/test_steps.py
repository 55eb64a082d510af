"""What the steps must keep true when pages are left open, sent twice, or used out of order."""

import csv
import json
import re
import shlex
import subprocess
import sys
import time
from io import BytesIO

import pytest

import certify
from certify.app.columns import with_roles

TALKS = "Name,First choice,Second choice,Third choice\nAnn,Art,Law,Zoo\nBo,Art,Zoo,Law\nCy,Art,Law,Zoo\n"


def upload(served, text):
    assert served.post("lottery/files/upload", choices=("form.csv", BytesIO(text.encode()))).status == 303


def options(served):
    return json.loads((served.folder / "lottery-1/settings.json").read_text())["options"]


def test_every_step_of_an_empty_folder_leads_back_to_the_files(served):
    for page in ("lottery/rules", "lottery/find", "lottery/publish", "lottery/draw", "audit/rules", "audit/findings"):
        assert served.get(page).status == 303
    for page in ("lottery/find", "lottery/draw", "lottery/draw/second-round", "lottery/publish", "audit/findings"):
        assert served.post(page).status == 303 and not served.job()


def test_a_second_click_answers_no_second_question(served):
    upload(served, TALKS + "Bo,Law,Zoo,Art\nDi,Art,Law,Art\n")
    stamp = served.hidden("lottery/files", "stamp")
    for _ in range(2):
        served.post("lottery/files/answer", stamp=stamp, answer=0)
    assert len(options(served)) == 1 and "A question about your file" in served.get("lottery/files").text
    served.post("lottery/files/option", stamp=served.hidden("lottery/files", "stamp"), undo=0)
    assert options(served) == {}


def test_answers_outlast_a_newer_export_but_not_another_table(served):
    upload(served, "Name,Art,Law\nAnn,1,2\nBo,2,1\n")
    served.post("lottery/files/option", option="values", value="scores")
    served.post("lottery/rules", quota="2", last="on")
    upload(served, "Name,Art,Law\nAnn,1,2\nCy,2,1\n")
    assert options(served) == {"values": "scores", "quota": 2, "last": [""]}
    upload(served, "Name,Chess,Drama\nAnn,1,2\nCy,2,1\n")
    assert options(served) == {"quota": 2, "last": [""]}


@pytest.mark.parametrize(
    ("chosen", "name", "ranking"),
    [
        ({1: "person"}, "Ann 9A", ["Art", "Law"]),
        ({2: ""}, "Ann", ["Art"]),
        ({0: "", 1: "person"}, "9A", ["Art", "Law"]),
    ],
)
def test_a_changed_role_leaves_the_others_as_they_were_read(tmp_path, chosen, name, ranking):
    (path := tmp_path / "form.csv").write_text("Name,Class,Second choice,First choice\nAnn,9A,Law,Art\nBo,9B,Art,Law\n")
    changed = with_roles({}, certify.read_instance(path).tables[0], chosen)
    assert certify.read_instance(path, **changed).document["agents"][name]["ranking"] == ranking


def test_a_lottery_with_slots_is_locked_drawn_and_carried_into_a_second_round(served):
    upload(served, TALKS)
    served.post("lottery/rules", slots="2")
    assert "Promised" in served.run("lottery/find", time_limit="", codes="on")
    form = {"aim": "best", "title": "Talks", "source": "own", "own_source": "dice"}
    form["sha256"] = served.hidden("lottery/publish", "sha256")
    served.post("lottery/rules", slots="3")
    assert served.post("lottery/publish", **form).status == 303 and not served.job()  # that lottery is stale
    served.post("lottery/rules", slots="2")
    assert served.post("lottery/publish", **form | {"sha256": "0" * 64}).status == 422
    assert "ready to publish" in served.run("lottery/publish", **form)
    for page in ("files/upload", "files/example", "files/answer", "files/roles/0", "files/option", "rules", "find"):
        assert served.post(f"lottery/{page}").status == 409
    assert served.post("lottery/publish", **form).status == 409

    first = served.folder / "lottery-1"
    announced = shlex.split((first / "published/announcement.txt").read_text().splitlines()[-1])
    subprocess.run([sys.executable, *announced[1:]], cwd=first / "published", check=True, capture_output=True)
    assert "3 of 3 people got a seat" in served.run("lottery/draw", seed="-1")
    kept = {path: path.read_bytes() for path in first.rglob("*") if path.is_file()}
    (result,) = first.glob("draw-*/result.csv")
    assert {row["slot"] for row in csv.DictReader(result.read_text(encoding="utf-8-sig").splitlines())} == {"1", "2"}

    for _ in range(2):
        served.post("lottery/draw/second-round")
    upload(served, TALKS.replace("Cy,", "Dimitri,"))
    page = served.run("lottery/find", time_limit="")
    assert "no one has worse odds than under the baseline" in page and "Codes kept: 2" in page
    for _ in range(2):
        served.post("lottery/start-over", lottery="lottery-2")
    assert sorted(path.name for path in served.folder.iterdir()) == ["lottery-1", "lottery-2", "lottery-3"]
    assert {path: path.read_bytes() for path in kept} == kept


def test_stopping_keeps_the_best_lottery_and_nothing_changes_meanwhile(served):
    served.post("lottery/files/example", example="electives")
    served.post("lottery/find", aim="no-envy", time_limit="600")
    assert "busy" in served.post("lottery/rules", quota="1").headers["Location"] and options(served)["quota"] == 2
    while not re.match(r"\[\d+ s\]", served.job()["detail"]):  # the search is under way
        time.sleep(0.1)
    for _ in range(2):
        served.post("job/stop")
    while served.job():
        time.sleep(0.1)
    assert "The search ended before it could prove more" in served.get("lottery/find").text


def test_a_forged_certificate_gets_no_yes(served):
    agents = {who: {"ranking": ["a", "b"], "constraints": [{"type": "cap", "max": 1}]} for who in ("ann", "bo")}
    forged = json.loads(certify.solve({"items": ["a", "b"], "agents": agents}).certificate)
    forged["instance"]["agents"]["bo"]["ranking"].reverse()
    page = served.run("check", certificate=("c.json", BytesIO(json.dumps(forged).encode())), seed="1")
    assert re.findall(r'class="badge \w+">([^<]*)', page) == ["No", "Not checked", "Not checked"]
    assert "Nothing is proved" in page and "/download/" not in page


def test_minimums_that_cannot_be_met_are_explained(served):
    upload(served, TALKS)
    served.post("lottery/rules", supply="2", item_min="2")
    page = served.run("lottery/find", time_limit="")
    assert "That did not finish: floors: the floors cannot be met" in page and "Next: publish" not in page
