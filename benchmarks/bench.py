"""Running `fairlot` on an instance, and printing what that cost as a row of a Markdown table."""

import json
from fractions import Fraction
from pathlib import Path

from instances import Document
from measure import Run, fairlot

COLUMNS = ("Work", "Result", "Time", "Memory", "Certificate", "`check`")


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells: str) -> None:
    row(*cells)
    print("|---" * len(cells) + "|")


def cost(run: Run) -> tuple[str, str]:
    return f"{run.seconds:.1f} s", f"{run.megabytes:.0f} MB"


def ratios(run: Run, other: Run) -> tuple[str, str]:
    """Return the run's wall-clock time and its CPU time, each as a multiple of the other's."""
    return f"{run.seconds / other.seconds:.2f}", f"{run.cpu_seconds / other.cpu_seconds:.2f}"


class Bench:
    def __init__(self, folder: Path, seeds: int) -> None:
        self.instance, self.certificate, self.lottery = (folder / name for name in ("i.json", "c.json", "l.json"))
        self.seeds = seeds

    def run(self, document: Document, *options: object, command: str = "solve") -> Run:
        self.instance.write_text(json.dumps(document))
        self.certificate.unlink(missing_ok=True)
        return fairlot(command, self.instance, *options, "-o", self.certificate)

    def report(self, work: str, run: Run) -> None:
        if run.code == 2:
            row(work, "`bad-input`", *cost(run), "none", "")
            return
        check = fairlot("check", self.certificate)
        if check.answer["status"] != run.answer["status"]:
            raise SystemExit(f"{work}: {run.answer['status']}, but the check says {check.answer['status']}")
        envy = Fraction(run.answer["max-envy"] or 0)
        result = f"`{run.answer['status']}`" + (f", max-envy {float(envy):.3g}" if envy else "")
        result += {True: "", False: ", not sd-efficient", None: ", efficiency open"}[
            run.answer["verdicts"]["sd-efficient"]
        ]
        megabytes = self.certificate.stat().st_size / 1e6
        size = f"{megabytes:.2f} MB" if megabytes >= 0.005 else "under 0.01 MB"
        row(work, result, *cost(run), size, f"{check.seconds:.1f} s")

    def one(self, work: str, document: Document, *options: object) -> Run:
        self.report(work, run := self.run(document, *options))
        return run
