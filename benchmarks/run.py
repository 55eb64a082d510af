"""Rerun the benchmarks and print their tables in Markdown.

Usage: python benchmarks/run.py [SECTION]... [--seeds N]
"""

import argparse
import importlib.util
import json
import platform
import statistics
import sys
import tempfile
from collections import Counter
from fractions import Fraction
from pathlib import Path

import instances as make
from instances import Document
from measure import Run, fairlot, measure

from proofs.paper.instances import THEOREM_4, THEOREM_5, theorem_5_family

HERE = Path(__file__).resolve().parent
DATA = HERE.parents[1] / "shared/data/instances"
KEY = HERE.parents[1] / "shared/cases/small.jsonl"
COLUMNS = ("Work", "Target", "Result", "Time", "Memory", "Certificate", "`check`")


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells: str) -> None:
    row(*cells)
    print("|---" * len(cells) + "|")


def cost(run: Run) -> tuple[str, str]:
    return f"{run.seconds:.1f} s", f"{run.megabytes:.0f} MB"


class Bench:
    def __init__(self, folder: Path, seeds: int) -> None:
        self.instance, self.certificate, self.lottery = (folder / name for name in ("i.json", "c.json", "l.json"))
        self.seeds = seeds

    def run(self, document: Document, *options: object, command: str = "solve", limit: float = 300) -> Run:
        self.instance.write_text(json.dumps(document))
        self.certificate.unlink(missing_ok=True)
        return fairlot(command, self.instance, *options, "-o", self.certificate, "--time-limit", limit)

    def report(self, work: str, target: str, run: Run) -> None:
        check = fairlot("check", self.certificate)
        if check.answer["status"] != run.answer["status"]:
            raise SystemExit(f"{work}: {run.answer['status']}, but the check says {check.answer['status']}")
        envy = Fraction(run.answer["max-envy"] or 0)
        result = f"`{run.answer['status']}`" + (f", max-envy {float(envy):.3g}" if envy else "")
        result += ", not sd-efficient" * (run.answer["verdicts"]["sd-efficient"] is False)
        size = f"{self.certificate.stat().st_size / 1e6:.2f} MB"
        row(work, target, result, *cost(run), size, f"{check.seconds:.1f} s")

    def one(self, work: str, target: str, document: Document, *options: object) -> None:
        self.report(work, target, self.run(document, *options))

    def real(self) -> None:
        if not DATA.is_dir():
            print(f"Skipped: the public data is not at {DATA}.")
            return
        load = {path.stem: json.loads(path.read_text()) for path in DATA.glob("*.json")}
        header(*COLUMNS)
        limits = {"glasgow": 5, "glasgow-supervisors": 5, "agh-2004": 10, "reviewers-31": 10}
        for name, seconds in (limits | {"agh-2003": 60, "reviewers-146": 60}).items():
            self.one(name, f"{seconds} s", load[name])
        for name, quota, seats in (("agh-2003", 2, 33), ("agh-2003", 4, 65), ("agh-2003", 3, 40), ("agh-2004", 2, 44)):
            self.one(f"{name}, {quota} courses, {seats} seats", "180 s", make.with_seats(load[name], quota, seats))
        self.one("umass", "300 s, less envy than the next row", load["umass"])
        self.run(load["umass"], "--method", "dictatorship", "--samples", 200, "--lottery-out", self.lottery)
        self.report(
            "`certify` 200 dictatorships on umass", "60 s", self.run(load["umass"], self.lottery, command="certify")
        )

    def theorems(self) -> None:
        header(*COLUMNS)
        self.one("Theorem 4", "5 s", THEOREM_4.document)
        self.one("Theorem 5", "5 s", THEOREM_5.document)
        for agents, target in ((4, "60 s"), (5, ""), (6, "")):
            self.one(f"Theorem 5's family, n = {agents}", target, theorem_5_family(agents).document)
        for kind, items in ((make.nested_caps, 200), (make.graphic, 40), (make.linear, 40)):
            work = f"`two-agents`, {items} items, {kind.__name__.replace('_', ' ')}"
            self.one(work, "30 s", make.differing(kind, 2, items, 0), "--method", "two-agents")
        for kind, agents, items in ((make.nested_caps, 100, 200), (make.small_caps, 100, 200), (make.graphic, 10, 40)):
            work = f"`common-ranking`, {agents} × {items}, {kind.__name__.replace('_', ' ')}"
            self.one(work, "30 s", make.with_one_ranking(make.differing(kind, agents, items, 0)))

    def families(self) -> None:
        header("Family", "Target", "Decided in time", "Needed the search", "Median", "Slowest decided", "Memory")
        seeds = range(self.seeds)
        families = [
            ("20 × 20, identical partition matroids", "95 in 10 s", 10, (make.partition(20, 20, 1, s) for s in seeds)),
            ("The same with 3 seats an item", "none, 10 s", 10, (make.partition(20, 20, 3, s) for s in seeds)),
            (
                "30 × 40, different nested caps",
                "90 in 60 s",
                60,
                (make.differing(make.small_caps, 30, 40, s) for s in seeds),
            ),
        ]
        if KEY.is_file():
            key = (json.loads(line)["instance"] for line in KEY.read_text().splitlines())
            families.append(("The answer key's small instances", "all in 10 s", 10, key))
        for work, target, limit, documents in families:
            runs = [self.run(document, limit=limit) for document in documents]
            decided = [run.seconds for run in runs if run.code in (0, 1) and run.seconds <= limit]
            methods = Counter(run.answer.get("method") for run in runs)
            times = (
                f"{seconds:.1f} s" for seconds in (statistics.median(r.seconds for r in runs), max(decided, default=0))
            )
            memory = f"{max(run.megabytes for run in runs):.0f} MB"
            row(work, target, f"{len(decided)} of {len(runs)}", methods["search"], *times, memory)

    def growth(self) -> None:
        header(*COLUMNS)
        for size, target in ((100, ""), (500, "2 × baseline"), (1000, "2 × baseline, 50 MB")):
            self.one(f"{size:,} × {size:,}, one item each", target, make.one_item_each(size, size, 1, 0))
            baseline = measure(sys.executable, HERE / "float_baseline.py", self.instance)
            row("Float baseline on the same", "", baseline.output.strip() or "failed", *cost(baseline), "none", "")
        for agents, target in ((500, ""), (5000, "60 s")):
            self.one(f"{agents:,} × 50, one item each", target, make.one_item_each(agents, 50, agents // 50, 0))
        for agents in (50, 500):
            document = make.with_seats(make.one_item_each(agents, 8, 1, 0), 3, agents * 3 // 8)
            self.one(f"{agents} × 8, three items each, `search`", "", document, "--method", "search")

    def peers(self) -> None:
        header("Work", "Peer", "Peer's time", "`fairlot solve`")
        for size, stage in ((200, "eating"), (30, "decomposition")):
            ours = self.run(make.one_item_each(size, size, 1, 0))
            time = "not installed"
            if importlib.util.find_spec("socialchoicekit"):
                peer = measure(sys.executable, HERE / "float_baseline.py", self.instance, "--peer", stage, timeout=55)
                time = cost(peer)[0] if not peer.code else "over 55 s" if peer.code < 0 else "raised an error"
            row(f"{size} × {size}, one item each", f"socialchoicekit, up to {stage}", time, cost(ours)[0])
        for work, document in (
            ("2 × 6, graphic", make.differing(make.graphic, 2, 6, 0)),
            ("Theorem 5", THEOREM_5.document),
        ):
            slow = self.run(document, "--method", "enumerate", limit=55)
            row(
                work,
                "`--method enumerate`",
                "over 55 s" if slow.code == 3 else cost(slow)[0],
                cost(self.run(document))[0],
            )
        self.run(json.loads((HERE.parent / "examples/shifts.json").read_text()))
        seconds = statistics.median(fairlot("check", self.certificate).seconds for _ in range(21))
        print(f"\n`fairlot check` on a tiny certificate: {seconds:.3f} s, the median of 21 runs (target: 0.15 s).")


SECTIONS = ("real", "theorems", "families", "growth", "peers")

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    parser.add_argument("--seeds", type=int, default=100, help="for each random family")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"unknown section {min(unknown)}")
    print(f"Python {platform.python_version()} on {platform.system()} {platform.machine()}")
    with tempfile.TemporaryDirectory() as folder:
        for section in arguments.sections or SECTIONS:
            print(f"\n## {section}\n")
            getattr(Bench(Path(folder), arguments.seeds), section)()
