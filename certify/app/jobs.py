"""Runs one slow job at a time, in processes of its own, so that the page stays quick and the job can be stopped."""

import json
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from certify import BadInput

# -P keeps the working directory, where uploads are, off the path of imports.
_FAIRLOT = [sys.executable, "-P", "-c", "import sys; from certify.cli.main import main; sys.exit(main())"]
_WORKER = [sys.executable, "-P", "-m", "certify.app.worker"]
_STOPPED = "it was stopped before there was a result."


@dataclass
class Job:
    page: str  # the endpoint of the page that shows its progress and its error
    stage: str = "Starting"
    detail: str = ""  # the last line of progress that the process printed
    error: BadInput | None = None
    is_running: bool = True
    is_stopped: bool = False
    keeps_its_best: bool = False  # whether stopping the present stage still gives a result
    _started: float = field(default_factory=time.monotonic)
    _process: subprocess.Popen[bytes] | None = None

    @property
    def seconds(self) -> int:
        return int(time.monotonic() - self._started)

    def command(self, stage: str, words: list[str]) -> dict[str, Any]:
        """Run `fairlot` with these words, which include --json, and return the object that it prints."""
        if self.is_stopped:  # just as the stage before ended
            raise BadInput("", _STOPPED)
        self.keeps_its_best = sys.platform != "win32"
        return self._run(stage, [*_FAIRLOT, *words], b"")

    def task(self, stage: str, function: Callable[..., None], **arguments: object) -> None:
        """Call a function of `certify.app.tasks` in another process. Paths reach it as text."""
        self.keeps_its_best = False
        call = json.dumps([function.__module__, function.__name__, arguments], default=str)
        self._run(stage, _WORKER, call.encode())

    def stop(self, gives_up: bool) -> None:
        """End the search as Ctrl-C does. If there is no best result to keep, or `gives_up`, end the process."""
        if self._process and (gives_up or not self.is_stopped):
            self.is_stopped = True
            if self.keeps_its_best and not gives_up:
                self._process.send_signal(signal.SIGINT)
            else:
                self._process.kill()

    def _run(self, stage: str, words: list[str], given: bytes) -> dict[str, Any]:
        self.stage, self.detail = stage, ""
        with tempfile.TemporaryFile() as stdin, tempfile.TemporaryFile() as stdout:
            stdin.write(given)
            stdin.seek(0)
            with subprocess.Popen(words, stdin=stdin, stdout=stdout, stderr=subprocess.PIPE) as self._process:
                for line in self._process.stderr or ():
                    self.detail = line.decode(errors="replace").strip()[:300]
            stdout.seek(0)
            try:
                printed = dict(json.load(stdout))
            except ValueError:
                printed = {"error": f"the work broke off, perhaps for lack of memory. {self.detail}"}
        if "error" in printed:
            raise BadInput("", _STOPPED if self.is_stopped else printed["error"])
        return printed


latest: Job | None = None


def running() -> Job | None:
    return latest if latest and latest.is_running else None


def start(page: str, work: Callable[[Job], None]) -> None:
    """Begin the work in the background. The caller has made sure that no job is running."""
    global latest
    latest = job = Job(page)

    def attempt() -> None:
        try:
            work(job)
        except BadInput as error:
            job.error = error
        except OSError as error:
            job.error = BadInput("", f"the work could not be started: {error.strerror}")
        finally:
            job.is_running = False

    threading.Thread(target=attempt, daemon=True).start()


def dismiss() -> None:
    """Forget a job that has ended, and so its error."""
    global latest
    latest = running()


def abandon() -> None:
    if job := running():
        job.stop(gives_up=True)
