"""`fairlot-proofs build-checker`."""

import argparse
import sys
from contextlib import closing
from math import inf
from pathlib import Path

from certify.cli.exits import EXIT_CODES
from certify.files import check_outputs, write_atomically
from exact.model.errors import BadInput
from proofs.cache import Cache, sha256
from proofs.coq.compiler import Compiler
from proofs.coq.errors import Unproved
from proofs.coq.extraction import built_checker
from proofs.coq.sources import Sources


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="FILE", help="the program to write")
    parser.add_argument("--fresh", action="store_true", help="compile every proof, and take none from the cache")


def run(arguments: argparse.Namespace) -> int:
    check_outputs([arguments.output], [])
    try:
        sources = Sources()
        with closing(Compiler(sources, inf, Cache(fresh=arguments.fresh), _note)) as compiler:
            program = built_checker(compiler, _note)
            installation = compiler.installation()
    except Unproved as failure:
        _note(f"The checker was not built: {failure}")
        return EXIT_CODES["undecided"]
    write_atomically(arguments.output, program)
    _make_executable(arguments.output)
    print(f"Wrote {arguments.output}, proved by {installation}: SHA-256 {sha256(program)}")
    print(f"What it proves is stated in {sources.root / 'checker' / 'Promise.v'}")
    return 0


def _note(line: str) -> None:
    print(line, file=sys.stderr, flush=True)


def _make_executable(path: Path) -> None:
    """Let whoever may read the file run it. A device or a pipe is left alone."""
    try:
        if path.is_file():
            mode = path.stat().st_mode
            path.chmod(mode | (mode & 0o444) >> 2)
    except OSError as error:
        raise BadInput(str(path), f"cannot be made executable: {error.strerror}") from None
