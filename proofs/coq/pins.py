"""Records what the theorems say, so that no edit of a statement passes unseen.

Coq accepts any true statement, `True` included. So `pins.json` holds the hash of each file that states a theorem or
that such a file requires, and the type of each theorem's example. A reader who has judged those texts needs only the
hash of `pins.json` to know that a later run speaks of the same ones.
"""

import json

from certify.files import write_atomically
from proofs.cache import sha256
from proofs.coq.errors import Unproved
from proofs.coq.sources import Sources, Theorem

FILE_NAME = "pins.json"
_ADVICE = "If the change is meant, run: python -m proofs.coq pin"


class Pins:
    """The contents of `pins.json` beside these sources."""

    def __init__(self, sources: Sources) -> None:
        self._sources = sources
        try:
            self.text = (sources.root / FILE_NAME).read_text(encoding="utf-8")
            pinned = json.loads(self.text)
            self.files: dict[str, str] = dict(pinned["files"])
            self._theorems: dict[str, object] = dict(pinned["theorems"])
        except (OSError, ValueError, KeyError, TypeError):
            raise Unproved(f"{FILE_NAME} is missing or damaged. {_ADVICE}") from None
        self.sha256 = sha256(self.text)

    def confirm(self, theorem: Theorem) -> None:
        """Raise `Unproved` unless the statement, all that it is defined from, and its example's type are as pinned."""
        for file, digest in _hashes(self._sources, [theorem]).items():
            if self.files.get(file) != digest:
                raise Unproved(f"{file} is not the text that is pinned. {_ADVICE}")
        if self._theorems.get(theorem.name) != _entry(theorem):
            raise Unproved(f"{theorem.name} or its example is not stated as it is pinned. {_ADVICE}")


def pinned_text(sources: Sources) -> str:
    """Return the `pins.json` that matches these sources."""
    theorems = [sources.theorem(name) for name in sources.theorem_names()]
    pins = {"files": _hashes(sources, theorems), "theorems": {theorem.name: _entry(theorem) for theorem in theorems}}
    return f"{json.dumps(pins, indent=2, sort_keys=True, ensure_ascii=False)}\n"


def write_pins(sources: Sources) -> None:
    write_atomically(sources.root / FILE_NAME, pinned_text(sources).encode())


def _hashes(sources: Sources, theorems: list[Theorem]) -> dict[str, str]:
    modules = sources.needed_for(theorem.stated_in for theorem in theorems)
    return {f"{module}.v": sha256(sources.texts[module]) for module in modules}


def _entry(theorem: Theorem) -> dict[str, str]:
    return {"file": f"{theorem.stated_in}.v", "example": theorem.example}
