"""Reads a case file. A check that could never fail, or never pass, is refused like any other fault."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from certify.files import read_bytes
from certify.option_values import AIMS, CLAIMS, DEFAULT_PROPERTIES, METHODS, PROPERTIES
from certify.readers import lottery_document
from certify.readers.decoding import decoded
from certify.readers.strict_json import parse_json
from certify.running.jobs import load_instance
from exact.model.document import lottery_from, matrix_from
from exact.model.errors import BadInput, nearest, quoted
from exact.model.instance import Instance
from exact.model.numbers import as_fraction, rational

_SUBJECTS = ("solve", "lottery", "marginals")


@dataclass(frozen=True)
class Expected:
    """Fields of a `certify.Result`. None, or a verdict left out, is not compared."""

    status: str | None
    impossible: str | None
    promise: str | None
    verdicts: Mapping[str, bool]
    max_envy: Fraction | None
    marginals: Mapping[tuple[str, str], Fraction] | None  # by agent and item, without zeros

    @property
    def properties(self) -> tuple[str, ...]:
        """What to ask about a given lottery."""
        named = self.verdicts or DEFAULT_PROPERTIES
        return tuple(dict.fromkeys([*named, *["sd-envy-free"] * (self.max_envy is not None)]))


@dataclass(frozen=True)
class Solve:
    method: str
    aim: str


@dataclass(frozen=True)
class Check:
    name: str
    subject: Solve | dict[str, Any]  # or a lottery document
    expected: Expected


@dataclass(frozen=True)
class Case:
    path: Path
    title: str
    instance: dict[str, Any]
    checks: tuple[Check, ...]


def read_case(path: Path) -> Case:
    data = read_bytes(path)
    try:
        return case_from(path, parse_json(decoded(data, None, [])))
    except BadInput as error:
        raise error.within(str(path)) from None


def case_from(path: Path, document: Any) -> Case:
    """Return the case that the JSON value describes. `path` only names it in errors."""
    if isinstance(document, dict) and "checks" not in document and document.keys() & {"agents", "format", "lottery"}:
        raise BadInput("", 'is an instance, lottery or certificate; a case has "instance" and "checks"')
    _members(document, "", ("instance", "checks"), ("title", "note"))
    instance = load_instance(document["instance"])
    entries = document["checks"]
    if not isinstance(entries, list) or not entries:
        raise BadInput("checks", f"expected a list of one or more checks, found {quoted(entries)}")
    checks = (_check(entry, f"checks[{k}]", document["instance"], instance) for k, entry in enumerate(entries))
    _text(document.get("note", ""), "note")
    return Case(path, _text(document.get("title", ""), "title"), document["instance"], tuple(checks))


def _check(entry: Any, place: str, document: dict[str, Any], instance: Instance) -> Check:
    _members(entry, place, ("expect",), ("name", *_SUBJECTS))
    given = [key for key in _SUBJECTS if key in entry]
    if len(given) != 1:
        raise BadInput(place, f'give exactly one of "solve", "lottery" and "marginals"; found {len(given)}')
    subject: Solve | dict[str, Any]
    if given == ["solve"]:
        options = _members(entry["solve"], f"{place}.solve", (), ("method", "aim"))
        subject = Solve(
            _choice(options.get("method", "auto"), f"{place}.solve.method", METHODS),
            _choice(options.get("aim", "sd-envy-free"), f"{place}.solve.aim", AIMS),
        )
    else:
        try:
            subject = lottery_document({given[0]: entry[given[0]]}, document)
            (matrix_from if "marginals" in subject else lottery_from)(subject, instance)
        except BadInput as error:
            raise error.within(place) from None
    expected = _expected(entry["expect"], f"{place}.expect", subject, instance)
    return Check(_text(entry.get("name", place), f"{place}.name"), subject, expected)


def _expected(entry: Any, place: str, subject: Solve | dict[str, Any], instance: Instance) -> Expected:
    solving = isinstance(subject, Solve)
    properties: Sequence[str] = ("feasible", "sd-efficient", subject.aim) if isinstance(subject, Solve) else PROPERTIES
    best = "best" in properties  # that aim is no property: what it reaches is its promise
    properties = tuple(name for name in properties if name != "best")
    optional = {"max-envy": "sd-envy-free" in properties, "impossible": solving and not best, "promise": best}
    _members(entry, place, (), ("status", "verdicts", "marginals", *filter(optional.get, optional)))
    verdicts = _members(entry.get("verdicts", {}), f"{place}.verdicts", (), properties)
    for name, verdict in verdicts.items():
        if not isinstance(verdict, bool):
            raise BadInput(f"{place}.verdicts.{name}", f"expected true or false, unquoted; found {quoted(verdict)}")
    if not verdicts and not entry.keys() - {"verdicts"}:
        raise BadInput(place, 'expects nothing, so it could never fail; give a "status" or some "verdicts"')

    def choice(key: str, choices: Sequence[str]) -> str | None:
        return _choice(entry[key], f"{place}.{key}", choices) if key in entry else None

    return Expected(
        status=choice("status", ("holds", "fails", *["none-exists"] * solving)),
        impossible=choice("impossible", properties[-1:]),
        promise=choice("promise", CLAIMS),
        verdicts=verdicts,
        max_envy=as_fraction(rational(entry["max-envy"], f"{place}.max-envy")) if "max-envy" in entry else None,
        marginals=_marginals(entry["marginals"], place, instance) if "marginals" in entry else None,
    )


def _marginals(value: Any, place: str, instance: Instance) -> dict[tuple[str, str], Fraction]:
    try:
        rows = matrix_from({"marginals": value}, instance)
    except BadInput as error:
        raise error.within(place) from None
    return {
        (agent.name, instance.items[item]): as_fraction(odds)
        for agent, row in zip(instance.agents, rows, strict=True)
        for item, odds in row.items()
        if odds
    }


def _members(value: Any, place: str, required: Sequence[str], optional: Sequence[str]) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise BadInput(place, f"expected an object in braces, found {quoted(value)}")
    known = [*required, *optional]
    if (stranger := next((key for key in value if key not in known), None)) is not None:
        hint = nearest(stranger, known) or f"; the fields here are {', '.join(known)}"
        raise BadInput(place, f"unknown field {quoted(stranger)}{hint}")
    if absent := [key for key in required if key not in value]:
        raise BadInput(place, f"the field {quoted(absent[0])} is missing")
    return value


def _choice(value: Any, place: str, choices: Sequence[str]) -> str:
    if value not in choices:
        raise BadInput(place, f"expected one of {', '.join(choices)}, found {quoted(value)}")
    return str(value)


def _text(value: Any, place: str) -> str:
    if not isinstance(value, str):
        raise BadInput(place, f"expected text in quotes, found {quoted(value)}")
    return value
