"""Programs written against version 0.1.0 may import modules from where they were then."""

from importlib import import_module

import pytest

import certify


@pytest.mark.parametrize(
    ("module", "folder"), [("jobs", "running"), ("draw", "publishing"), ("report.page", "publishing")]
)
def test_an_old_path_is_the_same_module_and_hides_no_function(module, folder):
    assert import_module(f"certify.{module}") is import_module(f"certify.{folder}.{module}")
    assert callable(certify.draw) and callable(certify.certify)
