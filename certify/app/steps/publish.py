"""Step 4: names the source of the seed, makes the one download, and locks the lottery."""

from datetime import UTC, datetime

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from certify.app import jobs
from certify.app.folder import Folder, current_lottery
from certify.app.frame import command, go, remember, show, unlocked
from certify.app.steps.lottery import AIMS, candidates
from certify.app.tasks.publication import publish

pages = Blueprint("publish", __name__, url_prefix="/lottery/publish")


@pages.get("")
def page() -> ResponseReturnValue:
    return _page(current_lottery())


def _page(folder: Folder, errors: dict[str, str] | None = None) -> ResponseReturnValue:
    if record := folder.publication:
        files = folder.published
        commands = [
            command("report", files / "certificate.json", title=record["title"], o=files / "report.html"),
            command("export-checker", o=files / "checker.py"),
        ]
        return show("published.html", folder, record=record, commands=commands)
    if not (found := candidates(folder)):
        return go("lottery.page")
    aim = request.values.get("aim") or folder.entered.get("aim", "")
    aim = aim if aim in found else next(iter(found))
    now = datetime.now(UTC).strftime("%Y-%m-%d %H:%M")
    return show("publish.html", folder, errors, aim=aim, aims=AIMS, summary=found[aim], now=now)


@pages.post("")
def lock() -> ResponseReturnValue:
    folder = unlocked(current_lottery())
    aim, title, source, moment, own = remember(folder, "aim", "title", "source", "moment", "own_source")
    summary = candidates(folder).get(aim)
    if not summary or summary["sha256"] != request.form.get("sha256"):
        return _page(folder, {"": "The lottery has changed since this page was shown. Look at it again in step 3."})
    errors = {} if title else {"title": "Give the lottery a name, such as Autumn electives."}
    due = None if source == "own" else _future(moment)
    if source == "own" and not own:
        errors["own_source"] = "Say which public value will be the seed, and how it is written."
    elif source != "own" and not due:
        errors["moment"] = "Choose a date and time that is still to come, so that no one can know the seed yet."
    if errors:
        return _page(folder, errors)
    record = {name: summary[name] for name in ("sha256", "sentences", "verdicts")} | {
        "aim": aim,
        "title": title,
        "seed_source": _beacon(due) if due else own,
        "due": due and due.isoformat(),
        "slots": folder.options.get("slots"),
        "uses_codes": folder.uses_codes,
        "is_second_round": "baseline" in folder.files,
    }
    arguments = {"certificate": summary["certificate"], "record": record, "to": folder.published}
    jobs.start("publish.page", lambda job: job.task("Writing the report and the announcement", publish, **arguments))
    return go(".page")


def _future(text: str) -> datetime | None:
    """Return the time, which is in UTC, if it is valid and still to come."""
    try:
        moment = datetime.fromisoformat(text).replace(tzinfo=UTC, second=0, microsecond=0)
    except ValueError:
        return None
    return moment if moment > datetime.now(UTC) else None


def _beacon(due: datetime) -> str:
    return (
        "the output value of the first pulse of the NIST Randomness Beacon at or after "
        f"{due.day} {due:%B %Y, %H:%M} UTC, in upper-case hexadecimal with no spaces"
    )
