"""Builds the proved checker: Coq checks its theorem and extracts it, and OCaml compiles it with its driver."""

import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path

from proofs.coq.audit import audit
from proofs.coq.compiler import Compiler
from proofs.coq.errors import Unproved, Unusable
from proofs.coq.installation import PACKAGES, brief

THEOREM = "proved_checker"
DRIVER = ("json.ml", "reading.ml", "evidence.ml", "driver.ml")  # each after those that it uses
_LIBRARIES = {"zarith": "libzarith-ocaml-dev", "sha": "libsha-ocaml-dev"}  # each with its Debian package


def built_checker(compiler: Compiler, progress: Callable[[str], None] = lambda _: None) -> bytes:
    """Return the executable. Raise `Unusable` if a tool is missing, and `Unproved` if Coq does not accept the proof."""
    if missing := missing_packages(compiler):
        raise Unusable(f"packages are missing. On Debian: apt install {' '.join(missing)}")
    if failures := audit(compiler, [THEOREM]):
        raise failures[THEOREM]
    progress("Coq accepts the theorem without axioms, and extracts the program")
    extracted = compiler.run("Extract", compiler.sources.texts["Extract"])
    if extracted.returncode:
        raise Unusable(f"{compiler.installation()} cannot extract the checker: {brief(extracted.stderr)}")
    for name in DRIVER:
        shutil.copyfile(compiler.sources.root / "checker" / name, compiler.folder / name)
    (compiler.folder / "proved.mli").unlink()  # it declares a function of mathcomp that Extract.v makes unnecessary
    progress("OCaml compiles it")
    options = ("-w", "-a", "-inline", "200", "-package", ",".join(_LIBRARIES), "-linkpkg", "-o", "checker.exe")
    linked = _ocamlfind("ocamlopt", *options, "proved.ml", *DRIVER, folder=compiler.folder)
    if linked.returncode:
        raise Unusable(f"OCaml cannot compile the checker: {brief(linked.stderr)}")
    return (compiler.folder / "checker.exe").read_bytes()


def missing_packages(compiler: Compiler) -> list[str]:
    """Return the Debian packages that the build needs and does not find."""
    missing = []
    try:
        compiler.installation()
    except Unproved:
        missing += PACKAGES.split()
    if not shutil.which("ocamlfind"):
        return [*missing, "ocaml", "ocaml-findlib", *_LIBRARIES.values()]
    if _ocamlfind("ocamlopt", "-version").returncode:
        missing.append("ocaml")
    return missing + [package for library, package in _LIBRARIES.items() if _ocamlfind("query", library).returncode]


def _ocamlfind(*arguments: str, folder: Path | None = None) -> subprocess.CompletedProcess[str]:
    command = ["ocamlfind", *arguments]
    try:
        return subprocess.run(
            command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", errors="replace"
        )
    except OSError as error:
        raise Unusable(f"ocamlfind cannot be run: {error.strerror}") from None
