import shutil

import pytest

from tests.certify.app.served import Served


@pytest.fixture(scope="session")
def _server(tmp_path_factory):
    server = Served(tmp_path_factory.mktemp("app") / "folder")
    yield server
    server.end()


@pytest.fixture
def served(_server):
    """The page, with an empty folder. It keeps nothing elsewhere, so one server does for all tests."""
    for path in _server.folder.iterdir():
        shutil.rmtree(path)
    _server.post("lottery/start-over")  # any form clears the last job's error
    return _server
