"""What the cells of a grid or of long rows mean: a rank, a score, a word of a scale, or "unacceptable"."""

import re
from collections import Counter
from enum import Enum
from fractions import Fraction
from math import inf

from certify.readers.exact_numbers import Number, least_score
from certify.readers.names import counted, folded, listing
from certify.readers.questions import Question
from certify.readers.reading import Reading
from certify.readers.roles.cells import LABELLED, REFUSALS, SCALE
from certify.readers.roles.headings import choice_number
from certify.readers.roles.plan import Plan
from certify.readers.sheets.cell_numbers import CellNumbers, is_number, spreadsheet_slip
from certify.readers.sheets.table import Row
from certify.readers.tables.levels import Level
from exact.model.errors import BadInput, quoted

MOST_WORDS = 12


class Doubt(Enum):
    """Why a value needs an option."""

    DIRECTION = "It may be a rank or a score"
    WORD = "It is not a number; cells that name items need --column choice=COLUMN"
    OFF_THE_SCALE = "It is not on the --scale"
    LOW_SCORE = "It is a score of 0 or less; --min-score sets the least that is acceptable"
    LOW_RANK = "Ranks start at 1"
    HIGH_RANK = "There are not that many items"


class Grades:
    def __init__(self, plan: Plan, columns: list[int], rows: list[Row], item_count: int, reading: Reading) -> None:
        options = plan.export.grading(reading.options)
        self._plan, self._columns, self._rows, self._reading = plan, columns, rows, reading
        self._item_count = item_count
        self._counts = Counter(row.cells[column] for row in rows for column in columns)
        self._kind = options.values or ("scores" if options.min_score else plan.kind)
        self._numbers = CellNumbers(plan.roles.table, columns, options.decimal)
        self._lowest = least_score(options)
        if self._lowest is not None and self._kind != "scores":
            raise BadInput("", "--min-score applies to scores, not to ranks")
        scale = options.scale[0].split(",") if len(options.scale) == 1 else options.scale
        self._scale = {folded(word): level for level, word in enumerate(scale)}
        counts_empty = plan.export.empty_is_zero and self._lowest is not None and self._lowest <= 0
        self._special: dict[object, Level | None] = {self._key(text): inf for text in options.last}
        self._special |= {self._key(text): None for text in options.unacceptable}
        self._special.setdefault("", self._special.get(0, 0) if counts_empty else None)

    def levels(self) -> dict[str, Level | None]:
        """Return each text's level, or None if it rules the item out. One question covers all that is unclear alike."""
        levels: dict[str, Level | None] = {}
        unclear: dict[Doubt, list[str]] = {}
        for text in (*self._counts, ""):
            try:
                level = self._level(text)
            except BadInput as error:
                raise error.within(self._place(text)) from None
            if isinstance(level, Doubt):
                unclear.setdefault(level, []).append(text)
            else:
                levels[text] = level
        if list(unclear) == [Doubt.WORD] and all(level in (None, inf) for level in levels.values()):
            raise self._about_scale(unclear[Doubt.WORD])
        for doubt, texts in unclear.items():
            raise self._about_direction(texts) if doubt is Doubt.DIRECTION else self._about_values(doubt, texts)
        meaning = "scores, highest best" if self._kind == "scores" else "ranks, lowest best"
        meaning = f"words, best first: {listing(self._scale, MOST_WORDS)}" if self._scale else meaning
        blank = "unacceptable" if levels[""] is None else "worst" if levels[""] else "0"
        refused = listing(text for text, level in levels.items() if text and level is None)
        note = f"the cells are {meaning}; an empty cell means {blank}"
        self._reading.notes.append(f"{note}; unacceptable: {refused}" if refused else note)
        return levels

    def _key(self, text: str) -> object:
        return self._numbers.parse(text) if is_number(text) else folded(text)

    def _level(self, text: str) -> Level | Doubt | None:
        if (key := self._key(text)) in self._special:
            return self._special[key]
        if self._scale:
            return self._scale.get(folded(text), Doubt.OFF_THE_SCALE)
        if isinstance(key, int | Fraction):
            return self._of_number(key, text)
        if text[-1] in self._plan.export.letters and is_number(score := text[:-1].strip()):
            return self._level(score)
        if labelled := LABELLED.fullmatch(text):
            return self._level(labelled[1])
        if self._kind != "scores" and (rank := choice_number(text)):
            return rank
        if slip := spreadsheet_slip(text):
            raise BadInput("", f"expected a rank or a score, found {quoted(text)}{slip}")
        return Doubt.WORD

    def _of_number(self, number: Number, text: str) -> Level | Doubt | None:
        if self._kind is None:
            return Doubt.DIRECTION
        if self._kind == "scores":
            if self._lowest is not None:
                return -number if number >= self._lowest else None
            return -number if number > 0 else Doubt.LOW_SCORE
        if number < 0 or (number == 0 and self._kind == "ranks"):
            return Doubt.LOW_RANK
        return Doubt.HIGH_RANK if number > self._item_count and re.fullmatch("99+", text) else number

    def _place(self, text: str) -> str:
        """Return the place of the first cell that holds the text."""
        return next(self._plan.roles.table.place(r, k) for r in self._rows for k in self._columns if r.cells[k] == text)

    def _about_direction(self, texts: list[str]) -> Question:
        numbers = [text.removesuffix(".0") for text in texts if text.strip("9")]
        are_small = all(text.isdecimal() and len(text) < 9 and int(text) <= self._item_count for text in numbers)
        ways = [("the lowest number is best", [("values", "ranks")]), ("the highest is best", [("values", "scores")])]
        ways = ways if are_small and self._heads_lists("1") else ways[::-1]
        return Question(self._place(texts[0]), f"is {quoted(texts[0])} a rank or a score?", dict(ways))

    def _heads_lists(self, number: str) -> bool:
        """Whether most people give this number to just one item, as they would a first rank."""
        texts, plan = (number, f"{number}.0"), self._plan
        if plan.layout == "long":
            people = len(set(plan.roles.table.keys(plan.roles.columns("person", "period"))))
            return 3 * people > 2 * sum(self._counts[text] for text in texts) > people
        held = [sum(row.cells[column] in texts for column in self._columns) for row in self._rows]
        return 2 * sum(1 <= count <= (len(set(plan.periods.values())) or 1) for count in held) > len(held)

    def _about_values(self, doubt: Doubt, texts: list[str]) -> Question:
        is_word = doubt in (Doubt.WORD, Doubt.OFF_THE_SCALE)
        values = [m[1] if (m := LABELLED.fullmatch(text)) and not is_word else text for text in texts[:MOST_WORDS]]
        ways = {"the person must not get the item": [("unacceptable", value) for value in values]}
        ways["it is acceptable but worst"] = [("last", value) for value in values]
        if doubt is Doubt.LOW_SCORE and len(texts) > 2:
            ways = {"only negative scores are unacceptable": [("min_score", "0")], **ways}
        elif doubt is Doubt.LOW_RANK:
            from_zero = {"0 is best": [("values", "ranks-from-0")]}
            is_likely = self._counts["0"] == self._counts["1"] > 1 and self._heads_lists("0")
            ways = from_zero | ways if is_likely else ways | from_zero
        cells = counted(sum(self._counts[text] for text in texts), "cell")
        cause = f"what does {listing(texts)} mean, in {cells}? {doubt.value}"
        # Any word but a refusal may be a slip for a number.
        return Question(self._place(texts[0]), cause, ways, not is_word or REFUSALS.issuperset(map(folded, texts)))

    def _about_scale(self, texts: list[str]) -> Question:
        words, options = {folded(text): text for text in texts}, self._reading.options
        is_long = self._plan.layout == "long"
        is_known = all(word in SCALE or word in REFUSALS for word in words)
        scale = [words[word] for word in (SCALE if is_known else words) if word in words and word not in REFUSALS]
        refused = [("unacceptable", text) for word, text in words.items() if word in REFUSALS]
        orders = (scale, scale[::-1]) if len(words) <= MOST_WORDS else ()
        ways = {f"{quoted(order[0])} is best": [("scale", ",".join(order)), *refused] for order in orders if order}
        ways = ways if scale else {"they all rule an item out": refused}
        cause = f"in what order are {listing(words.values(), MOST_WORDS)}? --scale WORD,WORD lists them best first"
        as_items = {"the cells name items": [("layout", "choices")]}
        is_settled = self._plan.roles.named - {"person"} or options.layout or options.values or is_long
        rows = ([folded(row.cells[k]) for k in self._columns if row.cells[k]] for row in self._rows)
        if not (is_settled or is_known) and all(len(set(cells)) == len(cells) for cells in rows):
            return Question(self._place(texts[0]), cause, as_items, len(words) > len(self._columns))
        return Question(self._place(texts[0]), cause, ways if is_settled else ways | as_items, is_known)
