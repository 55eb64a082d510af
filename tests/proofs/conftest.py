import shutil

import pytest

from proofs.coq.installation import PACKAGES


@pytest.fixture(autouse=True)
def no_coq_and_an_empty_cache(tmp_path_factory, monkeypatch):
    """Whole Coq runs take minutes, and a cached row would hide what a test has changed."""
    monkeypatch.setenv("FAIRLOT_COQC", "no-coq-in-this-test")
    monkeypatch.setenv("FAIRLOT_CACHE", str(tmp_path_factory.mktemp("cache")))


@pytest.fixture
def coq(no_coq_and_an_empty_cache, monkeypatch):
    """Lets a test use the installed Coq."""
    if not shutil.which("coqc"):
        pytest.skip(f"Coq is not installed: apt install {PACKAGES}")
    monkeypatch.delenv("FAIRLOT_COQC")
