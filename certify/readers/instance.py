"""Recognises the format of an instance file. Only a file that is not in the JSON form loads the other readers."""

import shlex
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from certify.files import read_bytes
from certify.readers.assembly.events import apply_event_options, forced_choices
from certify.readers.decoding import content_of, is_json, refuse_yaml
from certify.readers.formats.json_instance import json_instance
from certify.readers.options import Options, given
from certify.readers.questions import settled, typed
from certify.readers.reading import Reading
from certify.readers.strict_json import parse_json
from exact.model.errors import BadInput


def instance_at(path: Path, options: Options, words: list[str] | None) -> tuple[dict[str, Any], Reading]:
    """Return the document and how it was read. `words` are what was typed after `fairlot`, if that is known."""
    name = shlex.quote(f"./{path}" if str(path).startswith("-") else str(path))
    command = shlex.join(["fairlot", *words]) if words else f"fairlot convert {name} {typed(given(options))}".strip()
    read = partial(_read, path, read_bytes(path))
    document = settled(read, reading := Reading(options), command)
    if "" in options.last and document.get("floors"):
        with suppress(BadInput):
            listed_only = options._replace(last=tuple(filter(None, options.last)))
            reading.notes += forced_choices(read(reading.anew(listed_only)))
    return document, reading


def _read(path: Path, data: bytes, reading: Reading) -> dict[str, Any]:
    with reading.of(path):
        content: Any = content_of(data, reading.options.encoding, reading.notes)
        if is_plain := isinstance(content, str) and is_json(content, path.suffix):
            content = parse_json(content)
            is_plain = not (isinstance(content, dict) and "valuations" in content)  # which is fairpyx's
        elif isinstance(content, str):
            refuse_yaml(content, path.suffix)
    if not is_plain:
        from certify.readers.conversion import converted

        content = converted(path, content, reading)
    with reading.of(path, names_notes=False):
        document = json_instance(content, reading.options, reading.notes) if is_plain else content
        reading.notes += apply_event_options(document, reading.options)
    return document
