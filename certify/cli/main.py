"""The entry point of `fairlot`: picks the subcommand and turns errors into exit codes."""

import argparse
import io
import json
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from certify.cli.exits import EXIT_CODES
from exact.errors import BadInput

# Each has a module here with `configure(parser)` and `run(arguments) -> exit code`. Only the one asked for
# is imported, which keeps `fairlot check` quick.
COMMANDS = {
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
    words = list(sys.argv[1:] if argv is None else argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        code = _dispatch(words)
        sys.stdout.flush()
        return code
    except BadInput as error:
        return _stop("bad-input", str(error), words)
    except KeyboardInterrupt:
        return _stop("undecided", "interrupted", words)
    except MemoryError:
        return _stop("undecided", "out of memory", words)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return EXIT_CODES["broken-pipe"]
    except Exception as error:
        if os.environ.get("FAIRLOT_DEBUG"):
            import traceback

            traceback.print_exc()
        message = f"internal error, not a verdict: {error!r}; FAIRLOT_DEBUG=1 shows where"
        return _stop("internal-error", message, words)


def _dispatch(words: list[str]) -> int:
    parser = _Parser(prog="fairlot", description="Find, certify and check fair lotteries, exactly.")
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if words[:1] == [name]:
            module = import_module(f"certify.cli.{name.replace('-', '_')}")
            module.configure(command)
            command.set_defaults(run=module.run)
    arguments = parser.parse_args(words)
    return int(arguments.run(arguments))


def _stop(status: str, message: str, words: list[str]) -> int:
    print(f"fairlot: {message}", file=sys.stderr)
    if "--json" in words:
        print(json.dumps({"status": status, "error": message}))
    return EXIT_CODES[status]
