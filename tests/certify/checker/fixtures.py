"""The valid certificates of tests/certificates, and ways to change them."""

import json
from pathlib import Path

from certify.checker.verify import verify

FOLDER = Path(__file__).resolve().parents[2] / "certificates"
VALID = sorted(path.stem for path in (FOLDER / "valid").glob("*.json"))
DROP = object()


def edited(fixture, edits=()):
    """Each edit maps a path such as "lottery/0/probability" to a value or DROP. The step "+" appends to a list."""
    document = json.loads((FOLDER / "valid" / f"{fixture}.json").read_bytes())
    for path, value in dict(edits).items():
        *steps, last = path.split("/")
        owner = document
        for step in steps:
            owner = owner[int(step) if isinstance(owner, list) else step]
        key = int(last) if isinstance(owner, list) and last != "+" else last
        if value is DROP:
            del owner[key]
        elif key == "+":
            owner.append(json.loads(json.dumps(value)))
        else:
            owner[key] = json.loads(json.dumps(value))
    return document


def checked(document, **options):
    return verify(json.dumps(document).encode(), **options)


def cap(limit, items=None):
    return {"type": "cap", "max": limit} | ({} if items is None else {"items": list(items)})


def entry(probability, **bundles):
    return {"probability": probability, "changes": {who: list(items) for who, items in bundles.items()}}
