"""The options `--baseline` and `--runs`, which `solve`, `certify` and `check` share."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from certify.option_values import RANDOM_ORDER
from certify.readers import read_lottery


def add_baseline_option(parser: ArgumentParser, purpose: str) -> None:
    parser.add_argument("--baseline", metavar="FILE", help=f"{purpose}: a result, a lottery, or {RANDOM_ORDER}")
    parser.add_argument("--runs", type=int, metavar="N", help="a table holds counts or frequencies from N runs")


def baseline_path(arguments: Namespace) -> Path | None:
    """Return the file that the option names, or None if it names none."""
    return None if arguments.baseline in (None, RANDOM_ORDER) else Path(arguments.baseline)


def read_baseline(arguments: Namespace, instance: Any) -> object:
    """Return the option's value as the Python API takes it."""
    path = baseline_path(arguments)
    return read_lottery(path, instance, runs=arguments.runs, baseline=True) if path else arguments.baseline
