"""Keeps the results of slow work between runs, each under the hash of everything that it was made from."""

import hashlib
import json
import os
import re
import time
from contextlib import suppress
from pathlib import Path

from certify.files import make_folder, write_atomically
from exact.model.errors import BadInput

KEPT_DAYS = 30


def sha256(content: str | bytes) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()


def key_for(*inputs: object) -> str:
    """Return the cache key of a result that depends on these inputs, which are JSON values, and on nothing else."""
    return sha256(json.dumps(inputs))


class Cache:
    """A folder with one file for each entry. Any number of runs may share it, and it may be deleted at any time.

    A `fresh` cache finds nothing, but still stores what it is given. If the folder cannot be written, the work goes
    on without it, and `fault` says why.
    """

    def __init__(self, *, fresh: bool = False) -> None:
        home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
        self.folder = Path(os.environ.get("FAIRLOT_CACHE") or Path(home, "fairlot")).absolute()
        self.fresh = fresh
        self.fault: str | None = None
        self._tidied = False

    def get(self, key: str) -> bytes | None:
        """Return what was stored under the key, or None if the entry is absent or damaged."""
        if self.fresh:
            return None
        try:
            checksum, _, content = self._path(key).read_bytes().partition(b"\n")
        except OSError:
            return None
        with suppress(OSError):
            os.utime(self._path(key))  # an entry that is in use does not expire
        return content if checksum == sha256(key.encode() + content).encode() else None

    def put(self, key: str, content: bytes) -> None:
        try:
            make_folder(self.folder)
            write_atomically(self._path(key), f"{sha256(key.encode() + content)}\n".encode() + content)
        except BadInput as error:
            self.fault = str(error)
        if not self._tidied:
            self._tidied = True
            self._delete_expired()

    def _path(self, key: str) -> Path:
        return self.folder / f"{key}.proof"

    def _delete_expired(self) -> None:
        oldest = time.time() - KEPT_DAYS * 86_400
        with suppress(OSError):
            for path in self.folder.iterdir():
                if re.fullmatch(r"[0-9a-f]{64}\.proof", path.name) and path.stat().st_mtime < oldest:
                    path.unlink()
