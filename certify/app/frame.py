"""What all steps share: rendering, errors, uploads, the commands that they show, and when a change is refused."""

import shlex
import threading
from pathlib import Path
from typing import Any

from flask import Flask, abort, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from markupsafe import Markup
from werkzeug.exceptions import HTTPException

from certify import BadInput
from certify.app import jobs
from certify.app.folder import Folder, current_lottery
from certify.app.guards import with_headers
from certify.figures import counted
from certify.files import MAX_FILE_BYTES
from certify.plain_text import on_page
from certify.publishing.report.verdicts import WORDS

AREA = "/<any(lottery,audit):area>"  # the steps Files and Rules serve both entrances
_changing = threading.Lock()


def install(application: Flask) -> None:
    application.jinja_options = {"finalize": _visible, "trim_blocks": True, "lstrip_blocks": True}
    application.jinja_env.globals.update(counted=counted, MAX_FILE_BYTES=MAX_FILE_BYTES, VERDICT_WORDS=WORDS)
    application.jinja_env.filters["sentence"] = sentence
    application.before_request(_take_turns)
    application.teardown_request(_end_turn)
    application.after_request(with_headers)
    application.register_error_handler(HTTPException, _refusal)
    application.register_error_handler(BadInput, lambda error: (_problem(str(error)), 422))


def folder_of(area: str) -> Folder:
    return current_lottery() if area == "lottery" else Folder.at(Path(area))


def unlocked(folder: Folder) -> Folder:
    """Return the folder if it may still be changed."""
    if folder.publication:
        abort(409, "This lottery is published, so it cannot be changed. To make another, start over.")
    return folder


def show(template: str, folder: Folder, errors: dict[str, str] | None = None, **values: Any) -> ResponseReturnValue:
    """Return the step's page, or the progress of its job. `errors` has messages by field, and "" for the whole form."""
    job = jobs.latest if jobs.latest and jobs.latest.page == request.endpoint else None
    area = "lottery" if folder.path.name.startswith("lottery") else folder.path.name
    if job and job.is_running:
        template = "progress.html"
    shown = errors or ({"": f"That did not finish: {folder.as_uploaded(str(job.error))}"} if job and job.error else {})
    page = render_template(template, folder=folder, area=area, errors=shown, job=job, **values)
    return page, 422 if errors else 200


def go(endpoint: str, **values: Any) -> ResponseReturnValue:
    return redirect(url_for(endpoint, **values), 303)


def store_uploads(folder: Folder, purposes: tuple[str, ...]) -> dict[str, str]:
    """Keep the files that the request brings, and return a message for each that was refused."""
    errors = {}
    for purpose in purposes:
        if (upload := request.files.get(purpose)) and upload.filename:
            try:
                folder.store(purpose, upload.filename, upload.read(MAX_FILE_BYTES + 1))
            except BadInput as error:
                errors[purpose] = sentence(error.cause)
    return errors


def remember(folder: Folder, *fields: str) -> list[str]:
    """Save what was typed into these fields, without the spaces around it, and return it."""
    folder.entered |= {name: request.form.get(name, "").strip() for name in fields}
    folder.save()
    return [folder.entered[name] for name in fields]


def command(*words: object, **options: object) -> str:
    """Return a `fairlot` command as it is typed. Options whose value is None or empty are left out."""
    parts = ["fairlot", *map(str, words)]
    for name, value in options.items():
        if value:
            flag = "-o" if name == "o" else f"--{name}"
            parts += [f"{flag}={value}"] if str(value).startswith("-") else [flag, str(value)]
    return shlex.join(parts)


def sentence(message: str) -> str:
    return message[:1].upper() + message[1:] + "." * (not message.endswith((".", "?")))


def _visible(value: object) -> object:
    """Return text with its invisible characters spelt out, so that no name can reorder or hide what is near it."""
    return on_page(value) if isinstance(value, str) and value and not isinstance(value, Markup) else value


def _take_turns() -> None:
    """Let one request at a time change the folder, and none while a job is working on it."""
    if request.method == "POST" and request.endpoint != "start.stop":
        g.has_turn = _changing.acquire()
        if job := jobs.running():
            abort(redirect(url_for(job.page, busy=1), 303))
        jobs.dismiss()


def _end_turn(_: BaseException | None) -> None:
    if g.pop("has_turn", False):
        _changing.release()


def _refusal(error: HTTPException) -> ResponseReturnValue:
    messages = {404: "There is no such page.", 500: "This is a fault in fairlot. Your files are unharmed."}
    return _problem(messages.get(error.code or 0, error.description or "")), error.code or 500


def _problem(message: str) -> str:
    return render_template("problem.html", message=message)
