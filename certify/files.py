"""Reading within a size limit, and writing so that no failure leaves half a file or harms an input."""

import os
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path

from exact.model.errors import BadInput

MAX_FILE_BYTES = 256 * 2**20


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            if os.fstat(file.fileno()).st_size <= MAX_FILE_BYTES:
                data = file.read(MAX_FILE_BYTES + 1)
                if len(data) <= MAX_FILE_BYTES:
                    return data
    except OSError as error:
        raise BadInput(str(path), f"cannot be read: {error.strerror}") from None
    raise BadInput(str(path), f"a file may have at most {MAX_FILE_BYTES // 2**20} MiB")


def check_outputs(outputs: Iterable[Path | None], inputs: Iterable[Path | None]) -> None:
    """Refuse, before any work, an output that is an input or another output, or that has no folder."""
    taken = [(path, "an input") for path in inputs if path]
    for output in filter(None, outputs):
        for path, role in taken:
            if _same_file(output, path):
                raise BadInput(str(output), f"is also {role}; choose another name for the output")
        if os.path.isdir(output):
            raise BadInput(str(output), "is a folder; name a file for the output")
        if not os.path.isdir(output.parent):
            raise BadInput(str(output), f"the folder {output.parent} does not exist")
        taken.append((output, "another output"))


def _same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return os.path.realpath(one) == os.path.realpath(other)


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise BadInput(str(folder), f"cannot be used as a folder: {error.strerror}") from None


def write_atomically(path: Path, data: bytes, is_private: bool = False) -> None:
    """Write the file so that, whatever goes wrong, it holds either all of `data` or what it held before.

    A private file can be read by its owner alone, from its first byte on.
    """
    try:
        if path.exists() and not path.is_file():  # a device or a pipe must not be replaced
            path.write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data, is_private)
    except OSError as error:
        raise BadInput(str(path), f"cannot be written: {error.strerror}") from None


def _replace(target: Path, data: bytes, is_private: bool) -> None:
    draft = target.with_name(f".fairlot-{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb", opener=partial(os.open, mode=0o600 if is_private else 0o666)) as file:
            if target.exists() and not is_private:
                draft.chmod(target.stat().st_mode)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()
