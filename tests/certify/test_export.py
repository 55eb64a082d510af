"""The exported checkers, run as an auditor would: in a Python that can see no package."""

import json
import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

from certify.checker import standalone
from certify.cli.exits import EXIT_CODES
from certify.cli.main import main
from certify.publishing.draw import draw
from certify.publishing.export import joined
from tests.certify.published import CROSSED, KINDS, OPPOSITES, RIVALS, STRAIGHT, certificate, lottery, saved, written


@pytest.fixture(scope="module")
def script(tmp_path_factory):
    path = tmp_path_factory.mktemp("export") / "checker.py"
    assert main(["export-checker", "-o", str(path)]) == 0
    return path


@pytest.fixture(scope="module")
def plain_script(script):
    path = script.with_name("plain.py")
    assert main(["export-checker", "--plain", "-o", str(path)]) == 0
    return path


@pytest.fixture(params=["script", "plain_script"])
def either(request, script):
    return request.getfixturevalue(request.param)


def bare(script, *words):
    command = [sys.executable, "-I", "-S", "-X", "utf8", script, *words]
    return subprocess.run(command, capture_output=True, encoding="utf-8", cwd=script.parent, check=False)


@pytest.fixture
def audit(tmp_path, capsys):
    """The same command line in this process, which is quicker. Each keyword is an option with its file."""

    def run(kind, *words, **documents):
        for option, content in documents.items():
            (tmp_path / option).write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
            words += (f"--{option}", str(tmp_path / option))
        code = standalone.main([str(saved(tmp_path, kind)), *words])
        return SimpleNamespace(code=code, out=capsys.readouterr().out)

    return run


@pytest.mark.parametrize("kind", KINDS)
def test_it_ends_as_fairlot_check_does(script, fairlot, tmp_path, kind):
    path = saved(tmp_path, kind)
    alone, installed = bare(script, path, "--json"), fairlot("check", path, "--json")
    answer = json.loads(alone.stdout)
    assert (alone.returncode, answer["status"], alone.stderr) == (installed.code, installed.json["status"], "")
    if kind != "rejected":
        assert all(answer[key] == installed.json[key] for key in ("verdicts", "max-envy", "marginals", "sha256"))


def test_the_tables_of_exit_codes_agree():
    assert standalone.EXITS == EXIT_CODES


def test_it_confirms_a_draw(script, fairlot, tmp_path):
    path, receipt = saved(tmp_path, "awkward"), tmp_path / "receipt.json"
    fairlot("draw", path, "--seed", "жребий", "--receipt", receipt)
    run = bare(script, path, "--receipt", receipt, "--seed", "жребий")
    assert run.returncode == 1 and run.stdout.endswith("Status: fails\n")
    assert all(line in run.stdout for line in ("The receipt given matches.", "  Мария: Мария\n", "  =1+1: =1+1\n"))


@pytest.mark.parametrize(("kind", "code"), [("holds", 0), ("fails", 1), ("none-exists", 3), ("rejected", 4)])
def test_the_plain_one_ends_with_its_status(plain_script, tmp_path, kind, code):
    run = bare(plain_script, saved(tmp_path, kind), "--seed", "жребий")
    assert (run.returncode, run.stderr) == (code, "") and standalone.EXITS[run.stdout.split("Status: ")[1][:-1]] == code
    assert ("Draw with the seed" in run.stdout) == (code < 3)
    if code < 3:
        drawn = draw(certificate(kind), "жребий").assignment
        assert all(f"  {who!a}: {list(items)}\n" in run.stdout for who, items in drawn.items())


def test_the_plain_one_says_when_the_work_is_beyond_it(plain_script, tmp_path):
    items = list(map(str, range(60)))
    claim = {"holds": True, "weights": {}, "bound": "enumerate"}
    endless = written({"items": items, "agents": {"ann": {"ranking": items}}}, [(1, {})], sd_efficient=claim)
    run = bare(plain_script, saved(tmp_path, endless), "--time-limit", "0.1")
    assert run.returncode == 3 and "Beyond this checker" in run.stdout


@pytest.mark.parametrize("damage", [("import math\n", "math = None\n"), ('__main__":\n    parser', '":\n    parser')])
def test_a_crash_of_the_plain_one_or_a_lost_end_is_no_verdict(plain_script, tmp_path, damage):
    (broken := tmp_path / "broken.py").write_bytes(plain_script.read_bytes().replace(*map(str.encode, damage)))
    run = bare(broken, saved(tmp_path, "holds"))
    assert (run.returncode, run.stdout) == (70, "")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize("redirection", [">/dev/full", ">&-", "--help >/dev/full", ">/dev/full 2>&1"])
def test_failed_output_is_no_verdict(either, tmp_path, redirection):
    command = ["sh", "-c", f'"$@" {redirection}', "sh", sys.executable, "-I", "-S", either, saved(tmp_path, "holds")]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    message = "" if "2>" in redirection else "Standard output cannot be written. This is not a verdict.\n"
    assert (run.returncode, run.stderr) == (74, message)


def test_a_faulty_command_line_is_bad_input(either):
    assert [bare(either, *words).returncode for words in ([], ["absent.json"], ["--help"])] == [2, 2, 0]


def test_a_closed_pipe_ends_it_quietly(script, tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer) as pipe:
        command = [sys.executable, "-I", "-S", script, saved(tmp_path, "holds")]
        run = subprocess.run(command, stdout=pipe, stderr=subprocess.PIPE, check=False)
    assert (run.returncode, run.stderr) == (141, b"")


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text.replace("import json\n", "import json_is_missing\n"),
        lambda text: text.replace("sys.version_info < (3, 11)", "True"),
        lambda text: text.replace("import json\n", "json = None\n"),
        lambda text: text.replace("_sentences(answer))", "_sentences(None))"),
        lambda text: text[: text.index("\ndef main(")],
    ],
    ids=["while loading", "old Python", "while checking", "while printing", "cut short"],
)
def test_a_crash_is_no_verdict(script, tmp_path, damage):
    (broken := tmp_path / "broken.py").write_text(damage(script.read_text(encoding="utf-8")), encoding="utf-8")
    run = bare(broken, saved(tmp_path, "holds"))
    assert run.returncode == 70 and "not a verdict" in run.stdout + run.stderr


@pytest.fixture
def receipt():
    return json.loads(draw(certificate("holds"), "s").receipt)


def test_every_field_of_a_receipt_is_checked(audit, receipt):
    assert audit("holds", "--seed", "s", receipt=receipt).code == 0
    for key, value in receipt.items():
        other = {"ann": value["bo"], "bo": value["ann"]} if key == "assignment" else value + "0"
        for wrong in (other, None, [], {}):
            assert audit("holds", "--seed", "s", receipt=receipt | {key: wrong}).code == 4
        assert audit("holds", receipt={k: v for k, v in receipt.items() if k != key}).code == 4
    assert audit("holds", receipt=receipt | {"note": "bo gets both"}).code == 4
    for extra in ({"cy": ["day"]}, {"bo": ["day", "night"]}, {"bo": []}):
        assert audit("holds", receipt=receipt | {"assignment": receipt["assignment"] | extra}).code == 4
    assert "receipt: the name cy" in audit("holds", receipt=receipt | {"assignment": {"cy": []}}).out


def test_a_true_receipt_for_another_seed_or_certificate_is_rejected(audit, receipt):
    assert audit("holds", receipt=receipt).code == 0
    assert "seed should be 't'" in audit("holds", "--seed", "t", receipt=receipt).out
    assert "sha256 should be" in audit(certificate("holds") + b"\n", receipt=receipt).out
    assert audit("infeasible", receipt=receipt).code == 4


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_receipt_saved_again_is_the_same_receipt(audit, receipt, encoding):
    text = json.dumps(receipt, indent=4, sort_keys=True).replace("\n", "\r\n")
    assert audit("holds", receipt=text.encode(encoding)).code == 0


@pytest.mark.parametrize("option", ["receipt", "instance", "lottery"])
@pytest.mark.parametrize("content", [b"null", b"", b"[]", b'{"a": 1, "a": 2}', b'{"\xe9": 1}'])
def test_an_unusable_file_is_never_skipped(audit, option, content):
    run = audit("holds", **{option: content})
    assert run.code == 2 and option in run.out


def test_comparisons(audit, receipt):
    fair = lottery((0.5, STRAIGHT), ("1/2", CROSSED))
    assert audit("holds", "--sha256", receipt["sha256"], instance=RIVALS, lottery=fair).out.count("matches") == 3
    assert audit("holds", instance=OPPOSITES).code == 4
    assert audit("holds", lottery=lottery((1, STRAIGHT))).code == 4
    assert audit("holds", "--sha256", "").code == 4


def test_limits_and_refusals(audit):
    assert audit("holds", "--time-limit", "0").code == 3
    assert audit("holds", "--time-limit", "-1").code == 2
    assert audit("holds", "--seed", "").code == 2
    assert audit("matrix", "--seed", "s").code == 2


def test_both_styles_of_import_are_joined(tmp_path):
    sources = {
        "standalone": "from . import one\nfrom .two import (\n    B,\n)\ndef main(words):\n    return one.A + B\n",
        "one": "from math import isqrt as root\nfrom .two import B\nA = root(B)\n",
        "two": "B = 9\n",
        "unused": "raise SystemExit(1)\n",
    }
    (path := tmp_path / "joined.py").write_text(joined(sources))
    assert bare(path).returncode == 12


@pytest.mark.parametrize(
    ("entry", "other"),
    [
        ("from .other import B\ndef _helper(): ...", "B = _helper = 1"),
        ("from .other import B\nfrom re import sub", "from operator import sub\nB = 1"),
        ("from .other import B", "B = sorted = 1"),
        ("from . import other", "other = 1"),
        ("from .other import B as C", "B = 1"),
        ("def main(words):\n    from .other import B", "B = 1"),
    ],
)
def test_modules_that_joining_would_change_are_refused(entry, other):
    with pytest.raises(RuntimeError, match=r"rename one|top level"):
        joined({"standalone": entry, "other": other})
