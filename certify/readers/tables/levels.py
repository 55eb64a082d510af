"""What each layout is read into: how much each person likes each item, in each period."""

from collections.abc import Iterable

from certify.readers.assembly.draft import Draft, check_size
from certify.readers.exact_numbers import Number
from certify.readers.names import folded
from certify.readers.roles.plan import Plan
from certify.readers.sheets.table import Row

Level = Number | float  # lower is better, and the only float is infinity


class Levels:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._period_columns = plan.roles.columns("period")
        self._spellings: dict[str, str] = {}
        # By person and period. None rules an item out, even where what she left out is acceptable.
        self.of: dict[tuple[str, str], dict[str, Level | None]] = {}
        self.neutral: Level | None = None  # the level of an empty cell in long rows

    def at(self, person: str, row: Row, column: int) -> dict[str, Level | None]:
        """The person's levels in the period to which this cell belongs."""
        period = self._plan.periods.get(column, "")
        for k in self._period_columns:
            if not row.cells[k]:
                raise self._plan.roles.table.error(row, k, "this row has no period")
            period = f"{period} {row.cells[k]}".strip()
        if period:
            period = self._spellings.setdefault(folded(period), period)
        return self.of.setdefault((person, period), {})

    def rule_out(self, conflicts: dict[str, list[str]]) -> None:
        for (person, _), levels in self.of.items():
            levels |= dict.fromkeys(conflicts.get(person, ()))

    def offered(self, draft: Draft) -> dict[str, Iterable[str]]:
        """The items of each period: those that anyone mentions for it, or all if there are no periods."""
        offered: dict[str, dict[str, object]] = {}
        for (_, period), levels in self.of.items():
            offered.setdefault(period, {}).update(levels if period else ())
        return {period: items if period else draft.items for period, items in offered.items()}

    def accept_the_rest(self, draft: Draft, level: Level) -> None:
        check_size("", entries=len(self.of) * len(draft.items))
        offered = self.offered(draft)
        for (_, period), levels in self.of.items():
            for item in offered[period]:
                levels.setdefault(item, level)
