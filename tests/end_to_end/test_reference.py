"""The program agrees with outside solvers on the cases in tests/reference."""

import json

import pytest
import recompute
from conftest import ROOT

REFERENCE = ROOT / "tests" / "reference"
EXIT_STATUS = {"optimal": 0, "near_optimal": 0, "shortfall": 3, "stopped": 4}


def cases(having):
    """One test for each command of each answer that has this field."""
    found = [
        pytest.param(path.parent, answer, command, id=f"{path.parent.name}/{name}-{command}")
        for path in sorted(REFERENCE.glob("*/answers.json"))
        for name, answer in json.loads(path.read_text()).items()
        for command in answer.get("commands", ["solve", "run"])
        if having in answer
    ]
    assert found
    return pytest.mark.parametrize(("folder", "answer", "command"), found)


def arguments(folder, answer):
    return [folder / answer["input"], *answer.get("flags", [])]


def about(value, tolerance):
    return pytest.approx(value, rel=tolerance, abs=tolerance)


@cases(having="objective")
def test_the_optimum(evenkeel, folder, answer, command):
    done = evenkeel(command, *arguments(folder, answer), "--json", status=None)
    assert done.stdout, done.stderr
    result = json.loads(done.stdout)
    assert result["status"] in answer.get("statuses", ["optimal"]), result.get("reason")
    assert done.returncode == EXIT_STATUS[result["status"]]

    scenario = json.loads((folder / answer.get("scenario", answer["input"])).read_text())
    cost, optimum = recompute.objective(scenario, result, folder), answer["objective"]
    proven = result["status"] == "optimal"
    assert result["objective"] == about(cost, 1e-6)
    assert cost == about(optimum, 2e-6 if proven else answer.get("tolerance", 2e-6))
    if "bound" in result:
        assert result["bound"] <= optimum + 1e-7 * max(1, abs(optimum))
    if proven:
        assert result["bound"] == about(optimum, 2e-6)

    assert [miss["agent"] for miss in result.get("misses", [])] == answer.get("misses", [])
    if "problem" not in scenario:
        periods = scenario.get("periods", 1)
        assert result["shortfall"] == about([answer.get("shortfall", 0)] * periods, 1e-6)
    plans = {agent["name"]: agent.get("x") for agent in result.get("agents", [])}
    for name, start in answer.get("plan", {}).items():
        assert plans[name][: len(start)] == about(start, 5e-3), name
    if "price" in answer:
        assert result["price"][0] == about(answer["price"], 5e-3)
    if "point" in answer:
        assert result["point"] == about(answer["point"], 5e-3)
    if "most_sweeps" in answer:
        assert result["counts"]["sweeps"] <= answer["most_sweeps"]
    if command == "run":
        assert result["counts"]["messages"] > 0


@cases(having="value")
def test_the_best_probabilities(evenkeel, folder, answer, command):
    design = evenkeel.json(command, *arguments(folder, answer))
    assert design["value"] == pytest.approx(answer["value"], rel=1e-4)
    assert sum(group["probability"] for group in design["groups"]) == pytest.approx(1, abs=1e-9)


@cases(having="refusal")
def test_the_refusal_names_its_cause(evenkeel, folder, answer, command):
    # Run in the case's folder and drop the file's name, since the path may hold the same words.
    done = evenkeel(command, answer["input"], *answer.get("flags", []), cwd=folder, status=2)
    message = done.stderr.replace(answer["input"], "").lower()
    assert [word for word in answer["refusal"] if word not in message] == [], message


def test_a_plan_that_breaks_a_limit_is_noticed(evenkeel):
    path = REFERENCE / "energy" / "microgrid-13.json"
    scenario, result = json.loads(path.read_text()), evenkeel.json("solve", path)
    for agent in result["agents"]:
        kept = agent["x"]
        agent["x"] = [kept[0] + 1000, *kept[1:]]
        with pytest.raises(AssertionError, match=r"is outside|period 0"):
            recompute.objective(scenario, result, path.parent)
        agent["x"] = kept
