"""Compiles Coq files in a scratch folder, and takes from the cache those that were compiled before."""

import subprocess
from collections.abc import Callable, Iterable
from pathlib import Path
from tempfile import TemporaryDirectory

from proofs.cache import Cache, key_for, sha256
from proofs.coq.errors import OutOfTime, Unproved, Unusable
from proofs.coq.installation import ADVICE, LIBRARIES, Installation, brief, find_program, inspect
from proofs.coq.sources import LIBRARY, Sources

_OPTIONS = ("-q", "-noglob", "-w", "-all", "-Q", ".", LIBRARY)


class Rejected(Unproved):
    """Coq has found an error in a file. `output` is its whole message."""

    def __init__(self, module: str, output: str) -> None:
        super().__init__(f"Coq rejects {module}.v: {brief(output)}")
        self.output = output


class Compiler:
    """One run's dealings with `coqc`. Close it to delete its scratch folder.

    `time_limit` is in seconds, for each call of Coq. `progress` is given a line of text before each compilation.
    """

    def __init__(
        self, sources: Sources, time_limit: float, cache: Cache, progress: Callable[[str], None] = lambda _: None
    ) -> None:
        self.sources = sources
        self.compiled: list[str] = []  # the modules that Coq has compiled in this run
        self.reused: list[str] = []  # the modules that came from the cache
        self._time_limit, self._cache, self._progress = time_limit, cache, progress
        self._installation: Installation | Unproved | None = None
        self._built: dict[str, str | Unproved] = {}  # the hash of each compiled module, or why there is none
        self._scratch: TemporaryDirectory[str] | None = None

    def close(self) -> None:
        if self._scratch:
            self._scratch.cleanup()

    @property
    def folder(self) -> Path:
        """The scratch folder, in which Coq runs. A script's output files, such as extracted code, appear here."""
        self._scratch = self._scratch or TemporaryDirectory(prefix="fairlot-coq-")
        return Path(self._scratch.name)

    def installation(self) -> Installation:
        """Return the Coq that is used, or raise `NotChecked` with what was found and why it cannot be used."""
        if self._installation is None:
            try:
                self._installation = inspect(
                    find_program(), lambda script: self.run("Probe", script) if script else self._coqc("--version")
                )
            except Unproved as failure:
                self._installation = failure
        if isinstance(self._installation, Unproved):
            raise self._installation
        return self._installation

    def build(self, modules: Iterable[str]) -> None:
        """Make these modules and all that they require available to `run`, or raise the first failure among them."""
        for module in self.sources.needed_for(modules):
            if module not in self._built:
                try:
                    self._built[module] = self._build(module)
                except Unproved as failure:
                    self._built[module] = failure
            if isinstance(outcome := self._built[module], Unproved):
                raise outcome

    def run(self, module: str, source: str) -> subprocess.CompletedProcess[str]:
        """Compile the text as `module`, never from the cache, and return Coq's exit code and output."""
        (self.folder / f"{module}.v").write_bytes(source.encode())
        return self._coqc(*_OPTIONS, f"{module}.v")

    def _rejection(self, module: str, output: str) -> Unproved:
        """Return the error for a file that Coq rejects. It is `Unusable` if the installation may be to blame."""
        found, error = self.installation(), Rejected(module, output)
        loaded = self.run("Probe", f"Require {' '.join(LIBRARIES)}.\n")
        if loaded.returncode:
            return Unusable(f"{found.program} is {found}, which does not load: {brief(loaded.stderr)}. {ADVICE}")
        return error if found.tested else Unusable(f"{found.program} is {found}, and {error}. {ADVICE}")

    def _build(self, module: str) -> str:
        source, target = self.sources.texts[module], self.folder / f"{module}.vo"
        required = [self._built[other] for other in self.sources.needed_for([module])[:-1]]
        key = key_for(self.installation().fingerprint, _OPTIONS, module, source, required)
        if (content := self._cache.get(key)) is not None:
            target.write_bytes(content)
            self.reused.append(module)
            return sha256(content)
        self._progress(f"Coq compiles {module}.v")
        done = self.run(module, source)
        if done.returncode or not target.exists():
            raise self._rejection(module, done.stderr)
        content = target.read_bytes()
        self._cache.put(key, content)
        self.compiled.append(module)
        return sha256(content)

    def _coqc(self, *arguments: str) -> subprocess.CompletedProcess[str]:
        program = find_program()
        try:
            with subprocess.Popen(
                [program, *arguments],
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                encoding="utf-8",
                errors="replace",
            ) as coqc:
                try:
                    output, errors = coqc.communicate(timeout=min(self._time_limit, 10**6))
                finally:  # at Ctrl-C, `subprocess.run` would not wait until Coq has left the scratch folder
                    coqc.kill()
                    coqc.wait()
        except subprocess.TimeoutExpired:
            raise OutOfTime(f"Coq reached the time limit in {arguments[-1]}; raise --time-limit") from None
        except OSError as error:
            raise Unusable(f"{program} cannot be run: {error.strerror}. {ADVICE}") from None
        if coqc.returncode < 0:
            raise Unusable(f"{program} was killed in {arguments[-1]}, perhaps for lack of memory")
        return subprocess.CompletedProcess(coqc.args, coqc.returncode, output, errors)
