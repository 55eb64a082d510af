"""The options that settle how an instance file is read, for the command line and for Python alike."""

from argparse import ArgumentParser
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, NamedTuple, get_type_hints

from certify.option_values import MAX_SLOTS
from exact.model.errors import BadInput, nearest, quoted

MAX_COUNT_DIGITS = 18
MAX_ENTRIES = 10_000_000

PREFERENCE_ROLES = ("choice", "ticks", "grid", "item", "rank", "score")
RULE_ROLES = ("limit", "budget", "category-limit", "min", "priority", "placed")
TIME_ROLES = ("time", "day", "start", "end", "period")
ROLES = {
    "column": ("person", *PREFERENCE_ROLES, "conflict", "period", *RULE_ROLES),
    "people_column": ("person", *RULE_ROLES),
    "item_column": (
        "name",
        "code",
        "seats",
        "min",
        "category",
        "category-limit",
        "cost",
        "pool",
        "pool-max",
        *TIME_ROLES,
    ),
}

Count = int | None
File = Path | None
Text = str | None
Texts = tuple[str, ...]  # the option repeats


class Options(NamedTuple):
    """Each option has its type, a name for its value or its choices between bars, and its line of help."""

    quota: Annotated[Count, "K", "everyone gets at most K items"] = None
    min: Annotated[Count, "K", "everyone gets at least K items"] = None
    supply: Annotated[Count, "Q", "the supply of each item that the file gives none"] = None
    item_min: Annotated[Count, "K", "the seats that must be filled of each item that the file gives no minimum"] = None
    cancel: Annotated[Texts, "ITEM", "an item that does not take place, and so has no seats and no minimum"] = ()
    slots: Annotated[Count, "K", "one list serves K time slots, and the seats and minimums are for each"] = None
    separate_periods: Annotated[bool | None, "", "make each period a lottery of its own"] = None
    column: Annotated[Texts, "ROLE=COLUMN", "what a heading, letter or range such as F:K holds"] = ()
    items: Annotated[File, "FILE", "a table of items with seats, category, cost and meeting time"] = None
    item_column: Annotated[Texts, "ROLE=COLUMN", "what a column of that table holds"] = ()
    item_rows: Annotated[Text, "add|first", "add up the seats of an item's rows, or keep its first row"] = None
    unknown_items: Annotated[Text, "add|drop", "what becomes of a choice that the table of items lacks"] = None
    people: Annotated[File, "FILE", "a table of personal limits, minimums, priorities and placements"] = None
    people_column: Annotated[Texts, "ROLE=COLUMN", "what a column of that table holds"] = ()
    pools: Annotated[File, "FILE", "a table of groups of items with a joint capacity, or a PrefLib .dat file"] = None
    pool_max: Annotated[Count, "K", "the most seats from each pool of the items table that states no maximum"] = None
    budget: Annotated[Text, "B", "everyone's items cost at most B"] = None
    per_category: Annotated[Texts, "[NAME=]K", "the most items that anyone gets of each category, or of one"] = ()
    layout: Annotated[Text, "choices|grid|long", "the layout of the table"] = None
    values: Annotated[Text, "ranks|scores|ranks-from-0", "whether low ranks or high scores are better"] = None
    scale: Annotated[Texts, "WORDS", "the words that the cells hold, best first: yes,maybe,no"] = ()
    unacceptable: Annotated[Texts, "VALUE", "a cell value or PrefLib category that means 'never give me this'"] = ()
    last: Annotated[Texts, "VALUE", "a value that means 'acceptable, but worst'; '' for what a person left out"] = ()
    min_score: Annotated[Text, "S", "scores below S are unacceptable, and all others acceptable"] = None
    priority_order: Annotated[Text, "ORDER", "high-first, low-first, or words from first to last; = ties two"] = None
    grids: Annotated[Text, "same|separate|periods", "how several grids or sets of choices are related"] = None
    commas: Annotated[Text, "names|lists", "whether parts that always occur together are one name"] = None
    rename: Annotated[Texts, "OLD=NEW", "read a misspelt person or item as another; OLD=OLD confirms it"] = ()
    duplicates: Annotated[Text, "first|last|latest", "which of one person's rows counts; latest goes by date"] = None
    repeats: Annotated[Text, "best|", "keep the best place of an item that one person lists twice"] = None
    person_column: Annotated[Texts, "HEADING", "the same as --column person=HEADING"] = ()
    ignore_column: Annotated[Texts, "HEADING", "a column to leave out"] = ()
    header_row: Annotated[Count, "N", "the row that holds the headings; 0 if there is none"] = None
    sheet: Annotated[Text, "NAME", "the sheet of the workbook that holds the preferences"] = None
    ignore_sheet: Annotated[Texts, "NAME", "a sheet to leave out"] = ()
    encoding: Annotated[Text, "NAME", "the encoding of text that is not Unicode, such as cp1251"] = None
    delimiter: Annotated[Text, "comma|semicolon|tab|bar", "what separates the cells"] = None
    decimal: Annotated[Text, "point|comma", "the decimal mark of numbers such as 1,250"] = None
    clock: Annotated[Text, "12|", "meeting times without am or pm run past noon, as 11:30-1:10 does"] = None
    target_weights: Annotated[Text, "budget|", "read fairpyx's agent_target_weights as budgets"] = None

    @property
    def most_items(self) -> int | None:
        """The most items that anyone gets, by --quota and --slots."""
        return min((most for most in (self.quota, self.slots) if most is not None), default=None)


_HINTS = get_type_hints(Options, include_extras=True)


def _choices(name: str) -> list[str] | None:
    value = _HINTS[name].__metadata__[0]
    return value.rstrip("|").split("|") if "|" in value else None


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def add_instance_options(parser: ArgumentParser) -> None:
    """Declare --quota, --min, --supply and the options for tables, PrefLib and fairpyx files."""
    group = parser.add_argument_group("reading the instance")
    for name, hint in _HINTS.items():
        (metavar, summary), repeats = hint.__metadata__, hint.__origin__ == Texts
        summary += f": {', '.join(ROLES[name])}" if name in ROLES else " (repeatable)" * repeats
        if not metavar:
            group.add_argument(flag(name), action="store_const", const=True, help=summary)
        elif choices := _choices(name):
            group.add_argument(flag(name), choices=choices, help=summary)
        else:
            group.add_argument(flag(name), action="append" if repeats else "store", metavar=metavar, help=summary)


def options_from(stated: Mapping[str, Any]) -> Options:
    for name in stated:
        if name not in Options._fields:
            raise TypeError(f"unknown option {quoted(name)}{nearest(name, Options._fields)}")
    return Options(**{name: _checked(name, value) for name, value in stated.items() if value is not None})


def _checked(name: str, value: Any) -> Any:
    if name == "separate_periods":
        return bool(value) or None
    if name == "slots" and not 1 <= count(value, "--slots") <= MAX_SLOTS:
        raise BadInput("--slots", f"expected a whole number from 1 to {MAX_SLOTS:,}, found {quoted(value)}")
    if _HINTS[name].__origin__ == Count:
        return count(value, flag(name))
    if _HINTS[name].__origin__ == File:
        if not isinstance(value, str | PathLike):
            raise BadInput(flag(name), f"expected the name of a file, found {quoted(value)}")
        return Path(value)
    if (choices := _choices(name)) and str(value) not in choices:
        raise BadInput(flag(name), f"expected one of {', '.join(choices)}; found {quoted(value)}")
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


def keywords(options: Options) -> dict[str, Any]:
    """Return the options that are set, as keywords for `read_instance` that JSON can hold."""
    stated = {name: value for name, value in options._asdict().items() if value not in (None, ())}
    return {name: str(value) if isinstance(value, Path) else value for name, value in stated.items()}


def given(options: Options) -> list[tuple[str, str]]:
    """Each option that is set, once for each of its values."""
    return [(name, text) for name, value in keywords(options).items() for text in _texts(value)]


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
