"""Reads a folder's files as an instance, and counts what the page shows of it."""

import json
import threading
from collections import Counter
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import certify
from certify.app.folder import Folder
from certify.app.frame import command
from certify.period_names import person_and_period
from certify.readers.options import given, options_from
from certify.readers.questions import Answer, typed
from certify.readers.reading import Preview

_one_at_a_time = threading.Lock()


class Demand(NamedTuple):
    item: str
    seats: int
    first: int  # the people who rank it first, alone or in a tie
    listed: int


@dataclass(frozen=True)
class Reading:
    """Either the instance, or the error that stands in its way."""

    tables: tuple[Preview, ...]
    error: certify.BadInput | None = None
    document: dict[str, Any] | None = None  # as `fairlot convert` writes it
    notes: tuple[str, ...] = ()

    @property
    def answers(self) -> tuple[Answer, ...]:
        return self.error.answers if isinstance(self.error, certify.Question) else ()

    @property
    def agents(self) -> dict[str, Any]:
        return dict(self.document["agents"]) if self.document else {}

    @property
    def people(self) -> int:
        """How many there are. With separate periods, each has an agent for each period."""
        people = {person_and_period(name)[0] for name in self.agents}
        return len(self.agents if "" in people or not self.has_periods else people)

    @property
    def seats(self) -> dict[str, int]:
        items = self.document["items"] if self.document else []
        return {item: int(items[item]) if isinstance(items, dict) else 1 for item in items}

    @property
    def most_items(self) -> int | None:
        """The limit on the number of items that holds for everyone, if there is one."""
        rules = (self.document or {}).get("constraints", ())
        return min((int(rule["max"]) for rule in rules if rule["type"] == "cap" and "items" not in rule), default=None)

    @property
    def has_priorities(self) -> bool:
        return len({agent.get("priority", 0) for agent in self.agents.values()}) > 1

    @property
    def has_minimums(self) -> bool:
        return bool((self.document or {}).get("floors")) or any(agent.get("min") for agent in self.agents.values())

    @property
    def has_periods(self) -> bool:
        """Whether every item's name ends in a period, as the reader writes it: "Chess (Mon)"."""
        return bool(self.tables and self.seats) and all(item.endswith(")") for item in self.seats)

    def has_role(self, role: str) -> bool:
        return any(role in roles for table in self.tables for roles in table.roles)

    def rankings(self) -> dict[str, list[list[str]]]:
        """Return each person's ranking as a list of ties."""
        return {
            name: [[tier] if isinstance(tier, str) else tier for tier in agent["ranking"]]
            for name, agent in self.agents.items()
        }

    def demand(self) -> list[Demand]:
        """Return the items, those with the most first choices for each seat first."""
        rankings = self.rankings().values()
        first = Counter(item for ranking in rankings if ranking for item in ranking[0])
        listed = Counter(item for ranking in rankings for tier in ranking for item in tier)
        rows = (Demand(item, seats, first[item], listed[item]) for item, seats in self.seats.items())
        return sorted(rows, key=lambda row: -row.first / max(row.seats, 1))


def read(folder: Folder) -> Reading:
    """Return the reading of the folder's files. The last few are remembered, since a large one takes seconds."""
    if not (path := folder.file("choices")):
        return Reading(())
    with _one_at_a_time:
        try:
            return _read(path, json.dumps(folder.keywords()), folder.stamp())
        except certify.BadInput as error:  # a file has gone missing
            return Reading((), error)


@lru_cache(maxsize=3)
def _read(path: Path, keywords: str, stamp: str) -> Reading:
    try:
        found = certify.read_instance(path, **json.loads(keywords))
        return Reading(found.tables, None, json.loads(certify.instance_json(found.document)), found.notes)
    except certify.BadInput as error:
        return Reading(error.tables if isinstance(error, certify.Question) else (), error)


def typed_options(folder: Folder) -> str:
    """Return the folder's reading options as they are typed after a command."""
    return typed(given(options_from(folder.keywords())))


def convert_command(folder: Folder, output: Path = Path("instance.json"), codes: Path | None = None) -> str:
    """Return the `fairlot convert` command that reads the folder's files as the page does."""
    return f"{command('convert', folder.file('choices'), codes=codes, o=output)} {typed_options(folder)}"
