"""What the readers of one instance share: the options, and the notes on what was understood."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from certify.readers.names import folded
from certify.readers.options import Options
from exact.model.errors import BadInput, quoted


class Preview(NamedTuple):
    """The start of a table, and how its columns were understood. All three lists of cells begin at column A."""

    option: str  # the reading option that names its columns: "column", "item_column" or "people_column"
    headings: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]  # the first ten
    roles: tuple[tuple[str, ...], ...]  # of each column; none if it is not used


@dataclass
class Reading:
    options: Options = field(default_factory=Options)
    notes: list[str] = field(default_factory=list)
    used: set[str] = field(default_factory=set)  # the values of --ignore-column and --rename that took effect
    taken: set[tuple[Path, str]] = field(default_factory=set)  # the sheets that have been read, with their files
    previews: list[Callable[[], Preview]] = field(default_factory=list)  # each shows the roles given so far
    opened: dict[Any, Any] = field(default_factory=dict)  # files are parsed once, though read after every question

    def anew(self, options: Options) -> "Reading":
        return Reading(options, opened=self.opened)

    def tables(self) -> tuple[Preview, ...]:
        return tuple(preview() for preview in self.previews)

    @contextmanager
    def of(self, path: Path, names_notes: bool = True) -> Iterator[None]:
        """Put the file's name on the notes and errors that arise inside."""
        start = len(self.notes)
        try:
            yield
        except BadInput as error:
            raise error.within(str(path)) from None
        self.notes[start:] = [f"{path.name}: {note}" if names_notes else note for note in self.notes[start:]]

    def renamed(self, text: str) -> str | None:
        """The name that --rename gives this one. Either name may itself hold an equals sign."""
        for rule in self.options.rename:
            for sign in (k for k, character in enumerate(rule) if character == "="):
                if folded(rule[:sign]) == folded(text) and (name := rule[sign + 1 :].strip()):
                    self.used.add(rule)
                    return name
        return None

    def refuse_unused(self) -> None:
        for heading in set(self.options.ignore_column) - self.used:
            raise BadInput("--ignore-column", f"no table has a column {quoted(heading)}")
        for rule in set(self.options.rename) - self.used:
            raise BadInput("--rename", f"expected OLD=NEW, with OLD a name in the preferences; found {quoted(rule)}")
