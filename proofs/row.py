"""One row of the report of `prove`."""

from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, Literal


@dataclass(frozen=True)
class Row:
    """What became of one statement. Unless it is confirmed, `scope` says why not."""

    name: str
    claim: str
    result: Literal["confirmed", "refuted", "unknown"]
    scope: str
    relies_on: tuple[str, ...]
    queries: int
    controls: int
    identities: int
    certificates: int
    cpu_seconds: float
    notes: tuple[str, ...]
    files: tuple[Path, ...]
    all_sizes: bool = False  # Coq has checked the general statement in this run
    reused: bool = False  # z3 and SymPy confirmed it in an earlier run of the same code, and were not asked again


def as_json(row: Row) -> dict[str, Any]:
    fields = {**asdict(row), "cpu_seconds": round(row.cpu_seconds, 2), "files": list(map(str, row.files))}
    return {name.replace("_", "-"): value for name, value in fields.items()}


def from_json(fields: dict[str, Any]) -> Row:
    """Return the row that `as_json` wrote, without its files."""
    named: dict[str, Any] = {
        name.replace("-", "_"): tuple(value) if isinstance(value, list) else value for name, value in fields.items()
    }
    return replace(Row(**named), files=())
