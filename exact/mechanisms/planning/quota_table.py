"""The plans of many agents with quotas and strict rankings, worked out together in NumPy.

A plan compares closing times only with each other and with whole numbers, up to whole differences. So a time can be
replaced by a small key that keeps its whole part and the rank of its fractional part, and the result is still exact.
"""

from collections.abc import Iterator
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from exact.mechanisms.planning.closing import FIXED, Closing, Crowd

Array: TypeAlias = Any

_NEVER = 2**62  # more than any key


class Portions(NamedTuple):
    """Each of `who` takes of her `item` a `whole` number, plus the time of one class, minus that of another."""

    who: Array
    item: Array
    whole: Array
    plus: Array
    minus: Array


class QuotaTable:
    def __init__(self, crowd: Crowd) -> None:
        lengths = np.array([len(planner.items) for planner, _ in crowd])
        self.sizes = np.array([planner.size for planner, _ in crowd], np.int64)
        self.agents = np.array([agents for _, agents in crowd], np.int64)
        self.choices = np.full((lengths.max(), len(crowd)), -1, np.int32)  # a column for each ranking, padded with -1
        listed = np.fromiter(chain.from_iterable(planner.items for planner, _ in crowd), np.int32)
        self.choices.T[np.arange(lengths.max()) < lengths[:, None]] = listed

    def demand(self, closing: Closing) -> tuple[list[int], list[list[int]]]:
        """Return the total asked of each item, and the slopes of each class's total, as `Demand` keeps them."""
        items, classes = len(closing.place), len(closing.classes)
        wholes, rates = np.zeros(items, np.int64), np.zeros((items, classes + 1), np.int64)
        for who, item, whole, plus, minus in self.portions(closing):
            agents = self.agents[who]
            np.add.at(wholes, item, whole * agents)
            np.add.at(rates, (item, plus), agents)
            np.add.at(rates, (item, minus), -agents)
        load = [whole * closing.unit for whole in wholes.tolist()]
        moving = np.nonzero(rates[:, :-1])
        for item, c, rate in zip(*(axis.tolist() for axis in moving), rates[moving].tolist(), strict=True):
            load[item] += rate * closing.times[c]
        return load, [rates[members].sum(0).tolist() for members in closing.classes]

    def own_times(self, closing: Closing, keys: Array, one: int) -> tuple[Array, Array]:
        """Return, for each agent and class, the key of the time that holds for her, and the class that sets it."""
        shape = len(self.sizes), len(keys)
        return np.broadcast_to(keys, shape), np.broadcast_to(np.arange(len(keys)), shape)

    def portions(self, closing: Closing) -> Iterator[Portions]:
        """Take everyone one step down her ranking at a time, by the rule of `QuotaPlanner.plan_by`.

        The room by a deadline is its time less the items that she gets in full by then. It carries the class of the
        deadline in its last digit, so that the least room also says where it is.
        """
        keys, one = _keys(closing)
        times, causes = self.own_times(closing, keys, one)
        digit, count = len(keys) + 1, len(self.sizes)
        place, keys = np.array([*closing.place, FIXED]), np.append(keys, 0)
        tight = np.where(self.sizes > 0, FIXED, digit)  # as in `QuotaPlanner`; past every class once she has finished
        parts = np.zeros(count, np.int64)  # the key of all that she has of the items that she does not get in full
        parts_cause = np.full(count, FIXED)  # the class whose time differs from that amount by a whole number
        taken = np.zeros(count, np.int64)  # how many items she gets in full
        due = np.full((self.sizes.max(), count), FIXED, np.int32)  # the class of each of them
        rooms = np.zeros(due.shape, np.int64)  # and the room by that deadline
        for choices in self.choices:
            who = np.flatnonzero(place[choices] > tight)
            if not len(who):
                continue
            item, had = choices[who], taken[who]
            c, width = place[item], had.max()
            dues, room = due[:width, who], rooms[:width, who]
            own = (times[who, c] - one * (had - (dues > c).sum(0))) * digit + c + 1
            later = dues >= c
            least = np.minimum(own, np.where(later, room, _NEVER).min(0, initial=_NEVER))
            key, stop = np.divmod(np.minimum(least, (self.sizes[who] - had) * one * digit), digit)
            stop -= 1
            full = key - parts[who] >= one + (stop == FIXED)
            sure, cut = who[full], who[~full]
            rooms[:width, sure] = (room - later * (one * digit))[:, full]
            due[had[full], sure], rooms[had[full], sure] = c[full], own[full] - one * digit
            taken[sure] += 1
            yield Portions(sure, item[full], 1, FIXED, FIXED)
            key, stop, before = key[~full], stop[~full], parts_cause[cut]
            cause = np.where(stop == FIXED, FIXED, causes[cut, stop])
            yield Portions(cut, item[~full], (key - keys[cause] - parts[cut] + keys[before]) // one, cause, before)
            parts[cut], parts_cause[cut], tight[cut] = key, cause, np.where(stop == FIXED, digit, stop)


def _keys(closing: Closing) -> tuple[Array, int]:
    """Return the key of each class's time, and the key of the time 1."""
    split = [divmod(time, closing.unit) for time in closing.times]
    rank = {part: k for k, part in enumerate(sorted({0, *(part for _, part in split)}))}
    return np.array([whole * len(rank) + rank[part] for whole, part in split], np.int64), len(rank)
