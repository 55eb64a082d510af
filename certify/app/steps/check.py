"""The entrance for checking someone's certificate, its announced hash, and its draw."""

from pathlib import Path

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from certify import BadInput
from certify.app import jobs
from certify.app.folder import Folder, load
from certify.app.frame import command, folder_of, go, remember, sentence, show, store_uploads
from certify.app.tasks.checking import check
from certify.readers.options import options_from

pages = Blueprint("check", __name__, url_prefix="/check")


@pages.get("")
def page() -> ResponseReturnValue:
    return _page(folder_of("check"))


def _page(folder: Folder, errors: dict[str, str] | None = None) -> ResponseReturnValue:
    place, certificate = _place(folder), folder.file("certificate")
    commands = [command("check", certificate)]
    if folder.entered.get("seed"):
        commands.append(command("draw", certificate, **folder.entered, o=place / "result.csv"))
    outcome = None if errors else load(place / "outcome.json")
    return show("check.html", folder, errors, outcome=outcome, place=place.as_posix(), commands=commands)


@pages.post("")
def run() -> ResponseReturnValue:
    folder = folder_of("check")
    if request.files.get("certificate") or "remove" in request.form:  # the last result was of another lottery
        folder.forget("result")
    errors = store_uploads(folder, ("certificate", "result"))
    announced, seed, typed_slots = remember(folder, "sha256", "seed", "slots")
    if "certificate" not in folder.files:
        errors.setdefault("certificate", "Choose the file certificate.json.")
    if "result" in folder.files and not seed:
        errors["seed"] = "The result can be checked only with the seed."
    try:
        slots = options_from({"slots": typed_slots or None}).slots
    except BadInput as error:
        errors["slots"] = sentence(error.cause)
    if errors:
        return _page(folder, errors)
    arguments = {"certificate": folder.file("certificate"), "result": folder.file("result"), "to": _place(folder)}
    arguments_typed = {"announced": announced, "seed": seed, "slots": slots}
    jobs.start("check.page", lambda job: job.task("Checking the proofs", check, **arguments, **arguments_typed))
    return go(".page")


def _place(folder: Folder) -> Path:
    return folder.path / f"checked-{folder.stamp(folder.entered)}"
