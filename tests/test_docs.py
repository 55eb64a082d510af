"""Runs the `sh` and `python` blocks of each page in order, in a scratch folder that holds the examples."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```$", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_every_command_and_example_runs(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    environment |= {"FAIRLOT_COQC": "no-coq-in-this-test", "FAIRLOT_CACHE": str(tmp_path / "cache")}  # .ci/run has Coq

    def run(command, expected=0):
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=False)
        assert done.returncode == expected, (command, done.stdout, done.stderr)

    for language, text in blocks(page):
        assert language in ("sh", "python", "json", "text", "bash")  # .ci/run runs the README's bash lines
        if language == "json":
            json.loads(text)
        if language == "python":
            run([sys.executable, "-c", text])
        for line in text.replace("\\\n", "").splitlines() if language == "sh" else ():
            code = re.search(r"# exit (\d+)$", line)
            run(["sh", "-c", line], int(code[1]) if code else 0)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_paths_lead_somewhere(page):
    text = page.read_text(encoding="utf-8")
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
    for path in re.findall(r"`((?:exact|certify|proofs|tests|benchmarks|examples)/[\w/.-]*)`", text):
        assert (ROOT / path).exists(), path


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
