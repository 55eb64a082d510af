"""The entry point of `fairlot`: picks the subcommand and turns errors into exit codes."""

import argparse
import atexit
import gc
import json
import os
import sys
from collections.abc import Mapping, Sequence
from importlib import import_module
from typing import NoReturn

from certify.cli.exits import EXIT_CODES
from certify.cli.streams import OutputFailed, guarded_streams
from exact.model.errors import BadInput

# Each has a module here with `configure(parser)` and `run(arguments) -> exit code`. Only the one asked for
# is imported, which keeps `fairlot check` quick.
COMMANDS = {
    "app": "open a page in the browser on which to run or audit a lottery",
    "solve": "find an sd-efficient, sd-envy-free lottery, or prove that there is none",
    "certify": "prove or refute properties of a given lottery",
    "check": "verify a certificate",
    "draw": "pick an assignment from a certified lottery with a public seed",
    "report": "write a certificate as one HTML page",
    "convert": "write a table, PrefLib or fairpyx file as a JSON instance",
    "export-checker": "write the checker as one file that runs on a bare Python",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.print_usage(sys.stderr)
        raise BadInput("", message)


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print("fairlot", version("fairlot"))
        parser.exit()


def main(argv: Sequence[str] | None = None) -> int:
    gc.set_threshold(200_000)  # large instances are millions of objects with no cycles, scanned again and again
    atexit.register(gc.freeze)  # and once more at exit, for nothing
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our matrices are small, and its idle threads spin
    description = "Find, certify and check fair lotteries, exactly."
    return run_program("fairlot", description, "certify.cli", COMMANDS, argv)


def run_program(
    prog: str, description: str, package: str, commands: Mapping[str, str], argv: Sequence[str] | None
) -> int:
    """Run the subcommand that `argv` names, from its module in `package`, and return the exit code."""
    words, parser = list(sys.argv[1:] if argv is None else argv), _Parser(prog=prog, description=description)
    parser.set_defaults(is_own_process=argv is None)  # and not called by another program
    with guarded_streams():
        try:
            try:
                return _run(parser, package, commands, words)
            finally:
                sys.stdout.flush()
        except OutputFailed as failure:
            if isinstance(failure.__cause__, BrokenPipeError):
                return EXIT_CODES["broken-pipe"]
            print(f"{prog}: standard output cannot be written: {failure}. This is not a verdict.", file=sys.stderr)
            return EXIT_CODES["output-failed"]


def _run(parser: _Parser, package: str, commands: Mapping[str, str], words: list[str]) -> int:
    try:
        arguments = _parse(parser, package, commands, words)
        return int(arguments.run(arguments))
    except BadInput as error:
        status, message = "bad-input", str(error)
    except KeyboardInterrupt:
        status, message = "undecided", "interrupted"
    except MemoryError:
        status, message = "undecided", "out of memory"
    except Exception as error:
        if os.environ.get("FAIRLOT_DEBUG"):
            import traceback

            traceback.print_exc()
        status = "internal-error"
        message = f"internal error, not a verdict: {error!r}; FAIRLOT_DEBUG=1 shows where"
    print(f"{parser.prog}: {message}", file=sys.stderr)
    if "--json" in words:
        print(json.dumps({"status": status, "error": message}))
    return EXIT_CODES[status]


def _parse(parser: _Parser, package: str, commands: Mapping[str, str], words: list[str]) -> argparse.Namespace:
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    choices = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in commands.items():
        command = choices.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if words[:1] == [name]:
            module = import_module(f"{package}.{name.replace('-', '_')}")
            module.configure(command)
            command.set_defaults(run=module.run)
    return parser.parse_args(words)
