"""The first page with its entrances, starting over, downloads, and the progress of a job."""

from pathlib import Path

from flask import Blueprint, abort, render_template, request, send_from_directory
from flask.typing import ResponseReturnValue

from certify.app import jobs
from certify.app.folder import Folder, current_lottery, lotteries, next_lottery
from certify.app.frame import go, show
from certify.files import read_bytes

pages = Blueprint("start", __name__)
_DOWNLOADS = {"publication.zip", "report.html", "key.csv", "results.xlsx", "result.csv", "receipt.json"}


@pages.get("/")
def page() -> ResponseReturnValue:
    return render_template("start.html", current=current_lottery(), earlier=lotteries()[:-1], home=Path.cwd())


@pages.get("/lottery/start-over")
def confirm() -> ResponseReturnValue:
    return show("start_over.html", current_lottery())


@pages.post("/lottery/start-over")
def start_over() -> ResponseReturnValue:
    old = current_lottery()
    if request.form.get("lottery") == old.path.name:  # and not a second click, or a page left open
        (successor(old) if request.form.get("keep") else next_lottery()).save()
    return go("files.page", area="lottery")


def successor(old: Folder) -> Folder:
    """Return the next lottery, not yet saved, with copies of this one's files and rules."""
    new = next_lottery()
    for purpose, file in old.files.items():
        new.store(purpose, file["name"], read_bytes(old.path / file["name"]))
    new.files, new.options, new.uses_codes = dict(old.files), dict(old.options), old.uses_codes
    if "baseline" in old.files and old.uses_codes:
        new.copy_key(old)
    return new


@pages.get("/download/<path:path>")
def download(path: str) -> ResponseReturnValue:
    if Path(path).name not in _DOWNLOADS:
        abort(404)
    response = send_from_directory(Path.cwd(), path, as_attachment=not path.endswith(".html"))
    # A report has a policy of its own. The sandbox also gives it an origin that the guard refuses.
    response.headers["Content-Security-Policy"] = "sandbox allow-scripts"
    return response


@pages.get("/job")
def progress() -> ResponseReturnValue:
    job = jobs.running()
    return {"stage": job.stage, "detail": job.detail, "seconds": job.seconds} if job else {}


@pages.post("/job/stop")
def stop() -> ResponseReturnValue:
    if job := jobs.running():
        job.stop(gives_up="gives_up" in request.form)
    return go(jobs.latest.page if jobs.latest else "start.page")
