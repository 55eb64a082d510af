"""Timing whole processes: wall-clock seconds, processor seconds and peak memory."""

import json
import statistics
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

FAIRLOT = str(Path(sys.executable).with_name("fairlot"))


@dataclass(frozen=True)
class Run:
    seconds: float
    cpu_seconds: float
    megabytes: float
    code: int
    output: str

    @property
    def answer(self) -> dict[str, Any]:
        return json.loads(self.output) if self.output.startswith("{") else {"status": f"exit {self.code}"}


# A child's peak memory starts from its parent's at the fork, so a small fresh process does the forking.
_METER = """
import os, subprocess, sys, threading, time
start = time.perf_counter()
child = subprocess.Popen(sys.argv[2:], stderr=subprocess.DEVNULL)
timer = threading.Timer(float(sys.argv[1]), child.kill)
timer.start()
_, status, usage = os.wait4(child.pid, 0)
timer.cancel()
cpu = usage.ru_utime + usage.ru_stime
print(time.perf_counter() - start, cpu, usage.ru_maxrss, os.waitstatus_to_exitcode(status), file=sys.stderr)
"""


def measure(*words: object, timeout: float = 900) -> Run:
    command = [sys.executable, "-S", "-c", _METER, str(timeout), *map(str, words)]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    seconds, cpu, peak, code = done.stderr.split()
    megabytes = int(peak) / (2**20 if sys.platform == "darwin" else 2**10)
    return Run(float(seconds), float(cpu), megabytes, int(code), done.stdout)


def median(runs: Sequence[Run]) -> Run:
    """Return the first run, with each of its measurements replaced by the median of all the runs."""
    fields = ("seconds", "cpu_seconds", "megabytes")
    return replace(runs[0], **{field: statistics.median(getattr(run, field) for run in runs) for field in fields})


def fairlot(*words: object) -> Run:
    return measure(FAIRLOT, *words, "--json")
