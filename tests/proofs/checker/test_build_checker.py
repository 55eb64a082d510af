"""What `build-checker` does short of building, which takes minutes and is left to .ci/proved-checker."""

from proofs.cli import main
from proofs.coq.sources import Sources
from tests.proofs.checker.broken_rules import BROKEN, HARMLESS


def test_without_any_tool_every_package_is_named_and_an_earlier_file_is_kept(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(tmp_path))
    (output := tmp_path / "proved").write_text("earlier")
    assert main(["build-checker", "-o", str(output)]) == 3
    packages = set(capsys.readouterr().err.partition("apt install")[2].split())
    assert {"coq", "libcoq-mathcomp-algebra", "ocaml", "ocaml-findlib", "libzarith-ocaml-dev"} <= packages
    assert output.read_text() == "earlier"


def test_only_the_library_that_is_missing_is_named(tmp_path, monkeypatch, capsys):
    (ocamlfind := tmp_path / "ocamlfind").write_text('#!/bin/sh\n[ "$2" != sha ]\n')
    ocamlfind.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert main(["build-checker", "-o", str(tmp_path / "proved")]) == 3
    assert [word for word in capsys.readouterr().err.split() if "ocaml" in word] == ["libsha-ocaml-dev"]


def test_an_output_without_a_folder_is_refused_before_any_work(tmp_path, capsys):
    assert main(["build-checker", "-o", str(tmp_path / "missing" / "proved")]) == 2
    assert "does not exist" in capsys.readouterr().err


def test_each_rule_that_is_to_be_broken_is_still_in_the_code():
    texts = Sources().texts
    assert [old for *_, module, old, _ in [*BROKEN, HARMLESS] if old not in texts[module]] == []
