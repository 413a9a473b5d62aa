"""The JSON Schema agrees with the reader."""

import json

import pytest
import yaml
from conftest import ROOT
from jsonschema import Draft7Validator

SCENARIOS = [*(ROOT / "examples").glob("*.yaml"), *(ROOT / "tests/scenarios").glob("*.yaml")]
SCENARIOS.remove(ROOT / "examples/faults.yaml")


@pytest.fixture
def validator(evenkeel):
    schema = json.loads(evenkeel("schema").stdout)
    Draft7Validator.check_schema(schema)
    return Draft7Validator(schema)


def test_it_takes_every_example(evenkeel, validator):
    for path in SCENARIOS:
        validator.validate(yaml.safe_load(path.read_text()))
        validator.validate(evenkeel.json("check", path))


@pytest.mark.parametrize(
    "fields",
    [
        {"totl": 1},
        {"sense": "less"},
        {"periods": 1.5},
        {"total": "much"},
        {"total": {"fil": "a.csv"}},
        {"topology": {"edges": [["a"]]}},
        {"agents": [{"name": "a", "battery": {"size": 1}}]},
        {"agents": {"name": "a"}},
    ],
)
def test_it_refuses_what_the_reader_refuses(evenkeel, validator, tmp_path, fields):
    path, good = tmp_path / "s.json", {"$schema": "s", "agents": [{"name": "a", "share": {}}]}
    for scenario, status in [(good, 0), (good | fields, 2)]:
        path.write_text(json.dumps(scenario))
        evenkeel("check", path, status=status)
        assert validator.is_valid(scenario) == (status == 0)


def test_it_has_what_an_editor_shows(validator):
    method = validator.schema["properties"]["method"]
    assert "the default" in method["description"]
    assert {"auto", "rcd"} <= set(method["examples"])
