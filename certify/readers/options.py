"""The options that settle how an instance file is read, for the command line and for Python alike."""

from argparse import ArgumentParser
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from certify.option_values import MAX_SLOTS
from exact.model.errors import BadInput, nearest, quoted

MAX_COUNT_DIGITS = 18
MAX_ENTRIES = 10_000_000


class Options(NamedTuple):
    quota: int | None = None
    min: int | None = None
    supply: int | None = None
    column: tuple[str, ...] = ()
    items: Path | None = None
    item_column: tuple[str, ...] = ()
    people: Path | None = None
    people_column: tuple[str, ...] = ()
    pools: Path | None = None
    pool_max: int | None = None
    budget: str | None = None
    per_category: tuple[str, ...] = ()
    layout: str | None = None
    values: str | None = None
    scale: tuple[str, ...] = ()
    unacceptable: tuple[str, ...] = ()
    last: tuple[str, ...] = ()
    min_score: str | None = None
    priority_order: str | None = None
    grids: str | None = None
    rename: tuple[str, ...] = ()
    duplicates: str | None = None
    repeats: str | None = None
    person_column: tuple[str, ...] = ()
    ignore_column: tuple[str, ...] = ()
    header_row: int | None = None
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    target_weights: str | None = None
    slots: int | None = None
    separate_periods: bool | None = None
    item_min: int | None = None
    cancel: tuple[str, ...] = ()

    @property
    def most_items(self) -> int | None:
        """The most items that anyone gets, by --quota and --slots."""
        return min((most for most in (self.quota, self.slots) if most is not None), default=None)

    @property
    def is_event(self) -> bool:
        return bool(self.slots or self.item_min or self.cancel)


PREFERENCE_ROLES = ("choice", "ticks", "grid", "item", "rank", "score")
RULE_ROLES = ("limit", "budget", "category-limit", "min", "priority", "placed")
ROLES = {
    "column": ("person", *PREFERENCE_ROLES, "conflict", "period", *RULE_ROLES),
    "people_column": ("person", *RULE_ROLES),
    "item_column": (
        *("name", "code", "seats", "min", "category", "category-limit", "cost"),
        *("time", "day", "start", "end", "pool", "pool-max", "period"),
    ),
}
_COUNTS = ("quota", "min", "supply", "pool_max", "header_row", "slots", "item_min")
_FILES = ("items", "people", "pools")
_CHOICES = {
    "layout": ("choices", "grid", "long"),
    "values": ("ranks", "scores", "ranks-from-0"),
    "grids": ("same", "separate", "periods"),
    "target_weights": ("budget",),
    "duplicates": ("first", "last"),
    "repeats": ("best",),
    "delimiter": ("comma", "semicolon", "tab", "bar"),
    "decimal": ("point", "comma"),
}
_HELP = {
    "quota": ("K", "everyone gets at most K items"),
    "min": ("K", "everyone gets at least K items"),
    "slots": ("K", "one list serves K time slots, and the seats and minimums are for each"),
    "separate_periods": (None, "make each period a lottery of its own"),
    "item_min": ("K", "the fewest seats that must be filled of each item that the file gives no minimum"),
    "cancel": ("ITEM", "an item that does not take place, and so has no seats and no minimum"),
    "column": ("ROLE=COLUMN", f"what a heading, letter or range such as F:K holds: {', '.join(ROLES['column'])}"),
    "item_column": ("ROLE=COLUMN", f"the same for the table of items: {', '.join(ROLES['item_column'])}"),
    "people_column": ("ROLE=COLUMN", "the same for the table of people"),
    "pool_max": ("K", "at most K seats are handed out from each pool of the items table that states no maximum"),
    "priority_order": ("ORDER", "who is served first: high-first, low-first, or the column's words, first to last"),
    "grids": (None, "whether several grids or sets of choices concern the same items, separate ones, or periods"),
    "rename": ("OLD=NEW", "read a misspelt person or item as another; OLD=OLD says that it is spelt rightly"),
    "target_weights": (None, "read fairpyx's agent_target_weights as budgets, which no item may overshoot"),
    "supply": ("Q", "the supply of each item that the file gives none"),
    "items": ("FILE", "a table of items with seats, category, cost and meeting time"),
    "people": ("FILE", "a table of personal limits, minimums, priorities and placements"),
    "pools": ("FILE", "a table of groups of items with a joint capacity, such as a PrefLib .dat file"),
    "budget": ("B", "everyone's items cost at most B"),
    "per_category": ("[NAME=]K", "everyone gets at most K items of each category, or of the one named"),
    "layout": (None, "the layout of the table"),
    "values": (None, "whether low numbers (ranks) or high numbers (scores) are better"),
    "scale": ("WORDS", "the words that the cells hold, best first: yes,maybe,no"),
    "unacceptable": ("VALUE", "a cell value or PrefLib category that means 'never give me this'"),
    "last": ("VALUE", "a cell value that means 'acceptable, but worst'; '' for all that a person left out"),
    "min_score": ("S", "scores below S are unacceptable, and all others acceptable"),
    "duplicates": (None, "which row counts when a person is listed twice"),
    "repeats": (None, "keep the best place of an item that one person lists twice"),
    "person_column": ("HEADING", "the same as --column person=HEADING"),
    "ignore_column": ("HEADING", "a column to leave out"),
    "header_row": ("N", "the row that holds the headings; 0 if there is none"),
    "sheet": ("NAME", "the sheet of the workbook that holds the preferences"),
    "encoding": ("NAME", "the encoding of text that is not Unicode, such as cp1251"),
    "delimiter": (None, "what separates the cells"),
    "decimal": (None, "the decimal mark of numbers such as 1,250"),
}


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def add_instance_options(parser: ArgumentParser) -> None:
    """Declare --quota, --min, --supply and the options for tables, PrefLib and fairpyx files."""
    group = parser.add_argument_group("reading the instance")
    for name, default in Options._field_defaults.items():
        metavar, summary = _HELP[name]
        if name == "separate_periods":
            group.add_argument(flag(name), action="store_const", const=True, help=summary)
            continue
        group.add_argument(
            flag(name),
            action="append" if default == () else "store",
            choices=_CHOICES.get(name),
            metavar=metavar,
            help=summary + (" (repeatable)" if default == () and name != "scale" else ""),
        )


def options_from(keywords: Mapping[str, Any]) -> Options:
    for name in keywords:
        if name not in Options._fields:
            raise TypeError(f"unknown option {quoted(name)}{nearest(name, Options._fields)}")
    return Options(**{name: _checked(name, value) for name, value in keywords.items() if value is not None})


def _checked(name: str, value: Any) -> Any:
    if name == "separate_periods":
        return bool(value) or None
    if name == "slots" and not 1 <= count(value, "--slots") <= MAX_SLOTS:
        raise BadInput("--slots", f"expected a whole number from 1 to {MAX_SLOTS:,}, found {quoted(value)}")
    if name in _COUNTS:
        return count(value, flag(name))
    if name in _FILES:
        if not isinstance(value, str | PathLike):
            raise BadInput(flag(name), f"expected the name of a file, found {quoted(value)}")
        return Path(value)
    if name in _CHOICES and value not in _CHOICES[name]:
        raise BadInput(flag(name), f"expected one of {', '.join(_CHOICES[name])}; found {quoted(value)}")
    if Options._field_defaults[name] is None:
        return ",".join(_texts(value)) if name == "priority_order" else str(value)
    if isinstance(value, Mapping):
        return tuple(f"{key}={text}" for key, entry in value.items() for text in _texts(entry))
    return _texts(value)


def _texts(value: object) -> tuple[str, ...]:
    return tuple(map(str, value)) if isinstance(value, Iterable) and not isinstance(value, str) else (str(value),)


def amended(options: Options, additions: Iterable[tuple[str, str]]) -> Options:
    """As if these were typed after the others."""
    changed = options._asdict()
    for name, text in additions:
        value = _checked(name, text)
        changed[name] = tuple(dict.fromkeys(changed[name] + value)) if isinstance(value, tuple) else value
    return Options(**changed)


def given(options: Options) -> list[tuple[str, str]]:
    """Each option that is set, once for each of its values."""
    return [(name, text) for name, value in options._asdict().items() if value is not None for text in _texts(value)]


def count(value: object, place: str) -> int:
    """A whole number, 0 or more, given as an integer or in plain digits."""
    text = value.strip() if isinstance(value, str) else quoted(getattr(value, "item", lambda: value)())
    if not (text.isascii() and text.isdigit()):
        raise BadInput(place, f"expected a whole number, 0 or more, found {quoted(value)}")
    if len(text) > MAX_COUNT_DIGITS:
        raise BadInput(place, f"a count may have at most {MAX_COUNT_DIGITS} digits")
    return int(text)


def accepts_unlisted(options: Options, kind: str) -> bool:
    """--last for a file that has no cells, where it can only concern what a person left out."""
    if any(options.last):
        raise BadInput("", f"--last does not apply to {kind}, except as --last '' for the items that a person left out")
    return bool(options.last)


def refuse_others(options: Options, allowed: Iterable[str], kind: str) -> None:
    """An option that cannot take effect is an error, lest the user believe that it did."""
    general = ("quota", "min", "supply", "encoding", "slots", "item_min", "cancel")
    for name, default in Options._field_defaults.items():
        if getattr(options, name) != default and name not in {*general, *allowed}:
            raise BadInput("", f"{flag(name)} does not apply to {kind}; leave it out")
