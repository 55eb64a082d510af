"""In long rows, a slip in one row's name would make a second person, with a second chance."""

from collections.abc import Iterator
from itertools import combinations

from certify.readers.names import folded, listing
from certify.readers.questions import typed
from certify.readers.reading import Reading
from certify.readers.roles.plan import Plan
from certify.readers.sheets.table import Row
from certify.readers.tables.person_rows import PersonRows
from exact.model.errors import quoted

_MOST_COMPARED = 20_000
_MOST_ALIKE = 6  # more names than this one letter apart are codes, not slips
_LONGEST = 60
_LONG_NAME = 6  # shorter ones are often one letter apart by chance


def refuse_misspelt_people(rows: PersonRows, plan: Plan, reading: Reading) -> None:
    table, own = plan.roles.table, dict[str, list[Row]]()
    for person, row in rows:
        own.setdefault(person, []).append(row)
    slips = {}
    is_ranked = (reading.options.values or plan.kind or "").startswith("ranks")
    for pair in _one_letter_apart(list(own)) if len(own) <= _MOST_COMPARED else ():
        usual, rare = sorted(pair, key=lambda person: -len(own[person]))
        if reading.renamed(rare) or reading.renamed(usual):
            continue
        is_lone = len(own[rare]) == 1 < len(own[usual])
        is_long = len(usual) >= _LONG_NAME
        # Two real people would each have a first choice, and would often grade the same item.
        is_apart = not _overlap(own[rare], own[usual], plan, "item")
        if is_ranked:
            fits = not _overlap(own[rare], own[usual], plan, "rank", "score")
        else:
            fits = is_long and is_lone and _is_likely_slip(folded(rare), folded(usual))
        if is_apart and fits:
            slips[rare] = usual
        elif is_lone or (is_apart and is_long):
            reading.notes.append(
                f"is one misspelt? {listing((rare, usual))} were read as 2 people; --rename joins them"
            )
    if slips:
        rare, usual = next(iter(slips.items()))
        answer = [("rename", f"{one}={other}") for one, other in slips.items()]
        cause = (
            f"is {quoted(rare)} a slip for {quoted(usual)}? Their rows fit together. Use {typed(answer[:1])} if they "
            f"are one person, or {typed([('rename', f'{rare}={rare}')])} if they are two"
        )
        if len(slips) > 1:
            cause += f". The same goes for {listing(list(slips)[1:])}"
        raise table.question(own[rare][0], plan.roles.columns("person")[0], cause, answer)


def _one_letter_apart(names: list[str]) -> Iterator[tuple[str, str]]:
    """Initials and digits tell people apart on purpose: "Ann B" and "Ann C", or "s17" and "s18"."""
    alike: dict[str, dict[str, None]] = {}
    for name in names:
        if 3 <= len(key := folded(name)) <= _LONGEST:
            in_word = (k for k in range(len(key)) if not key[k].isdigit() and _has_letter_beside(key, k))
            for shortened in {key, *(key[:k] + key[k + 1 :] for k in in_word if len(key) > 3)}:
                alike.setdefault(shortened, {})[name] = None
    groups = (group for group in alike.values() if len(group) <= _MOST_ALIKE)
    return filter(_is_one_slip, dict.fromkeys(pair for group in groups for pair in combinations(group, 2)))


def _is_one_slip(pair: tuple[str, str]) -> bool:
    """ "Ida" and "Nia" also agree once each loses a letter, but no single slip turns one into the other."""
    one, other = map(folded, pair)
    if len(one) != len(other):
        return True
    apart = [k for k in range(len(one)) if one[k] != other[k]]
    return len(apart) < 2 or (apart[1:] == [apart[0] + 1] and sorted(one) == sorted(other))


def _is_likely_slip(one: str, other: str) -> bool:
    """Few slips hit the first letter, and one letter for another often gives a real name, as Jan does for Jon."""
    is_replacement = len(one) == len(other) and sorted(one) != sorted(other)
    return one[0] == other[0] and not is_replacement


def _has_letter_beside(key: str, position: int) -> bool:
    return key[max(position - 1, 0) : position].isalpha() or key[position + 1 : position + 2].isalpha()


def _overlap(rare: list[Row], usual: list[Row], plan: Plan, *roles: str) -> bool:
    columns = plan.roles.columns(*roles, "period")
    one, other = ({tuple(folded(row.cells[column]) for column in columns) for row in rows} for rows in (rare, usual))
    return bool(one & other)
