"""Step 1: the uploads, the reader's questions, the roles of the columns, and how people were read."""

from dataclasses import replace
from importlib.resources import files
from pathlib import Path
from typing import Any, get_type_hints

from flask import Blueprint, abort, request
from flask.typing import ResponseReturnValue

from certify import BadInput
from certify.app import columns
from certify.app.folder import FILE_OPTIONS, Folder
from certify.app.frame import AREA, folder_of, go, sentence, show, store_uploads, unlocked
from certify.app.reading import convert_command, read
from certify.app.steps.rules import RULES
from certify.readers.options import Options, amended, given, keywords, options_from

pages = Blueprint("files", __name__, url_prefix=f"{AREA}/files")
_UPLOADS = {"choices": "column", "items": "item_column", "people": "people_column"}  # with the option for its columns
_EXAMPLES: dict[str, tuple[str, dict[str, Any]]] = {
    "clubs": ("School clubs, one each", {}),
    "electives": ("Electives with a timetable, two each", {"quota": 2}),
}
_OTHER_OPTIONS = {
    name: hint.__metadata__
    for name, hint in get_type_hints(Options, include_extras=True).items()
    if name not in FILE_OPTIONS and (name not in RULES or name in ("last", "per_category", "priority_order"))
}


@pages.get("")
def page(area: str) -> ResponseReturnValue:
    return _page(folder_of(area))


def _page(folder: Folder, errors: dict[str, str] | None = None) -> ResponseReturnValue:
    reading, wanted = read(folder), request.args.get("who", "").strip().casefold()
    rankings = reading.rankings()
    return show(
        "files.html",
        folder,
        errors,
        reading=reading,
        stamp=folder.stamp() if reading.tables or reading.answers else "",
        place=folder.as_uploaded(reading.error.place) if reading.error else "",
        found=[(name, ranking) for name, ranking in rankings.items() if wanted in name.casefold()],
        listed_nothing=[name for name, ranking in rankings.items() if not ranking],
        settled=_settled(folder),
        other_options=_OTHER_OPTIONS,
        examples=_EXAMPLES,
        columns=columns,
        commands=[convert_command(folder)],
    )


@pages.post("/upload")
def upload(area: str) -> ResponseReturnValue:
    folder = unlocked(folder_of(area))
    before = {table.option: table.headings for table in read(folder).tables}
    errors = store_uploads(folder, tuple(_UPLOADS))
    if (removed := request.form.get("remove")) in ("items", "people"):
        folder.forget(removed)
        folder.options.pop(_UPLOADS[removed], None)
    # Answers about a table hold for a newer export of it, but would misread one with other headings.
    after = {table.option: table.headings for table in read(folder).tables}
    for purpose, option in _UPLOADS.items():
        if request.files.get(purpose) and purpose not in errors and after.get(option) != before.get(option, ()):
            folder.options = _without_answers(folder.options, option)
    folder.save()
    return _page(folder, errors) if errors else go(".page", area=area)


def _without_answers(options: dict[str, Any], of_columns: str) -> dict[str, Any]:
    """Return the options without those that say how one table is read. The rules of step 2 stay."""
    if of_columns != "column":
        return {name: value for name, value in options.items() if name != of_columns}
    stale = set(_OTHER_OPTIONS) - {"item_column", "people_column", "per_category"}
    kept = {name: value for name, value in options.items() if name not in stale}
    return kept | ({"last": [""]} if "" in options.get("last", ()) else {})


@pages.post("/example")
def example(area: str) -> ResponseReturnValue:
    old, name = unlocked(folder_of(area)), request.form.get("example", "")
    if name not in _EXAMPLES or "choices" in old.files:
        return go(".page", area=area)
    folder = Folder(old.path, options=dict(_EXAMPLES[name][1]))
    for purpose in ("choices", "items"):
        source = files("certify.app") / "examples" / f"{name}-{purpose}.csv"
        folder.store(purpose, source.name, source.read_bytes())
    folder.save()
    return go(".page", area=area)


@pages.post("/answer")
def answer(area: str) -> ResponseReturnValue:
    folder = unlocked(folder_of(area))
    answers = dict(enumerate(read(folder).answers))
    if _is_as_shown(folder) and (chosen := answers.get(request.form.get("answer", -1, int))):
        folder.options = {k: Path(value).name if k in FILE_OPTIONS else value for k, value in chosen.options.items()}
        folder.save()
    return go(".page", area=area)


@pages.post("/roles/<int:number>")
def roles(area: str, number: int) -> ResponseReturnValue:
    folder = unlocked(folder_of(area))
    if _is_as_shown(folder) and number < len(tables := read(folder).tables):
        table, form = tables[number], request.form
        chosen = {k: form[str(k)] for k in range(len(table.roles)) if form.get(str(k)) in columns.menu(table)}
        replace(folder, options=columns.with_roles(folder.options, table, chosen)).save()
    return go(".page", area=area)


@pages.post("/option")
def option(area: str) -> ResponseReturnValue:
    """Add a reading option by hand, or take back one that was settled."""
    folder = unlocked(folder_of(area))
    options = options_from(folder.options)
    if "undo" in request.form:
        undone = dict(enumerate(_settled(folder))).get(request.form.get("undo", -1, int))
        if _is_as_shown(folder) or not request.form.get("stamp"):
            options = amended(Options(), (pair for pair in given(options) if pair != undone))
    elif (name := request.form.get("option", "")) not in _OTHER_OPTIONS:
        abort(400, "There is no such reading option.")
    else:
        try:
            options = amended(options, [(name, request.form.get("value", ""))])
        except BadInput as error:
            return _page(folder, {"value": sentence(error.cause)})
    replace(folder, options=keywords(options)).save()
    return go(".page", area=area)


def _is_as_shown(folder: Folder) -> bool:
    """Return whether the form was made for the files as they are now. A double click must not answer two questions."""
    return request.form.get("stamp") == folder.stamp()


def _settled(folder: Folder) -> list[tuple[str, str]]:
    return [(name, text) for name, text in given(options_from(folder.options)) if name in _OTHER_OPTIONS]
