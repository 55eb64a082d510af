"""Compiles the shipped Coq files in a scratch folder, and checks that a theorem is the one stated and has no axiom."""

import re
import shutil
import subprocess
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory

THEORIES = Path(__file__).with_name("theories")
STATEMENT_FILES = ("Paper", "Planning", "Existence", "Certificate")
PACKAGES = "coq libcoq-mathcomp-algebra libcoq-mathcomp-algebra-tactics"

# mathcomp 2 has no `EqType` and has renamed many lemmas. There the proofs would fail through no fault of the paper.
_PROBE = "From mathcomp Require Import eqtype ssrnum ring zify.\nCheck (fun T m => EqType T m, @Num.Theory.ler_add).\n"
_NO_ASSUMPTIONS = "Closed under the global context"


class Unproved(Exception):
    """Coq has not accepted a proof. That does not make the statement false."""


class OutOfTime(Unproved):
    """Coq was stopped at the time limit, and so has found no fault either."""


class Assistant:
    """One run's dealings with Coq. Each file is compiled at most once, and only if a theorem needs it."""

    def __init__(self, time_limit: float) -> None:
        self._time_limit = time_limit
        self._failures: dict[str, Unproved | None] = {}
        self._accepted: set[tuple[str, ...]] = set()
        self._scratch: TemporaryDirectory[str] | None = None

    def close(self) -> None:
        if self._scratch:
            self._scratch.cleanup()

    @cached_property
    def available(self) -> bool:
        return shutil.which("coqc") is not None and self._coqc("Probe", _PROBE).returncode == 0

    def check(self, *theorems: str) -> None:
        """Each is proved exactly as a statement file has it, from no assumption, and so is its example."""
        if theorems in self._accepted:
            return
        modules, terms = set(), []
        for name in theorems:
            stated = self._find(f"Definition {name} :=", *STATEMENT_FILES)
            proved = self._find(f"Theorem {name}_holds ", *self._sources)
            applied = self._find(f"Example {name}_example ", *self._sources)
            modules |= {stated, proved, applied}
            terms += [f"(@{proved}.{name}_holds : {stated}.{name})", f"@{applied}.{name}_example"]
        for module in sorted(modules):
            self._compile(module)
        script = f"From Fairlot Require {' '.join(sorted(modules))}.\nDefinition checked := ({', '.join(terms)}).\n"
        done = self._coqc("Audit", f"{script}Print Assumptions checked.\n")
        if done.returncode:
            raise Unproved(f"Coq finds no proof of {' and '.join(theorems)} as stated: {_brief(done.stderr)}")
        if done.stdout.strip() != _NO_ASSUMPTIONS:
            raise Unproved(f"Coq's proof of {' and '.join(theorems)} rests on assumptions: {_brief(done.stdout)}")
        self._accepted.add(theorems)

    @cached_property
    def _sources(self) -> dict[str, str]:
        return {path.stem: path.read_text(encoding="utf-8") for path in sorted(THEORIES.glob("*.v"))}

    def _find(self, opening: str, *modules: str) -> str:
        for module in modules:
            if f"\n{opening}" in self._sources.get(module, ""):
                return module
        raise Unproved(f"no Coq file has '{opening.strip()}'; reinstall fairlot")

    def _compile(self, module: str) -> None:
        if module not in self._failures:
            if module not in self._sources:
                raise Unproved(f"the Coq file {module}.v is missing; reinstall fairlot")
            source = self._sources[module]
            for needed in " ".join(re.findall(r"^From Fairlot Require Export (.*)\.$", source, re.MULTILINE)).split():
                self._compile(needed)
            try:
                done = self._coqc(module, source)
                rejection = Unproved(f"Coq rejects {module}.v: {_brief(done.stderr)}")
                self._failures[module] = rejection if done.returncode else None
            except Unproved as limit:
                self._failures[module] = limit
        if failure := self._failures[module]:
            raise failure

    def _coqc(self, module: str, source: str) -> subprocess.CompletedProcess[str]:
        self._scratch = self._scratch or TemporaryDirectory(prefix="fairlot-coq-")
        Path(self._scratch.name, f"{module}.v").write_text(source, encoding="utf-8")
        try:
            # `run` kills coqc at the time limit and at Ctrl-C.
            return subprocess.run(
                ["coqc", "-q", "-noglob", "-w", "-all", "-Q", ".", "Fairlot", f"{module}.v"],
                cwd=self._scratch.name,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                encoding="utf-8",
                errors="replace",
                timeout=min(self._time_limit, 10**6),
            )
        except subprocess.TimeoutExpired:
            raise OutOfTime(f"Coq reached the time limit in {module}.v; raise --time-limit") from None
        except OSError as error:
            raise Unproved(f"coqc cannot be run: {error.strerror}") from None


def _brief(output: str) -> str:
    text = " ".join(output.split()) or "no message"
    return text if len(text) <= 300 else f"{text[:150]} … {text[-150:]}"
