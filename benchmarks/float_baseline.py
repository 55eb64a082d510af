"""What a capable user would write instead, for n agents, n items and one item each: no certificate, no exactness.

Usage: python benchmarks/float_baseline.py INSTANCE.json [--peer eating|decomposition]
With --peer, socialchoicekit does the work.
"""

import argparse
import json
from pathlib import Path

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import maximum_bipartite_matching

EPSILON = 1e-11


def read_rankings(path: Path) -> np.ndarray:
    instance = json.loads(path.read_text())
    index = {item: k for k, item in enumerate(instance["items"])}
    return np.array([[index[item] for item in agent["ranking"]] for agent in instance["agents"].values()])


def eat(rankings: np.ndarray) -> np.ndarray:
    size = len(rankings)
    agents, place, left, odds = np.arange(size), np.zeros(size, int), np.ones(size), np.zeros((size, size))
    while (left > EPSILON).any():
        while (finished := left[rankings[agents, place]] <= EPSILON).any():
            place[finished] += 1
        plates = rankings[agents, place]
        eaters = np.bincount(plates, minlength=size)
        step = (left[eaters > 0] / eaters[eaters > 0]).min()
        odds[agents, plates] += step
        left -= step * eaters
    return odds


def decompose(odds: np.ndarray) -> list[tuple[float, np.ndarray]]:
    """The matrix stays sparse, and loses entries as they are used up."""
    size = len(odds)
    rest = csr_matrix(np.where(odds > EPSILON, odds, 0))
    lottery = []
    while rest.nnz and ((matching := maximum_bipartite_matching(rest, perm_type="column")) >= 0).all():
        chosen = rest.indices == np.repeat(matching, np.diff(rest.indptr))
        weight = rest.data[chosen].min()
        lottery.append((weight, matching))
        rest.data[chosen] -= weight
        rest.data[rest.data <= EPSILON] = 0
        rest.eliminate_zeros()
    if abs(sum(weight for weight, _ in lottery) - 1) > 1e-6:
        raise SystemExit(f"the decomposition of {size} agents lost probability")
    return lottery


def with_socialchoicekit(rankings: np.ndarray, stage: str) -> None:
    from socialchoicekit.bistochastic import birkhoff_von_neumann
    from socialchoicekit.profile_utils import StrictCompleteProfile
    from socialchoicekit.randomized_allocation import ProbabilisticSerial

    odds = ProbabilisticSerial().bistochastic(StrictCompleteProfile.of(rankings.argsort(axis=1) + 1))
    if stage == "decomposition":
        birkhoff_von_neumann(odds)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instance", type=Path)
    parser.add_argument("--peer", choices=("eating", "decomposition"))
    arguments = parser.parse_args()
    if arguments.peer:
        with_socialchoicekit(read_rankings(arguments.instance), arguments.peer)
    else:
        print(len(decompose(eat(read_rankings(arguments.instance)))), "assignments")
