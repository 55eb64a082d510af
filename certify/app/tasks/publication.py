"""Writes the files that are published, and their archive."""

from hashlib import sha256
from io import BytesIO
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import certify
from certify.app.folder import save
from certify.files import make_folder, read_bytes, write_atomically


def publish(certificate: str, record: dict[str, Any], to: str) -> None:
    """Write the files, and last of all the record that locks the lottery."""
    data, announcement = read_bytes(Path(certificate)), _announcement(record)
    if sha256(data).hexdigest() != record["sha256"]:
        raise certify.BadInput(certificate, "this file has changed; find the lottery again")
    files = {
        "announcement.txt": "\n\n".join(announcement).encode() + b"\n",
        "certificate.json": data,
        "report.html": certify.report(data, title=record["title"]),
        "checker.py": certify.export_checker(),
    }
    make_folder(Path(to))
    for name, content in (files | {"publication.zip": _archive(files)}).items():
        write_atomically(Path(to, name), content)
    save(Path(to, "publication.json"), record | {"announcement": announcement})


def _announcement(record: dict[str, Any]) -> list[str]:
    """Return the paragraphs of the announcement."""
    required = " ".join(f"--require {name}" for name, verdict in record["verdicts"].items() if verdict)
    baseline = "result.csv" if record["is_second_round"] else "random-order"
    of_baseline = [
        "The baseline is the last round's result.csv. " * record["is_second_round"] + "To confirm the baseline:",
        f"fairlot check certificate.json --baseline {baseline}",
    ]
    return [
        record["title"],
        " ".join(record["sentences"]),
        f"The lottery is fixed by the file certificate.json, whose SHA-256 is {record['sha256']}",
        f"The seed of the draw will be: {record['seed_source'].rstrip('.')}.",
        *[f"The draw gives everyone a timetable of {record['slots']} slots."] * bool(record["slots"]),
        f"Everyone's odds are in report.html{', under a private code' * record['uses_codes']}. "
        "Once the seed is known, anyone with Python 3.11 or later can check the proofs and redo the draw:",
        f"python3 -I checker.py certificate.json --seed SEED {required}",
        *(of_baseline if record["verdicts"].get("no-worse-off") else ()),
    ]


def _archive(files: dict[str, bytes]) -> bytes:
    with ZipFile(buffer := BytesIO(), "w") as archive:
        for name, content in files.items():
            entry = ZipInfo(name)  # with a fixed date, so that the same files give the same archive
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content, ZIP_DEFLATED)
    return buffer.getvalue()
