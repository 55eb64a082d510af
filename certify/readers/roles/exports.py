"""The exports of Moodle's rating allocation, EasyChair and HotCRP, whose columns and values have fixed meanings."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from certify.readers.names import folded
from certify.readers.options import RULE_ROLES, Options
from certify.readers.roles.headings import PERSON_ROLES, says, words
from certify.readers.sheets.cell_numbers import is_number
from certify.readers.sheets.table import Table


@dataclass(frozen=True)
class Export:
    """What is known of a table from the program that wrote it. Of most tables, nothing is."""

    name: str = ""
    parts: Mapping[int, tuple[str, str]] = field(default_factory=dict)  # each column's question and subject
    metadata: frozenset[int] = frozenset()
    roles: Mapping[int, str] = field(default_factory=dict)
    values: str | None = None
    scale: tuple[str, ...] = ()
    refusal: str | None = None  # the value that rules an item out
    empty_is_zero: bool = False  # and so is a missing row
    unfinished: frozenset[int] = frozenset()  # the numbers of the rows that were never submitted
    least: str | None = None  # the lowest acceptable score
    letters: str = ""  # that may follow a score, and say something else

    def grading(self, options: Options) -> Options:
        """The program's conventions, wherever the options say nothing else."""
        if not (options.values or options.scale):
            options = options._replace(values=self.values, scale=self.scale)
        if self.least and options.values == "scores" and options.min_score is None:
            options = options._replace(min_score=self.least)
        explained = {folded(word) for text in (*options.last, *options.scale) for word in text.split(",")}
        if self.refusal and self.refusal not in explained and options.min_score is None:
            options = options._replace(unacceptable=(*options.unacceptable, self.refusal))
        return options


def platform_export(table: Table) -> tuple[Table, Export]:
    """Return the table without any row that the program adds, and what is known of its columns."""
    # Below its headings, Moodle may say to which groups each item is open. That row has nothing before the items.
    below = replace(table, rows=table.rows[1:])
    if (moodle := _moodle(below)) and table.rows and not any(table.rows[0].cells[: min(moodle.roles)]):
        return below, moodle
    return table, _moodle(table) or _easychair(table) or _hotcrp(table) or Export()


def _moodle(table: Table) -> Export | None:
    """Each item has three columns: "Optics", "Optics - Text" and "Optics - Allocation", in the site's language."""
    headed = {table.heading(column): column for column in range(len(table.header.cells)) if table.heading(column)}
    beside: dict[str, dict[int, int]] = {}  # for each ending, its columns and those of their items
    for heading, column in headed.items():
        item, dash, ending = heading.rpartition("- ")
        if dash and item.strip() in headed:
            beside.setdefault(folded(ending), {})[column] = headed[item.strip()]
    items = {item for columns in beside.values() for item in columns.values()}
    if not (beside and beside.keys() <= {"text", "allocation"}):
        # "Art", "Art - Mon" and "Art - Tue" would be three items, but Moodle has a number, words, and a yes or no.
        texts = [{text for column in columns for text in table.counts(column)} for columns in (items, *beside.values())]
        if len(texts) != 3 or not any(map(is_number, texts[0])):
            return None
        if not any(0 < len(own) <= 2 and not any(map(is_number, own)) for own in texts[1:]):
            return None
    others = frozenset(k for text, k in headed.items() if "- " in text and folded(text.rpartition("- ")[2]) in beside)
    # An item whose other columns were deleted is still an item.
    items |= {k for k in table.columns if k > min(items) and k not in others and _holds_ratings(table, k)}
    ratings = dict.fromkeys((column for column in table.columns if column in items), "grid")
    return Export("Moodle", metadata=others - items, roles=ratings, values="scores", refusal="0")


def _holds_ratings(table: Table, column: int) -> bool:
    is_other = says(table.heading(column), *PERSON_ROLES, "aside", "trait", *set(RULE_ROLES) - {"category-limit"})
    return not is_other and bool(table.counts(column)) and all(map(is_number, table.counts(column)))


def _headed(table: Table) -> dict[str, int]:
    return {words(table.heading(column)): column for column in table.columns}


def _easychair(table: Table) -> Export | None:
    headed = _headed(table)
    if not ({"submission", "bid"} <= headed.keys() and {"member", "member name"} & headed.keys()):
        return None
    roles = {headed["submission"]: "item", headed["bid"]: "score"}
    is_worded = not any(text[-1].isdigit() for text in table.counts(headed["bid"]))
    return Export("EasyChair", roles=roles, scale=("yes,maybe",) if is_worded else (), refusal="conflict")


def _hotcrp(table: Table) -> Export | None:
    headed = _headed(table)
    if not {"paper", "email", "preference"} <= headed.keys():
        return None
    # Any form could have those three headings, with ranks in the last.
    is_brief = headed.keys() == {"paper", "title", "email", "preference", "notes"}
    is_brief = is_brief and all("conflict" in text for text in table.counts(headed["notes"]))
    is_full = "title" in headed and {"first", "given name", "topic score", "conflict", "expertise"} & headed.keys()
    if not (is_brief or is_full):
        return None
    roles = {headed["paper"]: "item", headed["preference"]: "score"}
    roles |= {headed["notes"]: "conflict"} if is_brief else {}
    others = frozenset(headed[heading] for heading in ("title", "expertise", "topic score") if heading in headed)
    # 0 is neutral and -100 declares a conflict. A letter after the number gives the expertise.
    return Export("HotCRP", {}, others, roles, values="scores", empty_is_zero=True, least="-99", letters="XYZ")
