"""`fairlot-proofs prove`."""

import argparse
import json
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from textwrap import fill
from typing import Any

from certify.cli.exits import EXIT_CODES
from proofs.cache import sha256
from proofs.evidence import CHECKSUMS
from proofs.row import Row
from proofs.runner import TIME_LIMIT, Run, select

NAME_WIDTH = 26


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "statements",
        nargs="*",
        metavar="STATEMENT",
        help="such as theorem-5, or a group: theorems, lemmas, propositions, examples, unnumbered, figure-1, "
        "errata, fairlot (default: all)",
    )
    parser.add_argument("--list", action="store_true", help="name the statements and check nothing")
    parser.add_argument("--deep", action="store_true", help="5 items instead of 4, and more samples; takes minutes")
    parser.add_argument("--no-coq", action="store_true", help="use only z3 and SymPy, even if Coq is installed")
    parser.add_argument("--fresh", action="store_true", help="take nothing from the cache of earlier runs")
    parser.add_argument("--out", type=Path, metavar="DIR", help="write a report here, with all that rechecks it")
    parser.add_argument(
        "--time-limit",
        type=float,
        default=TIME_LIMIT,
        metavar="SECONDS",
        help="for each query and each Coq file. A query that reaches it makes its row unknown; a Coq file only "
        "leaves the row without all-sizes (default: %(default)s)",
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(arguments: argparse.Namespace) -> int:
    if arguments.list:
        return _list(arguments)
    proving = Run(
        arguments.statements,
        deep=arguments.deep,
        out=arguments.out,
        time_limit=arguments.time_limit,
        coq=not arguments.no_coq,
        fresh=arguments.fresh,
        cache_rows=arguments.is_own_process,
        progress=lambda line: print(line, file=sys.stderr),
    )
    for row in proving.rows():
        if arguments.json:
            print(row.name, row.result, file=sys.stderr)
        else:
            print(_as_text(row), flush=True)
    if proving.cache.fault:
        print(f"Nothing is kept for the next run: {proving.cache.fault}. Set FAIRLOT_CACHE.", file=sys.stderr)
    report = proving.report()
    print(json.dumps(report) if arguments.json else "\n".join(_summary(report, arguments.out)))
    return EXIT_CODES[report["status"]]


def _summary(report: dict[str, Any], out: Path | None) -> Iterator[str]:
    results = Counter(row["result"] for row in report["statements"])
    yield f"\n{results['confirmed']} confirmed, {results['refuted']} refuted, {results['unknown']} unknown."
    yield '"Fair" means sd-efficient and sd-envy-free. A row is confirmed only within its scope.'
    if coq := report["coq"]:
        yield f"Coq {coq['version']}, mathcomp {coq['mathcomp'] or 'of an unknown version'}."
        yield f"SHA-256 of the pinned statements: {coq['statements-sha256']}"
    if report["fresh"]:
        yield "This was a fresh run: nothing came from the cache."
    else:
        files, rows = len(coq["reused"]) if coq else 0, sum(row["reused"] for row in report["statements"])
        yield f"This run used the cache (compiled Coq files: {files}, rows of z3: {rows}). --fresh repeats all work."
    if out:
        yield f"Wrote {out / 'REPORT.md'}. To cite the folder: SHA-256 {sha256((out / CHECKSUMS).read_bytes())}"


def _list(arguments: argparse.Namespace) -> int:
    from proofs.catalogue import STATEMENTS

    claims = {name: STATEMENTS[name].claim for name in select(arguments.statements)}
    if arguments.json:
        print(json.dumps({"statements": [{"name": name, "claim": claim} for name, claim in claims.items()]}))
    else:
        print("\n".join(f"{name:{NAME_WIDTH}}{claim}" for name, claim in claims.items()))
    return 0


def _as_text(row: Row) -> str:
    indent = " " * 4
    details = (
        fill(text, 110, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False)
        for text in (row.scope, *row.notes)
    )
    return "\n".join([f"{row.name:{NAME_WIDTH}}{row.result:11}{row.claim}{' [all-sizes]' * row.all_sizes}", *details])
