import json
from pathlib import Path

import pytest

from tests.proofs.running import run

EXAMPLES = Path(__file__).parents[3] / "examples"


@pytest.mark.parametrize(
    ("words", "status"),
    [
        ("no-fair-lottery.json", "none-exists"),
        ("no-fair-lottery.json --aim possible-envy-free", "holds"),
        ("choices.csv --items courses.csv --quota 2", "holds"),
    ],
)
def test_a_recorded_instance_passes_until_a_verdict_changes(tmp_path, monkeypatch, words, status):
    monkeypatch.chdir(EXAMPLES)
    case = tmp_path / "cases" / "case.json"
    ran = run("record", *words.split(), "-o", case, "--json")
    assert (ran.code, ran.json["checks"][0]["status"], run("regress", case.parent).code) == (0, status, 0)
    case.write_text(case.read_text().replace(f'"{status}"', '"fails"'))
    assert run("regress", case.parent).code == 1


def test_the_aim_best_is_recorded_with_its_promise(tmp_path):
    case = tmp_path / "case.json"
    assert run("record", EXAMPLES / "shifts.json", "--aim", "best", "-o", case).code == run("regress", case).code == 0
    case.write_text(case.read_text().replace('"promise": "sd-envy-free"', '"promise": "no-worse-off"'))
    assert "promise: expected no-worse-off, found sd-envy-free" in run("regress", case).out


def test_lotteries_are_recorded_with_exact_numbers_and_their_verdicts(tmp_path):
    instance, crossed, short, case = (tmp_path / f"{name}.json" for name in ("instance", "crossed", "short", "case"))
    agents = {"ann": {"ranking": ["day", "night"]}, "zoë": {"ranking": ["night", "day"]}}
    budget = {"type": "budget", "costs": {"day": 0.1, "night": 0.2}, "max": 0.25}
    instance.write_text(json.dumps({"items": ["day", "night"], "constraints": [budget], "agents": agents}))
    crossed.write_text("person,day,night\nann,1/3,2/3\nzoë,2/3,1/3\n", encoding="utf-8")
    short.write_text(json.dumps({"lottery": [{"probability": 0.9, "assignment": {"ann": ["day"]}}]}))
    _, first, second = run(
        "record", instance, crossed.rename(tmp_path / "crossed.csv"), short, "-o", case, "--json"
    ).json["checks"]
    assert (first["verdicts"], first["max-envy"]) == (
        {"feasible": True, "sd-efficient": False, "sd-envy-free": False},
        "1/3",
    )
    assert second["verdicts"] == {"feasible": False}
    assert run("regress", case).code == 0


def test_nothing_is_written_over_a_case_or_without_a_verdict(tmp_path):
    case, instance = tmp_path / "case.json", EXAMPLES / "no-fair-lottery.json"
    assert run("record", instance, "-o", case, "--time-limit", 0).code == 3
    assert not case.exists()
    case.write_text("earlier")
    assert "--replace" in run("record", instance, "-o", case).err
    assert "is also an input" in run("record", instance, "-o", instance, "--replace").err
    assert case.read_text() == "earlier"
    assert run("record", instance, "-o", case, "--replace").code == run("regress", case).code == 0
