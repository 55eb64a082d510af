"""What `solve` is asked for, and what it has found so far. Strategies read these values and never change them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from flint import fmpq

from exact.mechanisms.baseline import Baseline
from exact.mechanisms.neutrality import shuffled, with_equals_alike
from exact.model import thresholds
from exact.model.evidence import Holds, NoneEnvyFree, NoneProportional
from exact.model.instance import Amount, Instance, Row
from exact.model.job import Undecided, seconds_left, within
from exact.model.lottery import Lottery
from exact.model.promises import PROMISES
from exact.properties.decide import Verdicts, verdict_on
from exact.properties.envy import each_envy, largest_envy
from exact.properties.justified_envy import has_only_quotas

Refutation = NoneEnvyFree | NoneProportional


@dataclass(frozen=True)
class Request:
    """An instance with the options of `solve`. `order` and `samples` are those of the method `dictatorship`."""

    instance: Instance
    method: str = "auto"
    aim: str = "sd-envy-free"
    keep: str = "sd-efficient"
    seed: int = 0
    order: Sequence[int] | None = None
    samples: int | None = None
    baseline: Baseline | None = None  # given exactly if the aim is no-worse-off
    is_patient: bool = True  # whether the user chose the time limit, so that a search may use all of it

    @cached_property
    def neutral(self) -> Instance:
        """The instance with its agents in an order that does not depend on the file's, and with equals in one group."""
        with within(max(seconds_left(), thresholds.GRACE_SECONDS)):
            return shuffled(with_equals_alike(self.instance), self.seed)

    @cached_property
    def aims(self) -> list[str]:
        """The properties of which any one, with sd-efficiency, would do. The most wanted comes first."""
        if self.aim != "best":
            return [self.aim]
        excuses_envy = self.instance.has_floors and has_only_quotas(self.instance)
        return [name for name in PROMISES if name != "no-justified-envy" or excuses_envy]


@dataclass(frozen=True)
class Candidate:
    """A lottery, the verdicts on it that are known, and the method that found it, with the reason why that ran."""

    instance: Instance  # the request's, with its agents in the lottery's order
    lottery: Lottery
    verdicts: Verdicts
    method: str
    reason: str
    baseline: Baseline | None = None  # what `no-worse-off` compares it with

    def has(self, name: str) -> bool:
        """Return whether this property is known to hold."""
        return isinstance(self.verdicts.get(name), Holds)

    def place_among(self, aims: Sequence[str]) -> int:
        """Return the index of the first aim that it is known to meet, or their number if it meets none."""
        return next((k for k, name in enumerate(aims) if self.has(name)), len(aims))

    def judged(self, aims: Sequence[str]) -> "Candidate":
        """Return the candidate with verdicts on these aims, up to the first that it meets, as far as time allows."""
        verdicts = dict(self.verdicts)
        with suppress(Undecided):
            for name in (name for name in aims if name != "no-worse-off" or self.baseline):
                verdicts[name] = verdicts.get(name) or verdict_on(
                    name, self.instance, self.lottery, verdicts["sd-efficient"], baseline=self.baseline_rows
                )
                if isinstance(verdicts[name], Holds):
                    break
        return replace(self, verdicts=verdicts)

    @cached_property
    def baseline_rows(self) -> list[Row] | None:
        return self.baseline.rows_for(self.instance) if self.baseline else None

    @cached_property
    def envy(self) -> Amount:
        """The largest envy of any agent, in expected items."""
        known, proof = self.verdicts.get("sd-envy-free"), self.verdicts["sd-efficient"]
        return largest_envy(known or verdict_on("sd-envy-free", self.instance, self.lottery, proof))

    @cached_property
    def envious(self) -> float:
        """The share of the agents who envy someone, estimated from the first few, whose order is pseudo-random."""
        asked = range(min(self.lottery.size, thresholds.AGENTS_ASKED_FOR_ENVY))
        return sum(map(bool, each_envy(self.instance, self.lottery, asked))) / max(len(asked), 1)


@dataclass(frozen=True)
class Situation:
    """A request, with the best that the strategies have found for it so far."""

    request: Request
    efficient: Candidate | None = None  # the sd-efficient lottery that meets the best aim, and then has the least envy
    reserve: Candidate | None = None  # the last lottery that is not known to be sd-efficient
    refutation: Refutation | None = None  # a proof that no sd-efficient lottery is envy-free, or proportional

    def would_welcome(self, aim: str) -> bool:
        """Return whether this is one of the aims, and no efficient lottery in hand meets it or a better one."""
        aims = self.request.aims
        return aim in aims and (not self.efficient or aims.index(aim) < self.efficient.place_among(aims))

    @property
    def meets_aim(self) -> bool:
        return not self.would_welcome(self.request.aims[0])

    @property
    def answer(self) -> Candidate | None:
        """The lottery to hand back: one that meets the aim, or else one with the property that is to be kept."""
        if self.reserve and self.reserve.has(self.request.keep) and not self.meets_aim:
            return self.reserve
        return self.efficient or self.reserve

    @property
    def is_settled(self) -> bool:
        """Whether a method that was named, and is one fixed rule, has given its lottery. That lottery is then judged
        as it is, and no fairer one is sought."""
        methods = {found.method for found in (self.efficient, self.reserve) if found}
        return self.request.method != "search" and self.request.method in methods

    def may_be_settled(self) -> bool:
        """Return whether a long search has a chance: the instance is small, or the envy in hand is slight or rare."""
        instance, found = self.request.instance, self.efficient
        if instance.has_floors:  # they mostly force envy, and that is either quick to prove or out of reach
            return False
        if instance.cells <= thresholds.MOST_CELLS_FOR_THE_TREE or self.request.aims[0] != "sd-envy-free":
            return True
        return found is not None and (
            found.envy < fmpq(*thresholds.SLIGHT_ENVY) or found.envious < thresholds.RARE_ENVY
        )

    def with_efficient(self, offered: Candidate) -> "Situation":
        """Return the situation with the better of this sd-efficient lottery and the one in hand."""
        aims, held = self.request.aims, self.efficient
        offered = offered.judged(aims)
        lead = held.place_among(aims) - offered.place_among(aims) if held else 1
        return (
            replace(self, efficient=offered) if lead > 0 or (held and not lead and offered.envy < held.envy) else self
        )
