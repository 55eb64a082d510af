"""What a file leaves open. All its questions are asked at once, with a command that was tried and answers them."""

import shlex
from collections.abc import Callable, Iterable, Iterator, Mapping
from copy import copy
from typing import Any, NamedTuple, TypeVar

from certify.readers.options import Options, amended, flag, keywords
from certify.readers.reading import Preview, Reading
from exact.model.errors import BadInput, quoted

MAX_TRIALS = 24

Settings = list[tuple[str, str]]  # options by their Python names, each with a value
Ways = Mapping[str, Settings]  # the ways to answer: what may be the case, and the options that say so
T = TypeVar("T")


class Answer(NamedTuple):
    label: str  # what is the case, such as "the lowest number is best"
    options: dict[str, Any]  # all the keywords with which to call `read_instance` next
    likely: bool  # whether the file suggests this answer, and a trial reading with it succeeded


class Question(BadInput):
    """A file that cannot be read without an answer. The fields hold the first question, and `str` gives them all."""

    answers: tuple[Answer, ...] = ()  # none if the file must be mended, or its columns named
    tables: tuple[Preview, ...] = ()

    def __init__(self, place: str, cause: str, ways: Ways | None = None, likely: int = 1) -> None:
        """The first `likely` ways may be offered. If that is none, the first only serves to reach the next question."""
        super().__init__(place, cause)
        self._ways = {label: settings for label, settings in (ways or {}).items() if settings}
        self._likely = likely
        self._message = ""

    def __str__(self) -> str:
        cases = "; ".join(f"if {label}, use {typed(settings)}" for label, settings in self._ways.items())
        return self._message or super().__str__() + (cases and f"{'' if self.cause[-1] == '?' else '.'} I{cases[1:]}")

    def within(self, outer: str) -> "Question":
        moved = copy(self)
        moved.place, moved._message = super().within(outer).place, self._message and f"{outer}: {self._message}"
        return moved


def typed(settings: Iterable[tuple[str, str]]) -> str:
    """Return the options as they are typed in a shell. A value that starts with a dash would pass for an option."""
    shown = []
    for name, value in dict.fromkeys(settings):
        text = ("=" if value[:1] == "-" else " ") + (shlex.quote(value) if value.isprintable() else quoted(value))
        shown.append(flag(name) + text * (name != "separate_periods"))
    return " ".join(shown)


def renaming(slips: Mapping[str, str]) -> Ways:
    """Return the two answers to whether these names are other spellings of the names that they are mapped to."""
    joined = [("rename", f"{slip}={name}") for slip, name in slips.items()]
    return {"they are the same": joined, "they are not": [("rename", f"{slip}={slip}") for slip in slips]}


class _Step(NamedTuple):
    question: Question
    settings: Settings
    is_likely: bool


def settled(read: Callable[[Reading], T], reading: Reading, command: str) -> T:
    """Return what `read` does. If it asks something, try answers until all is asked, and raise one `Question`."""
    try:
        return read(reading)
    except BadInput as error:
        if not (isinstance(error, Question) or reading.previews):
            raise
        first = error if isinstance(error, Question) else Question(error.place, error.cause)
    steps, fault = _tried(lambda options: read(reading.anew(options)), reading.options, first, iter(range(MAX_TRIALS)))
    best = steps[0].settings if steps and steps[0].is_likely and not fault else None
    ways = first._ways.items()
    first.answers = tuple(Answer(label, keywords(amended(reading.options, way)), way == best) for label, way in ways)
    first.tables = reading.tables()
    first._message = "\n".join(_lines(steps, fault, command)) if steps else ""
    raise first


def _tried(
    read: Callable[[Options], object], options: Options, error: BadInput, trials: Iterator[int]
) -> tuple[list[_Step], BadInput | None]:
    """Return the answers that lead from this error to a reading, or else the likeliest with the fault that remains."""
    if not isinstance(error, Question):
        return [], error
    failures = []
    for settings in list(error._ways.values())[: error._likely or 1]:
        if (answered := amended(options, settings)) == options or next(trials, None) is None:
            continue
        # A control character from a file must reach neither the terminal nor the shell.
        step = _Step(error, settings, error._likely > 0 and all(value.isprintable() for _, value in settings))
        try:
            read(answered)
            return [step], None
        except BadInput as further:
            steps, fault = _tried(read, answered, further, trials)
        if not fault:
            return [step, *steps], None
        failures.append(([step, *steps], fault))
    return failures[0] if failures else ([], error)


def _lines(steps: list[_Step], fault: BadInput | None, command: str) -> Iterator[str]:
    is_several = len(steps) > 1
    for number, step in enumerate(steps, 1):
        yield f"{number}. " * is_several + str(step.question)
        if step.is_likely and is_several:
            yield f"   Likeliest: {typed(step.settings)}"
    if is_several:
        yield f"So there are {len(steps)} questions."
    unanswered = " and ".join(str(number) for number, step in enumerate(steps, 1) if not step.is_likely)
    if fault and not unanswered:  # after an answer that was made up, the fault may be the answer's
        yield f"Once that is answered, this remains: {fault}"
    elif not fault and (settings := [pair for step in steps if step.is_likely for pair in step.settings]):
        sure = f"If the likeliest {'answers are' if is_several else 'answer is'} right, run:"
        yield f"Check these answers, and add your own to question {unanswered}:" if unanswered else sure
        yield f"  {command} {typed(settings)}"
