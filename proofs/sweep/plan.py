"""What a sweep covers: a numbered sequence of instances that is the same on every machine."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from random import Random
from typing import TypeAlias

from certify.option_values import AIMS, one_of
from exact.model.errors import BadInput, quoted
from proofs.cache import key_for
from proofs.samples import Cell
from proofs.smt.instance import Document
from proofs.sweep.documents import document_key, simpler_documents
from proofs.sweep.drawing import draw
from proofs.sweep.extensions import Extensions, extended, narrowest_cell, renumbered
from proofs.sweep.listing import listing
from proofs.sweep.own_plan import OwnPlan
from proofs.sweep.profiles import Profile, canonical, cell_of, document_of, key_of, profile_of
from proofs.sweep.questions import PAPERS_AIM, AimQuestion
from proofs.sweep.shrinking import smaller_profiles

DEFAULT_COUNT = 1000
PAPERS_MODEL = Extensions()
MOST_AGENTS = 8
MOST_ITEMS = 10
MOST_LISTED_ITEMS = 5
MOST_POSITIONS = 10**12


@dataclass(frozen=True)
class Plan:
    """The instances of one size in a cell of Figure 1, in the paper's model."""

    code: str
    agents: int
    items: int
    seed: int | None  # None for an exhaustive sweep
    question: AimQuestion

    @property
    def cell(self) -> Cell:
        return Cell.named(self.code)

    @property
    def positions(self) -> int | None:
        """None for a random sweep, which has no end of its own."""
        return listing(self.cell, self.agents, self.items).positions if self.seed is None else None

    def at(self, position: int) -> Profile | None:
        """None where an exhaustive sweep passes over a renaming of another instance."""
        if self.seed is None:
            return listing(self.cell, self.agents, self.items).at(position)
        return canonical(draw(Random(f"{self.seed}/{position}"), self.cell, self.agents, self.items))

    def instance(self, position: int) -> Document | None:
        profile = self.at(position)
        return None if profile is None else document_of(profile)

    def key(self, document: Document) -> str:
        """Return the name of the instance in the journal, and of its files."""
        return key_of(profile_of(document))

    def smaller(self, document: Document) -> Iterable[Document]:
        """Return the instances that shrinking tries next, smallest first."""
        return map(document_of, smaller_profiles(profile_of(document)))

    def admits(self, document: Document) -> bool:
        """Return whether shrinking may go to this instance."""
        return len(document["agents"]) > 1 and self._cell_of(document).within(self.cell)

    def has_only_matroids(self, document: Document) -> bool:
        return self._cell_of(document).matroids

    def origin(self, document: Document) -> str:
        """Return the words that say, in a case's title, where it comes from."""
        narrow = self._cell_of(document)
        code = ",".join(pair[choice] for pair, choice in zip(("n2", "gm", "hi", "hi"), narrow, strict=True))
        return f"cell {code}, found by a sweep"

    def sample_key(self) -> str:
        """Return a hash of some of the instances."""
        step = max(1, (self.positions or 0) // 32)
        probes = (self.at(position) for position in range(0, self.positions or 32, step))
        return key_of(tuple(agent for profile in probes for agent in profile or ()))

    def departures(self) -> list[str]:
        """Return a phrase for each way in which the sweep differs from the paper's question and model."""
        return [] if self.question.aim == PAPERS_AIM else [f"aim {self.question.aim}"]

    def _cell_of(self, document: Document) -> Cell:
        return cell_of(profile_of(document))

    def __str__(self) -> str:
        how = "exhaustive" if self.seed is None else f"seed {self.seed}"
        size = f"{self.agents} agents, {self.items} item{'s' * (self.items != 1)}"
        return ", ".join([f"cell {self.code}", size, *self.departures(), how])


@dataclass(frozen=True)
class ExtendedPlan(Plan):
    """The random instances of a cell, with extensions. They are not compared up to renaming."""

    extensions: Extensions

    def instance(self, position: int) -> Document:
        random = Random(f"{self.seed}/{position}")
        return renumbered(
            extended(random, draw(random, self.cell, self.agents, self.items), self.cell, self.extensions)
        )

    def key(self, document: Document) -> str:
        return document_key(document)

    def smaller(self, document: Document) -> Iterable[Document]:
        return map(renumbered, simpler_documents(document))

    def origin(self, document: Document) -> str:
        return f"found by a sweep of {self}"

    def sample_key(self) -> str:
        return key_for(list(map(self.instance, range(32))))[:16]

    def departures(self) -> list[str]:
        return [*self.extensions.words(), *super().departures()]

    def _cell_of(self, document: Document) -> Cell:
        return narrowest_cell(document)


AnyPlan: TypeAlias = Plan | OwnPlan


@cache
def fingerprint(plan: AnyPlan) -> str:
    """Return a hash that differs between two versions that number the instances differently, so none mix their work."""
    return plan.sample_key()


def require_within(place: str, value: object, least: int, most: int) -> None:
    if not isinstance(value, int) or not least <= value <= most:
        raise BadInput(place, f"expected {least} to {most:,}, found {quoted(value)}")


def plan_for(
    cell: str,
    agents: int | None,
    items: int,
    seed: int | None,
    aim: str = PAPERS_AIM,
    extensions: Extensions = PAPERS_MODEL,
) -> Plan:
    """Return the plan that the command's options ask for, or raise `BadInput`."""
    one_of("--aim", aim, AIMS)
    code = ",".join(re.sub(r"[\s,_-]", "", cell.lower()))
    if not re.fullmatch("[2n],[mg],[ih],[ih]", code):
        raise BadInput(
            "cell",
            f"expected four letters such as 2,g,i,h, found {quoted(cell)}: 2 or n agents, m(atroid) or g(eneral) "
            "constraints, then i(dentical) or h(eterogeneous) for the constraints and for the rankings",
        )
    two = Cell.named(code).two_agents
    plan = Plan(code, (2 if two else 3) if agents is None else agents, items, seed, AimQuestion(aim))
    if two and plan.agents != 2:
        raise BadInput("--agents", f"cell {code} has 2 agents; for {plan.agents}, sweep cell n{code[1:]}")
    require_within("--agents", plan.agents, 2, MOST_AGENTS)
    require_within("--items", items, 1, MOST_ITEMS)
    if extensions != PAPERS_MODEL:
        require_within("--quota", 1 if extensions.quota is None else extensions.quota, 1, MOST_ITEMS)
        require_within("--supply", extensions.supply, 1, MOST_AGENTS)
        if extensions.floors and not extensions.quota:
            raise BadInput("--floors", "fairlot solves floors only under nested caps; add --quota K")
        if seed is None:
            raise BadInput(
                "--exhaustive", f"lists only the paper's model; with {extensions.words()[0]}, sweep at random"
            )
        return ExtendedPlan(code, plan.agents, items, seed, plan.question, extensions)
    if seed is None and items > MOST_LISTED_ITEMS:
        raise BadInput("--exhaustive", f"lists at most {MOST_LISTED_ITEMS} items; for {items}, sweep at random")
    if (plan.positions or 0) > MOST_POSITIONS:
        raise BadInput("--exhaustive", f"would take {plan.positions:.1e} steps; go smaller, or sweep at random")
    return plan
