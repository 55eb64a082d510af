"""Step 3: finds the lottery, and shows its promise and its figures beside a random order and any other promise."""

from pathlib import Path
from typing import Any, NamedTuple

from flask import Blueprint, abort, request
from flask.typing import ResponseReturnValue

from certify import BadInput
from certify.app import jobs
from certify.app.folder import Folder, current_lottery, load
from certify.app.frame import command, go, show, unlocked
from certify.app.reading import Reading, convert_command, read
from certify.app.steps.rules import in_words
from certify.app.tasks.solving import summarise, write_instance

pages = Blueprint("lottery", __name__, url_prefix="/lottery/find")
_TIME_LIMITS = {"": "About a minute", "600": "Up to 10 minutes", "3600": "Up to an hour"}


class Aim(NamedTuple):
    title: str
    words: tuple[str, ...]  # of `fairlot solve`
    offer: str = ""  # why one would compare it with the first


AIMS = {
    "best": Aim("Recommended", ("--aim", "best")),
    "no-worse-off": Aim(
        "No one worse off",
        ("--baseline", "random-order"),
        "No one has worse odds than under a random order, though some may envy others.",
    ),
    "no-envy": Aim(
        "No envy",
        ("--keep", "sd-envy-free"),
        "No one would rather have another person's odds, though some may be wasted. This may take a minute.",
    ),
}


def candidates(folder: Folder) -> dict[str, dict[str, Any]]:
    """Return the summary of each lottery that was found for the files and rules as they are now, by its aim."""
    place = _place(folder)
    return {aim: summary for aim in AIMS if (summary := load(place / f"{aim}-summary.json"))}


@pages.get("")
def page() -> ResponseReturnValue:
    folder = current_lottery()
    reading = read(folder)
    if not reading.document:
        return go("files.page", area="lottery")
    found = candidates(folder)
    key = folder.key if folder.uses_codes else None
    return show(
        "lottery.html",
        folder,
        reading=reading,
        found=found,
        aims=AIMS,
        others=[aim for aim in _alternatives(folder, reading, found) if aim not in found],
        rules=in_words(folder),
        time_limits=_TIME_LIMITS,
        commands=[
            convert_command(folder, _place(folder) / "instance.json", key),
            *([summary["command"] for summary in found.values()] or [command(*_solve_words(folder, "best"))]),
        ],
    )


@pages.post("")
def find() -> ResponseReturnValue:
    folder, aim = unlocked(current_lottery()), request.form.get("aim", "best")
    if aim not in AIMS or request.form.get("time_limit", "") not in _TIME_LIMITS:
        abort(400, "There is no such aim or time limit.")
    if not read(folder).document:
        return go("files.page", area="lottery")
    if "time_limit" in request.form:
        folder.entered["time_limit"] = request.form["time_limit"]
        if "baseline" not in folder.files:  # a second round names people as the first did
            folder.uses_codes = "codes" in request.form
        folder.save()
    place, words = _place(folder), _solve_words(folder, aim)
    instance = {"choices": folder.file("choices"), "options": folder.keywords(), "to": place / "instance.json"}

    def work(job: jobs.Job) -> None:
        if not (place / "instance.json").exists():
            job.task("Reading the files", write_instance, **instance, key=folder.key if folder.uses_codes else None)
        try:
            solved = job.command("Finding the lottery and its proof", words)
        except BadInput as error:  # the operator has never seen the instance's file
            raise BadInput("", str(error).removeprefix(f"{place / 'instance.json'}: ")) from None
        if not (solved["sha256"] and solved["verdicts"].get("feasible")):
            raise BadInput("", " ".join(["no lottery was found.", *solved["findings"], *solved["notes"]]))
        known = {name: solved[name] for name in ("sha256", "status", "verdicts", "promise", "notes")}
        known |= {"command": command(*words), "certificate": place / f"{aim}.json"}
        job.task("Comparing it with a random order", summarise, known=known, to=place / f"{aim}-summary.json")

    jobs.start("lottery.page", work)
    return go(".page")


def _place(folder: Folder) -> Path:
    return folder.path / f"found-{folder.stamp(folder.uses_codes)}"


def _solve_words(folder: Folder, aim: str) -> list[str]:
    place, baseline, limit = _place(folder), folder.file("baseline"), folder.entered.get("time_limit")
    words = ["solve", str(place / "instance.json"), *(["--baseline", str(baseline)] if baseline else AIMS[aim].words)]
    return [*words, *(["--time-limit", limit] if limit else []), "--json", "-o", str(place / f"{aim}.json")]


def _alternatives(folder: Folder, reading: Reading, found: dict[str, dict[str, Any]]) -> list[str]:
    """Return the aims that promise something that the recommended lottery does not, and that these rules allow."""
    if "best" not in found or "baseline" in folder.files or reading.has_minimums:
        return []
    verdicts = found["best"]["verdicts"]
    beats_order = not (verdicts.get("no-worse-off") or reading.has_priorities)
    return ["no-worse-off"] * beats_order + ["no-envy"] * (not verdicts.get("sd-envy-free"))
