"""A sweep over the instances of a researcher's own generator."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from random import Random
from typing import Any, TypeAlias

from certify.running.jobs import load_instance
from exact.model.errors import BadInput
from proofs.cache import key_for
from proofs.corpus.writing import plain
from proofs.smt.instance import Document
from proofs.sweep.documents import document_key, simpler_documents
from proofs.sweep.questions import AimQuestion, Predicate, PredicateQuestion, Question

Generator: TypeAlias = Callable[[Random], Mapping[str, Any] | None]


@dataclass(frozen=True)
class OwnPlan:
    """Two plans are equal if their titles are. The title holds a hash of the functions and of the first instances."""

    title: str
    seed: int
    generator: Generator = field(compare=False)
    question: Question = field(compare=False)
    within: Callable[[Document], bool] | None = field(compare=False)

    def instance(self, position: int) -> Document | None:
        return _generated(self.generator, self.seed, position)

    def key(self, document: Document) -> str:
        return document_key(document)

    def smaller(self, document: Document) -> Iterable[Document]:
        return simpler_documents(document)

    def admits(self, document: Document) -> bool:
        return self.within is None or self.within(plain(document))

    def has_only_matroids(self, document: Document) -> bool:
        return True  # it is not counted for these instances

    def origin(self, document: Document) -> str:
        return "found by a sweep"

    def sample_key(self) -> str:
        return _sample_key(self.generator, self.seed)

    def __str__(self) -> str:
        return self.title


def own_plan(
    generator: Generator, predicate: Predicate | None, within: Callable[[Document], bool] | None, aim: str, seed: int
) -> OwnPlan:
    sample = _sample_key(generator, seed)
    if _sample_key(generator, seed) != sample:
        raise BadInput("generator", "gives other instances on a second call; use only the Random that it is given")
    question = PredicateQuestion(predicate) if predicate else AimQuestion(aim)
    code = key_for(sample, *map(_code_of, (generator, predicate, within)))[:16]
    asked = "a predicate" if predicate else f"aim {aim}"
    return OwnPlan(f"a generator, {asked}, seed {seed}, code {code}", seed, generator, question, within)


def _generated(generator: Generator, seed: int, position: int) -> Document | None:
    """Return the generator's instance as plain JSON values, once it is known to be good input."""
    given = generator(Random(f"{seed}/{position}"))
    if given is None:
        return None
    place = f"generator, at position {position}"
    load_instance(given, place)
    try:
        document: Document = plain(given)
    except BadInput:
        raise BadInput(place, "a sweep saves its instances as JSON, so one cannot hold an oracle or a set") from None
    return document


def _sample_key(generator: Generator, seed: int) -> str:
    return key_for([_generated(generator, seed, position) for position in range(32)])[:16]


def _code_of(function: object) -> object:
    """Return what tells an edited function from its former self, so that a journal never mixes their verdicts."""
    if isinstance(function, partial):
        return _code_of(function.func), repr(function.args), repr(function.keywords)
    if not inspect.isfunction(function):
        return repr(function)
    try:
        text = inspect.getsource(function)
    except OSError:  # it was typed at a prompt
        constants = [value for value in function.__code__.co_consts if not inspect.iscode(value)]
        text = repr((function.__code__.co_code, function.__code__.co_names, constants))
    variables = inspect.getclosurevars(function)
    settings = {**variables.globals, **variables.nonlocals}
    plain = {name: value for name, value in settings.items() if isinstance(value, int | float | str)}
    return text, repr(function.__defaults__), repr(sorted(plain.items()))
