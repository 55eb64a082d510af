"""The plan of `solve` names what ran, and keeps one account of time."""

import random
import re
import time
from pathlib import Path

import pytest

import certify
from exact.decomposition.rounding import NoRounding
from exact.model import job
from exact.model.document import instance_from
from exact.solve.clock import Clock, Until
from exact.solve.plan import PLAN
from exact.solve.situation import Request
from tests import generate, paper


def test_when_the_named_method_gives_up_the_result_names_the_one_that_ran(monkeypatch):
    def give_up(_):
        raise NoRounding

    monkeypatch.setattr("exact.mechanisms.planning.mechanism.planning", give_up)
    result = certify.solve(generate.campus(random.Random(1), "clashes", 25, 8), method="planning", time_limit=0)
    assert result.verdicts["sd-efficient"]
    assert result.method == "improvement" and "asked for" not in result.notes[0]


@pytest.mark.parametrize(
    ("options", "method", "reason"),
    [
        ({"method": "planning"}, "planning", "it was asked for"),
        ({"method": "search"}, "search", "it was asked for"),
        ({"method": "enumerate"}, "search", "the fairest"),
        ({"method": "search", "time_limit": 0}, "planning", "the fairest"),
        ({"keep": "sd-envy-free"}, "envy-free-programme", "envy-free"),
        ({"keep": "sd-envy-free", "time_limit": 0}, "simultaneous-eating", "envy-free"),
    ],
)
def test_each_method_has_a_name_and_a_reason_of_its_own(options, method, reason):
    result = certify.solve(paper.instance("theorem-4"), **options)
    assert result.method == method and result.notes[0].startswith(f"Method: {method}") and reason in result.notes[0]


def test_an_equal_share_is_not_credited_to_the_search():
    assert certify.solve(paper.instance("theorem-5"), aim="sd-proportional").method == "proportional"


def test_the_strategies_share_one_grace(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(time, "monotonic", lambda: now[0])
    monkeypatch.setattr("exact.solve.clock.grace", lambda _: 20)
    with job.running(job.Job(100)):
        clock = Clock(Request(instance_from(paper.instance("theorem-4"))))
        assert [clock.seconds_for(until) for until in (Until.SPARE, Until.LIMIT, Until.GRACE)] == [85, 100, 120]
        with clock.step(Until.GRACE):
            now[0] = 115
        assert clock.seconds_for(Until.SPARE) <= 0 and clock.seconds_for(Until.GRACE) == 5
        with clock.step(Until.GRACE):
            job.current_job().stop()
        assert clock.seconds_for(Until.GRACE) == 0


def test_only_a_hopeless_search_under_the_default_limit_ends_early(monkeypatch):
    def spare_seconds(document, **options):
        def note(*_, **__):
            seen.append(job.seconds_left())
            return iter(())

        seen = []
        monkeypatch.setattr("exact.solve.strategies.search", note)
        certify.solve(document, **options)
        return seen[0]

    monkeypatch.setattr(time, "monotonic", lambda: 0.0)
    contested = generate.campus(random.Random(0), "categories", 50, 12)
    assert spare_seconds(contested) == 15
    assert spare_seconds(contested, time_limit=60) == spare_seconds(paper.instance("theorem-5-four-agents")) == 51


def test_the_architecture_page_shows_the_plan():
    page = (Path(__file__).parents[2] / "docs/architecture.md").read_text(encoding="utf-8")
    table = page.split("## The plan of `solve`")[1].split("\n## ")[0]
    rows = re.findall(r"^\| `([a-z-]+)` \|.*\| (\w+) \|$", table, re.MULTILINE)
    assert rows == [(row.method, row.until.name.lower()) for row in PLAN]
