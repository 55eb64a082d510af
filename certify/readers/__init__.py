"""Reads instances and lotteries from files and Python values into the JSON form, as plain Python data.

Each reader is imported when it is first needed, so that a command which reads no such file starts quickly.
"""

import sys
from argparse import Namespace
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from certify.readers.lotteries.sample import ReadLottery, as_sample
from certify.readers.options import Options, add_instance_options, options_from
from certify.readers.questions import Question
from certify.readers.reading import Preview

__all__ = [
    "InstanceFile",
    "Origin",
    "Question",
    "ReadDocument",
    "add_instance_options",
    "instance_from_arguments",
    "lottery_document",
    "options_in",
    "read_instance",
    "read_lottery",
]


class Origin(NamedTuple):
    """The file that an instance is read from, and the options for reading it."""

    path: Path
    options: Options


class ReadDocument(dict[str, Any]):
    """An instance in the JSON form that remembers its origin, so that `check` can name the columns behind a rule."""

    origin: Origin
    tables: tuple[Preview, ...]


class InstanceFile(NamedTuple):
    """An instance in the JSON form, lines that say what was understood, and every file that was read."""

    document: dict[str, Any]
    notes: tuple[str, ...]
    paths: tuple[Path, ...]

    @property
    def tables(self) -> tuple[Preview, ...]:
        """The start of each table that was read, with the roles of its columns."""
        return self.document.tables if isinstance(self.document, ReadDocument) else ()


def read_instance(path: str | PathLike[str], **options: Any) -> InstanceFile:
    """Read a JSON, table, PrefLib or fairpyx file. Keywords are the command's options: `quota=3`."""
    return _instance_file(Path(path), options_from(options), None)


def instance_from_arguments(path: str | PathLike[str], arguments: Namespace) -> InstanceFile:
    """`read_instance` with the options that `add_instance_options` declared."""
    options = options_in(arguments)
    # A question repeats the user's own command, unless this process was started for something else.
    words = sys.argv[1:]
    is_own = Path(path) in {Path(word.removeprefix("--instance=")) for word in words[1:]} and "--" not in words
    return _instance_file(Path(path), options, words if is_own else None)


def options_in(arguments: Namespace) -> Options:
    """The values of the options that `add_instance_options` declared."""
    return options_from({name: getattr(arguments, name, None) for name in Options._fields})


def _instance_file(path: Path, options: Options, words: list[str] | None) -> InstanceFile:
    from certify.readers.instance import instance_at

    content, reading = instance_at(path, options, words)
    document = ReadDocument(content)
    document.origin, document.tables = Origin(path, options), reading.tables()
    paths = (path, *filter(None, (options.items, options.people, options.pools)))
    return InstanceFile(document, tuple(reading.notes), paths)


def read_lottery(
    path: str | PathLike[str], instance_document: Mapping[str, Any], *, runs: int | None = None, baseline: bool = False
) -> dict[str, Any]:
    """Read a JSON file or a table as {"lottery": [...]} or {"marginals": {agent: {item: number}}}.

    With `runs`, its numbers are counts or frequencies from so many runs. A `baseline` may name people and items that
    the instance no longer has.
    """
    from certify.readers.lotteries.file import lottery_at

    return lottery_at(Path(path), instance_document, runs, baseline)


def lottery_document(
    value: object, instance_document: Mapping[str, Any], *, runs: int | None = None, baseline: bool = False
) -> ReadLottery:
    """The same from a document, a matrix of marginals, or a list of (weight, matrix or assignment)."""
    from certify.readers.lotteries.values import lottery_from

    return as_sample(lottery_from(value, instance_document, baseline), runs)
