"""Runs the proved checker, and compares what it says with the fast checker."""

import json
import re
import subprocess
from typing import NamedTuple

from certify.checker.draw import receipt_for

COVERED = ("feasible", "sd-efficient", "sd-envy-free", "no-worse-off", "no-justified-envy")
CODES = {"holds": 0, "none-exists": 1, "bad-input": 2, "undecided": 3, "rejected": 4}
SEED = "жребий 1"


class Answer(NamedTuple):
    status: str
    proved: set[str]
    none_exists: bool
    draw: dict | None  # the fields of a receipt that it prints
    text: str


def answer(program, path, *options):
    done = subprocess.run([program, path, *options], capture_output=True, encoding="ascii", timeout=600)
    text = done.stdout
    status = text.splitlines()[-1].removeprefix("Status: ")
    assert done.returncode == CODES[status], text + done.stderr
    draw = None
    if found := re.search(r"^Draw: ticket (\d+) of (\d+), entry (\d+)$", text, re.MULTILINE):
        bundles = json.loads(f"{{{','.join(line for line in text.splitlines() if line.startswith('  '))}}}")
        draw = dict(zip(("ticket", "tickets", "entry"), found.groups(), strict=True))
        draw["assignment"] = {who: items for who, items in bundles.items() if items}
    proved = set(re.findall(r"^([\w-]+): proved$", text, re.MULTILINE))
    return Answer(status, proved, "\nexistence: proved" in text, draw, text)


def confirm_agreement(program, path, verified):
    """It must prove all that it covers of what the fast checker has verified, and make the same draw."""
    found = answer(program, path, "--require", "feasible", "--seed", SEED)
    assert found.status == ("holds" if verified.verdicts["feasible"] else "undecided"), found.text
    assert found.proved == {title for title in COVERED if verified.verdicts.get(title)}
    assert found.none_exists == (verified.impossible == "sd-envy-free")
    if found.status == "holds":
        receipt = receipt_for(verified, SEED)
        assert found.draw == {key: receipt[key] for key in ("ticket", "tickets", "entry", "assignment")}
    else:
        assert found.draw is None
    return found
