"""The plain files in which the page keeps everything. All paths are relative to FOLDER, the working directory.

Each lottery has a folder of its own, `lottery-1`, `lottery-2` and so on, and the last is the current one. So starting
over moves and deletes nothing.
"""

import json
import os
from dataclasses import asdict, dataclass, field
from hashlib import sha256
from pathlib import Path
from typing import Any

from certify import BadInput
from certify.files import MAX_FILE_BYTES, make_folder, read_bytes, write_atomically

FILE_OPTIONS = ("items", "people", "pools")  # the reading options that name a file
_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".json", ".soc", ".soi", ".toc", ".toi", ".cat", ".dat", ".yaml", ".yml")


@dataclass
class Folder:
    """One lottery, audit or check. All fields but `path` are saved in its `settings.json`."""

    path: Path
    files: dict[str, dict[str, str]] = field(default_factory=dict)  # by purpose: its `name` here, and `uploaded_as`
    options: dict[str, Any] = field(default_factory=dict)  # keywords of `read_instance`, with files by their names here
    entered: dict[str, str] = field(default_factory=dict)  # what was typed into the other forms
    uses_codes: bool = True

    @classmethod
    def at(cls, path: Path) -> "Folder":
        try:
            return cls(path, **(load(path / "settings.json") or {}))
        except TypeError:
            raise BadInput(str(path / "settings.json"), "these are not the settings of this page") from None

    def save(self) -> None:
        save(self.path / "settings.json", {name: value for name, value in asdict(self).items() if name != "path"})

    def file(self, purpose: str) -> Path | None:
        return self.path / self.files[purpose]["name"] if purpose in self.files else None

    def store(self, purpose: str, uploaded_as: str, data: bytes) -> None:
        """Keep an uploaded file. Its name here is its purpose, with one of our own suffixes."""
        if len(data) > MAX_FILE_BYTES:
            raise BadInput(uploaded_as, f"a file may have at most {MAX_FILE_BYTES // 2**20} MiB")
        if not data:
            raise BadInput(uploaded_as, "this file is empty")
        name = purpose + next((suffix for suffix in _SUFFIXES if uploaded_as.lower().endswith(suffix)), ".csv")
        make_folder(self.path)
        write_atomically(self.path / name, data, is_private=True)
        self.forget(purpose)
        self.files[purpose] = {"name": name, "uploaded_as": uploaded_as[:200]}
        if purpose in FILE_OPTIONS:
            self.options[purpose] = name

    def forget(self, purpose: str) -> None:
        """Stop using a file."""
        if old := self.files.pop(purpose, None):
            self.options = {k: v for k, v in self.options.items() if not (k in FILE_OPTIONS and v == old["name"])}

    def as_uploaded(self, message: str) -> str:
        """Return an error's place or message, with the file at its start under the name that the operator knows."""
        for purpose, file in self.files.items():
            if message.startswith(path := str(self.file(purpose))):
                return file["uploaded_as"] + message.removeprefix(path)
        return message

    def copy_key(self, earlier: "Folder") -> None:
        """Let everyone keep the code that she had in the earlier lottery."""
        write_atomically(self.key, read_bytes(earlier.key), is_private=True)

    def keywords(self) -> dict[str, Any]:
        """Return the keywords for `read_instance`."""
        return {k: str(self.path / value) if k in FILE_OPTIONS else value for k, value in self.options.items()}

    def stamp(self, *more: object) -> str:
        """Return a short hash of the files, the options and `more`. Work that is filed under it is never stale."""
        hashes = {name: sha256(read_bytes(self.path / file["name"])).hexdigest() for name, file in self.files.items()}
        return short_hash([hashes, self.options, more])

    @property
    def key(self) -> Path:
        return self.path / "key.csv"

    @property
    def published(self) -> Path:
        return self.path / "published"

    @property
    def publication(self) -> dict[str, Any] | None:
        """The record of what was published. Once there is one, the lottery is locked."""
        return load(self.published / "publication.json")


def lotteries() -> list[Folder]:
    """Return every lottery, oldest first. A folder whose settings were never written does not count."""
    numbers = (path.parent.name.removeprefix("lottery-") for path in Path().glob("lottery-*/settings.json"))
    return [Folder.at(Path(f"lottery-{k}")) for k in sorted(filter(str.isdecimal, numbers), key=int)]


def current_lottery() -> Folder:
    return found[-1] if (found := lotteries()) else Folder(Path("lottery-1"))


def next_lottery() -> Folder:
    """Return a new lottery, which becomes the current one when it is saved."""
    number = int(current_lottery().path.name.removeprefix("lottery-")) + 1
    while os.path.exists(f"lottery-{number}"):
        number += 1
    return Folder(Path(f"lottery-{number}"))


def short_hash(value: object) -> str:
    return sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:10]


def load(path: Path) -> dict[str, Any] | None:
    """Return what `save` wrote, or None if there is no such file."""
    if not path.exists():
        return None
    try:
        return dict(json.loads(read_bytes(path)))
    except (ValueError, TypeError):
        raise BadInput(str(path), "this file is damaged; restore it from a backup") from None


def save(path: Path, content: dict[str, Any]) -> None:
    make_folder(path.parent)
    write_atomically(path, json.dumps(content, indent=1).encode() + b"\n", is_private=True)
