"""Step 2: limits, minimums, priorities, slots and periods. Only the rules that fit the files are offered."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from certify import BadInput
from certify.app.folder import Folder
from certify.app.frame import AREA, folder_of, go, sentence, show, unlocked
from certify.app.reading import Reading, convert_command, read
from certify.readers.options import flag, keywords, options_from

pages = Blueprint("rules", __name__, url_prefix=f"{AREA}/rules")


class Rule(NamedTuple):
    group: str
    kind: str  # of its field: "number", "tick", "order" or "items"
    label: str
    hint: str
    fits: Callable[[Reading], bool] = lambda _: True


def _has_periods(reading: Reading) -> bool:
    return reading.has_role("period") or reading.has_periods


RULES = {
    "quota": Rule(
        "Each person",
        "number",
        "Gets at most this many items",
        "If nothing else limits them, a spreadsheet means one each.",
    ),
    "min": Rule(
        "Each person",
        "number",
        "Gets at least this many items",
        "Enter 1 to place everyone. This rewards short lists, unless you also tick the box below.",
    ),
    "last": Rule(
        "Each person",
        "tick",
        "May get an item that they did not list",
        "It counts as their last choice.",
        lambda reading: bool(reading.tables),
    ),
    "budget": Rule(
        "Each person",
        "number",
        "Spends at most",
        "In the costs or credits of your items.",
        lambda r: r.has_role("cost"),
    ),
    "per_category": Rule(
        "Each person", "number", "Gets at most this many of one category", "", lambda r: r.has_role("category")
    ),
    "priority_order": Rule(
        "Each person", "order", "Who is served first", "By your priority column.", lambda r: r.has_role("priority")
    ),
    "supply": Rule(
        "Each item", "number", "Has this many seats", "Where your files give none.", lambda r: not r.has_role("seats")
    ),
    "item_min": Rule("Each item", "number", "Must fill at least this many seats", "Where your files give no minimum."),
    "pool_max": Rule(
        "Each item",
        "number",
        "Fills, with its group, at most this many seats",
        "Where your files give the group no limit.",
        lambda reading: reading.has_role("pool"),
    ),
    "cancel": Rule("Each item", "items", "Items that do not take place", "They have no seats and no minimum."),
    "slots": Rule(
        "Time",
        "number",
        "Number of time slots",
        "For an event at which every item runs in every slot. Seats then count for each slot.",
        lambda reading: not (_has_periods(reading) or reading.has_role("time") or reading.has_role("start")),
    ),
    "separate_periods": Rule(
        "Time",
        "tick",
        "Make each period a lottery of its own",
        "Luck in one period then has no bearing on another.",
        _has_periods,
    ),
}


@pages.get("")
def page(area: str) -> ResponseReturnValue:
    folder = folder_of(area)
    return _page(folder, _values(folder.options)) if "choices" in folder.files else go("files.page", area=area)


def _page(folder: Folder, values: dict[str, Any], errors: dict[str, str] | None = None) -> ResponseReturnValue:
    reading = read(folder)
    commands = [convert_command(folder)]
    offered = _offered(folder, reading)
    return show("rules.html", folder, errors, reading=reading, rules=offered, values=values, commands=commands)


@pages.post("")
def save(area: str) -> ResponseReturnValue:
    folder = unlocked(folder_of(area))
    before = read(folder)
    offered = _offered(folder, before)
    values = {
        name: request.form.getlist(name) if rule.kind == "items" else request.form.get(name, "").strip()
        for name, rule in offered.items()
    }
    try:
        changed = replace(folder, options=keywords(options_from(_options(folder.options, values))))
        after = read(changed)
        error = None if after.answers else after.error
    except BadInput as refused:
        after, error = before, refused
    if error:
        field = next((name for name in offered if flag(name) in error.place.split(": ")), "")
        if field or not before.error:
            return _page(folder, values, {field: sentence(error.cause) if field else folder.as_uploaded(str(error))})
    changed.save()
    if not after.document:
        return go("files.page", area=area)
    return go("lottery.page" if area == "lottery" else "audit.page")


def in_words(folder: Folder) -> list[str]:
    """Return the rules that were entered, each as a phrase."""
    phrases = []
    for name, value in _values(folder.options).items():
        rule = RULES[name]
        if value and name != "quota":  # the page states the limit that is in force, entered or not
            subject = "" if rule.group == "Time" or rule.kind in ("order", "items") else f"{rule.group} "
            shown = "" if rule.kind == "tick" else f": {', '.join(value) if rule.kind == 'items' else value}"
            phrases.append((subject + rule.label).capitalize() + shown)
    return phrases


def _offered(folder: Folder, reading: Reading) -> dict[str, Rule]:
    values = _values(folder.options)
    return {name: rule for name, rule in RULES.items() if values[name] or rule.fits(reading)}


def _values(options: dict[str, Any]) -> dict[str, Any]:
    """Return what each field shows for these options."""
    values: dict[str, Any] = {name: str(options.get(name, "")) for name in RULES}
    return values | {
        "last": "on" * ("" in options.get("last", ())),
        "per_category": next((text for text in options.get("per_category", ()) if "=" not in text), ""),
        "cancel": list(options.get("cancel", ())),
    }


def _options(old: dict[str, Any], values: dict[str, Any]) -> dict[str, Any]:
    """Return the options with the fields' values. Of two options that repeat, a field holds only one entry."""
    new = old | {name: value or None for name, value in values.items()}
    if "last" in values:
        new["last"] = [*filter(None, old.get("last", ())), *[""] * bool(values["last"])]
    if "per_category" in values:
        named = [text for text in old.get("per_category", ()) if "=" in text]
        new["per_category"] = [*named, *filter(None, [values["per_category"]])]
    return new
