"""Finds out which Coq and which mathcomp are installed."""

import os
import re
import shutil
import subprocess
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from proofs.cache import key_for, sha256
from proofs.coq.errors import Unusable

PACKAGES = "coq libcoq-mathcomp-algebra libcoq-mathcomp-algebra-tactics"
TESTED = {"8.16": "1.15", "8.20": "2.3"}  # Coq and mathcomp, in Debian 12 and 13
LIBRARIES = ("mathcomp.algebra.ssrnum", "mathcomp.algebra_tactics.ring", "mathcomp.zify.zify")
ADVICE = (
    f"The proofs build on {' and on '.join(f'Coq {coq} with mathcomp {lib}' for coq, lib in TESTED.items())}. "
    f"On Debian 12 or 13: apt install {PACKAGES}"
)


class Installation(NamedTuple):
    program: str
    coq: str
    mathcomp: str | None  # None if no package manager names its version
    fingerprint: str  # of the compiler's version and the compiled libraries

    @property
    def tested(self) -> bool:
        expected = TESTED.get(_series(self.coq))
        return expected is not None and (self.mathcomp is None or _series(self.mathcomp) == expected)

    def __str__(self) -> str:
        return f"Coq {self.coq} with mathcomp {self.mathcomp or 'of an unknown version'}"


def find_program() -> str:
    """Return the path of `coqc`, or of the program that the variable FAIRLOT_COQC names."""
    name = os.environ.get("FAIRLOT_COQC") or "coqc"
    if not (path := shutil.which(name)):
        raise Unusable(f"no program {name} was found. {ADVICE}")
    return os.path.abspath(path)


def inspect(program: str, ask: Callable[[str | None], subprocess.CompletedProcess[str]]) -> Installation:
    """Return what is installed, without loading a library. `ask` runs Coq on a script, or for its version on None."""
    banner = ask(None)
    version = re.search(r"version (\d\S*)", banner.stdout)
    if banner.returncode or not version:
        raise Unusable(f"{program} does not tell its version: {brief(banner.stderr or banner.stdout)}. {ADVICE}")
    located = ask("".join(f"Locate Library {library}.\n" for library in LIBRARIES))
    paths = [Path(path) for path in re.findall(r"\sfile\s+(.*\.vo)$", located.stdout, re.MULTILINE)]
    if len(paths) < len(LIBRARIES):
        lack = f"it finds no {LIBRARIES[len(paths)]}: {brief(located.stderr)}"
        raise Unusable(f"{program} is Coq {version[1]}, but {lack}. {ADVICE}")
    try:
        # A compiled library holds the digests of all that it requires, so these few stand for the rest.
        fingerprint = key_for(banner.stdout, [sha256(path.read_bytes()) for path in paths])
    except OSError as error:
        raise Unusable(f"{program} is Coq {version[1]}, but {error.filename} cannot be read. {ADVICE}") from None
    return Installation(program, version[1], _mathcomp_version(paths[0]), fingerprint)


def _mathcomp_version(library: Path) -> str | None:
    """mathcomp does not know its own version, so this asks the records of opam or dpkg above the library."""
    for folder in library.parents:
        for package in folder.glob(".opam-switch/packages/*-mathcomp-algebra.*"):
            return package.name.partition(".")[2]
        with suppress(OSError):
            listed = (folder / "var/lib/dpkg/info/libcoq-mathcomp-algebra.list").read_text(errors="replace")
            status = (folder / "var/lib/dpkg/status").read_text(errors="replace")
            found = re.search(r"^Package: libcoq-mathcomp-algebra\n(?:.+\n)*?Version: ([\d.]+)", status, re.MULTILINE)
            if found and f"/{library.relative_to(folder)}" in listed.splitlines():
                return found[1]
    return None


def _series(version: str) -> str:
    return ".".join(version.split(".")[:2])


def brief(output: str) -> str:
    """Return Coq's message on one line, with its middle cut out if it is long."""
    text = " ".join(output.split()).rstrip(".") or "no message"
    return text if len(text) <= 300 else f"{text[:150]} … {text[-150:]}"
