"""What the steps must keep true when pages are left open, sent twice, or used out of order."""

import json
import re
from io import BytesIO

import pytest

import certify
from certify.app.columns import with_roles
from tests.certify.app.served import TALKS


def test_every_step_of_an_empty_folder_leads_back_to_the_files(served):
    for page in ("lottery/rules", "lottery/find", "lottery/publish", "lottery/draw", "audit/rules", "audit/findings"):
        assert served.get(page).status == 303
    for page in ("lottery/find", "lottery/draw", "lottery/draw/second-round", "lottery/publish", "audit/findings"):
        assert served.post(page).status == 303 and not served.job()


def test_a_second_click_answers_no_second_question(served):
    served.upload(TALKS + "Bo,Law,Zoo,Art\nDi,Art,Law,Art\n")
    stamp = served.hidden("lottery/files", "stamp")
    for _ in range(2):
        served.post("lottery/files/answer", stamp=stamp, answer=0)
    assert len(served.options()) == 1 and "A question about your file" in served.get("lottery/files").text
    served.post("lottery/files/option", stamp=served.hidden("lottery/files", "stamp"), undo=0)
    assert served.options() == {}


def test_answers_outlast_a_newer_export_but_not_another_table(served):
    served.upload("Name,Art,Law\nAnn,1,2\nBo,2,1\n")
    served.post("lottery/files/option", option="values", value="scores")
    served.post("lottery/rules", quota="2", last="on")
    served.upload("Name,Art,Law\nAnn,1,2\nCy,2,1\n")
    assert served.options() == {"values": "scores", "quota": 2, "last": [""]}
    served.upload("Name,Chess,Drama\nAnn,1,2\nCy,2,1\n")
    assert served.options() == {"quota": 2, "last": [""]}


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


def test_a_forged_certificate_gets_no_yes(served):
    agents = {who: {"ranking": ["a", "b"], "constraints": [{"type": "cap", "max": 1}]} for who in ("ann", "bo")}
    forged = json.loads(certify.solve({"items": ["a", "b"], "agents": agents}).certificate)
    forged["instance"]["agents"]["bo"]["ranking"].reverse()
    page = served.run("check", certificate=("c.json", BytesIO(json.dumps(forged).encode())), seed="1")
    assert re.findall(r'class="badge \w+">([^<]*)', page) == ["No", "Not checked", "Not checked"]
    assert "Nothing is proved" in page and "/download/" not in page


def test_minimums_that_cannot_be_met_are_explained(served):
    served.upload(TALKS)
    served.post("lottery/rules", supply="2", item_min="2")
    page = served.run("lottery/find", time_limit="")
    assert "That did not finish: floors: the floors cannot be met" in page and "Next: publish" not in page
