"""The one account of time from which all the strategies of a `solve` draw."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from enum import Enum, auto

from exact.model import thresholds
from exact.model.instance import Instance
from exact.model.job import Undecided, allow, current_job, seconds_left, within
from exact.solve.situation import Request


class Until(Enum):
    """How long a strategy may run."""

    SPARE = auto()  # it tries to improve on a lottery in hand, and leaves time for the certificate
    LIMIT = auto()  # to the time limit
    GRACE = auto()  # past the limit, while the grace lasts, because there would otherwise be no lottery to hand back


def grace(instance: Instance) -> float:
    """Return the seconds by which the strategies together may overrun the limit. The verdicts get as many again."""
    return thresholds.GRACE_SECONDS * (1 + len(instance.agents) / thresholds.GRACE_AGENTS)


class Clock:
    def __init__(self, request: Request) -> None:
        now, spare = time.monotonic(), seconds_left() * thresholds.SPARE_SHARE
        self.grace = grace(request.instance)
        early, latest = (spare, spare) if request.is_patient else (thresholds.SPARE_SECONDS_WITHOUT_HOPE, spare)
        if request.aim == "best":
            early, latest = thresholds.SPARE_SECONDS_FOR_BEST
            latest += len(request.instance.agents) / thresholds.AGENTS_FOR_A_SECOND_OF_HOPE
        self.spare_ends, self.spare_ends_at_latest = now + min(spare, early), now + min(spare, latest)

    def seconds_for(self, until: Until) -> float:
        """Return how long a strategy that starts now may run."""
        left = max(seconds_left(), 0)
        if until is Until.SPARE:
            return min(left, self.spare_ends - time.monotonic())
        return left + self.grace if until is Until.GRACE else left

    def extend_if(self, has_hope: Callable[[], bool], until: Until) -> None:
        """If spare time was to end early and there is hope, let it run to its latest, for the running strategy too."""
        if self.spare_ends < self.spare_ends_at_latest and has_hope():
            self.spare_ends = self.spare_ends_at_latest
            if until is Until.SPARE and not current_job().is_stopped:
                allow(self.spare_ends - time.monotonic())

    @contextmanager
    def step(self, until: Until) -> Iterator[None]:
        """Run one strategy. If its time runs out, or it gives up, the plan goes on with what it has found.

        A stop from outside, such as Ctrl-C, uses up the time limit, and the grace too if the strategy had that.
        """
        overtime_from = time.monotonic() + max(seconds_left(), 0)
        with suppress(Undecided), within(self.seconds_for(until)):
            yield
        if until is Until.GRACE:
            self.grace = 0 if current_job().is_stopped else self.grace - max(time.monotonic() - overtime_from, 0)
        allow(0)
