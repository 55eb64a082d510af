"""`fairlot report`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from certify.checker.findings import not_claimed_lines
from certify.cli.certificate_argument import add_certificate, refuse
from certify.files import check_outputs, read_bytes, write_atomically
from certify.option_values import DEFAULT_TITLE
from certify.publishing.precheck import Unverified, accepted
from certify.publishing.report.page import ENVY_SECONDS, report_on


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="FILE.html", help="the page to write")
    parser.add_argument("--title", default=DEFAULT_TITLE, metavar="TEXT", help="the heading of the page")
    parser.add_argument("--seed", metavar="TEXT", help="add the draw, which a reader's browser can then redo")
    parser.add_argument("--slots", type=int, metavar="K", help="show the draw as timetables, as in `draw`")
    add_certificate(parser, f", and again for listing envy (default: {ENVY_SECONDS})")


def run(arguments: Namespace) -> int:
    check_outputs([arguments.output], [arguments.certificate])
    try:
        verified = accepted(read_bytes(arguments.certificate), arguments.time_limit)
    except Unverified as error:
        return refuse(error, arguments.certificate)
    page = report_on(verified, arguments.title, arguments.seed, arguments.slots, arguments.time_limit)
    write_atomically(arguments.output, page)
    print(f"Wrote {arguments.output}", *not_claimed_lines(verified.verdicts), sep="\n")
    print(f"Certificate SHA-256: {verified.sha256}\nStatus: {verified.status}")
    return 0
