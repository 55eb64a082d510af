"""The people and items of an instance, as the cells of a lottery's table may name them."""

from collections.abc import Iterator

from certify.period_names import agent_in_period, item_in_period, person_and_period
from certify.plain_text import as_written, csv_cell
from certify.readers.names import NOTHING, Names, folded
from certify.readers.sheets.table import Row, Table
from exact.model.errors import quoted

UNPLACED = frozenset(
    {"unplaced", "unassigned", "unmatched", "unallocated", "not placed", "not assigned", "no place", "nothing", "none"}
    | {"waitlist", "waiting list", "(nothing)"}
)
_NO_NAME = NOTHING | UNPLACED | {"∅", "{}", "[]"}


class Known:
    """Looks up names of the kinds "person" and "item". If it `is_open`, an unknown name is kept, and is no error."""

    def __init__(self, agents: list[str], items: list[str], is_open: bool) -> None:
        self.agents, self.items, self.is_open = agents, items, is_open
        self.names = {"person": _names(agents), "item": _names(items)}
        people, periods = zip(*map(person_and_period, agents), strict=True) if agents else ((), ())
        self._periods = Names(periods if all(people) else ())  # if each period is a lottery of its own
        self._bare = {
            "person": _names(list(people) if all(people) else []),
            "item": _names([item.rpartition(" (")[0] for item in items if item.endswith(")")]),
        }

    def has(self, kind: str, text: str) -> bool:
        return bool(self.names[kind].get(text))

    def is_listed_in(self, kind: str, cell: str) -> bool:
        """Return whether the cell lists a name of this kind, with or without its period."""
        return any(self.has(kind, text) or self._bare[kind].get(text) for text in self.names[kind].split(cell))

    def is_period(self, text: str) -> bool:
        suffix = folded(item_in_period("", text))
        return bool(self._periods.get(text)) or any(folded(item).endswith(suffix) for item in self.items)

    def name(self, kind: str, text: str, table: Table, row: Row, column: int, advice: str = "") -> str:
        """Return the instance's spelling of a name that stands in this cell."""
        if (name := self.names[kind].get(text)) or (self.is_open and text):
            return name or text
        hint = self.names[kind].hint(text) or advice
        raise table.error(row, column, f"the instance has no {kind} {quoted(text)}{hint}")

    def texts_in(self, kind: str, cell: str, period: str = "") -> list[str]:
        """Return the names that a cell lists, each tied to the period where the instance ties it."""
        names = self.names[kind]
        if folded(cell) in _NO_NAME and not names.get(cell):
            return []
        if not period:
            return names.split(cell)
        return list(self._in_period(kind, [cell] if self._bare[kind].get(cell) else names.split(cell), period))

    def is_away(self, text: str) -> bool:
        """Return whether this names a person of the instance in a period in which she takes no part."""
        return not self.has("person", text) and bool(self._bare["person"].get(person_and_period(text)[0]))

    def _in_period(self, kind: str, texts: list[str], period: str) -> Iterator[str]:
        for text in texts:
            bare = self._bare[kind].get(text) or text
            if kind == "person":
                yield agent_in_period(bare, period) if any(self._periods) else text
            else:
                yield tied if self.has(kind, tied := item_in_period(bare, period)) else text


def _names(names: list[str]) -> Names:
    """Return the names, which may also be spelt as `draw -o` writes them to keep them from being formulas."""
    return Names(names, [(text, name) for name in names for text in {as_written(name), csv_cell(name)} - {name}])
