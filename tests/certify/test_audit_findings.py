"""Auditing results: the findings, the waste, and the test for sampling error."""

import random
import shlex
from collections import Counter
from fractions import Fraction
from itertools import permutations

import pytest

import certify
from certify.running import samples
from certify.running.sampling_error import gaps_in
from exact.model.document import instance_from, lottery_from

CHOICES = "Name,Choice 1,Choice 2\nAda,Kites,Mazes\nBen,Kites,Knots\nCal,Mazes,Knots\n"
ALIKE = "Pupil,First choice,Second choice\n" + "".join(f"{who},Pottery,Rowing\n" for who in ("Ines", "Joss", "Kira"))
RUNS = "run,pupil,club\n1,Ines,Pottery\n1,Joss,Rowing\n1,Kira,\n2,Joss,Pottery\n2,Kira,Rowing\n"
RUNS += "3,Kira,Pottery\n3,Ines,Rowing\n"
TALLIES = ",Pottery,Rowing\nInes,100,100\nJoss,100,100\nKira,100,100\n"
NOISY = ",Pottery,Rowing\nInes,0.341,0.329\nJoss,0.322,0.338\nKira,0.337,0.333\n"
ONE_EACH = [{"type": "cap", "max": 1}]


@pytest.fixture
def audit(fairlot, tmp_path):
    """Certify a result, and confirm that the certificate, if there is one, passes `check --lottery`."""

    def run(choices, result, *options):
        instance, lottery, certificate = (tmp_path / name for name in ("my choices.csv", "result.csv", "audit.json"))
        instance.write_text(choices)
        lottery.write_text(result)
        done = fairlot("certify", instance, lottery, "-o", certificate, *options)
        if done.code != 2:
            assert (
                fairlot("check", certificate, "--instance", instance, "--lottery", lottery, *options).code == done.code
            )
        return done

    return run


@pytest.mark.parametrize(
    ("choices", "result", "options", "code", "sentence"),
    [
        (CHOICES, "person,item\nAda,Kites\nBen,Knots\nCal,Mazes\n", [], 1, "no sign of unfair odds"),
        (CHOICES, "person,item\nAda,Kites\nBen,Kites\n", [], 1, "Kites is overfull: 2 people for 1 seat"),
        (CHOICES, "person,item\nAda,Kites\nAda,Mazes\n", [], 1, "limits allow goes to: Ada."),
        (CHOICES, ",Kites,Mazes,Knots\nAda,0,0,1\nBen,1,0,0\nCal,0,1,0\n", [], 1, "Ada gets Knots, which she did not"),
        (CHOICES, ",Kites,Mazes,Knots\nAda,0,0,1\nBen,1,0,0\nCal,0,1,0\n", ["--last", ""], 1, "Nothing is wasted"),
        (ALIKE, RUNS, [], 0, "Ines: Pottery 1/3, Rowing 1/3"),
        (ALIKE, RUNS, ["--runs", "300"], 2, "which are 3 and not 300"),
        (ALIKE, TALLIES, [], 2, "--runs N"),
        (ALIKE, TALLIES, ["--runs", "300"], 0, "Ines: Pottery 1/3, Rowing 1/3"),
        (ALIKE, NOISY, [], 1, "may be sampling noise"),
        (ALIKE, NOISY, ["--runs", "1000"], 1, "Envy is within sampling error"),
        (ALIKE, ",Pottery,Rowing\nInes,420,410\nJoss,410,420\nKira,170,170\n", ["--runs", "1000"], 1, "Envy exceeds"),
    ],
)
def test_findings(audit, choices, result, options, code, sentence):
    done = audit(choices, result, *options)
    assert done.code == code and sentence in done.out + done.err


def test_every_broken_rule_is_data(audit):
    found = audit(CHOICES, "run,person,item\n1,Ada,Knots\n1,Ben,Knots\n1,Cal,Kites\n2,Ada,Knots\n", "--json").json[
        "audit"
    ]
    assert [tuple(entry.values()) for entry in found["unlisted"]] == [("Ada", "Knots", "1"), ("Cal", "Kites", "1/2")]
    assert (found["runs"], found["overfull"]) == (2, [{"item": "Knots", "seats": 1, "given": "2"}])


def test_the_command_that_is_named_gets_the_gain(audit, fairlot, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    out = audit(CHOICES, "person,item\nAda,Mazes\nBen,Kites\nCal,Knots\n", "--supply", "2").out
    assert "2 of 3 people could gain with no one losing: Ada, Cal." in out and "adds 2 to the 1 first" in out
    command = next(line for line in out.splitlines() if line.startswith("  fairlot solve"))
    better = fairlot(*shlex.split(command)[1:], "--json").json
    assert better["marginals"] == {"Ada": {"Kites": "1"}, "Ben": {"Kites": "1"}, "Cal": {"Mazes": "1"}}


def test_the_most_first_choices_agree_with_brute_force():
    differ = 0
    for seed in range(25):
        rng = random.Random(seed)
        rankings = {who: rng.sample("abcde", 5) for who in "vwxyz"}
        agents = {who: {"ranking": ranking} for who, ranking in rankings.items()}
        given = dict(zip(rankings, "abcde", strict=True))
        result = certify.certify(
            {"items": list("abcde"), "constraints": ONE_EACH, "agents": agents}, [(1, given)], runs=1
        )
        ranks = [[r.index(e) for r, e in zip(rankings.values(), order, strict=True)] for order in permutations("abcde")]
        better = [other for other in ranks[1:] if all(map(int.__le__, other, ranks[0]))]
        waste = result.audit.waste
        assert bool(better) == bool(waste)
        if waste:
            assert waste.first_choices == ranks[0].count(0)
            assert waste.most_first_choices == max(other.count(0) for other in better) - ranks[0].count(0)
            assert 0 <= waste.more_first_choices <= waste.most_first_choices
            differ += waste.more_first_choices < waste.most_first_choices
    assert differ


@pytest.mark.parametrize("events", [["--slots", "2"], ["--separate-periods"], []])
@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_draw_is_read_back(fairlot, tmp_path, events, suffix):
    choices, certificate, result = tmp_path / "choices.csv", tmp_path / "cert.json", tmp_path / f"result.{suffix}"
    rows = ["=Ada,Mon,Art,Law", "=Ada,Tue,Law,Art", "Ben,Mon,Art,Law", "Ben,Tue,Art,Law", "Cal,Tue,Art,Law"]
    choices.write_text("Name,Day,Choice 1,Choice 2\n" + "\n".join(rows))
    slots = events * ("--slots" in events)
    if slots:
        choices.write_text(CHOICES)
    options = [*events, *["--column", "period=Day"] * (not slots)]
    assert fairlot("solve", choices, "--aim", "best", "-o", certificate, *options).code == 0
    drawn = fairlot("draw", certificate, "--seed", "a", "-o", result, "--json", *slots).json["assignment"]
    found = fairlot("certify", choices, result, "--property", "sd-efficient", "--json", *options)
    assert found.code == 0
    assert all(set(row) == set(drawn.get(who, ())) for who, row in found.json["marginals"].items())


def test_a_large_sample_is_certified_by_its_tally_only_where_that_tells_all(audit, fairlot, tmp_path, monkeypatch):
    monkeypatch.setattr(samples, "_MOST_KEPT", 0)
    assert "their exact tally" in audit(ALIKE, RUNS).out
    # The same tally, but the first run gives Pottery twice.
    (tmp_path / "result.csv").write_text(RUNS.replace("2,Joss,Pottery", "1,Joss,Pottery"))
    assert fairlot("check", tmp_path / "audit.json", "--lottery", tmp_path / "result.csv").code == 4
    assert "Pottery is overfull" in audit(ALIKE, RUNS.replace("2,Joss,Pottery", "1,Joss,Pottery")).out
    files = tmp_path / "my choices.csv", tmp_path / "result.csv"
    files[1].write_text(RUNS)
    assert "tally" not in fairlot("certify", *files, "--property", "ex-post-efficient").out


def club_day(rng, people):
    tastes = [rng.sample("abcd", 3) for _ in range(3)]
    agents = {f"p{k}": {"ranking": tastes[k % 3]} for k in range(people)}
    return {"items": dict.fromkeys("abcd", people // 5), "constraints": ONE_EACH, "agents": agents}


def sample_of(document, outcomes, rng, runs, cheated=None):
    """Draw runs from a lottery. Whoever is cheated loses her item in half of them."""
    drawn = rng.choices([assignment for _, assignment in outcomes], [float(p) for p, _ in outcomes], k=runs)
    kept = ({who: items for who, items in run.items() if who != cheated or rng.random() < 0.5} for run in drawn)
    counts = Counter(tuple(run.items()) for run in kept)
    entries = [{"probability": Fraction(count, runs), "assignment": dict(run)} for run, count in counts.items()]
    return lottery_from({"lottery": entries}, instance_from(document))


@pytest.mark.parametrize("own_quotas", [False, True])
def test_fair_samples_rarely_raise_the_alarm_and_half_the_odds_for_the_last_entrant_do(own_quotas):
    rng = random.Random(0)
    document = club_day(rng, 15)
    if own_quotas:  # no one else has the last entrant's quota, so the test must look into bundles
        document["constraints"] = [{"type": "cap", "max": 2}]
        document["agents"]["p14"]["constraints"] = ONE_EACH
    instance, fair = instance_from(document), list(certify.solve(document).lottery)
    gaps = [gaps_in(instance, sample_of(document, fair, rng, runs), runs) for runs in [20, 100, 500] * 20]
    assert all(envy for envy, _ in gaps)  # every sample has some envy
    assert sum(any(gap and gap.exceeds_error for gap in pair) for pair in gaps) <= 3
    for _ in range(10):
        envy, unequal = gaps_in(instance, sample_of(document, fair, rng, 1000, "p14"), 1000)
        assert envy.exceeds_error and envy.person == "p14"
        assert own_quotas or (unequal.exceeds_error and unequal.person == "p14")


def test_envy_of_a_higher_priority_raises_no_alarm():
    agents = {"ann": {"ranking": ["a"], "priority": 1}, "bo": {"ranking": ["a"]}}
    assert certify.certify({"items": ["a"], "agents": agents}, [[1000], [0]], runs=1000).audit.envy is None
    del agents["ann"]["priority"]
    assert certify.certify({"items": ["a"], "agents": agents}, [[1000], [0]], runs=1000).audit.envy.exceeds_error
