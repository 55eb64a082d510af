"""What a file leaves open. All its questions are asked at once, with a command that answers them."""

import shlex
from collections.abc import Callable, Iterable
from typing import TypeVar

from certify.readers.options import Options, amended, flag
from exact.model.errors import BadInput, quoted

MAX_QUESTIONS = 12
_QUOTE = "'"

Answer = Iterable[tuple[str, str]]  # options by their Python names, each with a value
T = TypeVar("T")


class Question(BadInput):
    """An ambiguity with its likeliest answer. One that is not `likely` only serves to reach the next question."""

    def __init__(self, place: str, cause: str, answer: Answer = (), likely: bool = True) -> None:
        super().__init__(place, cause)
        self.answer = tuple(answer)
        # A control character from a file must reach neither the terminal nor the shell.
        self.likely = likely and bool(self.answer) and all(value.isprintable() for _, value in self.answer)

    def within(self, outer: str) -> "Question":
        return Question(super().within(outer).place, self.cause, self.answer, self.likely)


def typed(answer: Answer) -> str:
    """Options as they are typed in a shell. A value that starts with a dash would pass for another option."""
    shown = ((flag(name), shlex.quote(value) if value.isprintable() else quoted(value)) for name, value in answer)
    text = " ".join(f"{option}{'=' if value.lstrip(_QUOTE)[:1] == '-' else ' '}{value}" for option, value in shown)
    return text.replace("--separate-periods True", "--separate-periods")


def settled(read: Callable[[Options], T], options: Options, command: str) -> T:
    """What `read` returns, if it asks nothing. Otherwise it is answered and run again, until all is asked."""
    asked: list[Question] = []
    while len(asked) < MAX_QUESTIONS:
        try:
            result = read(options)
        except BadInput as error:
            if not isinstance(error, Question) or (answered := amended(options, error.answer)) == options:
                if not asked:
                    raise
                # After an answer that was made up, a fault may be the answer's.
                raise _together(asked, error if all(q.likely for q in asked) else None, command) from None
            asked.append(error)
            options = answered
        else:
            if not asked:
                return result
            break
    raise _together(asked, None, command)


def _together(asked: list[Question], fault: BadInput | None, command: str) -> BadInput:
    lines = [f"there are {len(asked)} questions"] if len(asked) > 1 else []
    for number, question in enumerate(asked, 1):
        lines.append(f"{number}. {question}" if len(asked) > 1 else question.cause)
        if question.likely and len(asked) > 1:
            lines.append(f"   Likeliest: {typed(question.answer)}")
    if fault:
        lines.append(f"Once that is answered, this remains: {fault}")
    if answers := [pair for question in asked if question.likely for pair in question.answer]:
        if unanswered := [str(number) for number, question in enumerate(asked, 1) if not question.likely]:
            lines.append(f"Check these answers, and add your own to question {' and '.join(unanswered)}:")
        else:
            lines.append(f"If the likeliest {'answers are' if len(asked) > 1 else 'answer is'} right, run:")
        lines.append(f"  {command} {typed(dict.fromkeys(answers))}")
    return BadInput(asked[0].place if len(asked) == 1 else "", "\n".join(lines))
