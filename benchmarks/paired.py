"""Time `fairlot solve` in this working tree and in a git revision, by turns, and print a table in Markdown.

Usage: python benchmarks/paired.py REVISION [KIND:PEOPLE:ITEMS[:SEED]]... [--repeats N]

KIND is a kind of benchmarks/campus.py, or `one-each`. A run prints the text summary and writes its certificate.
It has half an hour, so give only work that both trees decide.
"""

import argparse
import compileall
import json
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from bench import header, ratios, row
from campus import KINDS, campus
from instances import Document, one_item_each
from measure import Run, measure, median

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = ("exact", "certify")
DEFAULT_WORK = ("quota:10:6", "quota:1000:60", "quota:5000:200", "quota:20000:300", "one-each:1000:1000")
_SECONDS = 1800

# Both trees start in this way, so that neither pays for an installed command or gains by one.
_LAUNCHER = "import sys; sys.path.insert(0, sys.argv.pop(1)); from certify.cli.main import main; sys.exit(main())"


def unpack(revision: str, folder: Path) -> Path:
    """Write the revision's packages into a new directory in the folder, and return that directory."""
    archive, tree = folder / "revision.zip", folder / "revision"
    if subprocess.run(
        ["git", "-C", ROOT, "archive", "-o", archive, "--end-of-options", revision, *PACKAGES]
    ).returncode:
        raise SystemExit(f"git cannot read the revision {revision}")
    with zipfile.ZipFile(archive) as files:
        files.extractall(tree)
    return tree


def read_work(text: str) -> tuple[str, Document]:
    """Return the label and the instance that KIND:PEOPLE:ITEMS[:SEED] names."""
    kind, *numbers = text.split(":")
    if kind not in (*KINDS, "one-each") or len(numbers) not in (2, 3) or not all(map(str.isdecimal, numbers)):
        raise SystemExit(f"expected KIND:PEOPLE:ITEMS[:SEED], such as quota:5000:200, found {text}")
    people, items, seed = map(int, [*numbers, "0"][:3])
    document = one_item_each(people, items, 1, seed) if kind == "one-each" else campus(kind, people, items, seed)
    return f"`{kind}`, {people:,} × {items:,}" + f", seed {seed}" * bool(seed), document


def solve(tree: Path, instance: Path) -> Run:
    # On a busy machine the default time limit would cut a large run short, and the two would do different work.
    options = "--time-limit", _SECONDS, "-o", instance.with_name("c.json")
    run = measure(sys.executable, "-c", _LAUNCHER, tree, "solve", instance, *options, timeout=2 * _SECONDS)
    if run.code not in (0, 1, 3):
        raise SystemExit(f"fairlot in {tree} ended with exit code {run.code}")
    return run


def compare(revision: str, works: list[str], repeats: int, folder: Path) -> None:
    trees, instance = (unpack(revision, folder), ROOT), folder / "i.json"
    for package in (tree / name for tree in trees for name in PACKAGES):
        compileall.compile_dir(package, quiet=1)
    header("Work", f"Time at {revision}", "Time now", "Ratio", "Ratio of CPU time", "Memory then", "Memory now")
    for label, document in map(read_work, works):
        instance.write_text(json.dumps(document))
        pairs = [[solve(tree, instance) for tree in trees] for _ in range(repeats)]
        if codes := {(old.code, new.code) for old, new in pairs} - {(0, 0)}:
            label += f" (exit codes then and now: {sorted(codes)})"
        then, now = map(median, zip(*pairs, strict=True))
        memory = f"{then.megabytes:.0f} MB", f"{now.megabytes:.0f} MB"
        row(label, f"{then.seconds:.2f} s", f"{now.seconds:.2f} s", *ratios(now, then), *memory)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("revision")
    parser.add_argument("works", nargs="*", metavar="WORK", default=DEFAULT_WORK, help="KIND:PEOPLE:ITEMS[:SEED]")
    parser.add_argument("--repeats", type=int, default=3, help="each figure is the median of this many runs")
    arguments = parser.parse_args()
    if arguments.repeats < 1:
        parser.error("--repeats must be at least 1")
    with tempfile.TemporaryDirectory() as temporary:
        compare(arguments.revision, arguments.works, arguments.repeats, Path(temporary))
