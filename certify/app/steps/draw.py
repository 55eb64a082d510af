"""Step 5: the draw, a look-up of people, the downloads, and the way into a second round."""

from datetime import UTC, datetime
from pathlib import Path

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from certify.app import jobs
from certify.app.folder import Folder, current_lottery, load, short_hash
from certify.app.frame import command, go, remember, show
from certify.app.steps.start import successor
from certify.app.tasks.drawing import draw
from certify.files import read_bytes

pages = Blueprint("draw", __name__, url_prefix="/lottery/draw")


@pages.get("")
def page() -> ResponseReturnValue:
    return _page(current_lottery())


def _page(folder: Folder, errors: dict[str, str] | None = None) -> ResponseReturnValue:
    if not (record := folder.publication):
        return go("publish.page")
    place, wanted = _place(folder), request.args.get("who", "").strip().casefold()
    drawn = load(place / "people.json")
    found = [
        person
        for person in (drawn["people"] if drawn else ())
        if any(wanted in text.casefold() for text in (person["name"], person["code"], *person["items"]))
    ]
    seeds = {(load(path) or {})["seed"] for path in folder.path.glob("draw-*/receipt.json")}
    outputs = {"o": place / "result.csv", "receipt": place / "receipt.json", "results": place / "results.xlsx"}
    return show(
        "draw.html",
        folder,
        errors,
        record=record,
        is_early=record["due"] and datetime.fromisoformat(record["due"]) > datetime.now(UTC),
        drawn=drawn,
        found=found,
        place=place.as_posix(),
        other_seeds=sorted(seeds - {folder.entered.get("seed")}),
        commands=[command("draw", folder.published / "certificate.json", **_inputs(folder), **outputs)],
    )


@pages.post("")
def enter_seed() -> ResponseReturnValue:
    folder = current_lottery()
    if not (folder.publication and request.form.get("seed", "").strip()):
        return _page(folder, {"seed": "Enter the seed that you announced."})
    remember(folder, "seed", "contacts")
    arguments = _inputs(folder) | {"certificate": folder.published / "certificate.json", "to": _place(folder)}
    jobs.start("draw.page", lambda job: job.task("Checking the certificate and drawing", draw, **arguments))
    return go(".page")


@pages.post("/second-round")
def second_round() -> ResponseReturnValue:
    old = current_lottery()
    if (_place(old) / "people.json").exists():
        new = successor(old)
        new.store("baseline", f"{old.path}/result.csv", read_bytes(_place(old) / "result.csv"))
        if old.uses_codes:
            new.copy_key(old)
        new.save()
    return go("files.page", area="lottery")


def _place(folder: Folder) -> Path:
    """Return the folder of the draw. Each seed has its own, so that correcting one erases nothing."""
    return folder.path / f"draw-{short_hash(folder.entered.get('seed'))}"


def _inputs(folder: Folder) -> dict[str, object]:
    """Return the draw's inputs, named as the options of `fairlot draw`."""
    record = folder.publication or {}
    return {
        "seed": folder.entered.get("seed", "SEED"),
        "sha256": record["sha256"],
        "slots": record["slots"],
        "codes": folder.key if record["uses_codes"] else None,
        "contacts": folder.file("choices") if folder.entered.get("contacts") else None,
    }
