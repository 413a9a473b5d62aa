"""`design`, the rules for probabilities under `solve`, and `--trace`."""

import csv
import json
import math

import pytest

RULES = ["uniform", "lipschitz", "power:0.5", "spectral", "radius", "strong"]


def rows_of(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def write_agents(path, names, share, **settings):
    agents = [{"name": name, "share": share} for name in names]
    path.write_text(json.dumps({**settings, "agents": agents}))
    return path


@pytest.mark.parametrize("rule", RULES)
def test_solve_needs_about_the_steps_that_design_promises(evenkeel, examples, rule):
    arguments = [examples / "smooth.yaml", "--probabilities", rule, "--tau", 3]
    design = evenkeel.json("design", *arguments)
    assert math.fsum(group["probability"] for group in design["groups"]) == pytest.approx(1)
    promised = {promise["theorem"]: promise["steps"] for promise in design["promises"]}
    result = evenkeel.json("solve", *arguments, "--method", "rcd")
    assert 0 < result["counts"]["steps"] <= promised["3.2"] < promised["3.1"]


def test_the_manual_shows_what_design_prints(evenkeel, examples):
    page = (examples.parent / "docs/reference/sampling.md").read_text()
    command, shown = page.split("```console\n$ evenkeel ")[1].split("```")[0].split("\n", 1)
    printed = evenkeel(*command.split(), cwd=examples.parent).stdout
    for got, want in zip(printed.split(), shown.split(), strict=True):
        if got != want:
            assert float(got.rstrip(";")) == pytest.approx(float(want.rstrip(";")), 1e-3, 1e-6)


def test_names_stay_text_in_the_table_of_probabilities(evenkeel, tmp_path):
    names = ["=1+1", 'a, "b"', "größe"]
    path = write_agents(tmp_path / "s.json", names, {"cost": {"quadratic": 1}}, topology="line")
    evenkeel("design", path, "--output", tmp_path / "p.csv")
    assert rows_of(tmp_path / "p.csv") == [
        {"probability": "0.5", "agent1": "'=1+1", "agent2": names[1]},
        {"probability": "0.5", "agent1": names[1], "agent2": names[2]},
    ]
    assert "would replace the input" in evenkeel("design", path, "--output", path, status=2).stderr


def test_design_says_where_the_theorems_do_not_hold(evenkeel, examples):
    design = evenkeel.json("design", examples / "dispatch.yaml", "--probabilities", "strong")
    assert [(p["theorem"], p["conditional"]) for p in design["promises"]] == [("3.1", True)]
    assert "counts as" in design["notes"][0]


def test_groups_that_are_too_many_are_told_by_their_first_agent(evenkeel, tmp_path):
    names = [f"n{i}" for i in range(1000)]
    path = write_agents(tmp_path / "s.json", names, {"cost": {"quadratic": 1}}, topology="complete")
    design = evenkeel.json("design", path, "--tau", 4, "--probabilities", "lipschitz")
    assert design["value"] == pytest.approx(3 / 999 / 2)
    assert [start["agents"][0] for start in design["starts"]] == names


def test_a_stopped_design_still_has_probabilities(evenkeel, examples):
    arguments = [examples / "smooth.yaml", "--probabilities", "spectral", "--time-limit", 0]
    design = evenkeel.json("design", *arguments, status=4)
    assert math.fsum(group["probability"] for group in design["groups"]) == pytest.approx(1)
    assert design["gain"] >= 1 - 1e-6


@pytest.mark.parametrize("verb", [["design"], ["solve", "--method", "rcd"]])
@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--tau", 4, "--topology", "star"], "no path of 4 agents"),
        (["--tau", 7], "no path of 7 agents"),
        (["--probabilities", "power:x"], "finite number"),
    ],
)
def test_what_cannot_be_drawn_is_refused(evenkeel, examples, verb, flags, words):
    assert words in evenkeel(*verb, examples / "smooth.yaml", *flags, status=2).stderr


@pytest.mark.parametrize("verb", ["solve", "run"])
@pytest.mark.parametrize("method", ["auto", "rcd", "center-free"])
def test_a_trace_ends_at_the_result(evenkeel, examples, tmp_path, verb, method):
    arguments = [examples / "smooth.yaml", "--method", method, "--tolerance", 1e-3]
    result = evenkeel.json(verb, *arguments, "--trace", tmp_path / "t.csv")
    rows = rows_of(tmp_path / "t.csv")
    assert float(rows[-1]["cost"]) == result["objective"]
    assert float(rows[-1]["gap"]) == result["gap"]
    for column in ("steps", "messages", "time"):
        values = [float(row[column]) for row in rows]
        assert values == sorted(values)
        assert column == "time" or values[-1] == result["counts"][column]
    if verb == "solve" and method != "auto":
        costs = [float(row["cost"]) for row in rows]
        assert len(costs) > 10
        assert costs == sorted(costs, reverse=True)


def test_a_trace_replaces_no_other_file(evenkeel, examples, tmp_path):
    both = ["--trace", tmp_path / "t.csv", "--output", tmp_path / "." / "t.csv"]
    assert "--trace" in evenkeel("solve", examples / "smooth.yaml", *both, status=2).stderr
