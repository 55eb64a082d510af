"""`fairlot draw`."""

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from pathlib import Path

from certify import Draw, Results, draw, results
from certify.checker.findings import drawn_line, listed_name
from certify.checker.showing import show
from certify.cli.certificate_argument import add_certificate, refuse
from certify.cli.key_argument import naming_the_key
from certify.files import check_outputs, read_bytes, write_atomically
from certify.publishing.precheck import Unverified
from exact.model.errors import BadInput


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--seed", required=True, metavar="TEXT", help="a public value, learnt after the hash is out")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="write who gets what as CSV, or as .xlsx")
    parser.add_argument("--slots", type=int, metavar="K", help="give everyone a timetable of K slots, as in `solve`")
    parser.add_argument(
        "--results", type=Path, metavar="FILE.xlsx", help="write each person's result, rosters and waiting lists"
    )
    parser.add_argument("--contacts", type=Path, metavar="FILE", help="add people's details from this table to them")
    parser.add_argument(
        "--codes", type=Path, metavar="FILE", help="the key of `convert --codes`, for names in --results and on screen"
    )
    parser.add_argument("--receipt", type=Path, metavar="FILE", help="write the receipt for an auditor, as JSON")
    parser.add_argument("--sha256", metavar="HASH", help="draw only if the certificate has this published hash")
    parser.add_argument("--json", action="store_true", help="print the receipt")
    add_certificate(parser)


def run(arguments: Namespace) -> int:
    if arguments.contacts and not arguments.results:
        raise BadInput("--contacts", "the details go into the workbook; name it with --results FILE.xlsx")
    if arguments.results and arguments.results.suffix.lower() != ".xlsx":
        raise BadInput("--results", "this is a workbook, so its name must end in .xlsx; -o writes CSV")
    inputs = [arguments.certificate, arguments.contacts, arguments.codes]
    check_outputs([arguments.output, arguments.receipt, arguments.results], inputs)
    try:
        drawn, found = _drawn(arguments)
    except Unverified as error:
        return refuse(error, arguments.certificate, arguments.json)
    if found and arguments.results:
        write_atomically(arguments.results, found.workbook(), is_private=bool(arguments.codes or arguments.contacts))
    if arguments.receipt:
        write_atomically(arguments.receipt, drawn.receipt)
    if arguments.output:
        write_atomically(arguments.output, drawn.table("xlsx" if arguments.output.suffix.lower() == ".xlsx" else "csv"))
    if arguments.json:
        print(json.dumps(json.loads(drawn.receipt) | ({"timetable": drawn.timetable} if drawn.periods else {})))
    else:
        labels = {who.code: f"{who.name} ({who.code})" for who in found.people if who.code} if found else {}
        print("Who gets what", *_lines(drawn, labels), sep="\n")
        print(f"\nCertificate SHA-256: {drawn.sha256}\nSeed: {show(arguments.seed)}", flush=True)
    for note in found.notes if found else ():
        print(note, file=sys.stderr)
    if arguments.codes and arguments.output:
        print(f"{arguments.output} keeps the codes, so that it can be published; --results has names", file=sys.stderr)
    for warning in drawn.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    return 0


def _drawn(arguments: Namespace) -> tuple[Draw, Results | None]:
    """Return the draw, with its results if an option needs them."""
    certificate = read_bytes(arguments.certificate)
    options = {"sha256": arguments.sha256, "time_limit": arguments.time_limit, "slots": arguments.slots}
    if not (arguments.results or arguments.codes):
        return draw(certificate, arguments.seed, **options), None
    key = read_bytes(arguments.codes) if arguments.codes else None
    with naming_the_key(arguments.codes):
        found = results(certificate, arguments.seed, key=key, contacts=arguments.contacts, **options)
    return found.draw, found


def _lines(drawn: Draw, labels: Mapping[str, str]) -> list[str]:
    """Return a line for each person, under her label and in the order of the labels if there are any."""
    labels = labels or {who: who for who in (drawn.timetable if drawn.periods else drawn.assignment)}
    if not drawn.periods:
        return [drawn_line(label, drawn.assignment[who]) for who, label in labels.items()]
    lines = []
    for who, label in labels.items():
        own = drawn.timetable[who]
        cells = (f"[{listed_name(k)}] {listed_name(own[k]) if k in own else '(nothing)'}" for k in drawn.periods)
        lines.append(f"  {listed_name(label)}: {', '.join(cells)}")
    return lines
