import json
from pathlib import Path
from types import SimpleNamespace

import pytest

from certify.cli.main import main

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of public data beside the checkout."""
    if not SHARED.is_dir():
        pytest.skip("the public data in ../shared is absent")
    return SHARED


@pytest.fixture
def fairlot(capsys):
    """Run the `fairlot` command in this process."""

    def run(*words):
        words = [str(word) for word in words]
        code = main(words)
        out, err = capsys.readouterr()
        return SimpleNamespace(code=code, out=out, err=err, json=json.loads(out) if "--json" in words else None)

    return run


@pytest.fixture(params=["exact alone", "suggested"])
def suggestions(request, monkeypatch):
    """Run with no floating point, and with HiGHS asked about every programme however small."""
    monkeypatch.setattr("exact.lp.program.SUGGEST_FROM_SIZE", 1)
    return request.param == "suggested"
