"""`python -m proofs.coq`: the commands of someone who edits the Coq files."""

import argparse
import sys
from contextlib import closing
from math import inf

from proofs.cache import Cache
from proofs.coq.audit import audit
from proofs.coq.compiler import Compiler, Rejected
from proofs.coq.errors import Unproved
from proofs.coq.pins import Pins, write_pins
from proofs.coq.sources import Sources


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m proofs.coq", description="Work on the Coq files.")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("pin", help="record the statements as they are now, in pins.json")
    check = commands.add_parser("check", help="compile files through the cache, and audit the theorems that they apply")
    check.add_argument("modules", nargs="*", metavar="MODULE", help="such as Farkas (default: all)")
    arguments = parser.parse_args()
    try:
        sources = Sources()
        if arguments.command == "check":
            return _check(sources, [name.removesuffix(".v") for name in arguments.modules] or list(sources.texts))
        write_pins(sources)
        print(f"Pinned {', '.join(Pins(sources).files)}: {Pins(sources).sha256}")
    except Unproved as failure:
        print(failure, file=sys.stderr)
        return 1
    return 0


def _check(sources: Sources, modules: list[str]) -> int:
    failures: list[Unproved] = []
    with closing(Compiler(sources, inf, Cache(), lambda line: print(line, flush=True))) as compiler:
        print(compiler.installation())
        for module in modules:
            try:
                compiler.build([module])
            except Unproved as failure:
                failures.append(failure)
        if not failures:
            names = [name for name in sources.theorem_names() if sources.theorem(name).applied_in in modules]
            failures += audit(compiler, names).values()
            print(f"{len(names) - len(failures)} of {len(names)} theorems accepted")
    for message in dict.fromkeys(f.output if isinstance(f, Rejected) else str(f) for f in failures):
        print(message, file=sys.stderr)
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main())
