"""Identifies the code that a run of `prove` depends on."""

import platform
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from proofs.cache import key_for, sha256

_LIBRARIES = ("fairlot", "z3-solver", "sympy", "python-flint", "highspy", "numpy")


@cache
def versions() -> dict[str, str]:
    """Return the versions of Python and the libraries, and under `fairlot-sha256` a hash of all of fairlot's Python."""
    root = Path(__file__).parents[1]
    paths = sorted(path for package in ("exact", "certify", "proofs") for path in (root / package).rglob("*.py"))
    code = key_for([(path.relative_to(root).as_posix(), sha256(path.read_bytes())) for path in paths])
    return {
        "python": platform.python_version(),
        **{name: _version(name) for name in _LIBRARIES},
        "fairlot-sha256": code,
    }


def _version(distribution: str) -> str:
    try:
        return version(distribution)
    except PackageNotFoundError:
        return "unknown"
