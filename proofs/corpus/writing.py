"""Writes cases as JSON that is easy to read and to edit."""

import json
from collections.abc import Mapping
from decimal import Decimal
from numbers import Integral
from typing import Any

from exact.model.numbers import as_text, rational

_WIDTH = 118


def json_bytes(value: Any) -> bytes:
    return f"{_laid_out(plain(value), '', '')}\n".encode(errors="backslashreplace")


def plain(value: Any) -> Any:
    """Return a copy made of JSON's own types. A number that JSON cannot hold exactly becomes text."""
    if isinstance(value, Mapping):
        return {key: plain(member) for key, member in value.items()}
    if isinstance(value, list | tuple):
        return list(map(plain, value))
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, Integral) and abs(int(value)) < 2**53:
        return int(value)
    return str(value) if isinstance(value, Decimal) else as_text(rational(value, "a value to write as JSON"))


def _laid_out(value: Any, indent: str, label: str) -> str:
    """On one line if it fits, and else with a line for each member."""
    line = f"{indent}{label}{json.dumps(value, ensure_ascii=False)}"
    if len(line) <= _WIDTH or not isinstance(value, dict | list):
        return line
    if isinstance(value, dict):
        brackets, members = "{}", [(f"{json.dumps(key)}: ", member) for key, member in value.items()]
    else:
        brackets, members = "[]", [("", member) for member in value]
    inside = ",\n".join(_laid_out(member, indent + "  ", name) for name, member in members)
    return f"{indent}{label}{brackets[0]}\n{inside}\n{indent}{brackets[1]}"
