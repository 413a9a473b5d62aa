"""`problem: projection`, as a user runs it."""

import pytest
from clusters import save

BALL = {"name": "ball", "ball": {"radius": 5}}
WALL = {"name": "wall", "halfspace": {"normal": [2, 0], "offset": 6}}
CORNER = {"problem": "projection", "point": [9, 9], "agents": [BALL, {"name": "idle"}, WALL]}


def with_agent(**fields):
    return {**CORNER, "agents": [{"name": "a", **fields}]}


@pytest.mark.parametrize("verb", ["solve", "run"])
@pytest.mark.parametrize(
    "flags",
    [(), ("--method", "rcd"), ("--method", "rcd", "--tau", 3, "--probabilities", "spectral")],
    ids=["auto", "pairs", "paths"],
)
def test_the_nearest_point_is_found(evenkeel, tmp_path, verb, flags):
    result = evenkeel.json(verb, save(tmp_path / "in.json", CORNER), "--topology", "line", *flags)
    assert result["status"] == "optimal"
    assert result["point"] == pytest.approx([3, 4], abs=1e-4)
    assert result["bound"] <= 61 == pytest.approx(result["objective"], rel=2e-6)
    assert result["distance"] <= 1e-6


@pytest.mark.parametrize("verb", ["solve", "run"])
def test_agents_may_have_costs_in_place_of_a_point(evenkeel, tmp_path, verb):
    agents = [
        {"name": "a", "cost": {"quadratic": 1, "center": 4}, "box": {"lower": 0}},
        {
            "name": "b",
            "cost": {"matrix": [[2, 1], [1, 2]]},
            "hyperplane": {"normal": [1, -1], "offset": 1},
        },
    ]
    scenario = save(tmp_path / "in.json", {"problem": "projection", "agents": agents})
    result = evenkeel.json(verb, scenario, "--output", tmp_path / "point.csv")
    assert result["point"] == pytest.approx([1.5, 0.5], abs=2e-3)
    assert result["objective"] == pytest.approx(25, rel=2e-6)
    assert (tmp_path / "point.csv").read_text().startswith("coordinate,value\n1,1.")


@pytest.mark.parametrize("verb", ["solve", "run"])
def test_sets_that_are_apart_are_a_shortfall(evenkeel, tmp_path, verb):
    far = {"name": "far", "box": {"lower": [7, -9], "upper": 9}}
    scenario = {**CORNER, "agents": [BALL, {"name": "idle"}, far]}
    result = evenkeel.json(verb, save(tmp_path / "in.json", scenario), status=3)
    assert result["reason"] == "the sets do not intersect"
    assert [miss["agent"] for miss in result["misses"]] == ["ball", "far"]
    assert "bound" not in result


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        (with_agent(ball={"center": [1, 2, 3], "radius": 1}), "ball.center: has 3 numbers"),
        (with_agent(ball={"radius": -1}), 'agent "a": ball.radius: is -1'),
        (with_agent(halfspace={"normal": [0, 0]}), "halfspace.normal: must be given"),
        (with_agent(box={"lower": [0, 2], "upper": 1}), "is 2 in coordinate 2"),
        (with_agent(cost={"matrix": [[1, 2], [0, 1]]}), "must be symmetric"),
        (with_agent(cost={"matrix": [[1, 2], [2, 1]]}), "has the eigenvalue -1"),
        ({**CORNER, "point": []}, 'agent "ball": cost: is missing'),
        (with_agent(generator={}), "generator: does not apply"),
    ],
)
def test_bad_input_is_named(evenkeel, tmp_path, scenario, message):
    assert message in evenkeel("check", save(tmp_path / "bad.json", scenario), status=2).stderr


@pytest.mark.parametrize("method", ["auto", "rcd"])
def test_simulated_faults_break_no_promise(evenkeel, examples, method):
    scenario = examples / "projection.yaml"
    done = evenkeel("simulate", scenario, "--method", method, "--seeds", "1..20")
    assert "20 held, 0 failed" in done.stdout
