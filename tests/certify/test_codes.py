"""`convert --codes`, and the key."""

import json
import re
from pathlib import Path
from random import Random

import pytest

import certify
from certify.checker.instance import Instance
from certify.readers.key_file import people_in
from certify.running.embedding import embedded
from tests import generate
from tests.certify.published import AWKWARD_NAMES, ONE_EACH, RIVALS

EXAMPLES = Path(__file__).parents[2] / "examples"


def of(names):
    return {"items": ["a"], "agents": {name: {"ranking": ["a"]} for name in names}}


def test_coding_changes_nothing_but_the_names():
    rng = Random(5)
    for _ in range(60):
        document = generate.with_everything(
            rng, [kind for kind in generate.ANY if kind not in ("graphic", "truncated")]
        )
        coded, key, _ = certify.with_codes(document)
        agents = {people_in(key)[code]: agent for code, agent in coded["agents"].items()}
        assert Instance(embedded(coded | {"agents": agents})).same_as(Instance(embedded(document)))
        assert list(coded["agents"]) == sorted(coded["agents"])


def test_the_order_of_the_rows_leaves_no_trace(tmp_path):
    rows = ["Ann,Zoo,Art,Mime", "Bo,Mime,Zoo,Art", "Cy,Art,Mime,"]
    key, files = None, set()
    for order in (rows, rows[::-1]):
        (path := tmp_path / "form.csv").write_text("\n".join(["Name,Choice 1,Choice 2,Choice 3", *order]))
        coded, key, _ = certify.with_codes(certify.read_instance(path, supply=1, last=[""]).document, key)
        files.add(certify.instance_json(coded))
    assert len(files) == 1 and not re.search(b"Ann|Bo|Cy", files.pop())


def test_codes_are_new_each_time_and_no_spreadsheet_takes_one_for_a_number():
    codes = [code for _ in range(2) for code in certify.with_codes(of(map(str, range(200)))).document["agents"]]
    assert len(set(codes)) == 400 and all(re.fullmatch("[B-Z][^AEIOU]{4}-[^AEIOU]{5}", code) for code in codes)


def test_the_key_gives_every_name_back_and_holds_no_formula():
    names = [
        *AWKWARD_NAMES,
        "'=1+1",
        "''=1",
        "a;=b",
        "a;'=b",
        "Mary  Lee",
        "Mary Lee",
        " x",
        "two\nlines",
        "Ann @ home",
    ]
    coded, key, _ = certify.with_codes(of(names))
    assert list(people_in(key).values()) == names and not re.search(b'[,;]"?=', key)
    assert not any("@" in code for code in coded["agents"])
    assert certify.with_codes(of(names), key)[:2] == (coded, key)


def test_vertices_lose_their_names_and_an_item_named_after_a_person_gets_a_warning():
    edges = {"Ann's talk": ["Ann", "Bo"], "Annex": ["Bo", "Ann"], "c": ["Bo", "Cy"]}
    agents = {"Ann": {"ranking": list(edges), "constraints": [{"type": "graphic", "edges": edges}]}}
    coded, _, notes = certify.with_codes({"items": list(edges), "agents": agents})
    (agent,) = coded["agents"].values()
    assert list(agent["constraints"][0]["edges"].values()) == [["v0", "v1"], ["v1", "v0"], ["v1", "v2"]]
    assert notes[-1].endswith("a person's name: \"Ann's talk\"")


def test_separate_periods_keep_their_names():
    rankings = {"Ann @ Tue": ["t"], "Ann @ Mon": ["m"], "Bo @ Mon": ["m"]}
    agents = {who: {"ranking": ranking} for who, ranking in rankings.items()}
    coded, key, _ = certify.with_codes({"items": ["m", "t"], "constraints": ONE_EACH, "agents": agents})
    ann, bo = people_in(key)
    assert set(coded["agents"]) == {f"{ann} @ Tue", f"{ann} @ Mon", f"{bo} @ Mon"}


def test_the_key_is_private_and_serves_a_second_round(fairlot, tmp_path):
    form, key, output = tmp_path / "form.json", tmp_path / "key.csv", tmp_path / "out.json"

    def convert(*names):
        form.write_text(json.dumps(of(names)))
        assert fairlot("convert", form, "--codes", key, "-o", output).code == 0
        assert key.stat().st_mode & 0o777 == 0o600
        people = people_in(key.read_bytes())
        return {people[code]: code for code in json.loads(output.read_bytes())["agents"]}

    first, before = convert("Ann", "Bo Li", "Cy"), key.read_bytes()
    second = convert("Dee", "bo  li", "Ann")
    assert key.read_bytes().startswith(before) and second.pop("Dee") not in first.values()
    assert second == {"Ann": first["Ann"], "Bo Li": first["Bo Li"]}
    assert convert("Cy") == {"Cy": first["Cy"]}
    assert output.read_bytes() == certify.instance_json(certify.with_codes(of(["Cy"]), key.read_bytes()).document)
    assert "is a code already" in fairlot("convert", output, "--codes", key).err


def test_a_newcomer_who_may_be_a_leaver_misspelt_gets_a_warning():
    key = certify.with_codes(of(["Maria Lopez", "Bo"])).key
    summary, warning = certify.with_codes(of(["María Lopes", "Bo", "Cy"]), key).notes
    assert summary == "codes kept: 1; in the key but not here: 'Maria Lopez'; added to the key: 'María Lopes', 'Cy'"
    assert "'María Lopes' has a new code" in warning and "If that is 'Maria Lopez'" in warning


def test_a_key_that_a_spreadsheet_saved_is_extended_in_its_own_form():
    key = certify.with_codes(RIVALS, b"Code;Person;Paid\nB-1; ann;yes").key
    assert re.fullmatch(rb"Code;Person;Paid\nB-1; ann;yes\r\n[-\w]+;bo\r\n", key)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"Name,Choice\nAnn,Art\n", "key.csv: expected the headings code,person"),
        (b"code,person\nB,In\xe9s\n", "key.csv: this is not text in UTF-8"),
        (b"code,person\nB,ann\nC,ann\n", "key.csv: line 3: 'ann' is in the key twice"),
        (b"code,person\nB,ann\nB,bo\n", "key.csv: line 3: 'B' is in the key twice"),
        (b"code,person\nB,Lee, Ann\n", "key.csv: line 2: expected a code and a name"),
        (b'code,person\nB,"ann\n', "key.csv: line 2: a double quote"),
    ],
)
def test_a_file_that_is_no_key_is_left_alone(fairlot, tmp_path, content, message):
    (key := tmp_path / "key.csv").write_bytes(content)
    done = fairlot("convert", EXAMPLES / "shifts.json", "--codes", key, "-o", tmp_path / "out.json")
    assert (done.code, key.read_bytes(), list(tmp_path.iterdir())) == (2, content, [key]) and message in done.err


def test_no_output_may_be_the_key(fairlot, tmp_path):
    (key := tmp_path / "key.csv").write_bytes(content := certify.with_codes(RIVALS).key)
    for words in (["convert", EXAMPLES / "shifts.json"], ["draw", "certificate.json", "--seed", "a"]):
        assert "choose another name" in fairlot(*words, "--codes", key, "-o", key).err
    assert key.read_bytes() == content
