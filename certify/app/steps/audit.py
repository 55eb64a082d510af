"""The last step of an audit: takes the results of an existing lottery, and says what is wrong with them."""

from pathlib import Path

from flask import Blueprint
from flask.typing import ResponseReturnValue

from certify import BadInput
from certify.app import jobs
from certify.app.folder import Folder, load
from certify.app.frame import command, folder_of, go, remember, sentence, show, store_uploads
from certify.app.reading import read, typed_options
from certify.app.tasks.auditing import audit
from certify.readers.options import count

pages = Blueprint("audit", __name__, url_prefix="/audit/findings")


@pages.get("")
def page() -> ResponseReturnValue:
    return _page(folder_of("audit"))


def _page(folder: Folder, errors: dict[str, str] | None = None) -> ResponseReturnValue:
    if not read(folder).document:
        return go("files.page", area="audit")
    words = command("certify", folder.file("choices"), folder.file("result"), runs=folder.entered.get("runs"))
    findings = None if errors else load(_findings(folder))
    return show("audit.html", folder, errors, findings=findings, commands=[f"{words} {typed_options(folder)}"])


@pages.post("")
def run() -> ResponseReturnValue:
    folder = folder_of("audit")
    errors = store_uploads(folder, ("result",))
    (typed_runs,) = remember(folder, "runs")
    if "result" not in folder.files:
        errors.setdefault("result", "Choose the file that says who got what.")
    try:
        runs = count(typed_runs, "runs") if typed_runs else None
    except BadInput as error:
        errors["runs"] = sentence(error.cause)
    if errors or not read(folder).document:
        return _page(folder, errors)
    arguments = {"choices": folder.file("choices"), "options": folder.keywords(), "result": folder.file("result")}
    jobs.start("audit.page", lambda job: job.task("Auditing", audit, **arguments, runs=runs, to=_findings(folder)))
    return go(".page")


def _findings(folder: Folder) -> Path:
    return folder.path / f"findings-{folder.stamp(folder.entered.get('runs'))}.json"
