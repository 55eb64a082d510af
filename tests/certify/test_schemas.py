import json
import random
from functools import cache
from importlib.resources import files
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

from tests import generate
from tests.certify.checker.fixtures import DROP, edited

ROOT = Path(__file__).parents[2]


@cache
def validator(name):
    schema = json.loads((files("certify") / "schemas" / f"{name}.json").read_text())
    Draft202012Validator.check_schema(schema)
    return Draft202012Validator(schema)


def test_every_valid_certificate_fits():
    paths = sorted((ROOT / "tests/certificates/valid").glob("*.json"))
    schema = validator("certificate")
    assert paths
    for path in paths:
        certificate = json.loads(path.read_text(encoding="utf-8"))
        schema.validate(certificate)
        assert not schema.is_valid(certificate | {"claims": {"feasible": {"holds": 1}}})


def test_instances_and_lotteries_fit():
    schema = validator("instance")
    for seed in range(30):
        schema.validate(generate.instance(random.Random(seed)))
        schema.validate(generate.with_rules(random.Random(seed)))
    validator("lottery").validate(json.loads((ROOT / "examples/shifts-lottery.json").read_text()))
    validator("lottery").validate({"marginals": {"ann": {"a": 0.5, "b": "1/3"}}})


@pytest.mark.parametrize(
    ("name", "document"),
    [
        ("instance", {"items": ["a", "a"], "agents": {}}),
        ("instance", {"items": {"a": -1}, "agents": {}}),
        ("instance", {"items": [], "agents": {"ann": {"ranking": [[]]}}}),
        ("instance", {"items": [], "agents": {}, "constraints": [{"type": "cap"}]}),
        ("instance", {"items": [], "agents": {"ann": {"ranking": [], "min": -1}}}),
        ("instance", {"items": [], "agents": {"ann": {"ranking": [], "priority": 0.5}}}),
        ("instance", {"items": [], "agents": {}, "floors": [{"items": []}]}),
        ("certificate", edited("efficient", {"instance/floors": []})),
        ("certificate", edited("efficient", {"instance/agents/ann/priority": 0})),
        ("certificate", edited("efficient", {"claims/sd-efficient/bound/0/mins": {}})),
        ("certificate", edited("ex-post-efficient-whole", {"claims/ex-post-efficient/proofs/0/bound/0/floors": []})),
        ("certificate", edited("floor-enumerate", {"format": "fairlot-certificate/1", "instance/floors": DROP})),
        ("certificate", edited("efficient", {"format": "fairlot-certificate/2"})),
        ("certificate", edited("ex-post-efficient-whole", {"format": "fairlot-certificate/2"})),
        ("certificate", edited("proportional", {"format": "fairlot-certificate/2"})),
        ("certificate", edited("none-proportional", {"format": "fairlot-certificate/2"})),
        ("certificate", edited("no-justified-envy", {"format": "fairlot-certificate/2"})),
        ("certificate", edited("no-worse-off", {"format": "fairlot-certificate/2", "claims/no-worse-off": DROP})),
        ("certificate", edited("no-worse-off", {"baseline": DROP})),
        ("certificate", edited("no-worse-off", {"baseline/ann/a": -1})),
        ("certificate", edited("worse-off", {"claims/no-worse-off/own": DROP})),
        ("lottery", {"lottery": [{"probability": "half", "assignment": {}}]}),
        ("certificate", {"format": "fairlot-certificate/1"}),
    ],
)
def test_a_wrong_shape_does_not(name, document):
    assert not validator(name).is_valid(document)
