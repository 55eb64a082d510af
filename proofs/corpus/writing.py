"""Writes cases as JSON that is easy to read and to edit."""

import json
from typing import Any

_WIDTH = 118


def impossibility_case(title: str, instance: dict[str, Any]) -> bytes:
    check = {"solve": {"method": "search"}, "expect": {"status": "none-exists"}}
    return json_bytes({"title": title, "instance": instance, "checks": [check]})


def json_bytes(value: Any) -> bytes:
    return f"{_laid_out(value, '', '')}\n".encode()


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
