"""PrefLib's soc, soi, toc, toi and cat files, in the current layout and in the one used before 2022."""

import re
from collections import Counter
from dataclasses import dataclass, field

from certify.readers.assembly.draft import Draft, Item, check_size
from certify.readers.names import Names, counted, folded, listing, tidy
from certify.readers.options import accepts_unlisted
from certify.readers.reading import Reading
from exact.model.errors import BadInput, quoted

MAX_LINES = 1_000_000
MAX_CHARACTERS = 64 * 2**20

_GROUP = re.compile(r" ?(?:\{([0-9, ]*+)\}|([0-9]++)) ?(?:,|$)")
_FIELD = re.compile(r"# ?([A-Za-z][A-Za-z ]{0,40}?) ?([0-9]*) ?:(.*)")

Line = tuple[str, str]  # its place and its text


@dataclass
class _Header:
    names: dict[int, str] = field(default_factory=dict)
    voters: tuple[str, int] | None = None  # the place that states their number, and the number
    categories: list[str] = field(default_factory=list)
    kind: str = ""  # its DATA TYPE
    legacy: bool = False


def read_preflib(text: str, suffix: str, reading: Reading) -> Draft:
    if len(text) > MAX_CHARACTERS or max(text.count("\n"), text.count("\r")) > MAX_LINES:
        raise BadInput("", f"a PrefLib file may have at most {MAX_LINES:,} lines and {MAX_CHARACTERS:,} characters")
    numbered = enumerate(map(tidy, re.split("\r\n?|\n", text)), 1)
    lines = [(f"line {number}", line) for number, line in numbered if line]
    data = [line for line in lines if line[1][0] != "#"]
    if not data:
        raise BadInput("", "this PrefLib file has no preferences")
    if data[0][1].isdigit():
        header, data = _legacy_header(data)
    else:
        header = _current_header([line for line in lines if line[1][0] == "#"], reading)
    names = _distinct(header.names)
    dropped = _unacceptable(header, reading)
    orders = _orders(data, header)
    draft = Draft({name: Item() for name in names.values()})
    # A toc file ties what a person did not rank at the end. A single item there may be her own last choice.
    spares_last = -1 in dropped and (header.kind or suffix.lower()[1:]) == "toc"
    lone = [count for count, groups in orders if groups and len(groups[-1]) == 1]
    if -1 in dropped and lone:
        kept_note = "keeps: the line may be a complete ranking. The soi or toi file says what each person ranked"
        reading.notes.append(
            f"warning: for {counted(sum(lone), 'person')} the line ends in a single item, which --unacceptable last "
            + (kept_note if spares_last else "rules out although it may be a real choice")
        )
    is_completed = accepts_unlisted(reading.options, "a PrefLib file")
    check_size("", entries=is_completed * len(names) * sum(max(count, 1) for count, _ in orders))
    for count, groups in orders:
        drops_last = -1 in dropped and not (spares_last and groups and len(groups[-1]) == 1)
        kept = [group for k, group in enumerate(groups[:-1] if drops_last else groups) if k not in dropped]
        if is_completed:
            listed = {number for group in groups for number in group}
            kept.append([number for number in names if number not in listed])
        ranking = [[names[number] for number in group] for group in kept if group]
        for _ in range(count):
            draft.rankings[str(len(draft.rankings) + 1)] = ranking
    if max(dropped, default=-1) >= max((len(groups) for _, groups in orders), default=0):
        raise BadInput("--unacceptable", f"no line has a category {max(dropped) + 1}")
    layout = "legacy" if header.legacy else "current"
    unlisted = "worst" if is_completed else "unacceptable"
    reading.notes.append(f"PrefLib's {layout} layout; people are numbered from 1; an unlisted item is {unlisted}")
    return draft


def _integer(text: str, place: str, what: str) -> int:
    text = text.strip()
    if not (text.isascii() and text.isdigit() and len(text) <= 18):
        raise BadInput(place, f"expected {what} of at most 18 digits, found {quoted(text)}")
    return int(text)


def _current_header(lines: list[Line], reading: Reading) -> _Header:
    header = _Header()
    categories: dict[int, str] = {}
    size = None
    for place, line in lines:
        if not (match := _FIELD.fullmatch(line)):
            continue
        key, value = match[1].upper(), match[3].strip()
        if key in ("ALTERNATIVE NAME", "CATEGORY NAME"):
            _name(header.names if key[0] == "A" else categories, match[2], value, place)
        elif key == "NUMBER ALTERNATIVES":
            size = place, _integer(value, place, "a number of alternatives")
            check_size(place, items=size[1])
        elif key == "NUMBER VOTERS":
            header.voters = place, _integer(value, place, "a number of voters")
            check_size(place, people=header.voters[1])
        elif key == "DATA TYPE":
            if value.lower() not in ("soc", "soi", "toc", "toi", "cat"):
                raise BadInput(place, f"only soc, soi, toc, toi and cat hold rankings; found {quoted(value)}")
            header.kind = value.lower()
        elif key == "RELATED FILES" and ".dat" in value and not reading.options.pools:
            reading.notes.append("it mentions a .dat file; if that holds supervisors' capacities, give --pools")
    if not header.names:
        if not size:
            raise BadInput("line 1", "expected '# NUMBER ALTERNATIVES: N', or the number N alone")
        header.names = {number: str(number) for number in range(1, size[1] + 1)}
    if size and size[1] != len(header.names):
        raise BadInput(size[0], f"{size[1]} alternatives are announced, but {len(header.names)} are named")
    header.categories = [categories[number] for number in sorted(categories)]
    return header


def _legacy_header(lines: list[Line]) -> tuple[_Header, list[Line]]:
    place, text = lines[0]
    size = _integer(text, place, "a number of alternatives")
    check_size(place, items=size)
    if len(lines) < size + 2:
        raise BadInput(place, f"{size} alternatives are announced, but the file ends before their list does")
    header = _Header(legacy=True)
    for place, text in lines[1 : size + 1]:
        number, _, name = text.partition(",")
        _name(header.names, number, name.strip(), place)
    place, text = lines[size + 1]
    if text.count(",") != 2:
        raise BadInput(place, f"expected 'voters,sum of counts,distinct orders', found {quoted(text)}")
    header.voters = place, _integer(text.split(",")[1], place, "the sum of the counts")
    return header, lines[size + 2 :]


def _name(names: dict[int, str], number_text: str, name: str, place: str) -> None:
    number = _integer(number_text, place, "a number")
    if number in names:
        raise BadInput(place, f"number {number} is named twice")
    names[number] = name or str(number)


def _distinct(names: dict[int, str]) -> dict[int, str]:
    """Alternatives that share a name are still different items."""
    counts = Counter(names.values())
    distinct = {k: name if counts[name] == 1 else f"{name} ({k})" for k, name in names.items()}
    if len(set(distinct.values())) < len(distinct):
        return {number: f"{name} ({number})" for number, name in names.items()}
    return distinct


def _unacceptable(header: _Header, reading: Reading) -> set[int]:
    """The positions of the groups to drop; -1 is the last of each line."""
    names = Names(header.categories)
    dropped = set()
    for text in reading.options.unacceptable:
        if name := names.get(text):
            dropped.add(header.categories.index(name))
        elif folded(text) == "last":
            dropped.add(len(header.categories) - 1)
        elif re.fullmatch("[1-9][0-9]{0,8}", text):
            dropped.add(int(text) - 1)
        else:
            known = f"one of {listing(header.categories)}, " if header.categories else ""
            cause = f"there is no category {quoted(text)}; give {known}a position from 1, or 'last'"
            raise BadInput("--unacceptable", cause + names.hint(text))
    if header.categories:
        kept = [name for k, name in enumerate(header.categories) if k not in dropped]
        cure = "" if dropped else "; --unacceptable NAME rules one out"
        reading.notes.append(f"the acceptable categories, best first, are {listing(kept, 12)}{cure}")
    elif dropped:
        reading.notes.append(f"unacceptable on each line: group {listing(reading.options.unacceptable)}")
    return dropped


def _orders(lines: list[Line], header: _Header) -> list[tuple[int, list[list[int]]]]:
    orders = []
    people = entries = 0
    for place, line in lines:
        count_text, colon, order = line.partition("," if header.legacy else ":")
        if not (colon or header.legacy):
            raise BadInput(place, f"expected 'count: order', found {quoted(line)}")
        count = _integer(count_text, place, "a count")
        people += count
        entries += max(count, 1) * (order.count(",") + 1)
        check_size(place, people=people, entries=entries)
        orders.append((count, _groups(order.strip(), place, header)))
    if header.voters and header.voters[1] != people:
        cause = f"{header.voters[1]} voters are announced, but the counts add up to {people}; is the file whole?"
        raise BadInput(header.voters[0], cause)
    return orders


def _groups(order: str, place: str, header: _Header) -> list[list[int]]:
    groups, position = [], 0
    seen: set[int] = set()
    while position < len(order):
        if not (match := _GROUP.match(order, position)):
            raise BadInput(place, f"expected a number or {{a tie}}, found {quoted(order[position:])}")
        texts = (match[2] or match[1]).split(",")
        groups.append([_integer(text, place, "an alternative") for text in texts if text.strip()])
        for number in groups[-1]:
            if number not in header.names or number in seen:
                raise BadInput(place, f"alternative {number} is {'repeated' if number in seen else 'unknown'}")
            seen.add(number)
        position = match.end()
    if header.kind in ("soc", "toc") and len(seen) < len(header.names):
        cause = f"this order has {len(seen)} of the {len(header.names)} alternatives, but the DATA TYPE needs all"
        raise BadInput(place, cause)
    if header.categories and len(groups) != len(header.categories):
        raise BadInput(place, f"expected {len(header.categories)} categories, found {len(groups)}")
    return groups
