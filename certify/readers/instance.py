"""Recognises the format of an instance file. Only a file that is not in the JSON form loads the other readers."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from certify.files import read_bytes
from certify.readers.decoding import content_of, is_json
from certify.readers.formats.json_instance import json_instance
from certify.readers.options import Options
from certify.readers.strict_json import parse_json
from exact.model.errors import BadInput


def instance_at(path: Path, options: Options, words: list[str] | None) -> tuple[dict[str, Any], list[str]]:
    """`words` are what was typed after `fairlot`, if that is known."""
    document, notes = _read(path, options, words)
    if options.slots or options.item_min or options.cancel or "" in options.last:
        from certify.readers.assembly.events import apply_event_options, forced_choices

        try:
            notes += apply_event_options(document, options) if options.is_event else []
        except BadInput as error:
            raise error.within(str(path)) from None
        if "" in options.last and document.get("floors"):
            with suppress(BadInput):
                notes += forced_choices(instance_at(path, options._replace(last=()), words)[0])
    return document, notes


def _read(path: Path, options: Options, words: list[str] | None) -> tuple[dict[str, Any], list[str]]:
    data = read_bytes(path)
    notes: list[str] = []
    try:
        content: Any = content_of(data, options.encoding, notes)
        if isinstance(content, str) and is_json(content, path.suffix):
            content = parse_json(content)
            if not _is_fairpyx(content):
                return json_instance(content, options, notes), notes
    except BadInput as error:
        raise error.within(str(path)) from None
    from certify.readers.conversion import converted

    return converted(path, content, options, notes, words)


def _is_fairpyx(document: object) -> bool:
    return isinstance(document, dict) and "valuations" in document
