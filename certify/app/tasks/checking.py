"""Checks someone's certificate, redoes its draw, and saves the outcome."""

import csv
from hashlib import sha256
from io import StringIO
from pathlib import Path
from typing import Any

import certify
from certify.app.folder import save
from certify.files import make_folder, read_bytes, write_atomically


def check(certificate: str, announced: str, seed: str, slots: int | None, result: str | None, to: str) -> None:
    """Save the verdicts, whether the hash is the announced one, and whether the result is that of the seed."""
    data = read_bytes(Path(certificate))
    checked, digest = certify.check(data), sha256(data).hexdigest()
    outcome: dict[str, Any] = {name: getattr(checked, name) for name in ("status", "verdicts", "findings")}
    outcome |= {"sha256": digest, "is_announced": announced.lower() == digest if announced else None}
    outcome |= {"is_accepted": bool(checked.certificate_status), "is_drawn": False, "is_same_result": None}
    make_folder(Path(to))
    if seed and checked.verdicts.get("feasible"):
        drawn = certify.draw(data, seed, slots=slots)
        write_atomically(Path(to, "result.csv"), drawn.table("csv"))
        outcome |= {"is_drawn": True, "is_same_result": _is_same(read_bytes(Path(result)), drawn) if result else None}
    if outcome["is_accepted"]:
        of_draw: dict[str, Any] = {"seed": seed, "slots": slots} if outcome["is_drawn"] else {}
        write_atomically(Path(to, "report.html"), certify.report(data, **of_draw))
    save(Path(to, "outcome.json"), outcome)


def _is_same(published: bytes, drawn: certify.Draw) -> bool:
    """Return whether the file is the draw's table. A CSV file may have its rows in another order."""
    if published.startswith(b"PK\x03\x04"):
        return published == drawn.table("xlsx")
    try:
        return _rows(published) == _rows(drawn.table("csv"))
    except (UnicodeDecodeError, csv.Error):
        return False


def _rows(table: bytes) -> list[list[str]]:
    return sorted(filter(None, csv.reader(StringIO(table.decode("utf-8-sig"), newline=""))))
