"""What `solve` is asked for, and what it has found so far. Strategies read these values and never change them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from exact.mechanisms.neutrality import shuffled, with_equals_alike
from exact.model import thresholds
from exact.model.evidence import Holds, NoneEnvyFree, NoneProportional
from exact.model.instance import Amount, Instance
from exact.model.job import Undecided, seconds_left, within
from exact.model.lottery import Lottery
from exact.properties.decide import Verdicts, verdict_on
from exact.properties.envy import largest_envy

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

    @cached_property
    def neutral(self) -> Instance:
        """The instance with its agents in an order that does not depend on the file's, and with equals in one group."""
        with within(max(seconds_left(), thresholds.GRACE_SECONDS)):
            return shuffled(with_equals_alike(self.instance), self.seed)


@dataclass(frozen=True)
class Candidate:
    """A lottery, the verdicts on it that are known, and the method that found it, with the reason why that ran."""

    instance: Instance  # the request's, with its agents in the lottery's order
    lottery: Lottery
    verdicts: Verdicts
    method: str
    reason: str

    def has(self, name: str) -> bool:
        """Return whether this property is known to hold."""
        return isinstance(self.verdicts.get(name), Holds)

    def judged(self, name: str) -> "Candidate":
        """Return the candidate with a verdict on this property too, unless time runs out first."""
        with suppress(Undecided):
            verdict = self.verdicts.get(name) or verdict_on(name, self.instance, self.lottery, self._efficiency)
            return replace(self, verdicts=self.verdicts | {name: verdict})
        return self

    @cached_property
    def envy(self) -> Amount:
        """The largest envy of any agent, in expected items."""
        known = self.verdicts.get("sd-envy-free")
        return largest_envy(known or verdict_on("sd-envy-free", self.instance, self.lottery, self._efficiency))

    @property
    def _efficiency(self) -> Holds | None:
        proof = self.verdicts.get("sd-efficient")
        return proof if isinstance(proof, Holds) else None


@dataclass(frozen=True)
class Situation:
    """A request, with the best that the strategies have found for it so far."""

    request: Request
    efficient: Candidate | None = None  # the sd-efficient lottery that meets the aim, or else has the least envy
    reserve: Candidate | None = None  # the last lottery from a strategy that does not guarantee efficiency
    refutation: Refutation | None = None  # a proof that no sd-efficient lottery meets the aim

    @property
    def meets_aim(self) -> bool:
        return self.efficient is not None and self.efficient.has(self.request.aim)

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

    def with_efficient(self, offered: Candidate) -> "Situation":
        """Return the situation with the better of this sd-efficient lottery and the one in hand."""
        offered = offered.judged(self.request.aim)
        better = not self.efficient or offered.has(self.request.aim) or offered.envy < self.efficient.envy
        return replace(self, efficient=offered) if better else self
