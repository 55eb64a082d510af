"""What `fairlot convert --codes` and `fairlot draw --codes` share."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from exact.model.errors import BadInput


@contextmanager
def naming_the_key(path: Path | None) -> Iterator[None]:
    """Put the file's name in an error about the key, which the API knows only as bytes and calls "key"."""
    try:
        yield
    except BadInput as error:
        if path and (error.place == "key" or error.place.startswith("key: line ")):
            raise BadInput(f"{path}{error.place.removeprefix('key')}", error.cause) from None
        raise
