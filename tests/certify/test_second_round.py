"""`solve --baseline` on an old result, after people, items and choices have changed."""

import random

import pytest

import certify
from certify.readers.lotteries.slips import is_slip

NEW = "Name,Choice 1,Choice 2\nAda,Kites,Mazes\nBen,Kites,Mazes\nDot,Mazes,Knots\n"
OLD = "person,item\nAda,Mazes\nBen,\nCal,Kites\n"


@pytest.fixture
def files(tmp_path):
    (tmp_path / "new.csv").write_text(NEW)
    (tmp_path / "old.csv").write_text(OLD)
    return tmp_path / "new.csv", tmp_path / "old.csv", tmp_path / "cert.json"


def test_all_three_commands_note_leavers_and_latecomers(fairlot, files, tmp_path):
    new, old, certificate = files
    lottery = tmp_path / "lottery.json"
    for run in (
        fairlot("solve", new, "--baseline", old, "-o", certificate, "--lottery-out", lottery),
        fairlot("certify", new, lottery, "--baseline", old, "--property", "sd-efficient"),
        fairlot("check", certificate, "--baseline", old, "--require", "no-worse-off"),
    ):
        assert run.code == 0 and "baseline: 'Cal' (had 'Kites')." in run.out and "with nothing: 'Dot'." in run.out
    old.write_text(OLD.replace("Ada,Mazes", "Ada,"))
    assert fairlot("check", certificate, "--baseline", old).code == 4
    assert fairlot("certify", new, old).code == 2  # only a baseline may have strangers


@pytest.mark.parametrize(
    ("old", "options", "code", "sentence"),
    [
        ("Ada,Mazes\nBen,Chess", [], 0, "its holders lose it: 'Chess' ('Ben')."),
        ("Ada,Mazes\nBen,Kites", ["--cancel", "Kites"], 0, "its holders lose it: 'Kites' ('Ben')."),
        ("Ada,Knots\nBen,Kites", [], 0, "given up: 'Ada' ('Knots')."),
        ("Adda,Mazes\nBen,Kites", [], 2, "no person 'Adda'; did you mean 'Ada'?"),
        ("Ada Ray,Mazes\nBen,Kites", [], 2, "did you mean 'Ada'?"),
        ("Ada,\nAdda,Mazes", [], 0, "warning: is this 'Ada'?"),
        ("Ada,Mazse\nBen,Kites", [], 2, "no item 'Mazse'; did you mean 'Mazes'?"),
        ("K7Q2,Mazes\nX9P4,Kites", [], 2, "no one in it is in the instance"),
    ],
)
def test_no_seat_is_lost_in_silence(fairlot, files, old, options, code, sentence):
    files[1].write_text(f"person,item\n{old}\n")
    run = fairlot("solve", files[0], "--baseline", files[1], *options)
    assert run.code == code and sentence in run.out + run.err


def test_slips_are_told_from_other_names():
    slips = [("José Díaz", "Jose Diaz"), ("Lee, Ann", "Ann Lee"), ("Jonh Orr", "John Orr"), ("Mc Coy", "McCoy")]
    others = [("s017", "s071"), ("Ann B", "Ann C"), ("Art (Mon)", "Art (Tue)"), ("Ann Lee", "Bob Lee"), ("?", "!")]
    assert all(is_slip(*pair) for pair in slips) and not any(is_slip(*pair) for pair in others)


def test_a_leaver_in_a_table_of_places_is_not_added_back_in_silence(files):
    notes = certify.read_instance(files[0], people=files[1], people_column=["placed=item"]).notes
    assert any("added 'Cal'" in note and "--baseline" in note for note in notes)


@pytest.mark.parametrize("old", [{"ann": ["b"], "cy": ["a"]}, {"marginals": {"ann": {"b": 1}, "cy": {"a": 1}}}])
def test_the_api_takes_values_with_leavers(old):
    instance = {
        "items": ["a", "b"],
        "agents": {"ann": {"ranking": ["a", "b"], "constraints": [{"type": "cap", "max": 1}]}},
    }
    result = certify.solve(instance, baseline=old)
    assert result.marginals == {"ann": {"a": 1}}
    for found in (
        result,
        certify.certify(instance, [[1, 0]], baseline=old),
        certify.check(result.certificate, baseline=old),
    ):
        assert found.status == "holds" and any("'cy' (had 'a')" in note for note in found.notes)


def tier_counts(ranking, bundle):
    return [sum(item in bundle for tier in ranking[: k + 1] for item in tier) for k in range(len(ranking))]


def test_under_quotas_no_one_ends_below_what_she_holds_in_any_draw_and_people_move_up():
    moved = 0
    for seed in range(16):
        rng = random.Random(seed)
        agents = {}
        for k in range(10):
            order, cut = rng.sample("abcdef", 5), rng.choice([1, 1, 2])
            agents[f"p{k}"] = {
                "ranking": [order[:cut], *([item] for item in order[cut:])],
                "constraints": [{"type": "cap", "max": rng.randint(1, 3)}],
                "priority": rng.randint(0, seed % 2),
            }
        instance = {"items": dict.fromkeys("abcdef", 2), "pools": [{"items": ["a", "b"], "max": 3}]}
        first = certify.solve({**instance, "agents": dict(list(agents.items())[:8])})
        held = certify.draw(first.certificate, "seed").assignment
        staying = dict(list(agents.items())[2:])
        second = certify.solve({**instance, "agents": staying}, baseline=held)
        assert second.verdicts["no-worse-off"] and (seed % 2 or second.status == "holds")
        assert any(note.startswith("In every draw") for note in second.notes)
        for _, assignment in second.lottery:
            for who in staying.keys() & held.keys():
                new, old = (tier_counts(staying[who]["ranking"], got.get(who, ())) for got in (assignment, held))
                assert all(map(int.__ge__, new, old))
        moved += bool(second.gains.keys() & held.keys())
    assert moved >= 14


def test_under_other_constraints_the_promise_is_about_the_odds():
    ann = {"ranking": ["a", "b", "c"], "constraints": [{"type": "conflicts", "pairs": [["a", "b"]]}]}
    result = certify.solve({"items": ["a", "b", "c"], "agents": {"ann": ann, "bo": ann}}, baseline={"ann": ["b"]})
    assert any("about the odds" in note and "`placed`" in note for note in result.notes)
