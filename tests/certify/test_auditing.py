"""Certifying what other tools produce: floats, matrices and oracles."""

import random
from fractions import Fraction

import numpy as np
import pytest

import certify
from tests import generate, paper
from tests.truth import Truth


def one_each(rankings):
    agents = {f"p{k}": {"ranking": list(ranking)} for k, ranking in enumerate(rankings)}
    return {"items": sorted(rankings[0]), "constraints": [{"type": "cap", "max": 1}], "agents": agents}


ALIKE = one_each(["abc"] * 3)
THIRDS = [(0.333333, np.roll(np.eye(3, dtype=int), k, axis=1)) for k in range(3)]


def test_rounded_probabilities_fail_with_the_gap_and_a_hint():
    result = certify.certify(ALIKE, THIRDS)
    assert result.verdicts["feasible"] is False and "1/1000000 less than 1" in result.findings[0]
    assert "--snap" in result.notes[0]


@pytest.mark.parametrize("tolerance", ["1e-6", 1e-3, "0.2"])
def test_snapping_finds_the_thirds_and_reports_the_change(tolerance):
    result = certify.certify(ALIKE, THIRDS, snap=tolerance)
    assert result.status == "holds" and "largest change is 1/3000000" in result.notes[0]


def test_nothing_is_snapped_beyond_the_tolerance():
    for given in (THIRDS, np.full((3, 3), 0.333334)):
        result = certify.certify(ALIKE, given, snap="1e-7")
        assert result.verdicts["feasible"] is False and "Nothing was snapped" in result.notes[0]


def test_a_matrix_with_noise_and_a_disconnected_support():
    document = one_each(["abcde", "abcde", "cdeab", "cdeab", "cdeab"])
    clean = np.zeros((5, 5))
    clean[:2, :2], clean[2:, 2:] = 1 / 2, 1 / 3
    noisy = clean + np.random.default_rng(0).uniform(-1e-16, 1e-16, (5, 5))
    unsnapped = certify.certify(document, noisy)
    assert unsnapped.verdicts["feasible"] is False and "--snap" in unsnapped.notes[0]
    result = certify.certify(document, noisy, snap=1e-12)
    assert result.status == "holds" and result.marginals["p4"] == dict.fromkeys("cde", Fraction(1, 3))


def test_floats_of_fractions_too_long_to_recover_still_snap_to_an_efficient_lottery():
    rng = random.Random(0)
    items = [f"e{k:02}" for k in range(60)]
    document = one_each([sorted(items, key=lambda e: int(e[1:]) + rng.gauss(0, 15)) for _ in items])
    exact = certify.solve(document).marginals
    assert max(x.denominator for row in exact.values() for x in row.values()) > 10**20
    result = certify.certify(
        document, np.array([[float(row.get(e, 0)) for e in items] for row in exact.values()]), snap=1e-12
    )
    assert result.verdicts["sd-efficient"] and result.max_envy < 1e-10


def test_snapping_stays_within_the_tolerance_under_any_constraints():
    for seed in range(60):
        rng = random.Random(seed)
        document = generate.instance(rng)
        truth = Truth(document)
        rows = truth.marginals(generate.lottery(rng, truth))
        noisy = {
            who: {e: row.get(e, 0) + Fraction(rng.randint(-99, 99), 10**8) for e in truth.supply}
            for who, row in rows.items()
        }
        result = certify.certify(document, {"marginals": noisy}, properties=["feasible"], snap="1e-6")
        assert result.status == "holds"
        assert all(
            abs(result.marginals[who].get(e, 0) - x) * 10**6 <= 1 for who in noisy for e, x in noisy[who].items()
        )


def test_it_says_when_envy_depends_on_the_decomposition():
    matrix = [["1/2", 0], ["1/2", "1/2"]]
    assert "depends on the decomposition" in certify.certify(paper.instance("example-2"), matrix).notes[-1]
    assert "depends" not in certify.certify(ALIKE, [["1/3"] * 3] * 3).notes[-1]


def test_an_oracle_is_written_out_in_the_certificate():
    document = paper.instance("theorem-4")
    first = next(iter(document["agents"].values()))
    pair = set(document["items"][2:])
    first["constraints"] = [lambda bundle: len(bundle) <= 1 or bundle <= pair]
    result = certify.solve(document)
    assert result.status == certify.check(result.certificate, instance=document).status == "none-exists"
    assert b'"type":"sets"' in result.certificate
