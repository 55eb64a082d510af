"""`fairlot export-checker`."""

from argparse import ArgumentParser, Namespace
from hashlib import sha256
from pathlib import Path

from certify import export_checker
from certify.files import check_outputs, write_atomically


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="FILE.py", help="the file to write")
    parser.add_argument(
        "--plain", action="store_true", help="the short, slower checker of feasibility, efficiency, envy and the draw"
    )


def run(arguments: Namespace) -> int:
    check_outputs([arguments.output], [])
    script = export_checker(plain=arguments.plain)
    write_atomically(arguments.output, script)
    print(f"Wrote {arguments.output}: {len(script.splitlines()):,} lines, SHA-256 {sha256(script).hexdigest()}")
    return 0
