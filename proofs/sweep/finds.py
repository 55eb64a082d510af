"""The files that a sweep leaves beside its journal. Their names and contents depend on the instance alone."""

from pathlib import Path
from typing import NamedTuple

from certify.files import make_folder, write_atomically
from exact.model.errors import BadInput

CERTIFICATES, UNDECIDED = "certificates", "undecided"


class Find(NamedTuple):
    """A shrunk counterexample with its certificate, or an instance that was left undecided."""

    key: str
    files: dict[str, bytes]  # by the folder that each goes in


def path_of(folder: Path, kind: str, key: str) -> Path:
    return folder / kind / f"{key}.json"


def save_find(folder: Path, find: Find) -> None:
    for kind, data in find.files.items():
        path = path_of(folder, kind, find.key)
        if not path.exists():
            make_folder(path.parent)
            write_atomically(path, data)


def drop_undecided(folder: Path, key: str) -> None:
    try:
        path_of(folder, UNDECIDED, key).unlink(missing_ok=True)
    except OSError as error:
        raise BadInput(str(folder / UNDECIDED), f"cannot be changed: {error.strerror}") from None
