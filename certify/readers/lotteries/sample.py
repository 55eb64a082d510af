"""A lottery as a sample of runs: how many there are, and the odds that their counts or frequencies stand for."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from certify.readers.questions import Question
from exact.model.errors import BadInput, quoted

MAX_RUNS = 10**12
_FLOAT_DIGITS = 12  # a frequency that was computed in floating point is right to this many decimal places


class ReadLottery(dict[str, Any]):
    """A lottery or a matrix in the JSON form, with what its file showed besides."""

    runs: int | None = None  # of which it is a sample, if that is known
    notes: tuple[str, ...] = ()


def check_runs(runs: int | None) -> None:
    if runs is not None and (type(runs) is not int or not 1 <= runs <= MAX_RUNS):
        raise BadInput("runs", f"expected a whole number from 1 to {MAX_RUNS:,}, found {quoted(runs)}")


def check_counts(rows: Mapping[str, Mapping[str, Any]], unplaced: Mapping[str, Any], runs: int | None) -> None:
    """Refuse a table of counts if the number of runs is not given, or if its counts of the unplaced show another."""
    numbers = [*unplaced.values(), *(number for row in rows.values() for number in row.values())]
    if max(numbers, default=0) < 2 or any(number.denominator != 1 for number in numbers):
        return
    if runs is None:
        totals = {count + sum(rows[who].values()) for who, count in unplaced.items()}
        guess = f"; each person's counts add up to {totals.pop()}" if len(totals) == 1 else ""
        raise Question("", f"these are counts, but of how many runs? Say so with --runs N{guess}")
    for who, count in unplaced.items():
        total = count + sum(rows[who].values())
        if not count + max(rows[who].values(), default=0) <= runs <= total:
            raise BadInput("", f"the counts of {quoted(who)} add up to {total}, which does not fit {runs:,} runs")


def as_sample(odds: Mapping[str, Any], runs: int | None) -> ReadLottery:
    """Return the odds, taking their numbers as counts or frequencies from this many runs unless they list their own."""
    check_runs(runs)
    sample = ReadLottery(odds)
    if isinstance(odds, ReadLottery):
        sample.runs, sample.notes = odds.runs, odds.notes
    if runs is None or sample.runs:
        return sample
    if "marginals" in odds:
        rows = odds["marginals"]
        places = {(who, item): f"marginals[{quoted(who)}][{quoted(item)}]" for who in rows for item in rows[who]}
        shares, note = _shares({place: rows[who][item] for (who, item), place in places.items()}, runs)
        sample["marginals"] = {who: {item: shares[places[who, item]] for item in rows[who]} for who in rows}
    else:
        entries = {f"lottery[{k}].probability": entry for k, entry in enumerate(odds["lottery"])}
        shares, note = _shares({place: entry.get("probability") for place, entry in entries.items()}, runs)
        sample["lottery"] = [{**entry, "probability": shares[place]} for place, entry in entries.items()]
    sample.runs, sample.notes = runs, (*sample.notes, note)
    return sample


def _shares(written: dict[str, Any], runs: int) -> tuple[dict[str, Fraction], str]:
    """Return each number as a share of the runs, and a note on how. They are counts if one of them is 2 or more."""
    from exact.model.numbers import as_fraction, rational

    numbers = {place: as_fraction(rational(number, place)) for place, number in written.items()}
    if max(numbers.values(), default=0) >= 2:
        for place, count in numbers.items():
            if count.denominator != 1 or not 0 <= count <= runs:
                raise BadInput(place, f"expected a whole count from 0 to the {runs:,} runs, found {str(count)[:40]}")
        return {place: count / runs for place, count in numbers.items()}, f"Read as counts from {runs:,} runs."
    note = f"Read as frequencies from {runs:,} runs."
    nearest = {place: Fraction(round(share * runs), runs) for place, share in numbers.items()}
    if nearest == numbers:
        return numbers, note
    denominators = {share.denominator for share in numbers.values()}
    step = next((10**k for k in range(_FLOAT_DIGITS) if not any(10**k % d for d in denominators)), 10**_FLOAT_DIGITS)
    if step > runs and all(2 * step * abs(nearest[place] - share) <= 1 for place, share in numbers.items()):
        return nearest, f"{note} They are rounded, and each was replaced by the only count that rounds to it."
    return numbers, f"{note} They do not show the exact counts, and were taken as written."
