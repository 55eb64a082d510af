"""`fairlot draw`."""

import json
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from certify.checker.findings import drawn_line, listed_name
from certify.checker.showing import show
from certify.cli.certificate_argument import add_certificate, refuse
from certify.files import check_outputs, read_bytes, write_atomically
from certify.publishing.assignment_table import as_csv, as_workbook, rows_of
from certify.publishing.draw import Draw, draw
from certify.publishing.precheck import Unverified


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--seed", required=True, metavar="TEXT", help="a public value, learnt after the hash is out")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="write who gets what as CSV, or as .xlsx")
    parser.add_argument("--slots", type=int, metavar="K", help="give everyone a timetable of K slots, as in `solve`")
    parser.add_argument("--receipt", type=Path, metavar="FILE", help="write the receipt for an auditor, as JSON")
    parser.add_argument("--sha256", metavar="HASH", help="draw only if the certificate has this published hash")
    parser.add_argument("--json", action="store_true", help="print the receipt")
    add_certificate(parser)


def run(arguments: Namespace) -> int:
    check_outputs([arguments.output, arguments.receipt], [arguments.certificate])
    certificate = read_bytes(arguments.certificate)
    try:
        drawn = draw(
            certificate, arguments.seed, sha256=arguments.sha256, time_limit=arguments.time_limit, slots=arguments.slots
        )
    except Unverified as error:
        return refuse(error, arguments.certificate, arguments.json)
    if arguments.receipt:
        write_atomically(arguments.receipt, drawn.receipt)
    if arguments.output:
        table = as_workbook if arguments.output.suffix.lower() == ".xlsx" else as_csv
        write_atomically(arguments.output, table(list(rows_of(drawn, bool(arguments.slots)))))
    if arguments.json:
        print(json.dumps(json.loads(drawn.receipt) | ({"timetable": drawn.timetable} if drawn.periods else {})))
    else:
        print("Who gets what", *_lines(drawn), sep="\n")
        print(f"\nCertificate SHA-256: {drawn.sha256}\nSeed: {show(arguments.seed)}", flush=True)
    for warning in drawn.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    return 0


def _lines(drawn: Draw) -> list[str]:
    if not drawn.periods:
        return [drawn_line(who, items) for who, items in drawn.assignment.items()]
    lines = []
    for who, own in drawn.timetable.items():
        cells = (f"[{listed_name(k)}] {listed_name(own[k]) if k in own else '(nothing)'}" for k in drawn.periods)
        lines.append(f"  {listed_name(who)}: {', '.join(cells)}")
    return lines
