"""The entry point of `fairlot-proofs`."""

from collections.abc import Sequence

from certify.cli.main import run_program

COMMANDS = {
    "prove": "machine-check the statements of the paper",
    "build-checker": "build the checker that is proved in Coq",
    "regress": "run a corpus of counterexamples and compare the verdicts",
    "record": "write an instance as a regression case, with today's verdicts",
    "sweep": "search random instances, or all small ones, for counterexamples",
}


def main(argv: Sequence[str] | None = None) -> int:
    description = "Check the theory behind fairlot."
    return run_program("fairlot-proofs", description, "proofs.commands", COMMANDS, argv)
