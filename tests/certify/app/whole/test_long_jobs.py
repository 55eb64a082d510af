"""The paths through the page that take many seconds. `.ci/run` runs them apart from the quick tests."""

import csv
import re
import shlex
import subprocess
import sys
import time

from tests.certify.app.served import TALKS


def test_a_lottery_with_slots_is_locked_drawn_and_carried_into_a_second_round(served):
    served.upload(TALKS)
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
    served.upload(TALKS.replace("Cy,", "Dimitri,"))
    page = served.run("lottery/find", time_limit="")
    assert "no one has worse odds than under the baseline" in page and "Codes kept: 2" in page
    for _ in range(2):
        served.post("lottery/start-over", lottery="lottery-2")
    assert sorted(path.name for path in served.folder.iterdir()) == ["lottery-1", "lottery-2", "lottery-3"]
    assert {path: path.read_bytes() for path in kept} == kept


def test_stopping_keeps_the_best_lottery_and_nothing_changes_meanwhile(served):
    served.post("lottery/files/example", example="electives")
    served.post("lottery/find", aim="no-envy", time_limit="600")
    assert "busy" in served.post("lottery/rules", quota="1").headers["Location"] and served.options()["quota"] == 2
    while not re.match(r"\[\d+ s\]", served.job()["detail"]):  # the search is under way
        time.sleep(0.1)
    for _ in range(2):
        served.post("job/stop")
    while served.job():
        time.sleep(0.1)
    assert "The search ended before it could prove more" in served.get("lottery/find").text
