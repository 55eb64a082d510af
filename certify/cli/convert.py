"""`fairlot convert`: writes any instance file in the JSON form, and says what was understood."""

import os
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from certify import instance_json, with_codes
from certify.cli.key_argument import naming_the_key
from certify.files import check_outputs, read_bytes, write_atomically
from certify.readers import add_instance_options, instance_from_arguments
from exact.model.errors import BadInput


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("input", type=Path, metavar="INPUT", help="a CSV, TSV, xlsx, PrefLib, fairpyx or JSON file")
    parser.add_argument(
        "-o", dest="output", type=Path, metavar="INSTANCE.json", help="where to write (default: standard output)"
    )
    parser.add_argument(
        "--codes", type=Path, metavar="FILE", help="put codes in place of names; this private key is made or added to"
    )
    add_instance_options(parser)


def run(arguments: Namespace) -> int:
    source = instance_from_arguments(arguments.input, arguments)
    check_outputs([arguments.codes, arguments.output], source.paths)
    for note in source.notes:
        print(note, file=sys.stderr)
    try:
        data = instance_json(source.document)
    except BadInput as error:
        raise error.within(str(arguments.input)) from None
    if arguments.codes:
        data = instance_json(_coded(source.document, arguments.codes))
    if arguments.output:
        write_atomically(arguments.output, data)
    else:
        sys.stdout.buffer.write(data)
    return 0


def _coded(document: dict[str, Any], path: Path) -> dict[str, Any]:
    """Return the instance with codes. The key is saved first, so that no code is ever written without it."""
    if os.path.exists(path) and not os.path.isfile(path):
        raise BadInput(str(path), "is not an ordinary file, so the key could be lost there")
    key = read_bytes(path) if os.path.exists(path) else None
    with naming_the_key(path):
        coded = with_codes(document, key)
    if coded.key != key:
        write_atomically(path, coded.key, is_private=True)
    for note in coded.notes:
        print(note, file=sys.stderr)
    return coded.document
