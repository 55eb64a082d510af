"""The plans of many agents with quotas and strict rankings, worked out together in NumPy.

A plan compares closing times only with each other and with whole numbers, up to whole differences. So a time can be
replaced by a small key that keeps its whole part and the rank of its fractional part, and the result is still exact.
"""

from itertools import chain
from typing import Any, TypeAlias

import numpy as np

from exact.mechanisms.planning.closing import FIXED, Closing, Crowd

Array: TypeAlias = Any

_NEVER = 2**62  # more than any key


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
        self._add_plans(closing, wholes, rates)
        load = [whole * closing.unit for whole in wholes.tolist()]
        moving = np.nonzero(rates[:, :-1])
        for item, c, rate in zip(*(axis.tolist() for axis in moving), rates[moving].tolist(), strict=True):
            load[item] += rate * closing.times[c]
        return load, [rates[members].sum(0).tolist() for members in closing.classes]

    def _add_plans(self, closing: Closing, wholes: Array, rates: Array) -> None:
        """Take everyone one step down her ranking at a time, by the rule of `QuotaPlanner.plan`.

        An item's total is then `wholes`, plus its `rates` times the times of the classes. A deadline's room is its
        time less the whole items that are due by then, and it carries its class in its last digit.
        """
        keys, one = _keys(closing)
        digit = len(keys) + 1
        place = np.array([*closing.place, FIXED])
        count = len(self.sizes)
        tight = np.where(self.sizes > 0, FIXED, digit)  # as in `QuotaPlanner`; past every class once she has finished
        parts = np.zeros(count, np.int64)  # the key of all that she has taken of items that she does not get in full
        parts_whole = np.zeros(count, np.int64)  # the same amount, less the time of the class `tight`
        taken = np.zeros(count, np.int64)  # how many items she gets in full
        due = np.full((self.sizes.max(), count), FIXED, np.int32)  # the class of each of them
        rooms = np.zeros(due.shape, np.int64)  # and the room by that deadline
        for choices in self.choices:
            who = np.flatnonzero(place[choices] > tight)
            if not len(who):
                continue
            item, had, agents = choices[who], taken[who], self.agents[who]
            c, width = place[item], had.max()
            dues, room = due[:width, who], rooms[:width, who]
            own = (keys[c] - one * (had - (dues > c).sum(0))) * digit + c + 1
            later = dues >= c
            least = np.minimum(own, np.where(later, room, _NEVER).min(0, initial=_NEVER))
            key, stop = np.divmod(np.minimum(least, (self.sizes[who] - had) * one * digit), digit)
            stop -= 1
            full = key - parts[who] >= one + (stop == FIXED)
            sure, cut = who[full], who[~full]
            rooms[:width, sure] = (room - later * (one * digit))[:, full]
            due[had[full], sure], rooms[had[full], sure] = c[full], own[full] - one * digit
            taken[sure] += 1
            np.add.at(wholes, item[full], agents[full])
            item, key, stop, agents = item[~full], key[~full], stop[~full], agents[~full]
            whole = (key - np.where(stop == FIXED, 0, keys[stop])) // one
            np.add.at(wholes, item, (whole - parts_whole[cut]) * agents)
            np.add.at(rates, (item, stop), agents)
            np.add.at(rates, (item, tight[cut]), -agents)
            parts[cut], parts_whole[cut], tight[cut] = key, whole, np.where(stop == FIXED, digit, stop)


def _keys(closing: Closing) -> tuple[Array, int]:
    """Return the key of each class's time, and the key of the time 1."""
    split = [divmod(time, closing.unit) for time in closing.times]
    rank = {part: k for k, part in enumerate(sorted({0, *(part for _, part in split)}))}
    return np.array([whole * len(rank) + rank[part] for whole, part in split], np.int64), len(rank)
