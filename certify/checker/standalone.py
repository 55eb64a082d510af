"""The command line of the exported checker."""

import io
import json
import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from contextlib import redirect_stderr, redirect_stdout
from typing import TextIO

from .draw import confirm_receipt, receipt_for, seed_fault
from .findings import drawn_line, not_claimed, required_line, verdict_lines
from .instance import Instance
from .reading import MAX_BYTES, Json, OutOfTime, Rejected, limited, load, require, table, timed
from .showing import show
from .verify import PROPERTIES, status_of, verify

EXITS = {
    "holds": 0,
    "fails": 1,
    "none-exists": 1,
    "bad-input": 2,
    "undecided": 3,
    "rejected": 4,
    "internal-error": 70,
    "output-failed": 74,
    "broken-pipe": 141,
}
_COMPARED = ("sha256", "instance", "lottery", "baseline", "receipt")  # the options that name something to confirm


class Unusable(Exception):
    """The fault lies with the command, or with a file other than the certificate."""


def main(words: list[str]) -> int:
    """All output is held back until the end, so that a failure to write it is noticed in one place."""
    with redirect_stdout(io.StringIO()) as text, redirect_stderr(io.StringIO()) as complaints:
        try:
            code = _run(_options(words))
        except SystemExit as usage:  # from --help, or from a faulty command line
            code = EXITS["bad-input"] if usage.code else 0
    failure = _write(sys.stdout, text.getvalue())
    if failure == "output-failed":
        complaints.write("Standard output cannot be written. This is not a verdict.\n")
    _write(sys.stderr, complaints.getvalue())
    return EXITS[failure] if failure else code


def _write(output: TextIO | None, text: str) -> str | None:
    if output is None:  # it was closed before Python started
        return "output-failed"
    try:
        encoding = output.encoding or "utf-8"
        print(text.encode(encoding, "backslashreplace").decode(encoding), end="", file=output, flush=True)
    except OSError as error:  # Python flushes again at exit, and must not fail there
        os.dup2(os.open(os.devnull, os.O_WRONLY), output.fileno())
        return "broken-pipe" if isinstance(error, BrokenPipeError) else "output-failed"
    return None


def _run(options: Namespace) -> int:
    try:
        answer = _audit(options)
    except Unusable as error:
        answer = {"status": "bad-input", "error": str(error)}
    except Rejected as error:
        answer = {"status": "rejected", "error": f"Nothing is proved: {error}."}
    except (OutOfTime, MemoryError, KeyboardInterrupt) as error:
        answer = {"status": "undecided", "error": f"Nothing is proved: {str(error) or type(error).__name__}."}
    except Exception as error:
        answer = {"status": "internal-error", "error": f"Internal error, not a verdict: {error!a}"}
    print(json.dumps(answer) if options.json else "\n".join(_sentences(answer)))
    return EXITS[answer["status"]]


def _options(words: list[str]) -> Namespace:
    parser = ArgumentParser(description="Verify a fairlot certificate, and a draw from it.", allow_abbrev=False)
    parser.add_argument("certificate", metavar="CERT")
    parser.add_argument("--sha256", metavar="HASH", help="confirm that it has the hash that was published")
    parser.add_argument("--instance", metavar="FILE", help="confirm that it is about this JSON instance")
    parser.add_argument("--lottery", metavar="FILE", help="confirm that it is about this JSON lottery")
    parser.add_argument(
        "--baseline", metavar="FILE", help="confirm that its baseline has the odds of this JSON lottery"
    )
    parser.add_argument(
        "--require", action="append", default=[], choices=PROPERTIES, metavar="NAME", help="exit 0 only if it is proved"
    )
    parser.add_argument("--seed", metavar="TEXT", help="redo the draw with the seed that was announced")
    parser.add_argument("--receipt", metavar="FILE", help="confirm this receipt of a draw")
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help="of processor time")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    return parser.parse_args(words)


def _audit(options: Namespace) -> dict[str, Json]:
    seconds = options.time_limit
    if seconds is not None and not seconds >= 0:
        raise Unusable("--time-limit: expected 0 or more seconds")
    if options.seed is not None and (fault := seed_fault(options.seed)):
        raise Unusable(f"--seed: {fault}")
    instance, lottery = _document(options.instance, Instance, seconds), _document(options.lottery, table, seconds)
    baseline, receipt = _document(options.baseline, table, seconds), _document(options.receipt, table, seconds)
    data = _content(options.certificate)
    verified = verify(data, instance, lottery, seconds, baseline)
    with limited(len(data), seconds):  # long numbers are slow to print
        odds = {who: {item: show(x) for item, x in timed(row.items())} for who, row in verified.marginals.items()}
    if options.sha256 is not None:
        require(options.sha256.strip().lower() == verified.sha256, f"the certificate's hash is {verified.sha256}")
    drawn = None
    if receipt is not None:
        try:
            drawn = confirm_receipt(verified, receipt, options.seed)
        except Rejected as error:
            raise Rejected(f"{options.receipt}: {error}") from None
    elif options.seed is not None:
        try:
            drawn = receipt_for(verified, options.seed)
        except Rejected as error:
            raise Unusable(f"{options.certificate}: {error}") from None
    return {
        "status": status_of(options.require, verified.verdicts) if options.require else verified.status,
        "required": options.require,
        "certificate-status": verified.status,
        "not-claimed": not_claimed(verified.verdicts),
        "verdicts": verified.verdicts,
        "max-envy": None if verified.max_envy is None else show(verified.max_envy),
        "marginals": odds,
        "impossible": verified.impossible,
        "findings": list(verified.findings.values()),
        "sha256": verified.sha256,
        "confirmed": [key for key in _COMPARED if vars(options)[key] is not None],
        "draw": drawn,
    }


def _content(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise Unusable(f"{path}: cannot be read: {error.strerror}") from None


def _document(path: str | None, validate: Callable[[Json], object], seconds: float | None) -> Json:
    """Unlike a certificate, these files are not hashed, so they may have been saved again in any Unicode form."""
    if path is None:
        return None
    data = _content(path)
    try:
        with limited(len(data), seconds):
            document = load(data.decode(json.detect_encoding(data)).encode())
            validate(document)
    except UnicodeError:
        raise Unusable(f"{path}: this is not Unicode text; save it as UTF-8") from None
    except Rejected as error:
        raise Unusable(f"{path}: {error}") from None
    return document


def _sentences(answer: dict[str, Json]) -> Iterator[str]:
    if "error" in answer:
        yield answer["error"]
    else:
        if drawn := answer["draw"]:
            yield f"Draw with the seed {drawn['seed']!a}"
            yield from (drawn_line(who, drawn["assignment"].get(who, ())) for who in answer["marginals"])
        yield from verdict_lines(answer["verdicts"], answer["findings"])
        yield from (f"The {key} given matches." for key in answer["confirmed"])
        if answer["required"]:
            yield required_line(answer["required"], answer["certificate-status"])
        yield f"Certificate SHA-256: {answer['sha256']}"
    yield f"Status: {answer['status']}"
