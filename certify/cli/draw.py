"""`fairlot draw`."""

import json
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from certify.checker.findings import drawn_line
from certify.checker.showing import show
from certify.cli.certificate_argument import add_certificate, refuse
from certify.files import check_outputs, read_bytes, write_atomically
from certify.publishing.assignment_table import as_csv, as_workbook
from certify.publishing.draw import draw
from certify.publishing.precheck import Unverified


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--seed", required=True, metavar="TEXT", help="a public value, learnt after the hash is out")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="write who gets what as CSV, or as .xlsx")
    parser.add_argument("--receipt", type=Path, metavar="FILE", help="write the receipt for an auditor, as JSON")
    parser.add_argument("--sha256", metavar="HASH", help="draw only if the certificate has this published hash")
    parser.add_argument("--json", action="store_true", help="print the receipt")
    add_certificate(parser)


def run(arguments: Namespace) -> int:
    check_outputs([arguments.output, arguments.receipt], [arguments.certificate])
    certificate = read_bytes(arguments.certificate)
    try:
        drawn = draw(certificate, arguments.seed, sha256=arguments.sha256, time_limit=arguments.time_limit)
    except Unverified as error:
        return refuse(error, arguments.certificate, arguments.json)
    if arguments.receipt:
        write_atomically(arguments.receipt, drawn.receipt)
    if arguments.output:
        table = as_workbook if arguments.output.suffix.lower() == ".xlsx" else as_csv
        write_atomically(arguments.output, table(drawn.assignment))
    if arguments.json:
        print(json.dumps(json.loads(drawn.receipt)))
    else:
        print("Who gets what")
        for who, items in drawn.assignment.items():
            print(drawn_line(who, items))
        print(f"\nCertificate SHA-256: {drawn.sha256}\nSeed: {show(arguments.seed)}", flush=True)
    for warning in drawn.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    return 0
