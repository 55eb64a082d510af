"""Writes the files of `fairlot draw`, and a list of people for the look-up."""

from pathlib import Path
from typing import Any

import certify
from certify.app.folder import save
from certify.figures import percent
from certify.files import make_folder, read_bytes, write_atomically
from certify.publishing.results import PersonResult, short_name


def draw(certificate: str, seed: str, codes: str | None, to: str, **options: Any) -> None:
    """Draw from the certificate. `options` are keywords of `certify.results`."""
    key = read_bytes(Path(codes)) if codes else None
    results = certify.results(read_bytes(Path(certificate)), seed, key=key, **options)
    make_folder(Path(to))
    write_atomically(Path(to, "result.csv"), results.draw.table("csv"))
    write_atomically(Path(to, "receipt.json"), results.draw.receipt)
    write_atomically(Path(to, "results.xlsx"), results.workbook(), is_private=True)
    people = list(map(_row, results.people))
    save(Path(to, "people.json"), {"people": people, "warnings": results.draw.warnings, "notes": results.notes})


def _row(person: PersonResult) -> dict[str, Any]:
    return {
        "name": person.name,
        "code": person.code or "",
        "items": [short_name(place) for place in person.places],
        "places": [[place.period, place.rank, percent(place.odds)] for place in person.places],
        "reason": person.reason,
    }
