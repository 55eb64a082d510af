import errno
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from certify import BadInput, files

SHIFTS = Path(__file__).parents[2] / "examples/shifts.json"


@pytest.fixture
def earlier(tmp_path):
    (tmp_path / "out.json").write_text("earlier")
    return tmp_path / "out.json"


@pytest.mark.parametrize(
    ("error", "code"), [(OSError(errno.ENOSPC, "No space left on device"), 2), (KeyboardInterrupt, 3)]
)
def test_a_failed_write_leaves_the_earlier_file(error, code, earlier, fairlot, monkeypatch):
    def fail(_):
        raise error

    monkeypatch.setattr(os, "fsync", fail)
    assert fairlot("solve", SHIFTS, "-o", earlier).code == code
    assert earlier.read_text() == "earlier" and list(earlier.parent.iterdir()) == [earlier]


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and resource limits")
@pytest.mark.parametrize(
    ("trouble", "code"),
    [
        ("os.fsync = lambda _: os.kill(os.getpid(), 9)", -9),
        ("resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))", 2),
    ],
)
def test_a_kill_or_a_real_write_error_leaves_the_earlier_file(trouble, code, earlier):
    script = f"import os, resource, sys, certify.cli.main as m; {trouble}; sys.exit(m.main())"
    run = subprocess.run(
        [sys.executable, "-B", "-c", script, "solve", SHIFTS, "-o", earlier], capture_output=True, check=False
    )
    assert run.returncode == code and earlier.read_text() == "earlier"


@pytest.mark.parametrize("link", [None, os.symlink, os.link])
def test_an_output_never_overwrites_an_input(link, fairlot, tmp_path):
    output = instance = Path(shutil.copy(SHIFTS, tmp_path))
    if link:
        link(instance, output := tmp_path / "alias.json")
    for option in ("-o", "--lottery-out"):
        run = fairlot("solve", instance, option, output)
        assert run.code == 2 and "is also an input" in run.err
    assert instance.read_bytes() == SHIFTS.read_bytes()


def test_unusable_outputs_are_refused_before_the_work(fairlot, tmp_path):
    assert "another output" in fairlot("solve", SHIFTS, "-o", tmp_path / "a", "--lottery-out", tmp_path / "a").err
    assert "does not exist" in fairlot("solve", SHIFTS, "-o", tmp_path / "missing/a").err
    assert "is a folder" in fairlot("solve", SHIFTS, "-o", tmp_path).err


def test_a_file_past_the_size_limit_is_refused(tmp_path):
    with (tmp_path / "big").open("wb") as file:
        file.truncate(files.MAX_FILE_BYTES + 1)
    with pytest.raises(BadInput, match="at most 256 MiB"):
        files.read_bytes(tmp_path / "big")
