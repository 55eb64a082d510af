"""`fairlot convert`: writes any instance file in the JSON form, and says what was understood."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from certify.files import check_outputs, write_atomically
from certify.plain_text import readable_json
from certify.readers import add_instance_options, instance_from_arguments
from exact.model.document import instance_from
from exact.model.errors import BadInput
from exact.model.numbers import as_text, rational


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("input", type=Path, metavar="INPUT", help="a CSV, TSV, xlsx, PrefLib, fairpyx or JSON file")
    parser.add_argument(
        "-o", dest="output", type=Path, metavar="INSTANCE.json", help="where to write (default: standard output)"
    )
    add_instance_options(parser)


def run(arguments: Namespace) -> int:
    source = instance_from_arguments(arguments.input, arguments)
    check_outputs([arguments.output], source.paths)
    for note in source.notes:
        print(note, file=sys.stderr)
    try:
        instance_from(source.document)
    except BadInput as error:
        raise error.within(str(arguments.input)) from None
    data = instance_text(source.document).encode()
    if arguments.output:
        write_atomically(arguments.output, data)
    else:
        sys.stdout.buffer.write(data)
    return 0


def instance_text(document: dict[str, Any]) -> str:
    """Return a valid instance as JSON that is easy to edit, with a line for each constraint, pool, floor and agent."""
    items = document["items"]
    if isinstance(items, dict):
        items = {name: _count(supply) for name, supply in items.items()}
    parts = [f'  "items": {readable_json(items)}']
    for key in ("constraints", "pools", "floors"):
        if rules := document.get(key):
            parts.append(_block(f'"{key}": [', [readable_json(_rule(rule)) for rule in rules], "]"))
    agents = []
    for name, agent in document["agents"].items():
        own = {"constraints": list(map(_rule, agent["constraints"]))} if agent.get("constraints") else {}
        counts = {key: _count(agent[key]) for key in ("min", "priority") if key in agent}
        agents.append(f"{readable_json(name)}: {readable_json({'ranking': agent['ranking'], **own, **counts})}")
    parts.append(_block('"agents": {', agents, "}"))
    return "{\n" + ",\n".join(parts) + "\n}\n"


def _block(opening: str, lines: list[str], closing: str) -> str:
    return f"  {opening}\n    " + ",\n    ".join(lines) + f"\n  {closing}"


def _rule(rule: dict[str, Any]) -> dict[str, Any]:
    if rule.get("type") == "budget":
        costs = {item: _fraction(cost) for item, cost in rule["costs"].items()}
        return {**rule, "costs": costs, "max": _fraction(rule["max"])}
    if rule.get("type") == "linear":
        return {**rule, "vectors": {item: list(map(_fraction, row)) for item, row in rule["vectors"].items()}}
    return {key: _count(value) if key in ("min", "max") else value for key, value in rule.items()}


def _fraction(number: object) -> str:
    return as_text(rational(number, ""))


def _count(number: object) -> int | str:
    """Return the count as a JSON number, or as text if it is so long that other programs would round it."""
    text = _fraction(number)
    return int(text) if len(text) <= 15 else text
