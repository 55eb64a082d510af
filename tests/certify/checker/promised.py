"""Seeded certificates of format 3, written straight from the solver's verdicts."""

import json
from fractions import Fraction

from certify.running.certificate import certificate
from certify.running.embedding import embedded
from exact.model.document import instance_from, lottery_from, matrix_from
from exact.properties.decide import decide, require_meaning
from tests import generate
from tests.certify.checker.fixtures import cap
from tests.truth import Truth


def under_quotas(rng):
    """An instance and a lottery. The floors and minimums are fitted to the lottery, so that they often bind."""
    document = generate.instance(rng, rng.choice((2, 3)), rng.randint(2, 4), ("none",))
    for agent in document["agents"].values():
        agent["constraints"] = [cap(rng.choice((1, 1, 2, 2, 3))) for _ in range(rng.choice((0, 1, 1, 1, 2)))]
    outcomes = mixture(rng, Truth(document))
    if rng.random() < 0.9:
        groups = [generate.some(rng, list(document["items"]))[:2] for _ in range(rng.randint(0, 3))]
        seats = [min(sum(len(b & {*group}) for b in given.values()) for _, given in outcomes) for group in groups]
        document["floors"] = [{"items": group, "min": least} for group, least in zip(groups, seats, strict=True)]
        for who, agent in document["agents"].items():
            agent["min"] = min(len(given[who]) for _, given in outcomes) * (rng.random() < 0.7)
    return generate.with_priorities(rng, document) if rng.random() < 0.3 else document, outcomes


def mixture(rng, truth):
    weights = [rng.randint(1, 3) for _ in range(rng.randint(1, 3))]
    return [(Fraction(weight, sum(weights)), rng.choice(truth.assignments)) for weight in weights]


def written(document, outcomes, names, baseline=None):
    """The certificate that the solver's side writes, and its verdicts."""
    instance = instance_from(document)
    lottery = lottery_from(generate.as_document(outcomes), instance)
    rows = None if baseline is None else matrix_from({"marginals": baseline}, instance)
    require_meaning(instance, names)
    verdicts = decide(instance, lottery, names, {}, baseline=rows)
    return json.loads(certificate(instance, embedded(document), lottery, verdicts, baseline=rows)), verdicts
