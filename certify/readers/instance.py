"""Recognises the format of an instance file and hands it to its reader."""

from pathlib import Path
from typing import Any

from certify.files import read_bytes
from certify.readers.decoding import decoded
from certify.readers.json_instance import json_instance
from certify.readers.options import Options
from certify.readers.strict_json import parse_json
from exact.errors import BadInput


def instance_at(path: Path, options: Options) -> tuple[dict[str, Any], list[str]]:
    data = read_bytes(path)
    notes: list[str] = []
    try:
        return json_instance(parse_json(decoded(data, options.encoding, notes)), options, notes), notes
    except BadInput as error:
        raise error.within(str(path)) from None
