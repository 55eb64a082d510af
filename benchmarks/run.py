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
import public
from bench import COLUMNS, Bench, cost, header, ratios, row
from campus import campus
from instances import Document
from measure import Run, fairlot, measure, median

from proofs.paper.instances import THEOREM_4, THEOREM_5, theorem_5_family

HERE = Path(__file__).resolve().parent
POSSIBLE, KEEP = ("--aim", "possible-envy-free"), ("--keep", "sd-envy-free")


def quotas(bench: Bench) -> None:
    header(*COLUMNS)
    if public.is_present():
        for name in ("glasgow", "glasgow-supervisors", "agh-2003", "agh-2004", "reviewers-31", "reviewers-146"):
            bench.one(name, public.real(name))
        bench.one("AAMAS", public.aamas())
    for kind in ("quota", "loads", "ties"):
        for people, courses in ((1000, 60), (500, 200), (5000, 200)):
            bench.one(f"`{kind}`, {people:,} × {courses}", campus(kind, people, courses))
    bench.one("`quota`, 20,000 × 300", campus("quota", 20_000, 300))


def constraints(bench: Bench) -> None:
    header(*COLUMNS)
    for kind, people, courses in (("categories", 1000, 60), ("categories", 5000, 200), ("clashes", 300, 30)):
        work = f"`{kind}`, {people:,} × {courses}, `{' '.join(POSSIBLE)}`"
        run = bench.one(work, document := campus(kind, people, courses), *POSSIBLE)
    bench.lottery.write_text(json.dumps({"marginals": run.answer["marginals"]}))
    bench.report("`certify` on the matrix of the last", bench.run(document, bench.lottery, command="certify"))
    for kind, people, courses in (("clashes", 300, 30), ("credits", 300, 30), ("clashes", 1000, 60)):
        bench.one(f"`{kind}`, {people:,} × {courses}", campus(kind, people, courses))
    if public.is_present():
        bench.one("umass", public.real("umass"))
        bench.one("tight UMass", public.tight_umass())


def promises(bench: Bench) -> None:
    header("Work", "Promise", "Gain", "First choice", "Time", "Memory")
    best, orders = ("--aim", "best"), ("--baseline", "random-order")
    works = [
        (f"`{kind}`, 1,000 × 60, `--baseline random-order`", campus(kind, 1000, 60), orders)
        for kind in ("quota", "categories")
    ]
    for kind, people, courses in (("clashes", 300, 30), ("credits", 300, 30), ("clashes", 1000, 60)):
        works.append((f"`{kind}`, {people:,} × {courses}", campus(kind, people, courses), best))
    if public.is_present():
        works += [("umass", public.real("umass"), best), ("tight UMass", public.tight_umass(), best)]
        works.append(("glasgow-supervisors, `--min 1`", public.real("glasgow-supervisors"), (*best, "--min", "1")))
    works += [
        (f"Projects of {floor} to {seats} people", make.projects(seats, floor), best)
        for seats, floor in ((20, 12), (17, 16))
    ]
    works += [
        (f"Full lists with floors, {n:,} × {m}", make.full_lists(n, m, 4), best) for n, m in ((150, 20), (1000, 60))
    ]
    for kind in ("clashes", "credits"):
        works.append(
            (f"`{kind}`, 300 × 30, floors and `--min 3`", make.with_floors(campus(kind, 300, 30), 0.5, 3), best)
        )
    works.append(("`clashes`, 300 × 30, four priorities", make.with_priorities(campus("clashes", 300, 30), 4), best))
    for work, document, options in works:
        run = bench.run(document, *options)
        gain = first = ""
        if gains := sorted(float(Fraction(x)) for x in run.answer["gains"].values()):
            gain = f"{len(gains):,} of {len(document['agents']):,}, median {statistics.median(gains):.2f}"
            before = json.loads(bench.certificate.read_text())["baseline"]
            first = " → ".join(_first_choices(document, odds) for odds in (before, run.answer["marginals"]))
        row(work, f"`{run.answer['promise'] or run.answer['status']}`", gain, first, *cost(run))


def _first_choices(document: Document, marginals: Document) -> str:
    """Return how many items of her first tier a person expects, on average."""
    total = Fraction(0)
    for name, odds in marginals.items():
        first = document["agents"][name]["ranking"][0]
        total += sum(Fraction(odds.get(item, 0)) for item in (first if isinstance(first, list) else [first]))
    return f"{float(total) / len(document['agents']):.2f}"


def keeping(bench: Bench) -> None:
    header("Work", "Options", "Efficient", "`max-envy`", "First choice", "Borda score a person", "Time")
    for people, courses in ((60, 12), (1000, 60)):
        document = campus("categories", people, courses)
        for options in (("--method", "planning"), KEEP):
            run = bench.run(document, *options)
            efficient = {True: "yes", False: "no", None: "open"}[run.answer["verdicts"]["sd-efficient"]]
            figures = f"{float(Fraction(run.answer['max-envy'])):.3g}", *_scores(document, run)
            row(f"`categories`, {people:,} × {courses}", f"`{' '.join(options)}`", efficient, *figures, cost(run)[0])


def _scores(document: Document, run: Run) -> tuple[str, str]:
    first = borda = 0.0
    for name, odds in run.answer["marginals"].items():
        ranking = document["agents"][name]["ranking"]
        first += float(Fraction(odds.get(ranking[0], 0)))
        borda += sum(float(Fraction(x)) * (len(ranking) - ranking.index(item)) for item, x in odds.items())
    return f"{first / len(document['agents']):.0%}", f"{borda / len(document['agents']):.2f}"


def rules(bench: Bench) -> None:
    header(*COLUMNS)
    for kind in ("quota", "ties"):
        bench.one(f"`{kind}`, 1,000 × 60, four priorities", make.with_priorities(campus(kind, 1000, 60), 4))
    if public.is_present():
        bench.one("glasgow-supervisors, `--min 1`", public.real("glasgow-supervisors"), "--min", 1)
    for seats, floor in ((20, 12), (17, 16), (20, 17)):
        bench.one(f"Projects of {floor} to {seats} people", make.projects(seats, floor))
    document = make.projects(20, 12)
    del document["agents"]["s0"]["ranking"][1:]
    bench.one("The first of these, where one person lists one project", document)


def theorems(bench: Bench) -> None:
    header(*COLUMNS)
    bench.one("Theorem 4", THEOREM_4.document)
    bench.one("Theorem 5", THEOREM_5.document)
    for agents in (4, 5, 6):
        bench.one(f"Theorem 5's family, n = {agents}", theorem_5_family(agents).document)
    for kind, items in ((make.nested_caps, 200), (make.graphic, 40), (make.linear, 40)):
        work = f"`two-agents`, {items} items, {kind.__name__.replace('_', ' ')}"
        bench.one(work, make.differing(kind, 2, items, 0), "--method", "two-agents")
    for kind, agents, items in ((make.nested_caps, 100, 200), (make.small_caps, 100, 200), (make.graphic, 10, 40)):
        work = f"`common-ranking`, {agents} × {items}, {kind.__name__.replace('_', ' ')}"
        bench.one(work, make.with_one_ranking(make.differing(kind, agents, items, 0)))


def families(bench: Bench) -> None:
    header("Family", "Time limit", "Decided", "Needed the search", "Median", "Slowest decided", "Memory")
    seeds = range(bench.seeds)
    keys = {"small": "The answer key's small instances", "rules": "The answer key for floors and priorities"}
    for work, limit, documents in (
        ("20 × 20, one partition matroid, 3 seats an item", 10, (make.partition(20, 20, 3, s) for s in seeds)),
        ("30 × 40, different small caps", 60, (make.differing(make.small_caps, 30, 40, s) for s in seeds)),
        *((work, 10, public.key(name)) for name, work in keys.items() if public.is_present()),
    ):
        runs = [bench.run(document, "--time-limit", limit) for document in documents]
        decided = [run.seconds for run in runs if run.code in (0, 1, 2)]
        methods = Counter(run.answer.get("method") for run in runs)
        times = (f"{s:.1f} s" for s in (statistics.median(r.seconds for r in runs), max(decided, default=0)))
        memory = f"{max(run.megabytes for run in runs):.0f} MB"
        row(work, f"{limit} s", f"{len(decided)} of {len(runs)}", methods["search"], *times, memory)


def baseline(bench: Bench) -> None:
    header("One item each", "`fairlot solve`", "Float baseline", "Ratio", "Ratio of CPU time", "Memory", "Certificate")
    for size in (500, 1000):
        document = make.one_item_each(size, size, 1, 0)
        script = HERE / "float_baseline.py"
        pairs = [(bench.run(document), measure(sys.executable, script, bench.instance)) for _ in range(5)]
        ours, theirs = map(median, zip(*pairs, strict=True))
        sizes = cost(pairs[0][0])[1], f"{bench.certificate.stat().st_size / 1e6:.2f} MB"
        row(f"{size:,} × {size:,}", f"{ours.seconds:.2f} s", f"{theirs.seconds:.2f} s", *ratios(ours, theirs), *sizes)


def peers(bench: Bench) -> None:
    header("Work", "Peer", "Peer's time", "`fairlot solve`")
    for size, stage in ((200, "eating"), (30, "decomposition")):
        ours = bench.run(make.one_item_each(size, size, 1, 0))
        time = "not installed"
        if importlib.util.find_spec("socialchoicekit"):
            peer = measure(sys.executable, HERE / "float_baseline.py", bench.instance, "--peer", stage, timeout=55)
            time = cost(peer)[0] if not peer.code else "over 55 s" if peer.code < 0 else "raised an error"
        row(f"{size} × {size}, one item each", f"socialchoicekit, up to {stage}", time, cost(ours)[0])
    for work, document in (
        ("2 × 6, graphic", make.differing(make.graphic, 2, 6, 0)),
        ("Theorem 5", THEOREM_5.document),
    ):
        slow = bench.run(document, "--method", "enumerate", "--time-limit", 55)
        row(
            work,
            "`--method enumerate`",
            "over 55 s" if slow.seconds >= 55 else cost(slow)[0],
            cost(bench.run(document))[0],
        )
    bench.run(json.loads((HERE.parent / "examples/shifts.json").read_text()))
    seconds = statistics.median(fairlot("check", bench.certificate).seconds for _ in range(21))
    print(f"\n`fairlot check` on a tiny certificate: {seconds:.3f} s, the median of 21 runs.")


SECTIONS = {f.__name__: f for f in (quotas, constraints, promises, keeping, rules, families, theorems, baseline, peers)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    parser.add_argument("--seeds", type=int, default=30, help="for each random family")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"unknown section {min(unknown)}")
    print(f"Python {platform.python_version()} on {platform.system()} {platform.machine()}")
    if not public.is_present():
        print(f"The rows of real instances and answer keys are left out: there is no {public.SHARED}.")
    with tempfile.TemporaryDirectory() as folder:
        for section in arguments.sections or SECTIONS:
            print(f"\n## {section}\n")
            SECTIONS[section](Bench(Path(folder), arguments.seeds))
