"""The paper's instances, as the regression corpus stores them."""

import json
from fractions import Fraction
from importlib.resources import files


def instance(name):
    return json.loads((files("proofs.corpus") / "cases" / f"{name}.json").read_text())["instance"]


def halves(*assignments):
    """Two assignments of agents 1 and 2, each with probability 1/2."""
    return [(Fraction(1, 2), {"1": list(first), "2": list(second)}) for first, second in assignments]


def matrix(result, items):
    return [[str(row.get(item, 0)) for item in items] for row in result.marginals.values()]
