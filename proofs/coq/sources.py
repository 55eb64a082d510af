"""Reads the Coq files: which file needs which, and where a theorem is stated, proved and applied."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from proofs.coq.errors import Unproved

ROOT = Path(__file__).parent
LIBRARY = "Fairlot"

_DECLARES = "Definition|Theorem|Example|Lemma|Fact|Remark|Corollary|Proposition|Let|Notation|Axiom|Parameter"
_DECLARATION = re.compile(rf"\b({_DECLARES})\s+([\w']+)(.*?)\.(?=\s|$)", re.DOTALL)
_REQUIRE = re.compile(r"\b(?:From\s+(\S+)\s+)?Require\s+(?:Export\s|Import\s)?([\w\s.]+?)\.(?=\s|$)")


class Theorem(NamedTuple):
    """A statement `name`, with the modules that hold it, its proof `name_holds`, and its example `name_example`."""

    name: str
    stated_in: str
    proved_in: str
    applied_in: str
    example: str  # the example's binders and type, as they are written

    @property
    def modules(self) -> tuple[str, str, str]:
        return self.stated_in, self.proved_in, self.applied_in


class Sources:
    """The `.v` files in the folders directly below `root`. Together they are one library, with a module for each."""

    def __init__(self, root: Path | None = None) -> None:
        self.root = root or ROOT
        self.texts: dict[str, str] = {}
        self._requires: dict[str, list[str]] = {}
        self._declarations: dict[tuple[str, str], list[tuple[str, str]]] = {}
        paths = sorted(self.root.glob("*/*.v"))
        for path in paths:
            if path.stem in self.texts:
                raise Unproved(f"two Coq files are named {path.name}")
            self.texts[path.stem] = path.read_text(encoding="utf-8", errors="replace")
            code = _without_comments(self.texts[path.stem])
            self._requires[path.stem] = list(_required(code, {other.stem for other in paths}))
            for keyword, name, rest in _DECLARATION.findall(code):
                self._declarations.setdefault((keyword, name), []).append((path.stem, " ".join(rest.split())))

    def needed_for(self, modules: Iterable[str]) -> list[str]:
        """Return these modules and all that they require, each after its own requirements."""
        ordered: dict[str, None] = {}

        def visit(module: str, waiting: tuple[str, ...]) -> None:
            if module not in self.texts:
                raise Unproved(f"the Coq file {module}.v is missing")
            if module in waiting:
                raise Unproved(f"the Coq file {module}.v requires itself, through {waiting[-1]}.v")
            if module not in ordered:
                for required in self._requires[module]:
                    visit(required, (*waiting, module))
                ordered[module] = None

        for module in modules:
            visit(module, ())
        return list(ordered)

    def theorem(self, name: str) -> Theorem:
        stated_in, _ = self._only("Definition", name)
        proved_in, _ = self._only("Theorem", f"{name}_holds")
        return Theorem(name, stated_in, proved_in, *self._only("Example", f"{name}_example"))

    def theorem_names(self) -> list[str]:
        """Return the name of each statement that has a `Theorem name_holds`."""
        theorems = (name for keyword, name in self._declarations if keyword == "Theorem")
        return sorted(name.removesuffix("_holds") for name in theorems if name.endswith("_holds"))

    def _only(self, keyword: str, name: str) -> tuple[str, str]:
        found = self._declarations.get((keyword, name), [])
        if not found:
            raise Unproved(f"no Coq file has '{keyword} {name}'")
        if len(found) > 1:
            raise Unproved(f"'{keyword} {name}' stands both in {found[0][0]}.v and in {found[1][0]}.v")
        return found[0]


def _required(code: str, ours: set[str]) -> Iterator[str]:
    """Yield each module of this library that the code requires, with or without `From`."""
    for library, names in _REQUIRE.findall(code):
        for name in names.split():
            module = name.removeprefix(f"{LIBRARY}.")
            if library == LIBRARY or (not library and module in ours):
                yield module


def _without_comments(text: str) -> str:
    """Coq's comments nest, and a string hides the brackets of one."""
    kept, depth = [], 0
    for piece in re.split(r'("[^"]*"|\(\*|\*\))', text):
        if piece == "(*":
            depth += 1
        elif piece == "*)" and depth:
            depth -= 1
            kept.append(" ")
        elif not depth and not piece.startswith('"'):
            kept.append(piece)
    return "".join(kept)
