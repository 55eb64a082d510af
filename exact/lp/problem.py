"""The data of a linear programme, and its solutions.

Variable j ≥ 0 is column j. Variable ~r < 0 is the value of row r. Each has a lower and an upper bound, or None.
"""

from dataclasses import dataclass, field
from typing import Literal

from flint import fmpq

from exact.lp.factors import Vector
from exact.model.instance import Amount


@dataclass
class Problem:
    """Maximise cost·x within the bounds. The matrix is stored twice, by columns and by rows."""

    columns: list[Vector] = field(default_factory=list)
    rows: list[Vector] = field(default_factory=list)
    cost: Vector = field(default_factory=dict)
    bounds: dict[int, tuple[fmpq | None, fmpq | None]] = field(default_factory=dict)


@dataclass(frozen=True)
class Basis:
    """The variables that the rows determine. Each other one is at its lower bound, or at its upper if in `at_upper`."""

    basic: list[int]
    at_upper: set[int]


@dataclass(frozen=True)
class Solution:
    """The vectors omit zeros. They hold floats if `tolerance` is positive, and are exact otherwise.

    - optimal: `values` and `duals` are optimal, and `reduced` is cost − duals·A, with a row's dual under ~r.
    - infeasible: `duals` is a Farkas ray. With cost 0, `reduced`·x is 0 by the rows but negative by the bounds.
    - unbounded: `values` is a direction of unlimited gain.
    """

    status: Literal["optimal", "infeasible", "unbounded"]
    objective: Amount
    values: dict[int, Amount]
    duals: dict[int, Amount]
    reduced: dict[int, Amount]
    tolerance: float = 0

    def __getitem__(self, variable: int) -> Amount:
        return self.values.get(variable, 0)
