"""Recognises the format of a lottery file and hands it to its reader."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from certify.files import read_bytes
from certify.readers.decoding import decoded
from certify.readers.lottery_values import lottery_from
from certify.readers.strict_json import parse_json
from exact.errors import BadInput


def lottery_at(path: Path, instance: Mapping[str, Any]) -> dict[str, Any]:
    data = read_bytes(path)
    try:
        return lottery_from(parse_json(decoded(data, None, [])), instance)
    except BadInput as error:
        raise error.within(str(path)) from None
