"""Audits the results of an existing lottery, and saves the findings."""

from fractions import Fraction
from pathlib import Path
from typing import Any

import certify
from certify.app.folder import save
from certify.figures import amount


def audit(choices: str, options: dict[str, Any], result: str, runs: int | None, to: str) -> None:
    """Save the verdicts of `fairlot certify`, and its `Audit` with the numbers rounded for reading."""
    instance = certify.read_instance(choices, **options).document
    found = certify.certify(instance, certify.read_lottery(result, instance, runs=runs), runs=runs)
    content = {name: _plain(getattr(found, name)) for name in ("verdicts", "findings", "notes", "audit")}
    save(Path(to), content | {"people": len(instance["agents"])})


def _plain(value: Any) -> Any:
    """Return the value as JSON can hold it."""
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, dict):
        return {name: _plain(part) for name, part in value.items()}
    if isinstance(value, tuple):
        return list(map(_plain, value))
    return amount(value) if isinstance(value, Fraction) else value
