"""Instances made from the public data and the answer keys in ../shared, which a bare clone lacks."""

import json
from pathlib import Path

from instances import Document

import certify

SHARED = Path(__file__).resolve().parents[2] / "shared"


def is_present() -> bool:
    return SHARED.is_dir()


def real(name: str) -> Document:
    return json.loads((SHARED / f"data/instances/{name}.json").read_text())


def aamas() -> Document:
    return certify.read_instance(SHARED / "data/preflib/00037-00000001.cat", quota=10, supply=3).document


def tight_umass() -> Document:
    document = real("umass")
    return document | {"items": {item: max(1, seats * 35 // 100) for item, seats in document["items"].items()}}


def key(name: str) -> list[Document]:
    return [json.loads(line)["instance"] for line in (SHARED / f"cases/{name}.jsonl").read_text().splitlines()]
