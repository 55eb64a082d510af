"""`fairlot-proofs prove`."""

import argparse
import json
import sys
from collections import Counter
from dataclasses import asdict
from pathlib import Path
from textwrap import fill

from certify.cli.exits import EXIT_CODES
from proofs.runner import TIME_LIMIT, Row, prove, select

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
    parser.add_argument("--out", type=Path, metavar="DIR", help="write the SMT-LIB 2 queries and the certificates here")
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
    rows = []
    for row in prove(
        arguments.statements,
        deep=arguments.deep,
        out=arguments.out,
        time_limit=arguments.time_limit,
        coq=not arguments.no_coq,
    ):
        rows.append(row)
        if arguments.json:
            print(row.name, row.result, file=sys.stderr)
        else:
            print(_as_text(row), flush=True)
    results = Counter(row.result for row in rows)
    status = "fails" if results["refuted"] else "undecided" if results["unknown"] else "holds"
    if arguments.json:
        print(json.dumps({"status": status, "deep": arguments.deep, "statements": list(map(_as_json, rows))}))
    else:
        print(f"\n{results['confirmed']} confirmed, {results['refuted']} refuted, {results['unknown']} unknown.")
        print('"Fair" means sd-efficient and sd-envy-free. A row is confirmed only within its scope.')
    return EXIT_CODES[status]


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


def _as_json(row: Row) -> dict[str, object]:
    fields = {**asdict(row), "cpu_seconds": round(row.cpu_seconds, 2), "files": list(map(str, row.files))}
    return {name.replace("_", "-"): value for name, value in fields.items()}
