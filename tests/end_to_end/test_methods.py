"""The methods of the first paper and the topologies from files, on real processes."""

import csv
import json

import pytest
import yaml

# Linear terms differ between the periods, and the best plan is found by hand in `optimum`.
QUADRATIC = [1, 2, 0.5, 1, 4, 2]
LINEAR = [[0, 3], [4, -2], [-1, 0], [2, 8], [0, 0], [-6, 1]]
TOTAL = [12, -5]

# Generators at both ends of a line of four buses.
CASE = """function mpc = line
mpc.bus = [1 3 0 0 0; 2 1 30 0 0; 3 1 30 0 0; 4 2 0 0 0];
mpc.gen = [1 0 0 0 0 1 100 1 80 0; 4 0 0 0 0 1 100 1 80 0];
mpc.gencost = [2 0 0 3 1 0 0; 2 0 0 3 2 0 0];
mpc.branch = [1 2 0 0 0 0 0 0 0 0 1; 2 3 0 0 0 0 0 0 0 0 1; 3 4 0 0 0 0 0 0 0 0 1];
"""


def optimum():
    cost = 0
    for period, total in enumerate(TOTAL):
        terms = [(q, linear[period]) for q, linear in zip(QUADRATIC, LINEAR, strict=True)]
        price = (2 * total + sum(c / q for q, c in terms)) / sum(1 / q for q, _ in terms)
        cost += sum((price**2 - c**2) / (4 * q) for q, c in terms)
    return cost


@pytest.fixture
def smooth(tmp_path):
    agents = [
        {"name": f"n{index}", "share": {"cost": {"quadratic": q, "linear": linear}}}
        for index, (q, linear) in enumerate(zip(QUADRATIC, LINEAR, strict=True))
    ]
    path = tmp_path / "smooth.json"
    path.write_text(json.dumps({"periods": 2, "total": TOTAL, "agents": agents}))
    return path


@pytest.mark.parametrize(
    "flags",
    [
        "--method auto",
        "--method center-free --topology ring",
        "--method projected-gradient --topology line",
        "--method rcd --tau 3 --topology ring --probabilities spectral",
        "--method rcd --tau 6 --topology line",
    ],
)
def test_a_cluster_reaches_the_optimum_and_traces_its_way(evenkeel, smooth, tmp_path, flags):
    trace = tmp_path / "trace.csv"
    result = evenkeel.json("run", smooth, *flags.split(), "--processes", 3, "--trace", trace)
    assert result["status"] == "optimal"
    assert result["objective"] == pytest.approx(optimum(), rel=2e-6)
    rows = list(csv.DictReader(trace.read_text().splitlines()))
    assert float(rows[-1]["cost"]) == pytest.approx(result["objective"])
    assert int(rows[-1]["messages"]) == result["counts"]["messages"] > 0
    assert int(rows[-1]["steps"]) == result["counts"]["steps"]
    times = [float(row["time"]) for row in rows]
    assert times == sorted(times)


@pytest.mark.parametrize("verb", ["solve", "run"])
def test_a_baseline_refuses_limits(evenkeel, examples, verb):
    done = evenkeel(verb, examples / "dispatch.yaml", "--method", "center-free", status=2)
    assert all(word in done.stderr for word in ["dispatch.yaml:", "agent", "center-free", "limits"])


def test_a_setting_of_rcd_is_noted_under_another_method(evenkeel, smooth):
    notes = evenkeel.json("solve", smooth, "--method", "center-free", "--tau", 3)["notes"]
    assert notes == ["The method center-free does not use tau, which is for rcd."]
    assert "notes" not in evenkeel.json("solve", smooth, "--method", "rcd", "--tau", 3)


@pytest.mark.parametrize("verb", ["solve", "run"])
def test_amounts_cross_relays(evenkeel, tmp_path, verb):
    (tmp_path / "line.m").write_text(CASE)
    command = [verb, tmp_path / "line.m", "--topology", "branches"]
    for flags in [[], ["--method", "rcd", "--tau", 4]]:
        plan = {agent["name"]: agent["x"][0] for agent in evenkeel.json(*command, *flags)["agents"]}
        assert plan == pytest.approx({"gen1": 40, "gen2": 20}, rel=1e-3)
    assert "stalled" in evenkeel.json(*command, "--method", "rcd", status=4)["reason"]


def test_compose_hosts_the_relays(evenkeel, tmp_path):
    (tmp_path / "line.m").write_text(CASE)
    out = tmp_path / "out"
    evenkeel("compose", tmp_path / "line.m", "--topology", "branches", "--out", out, "--insecure")
    edges = yaml.safe_load((out / "roster.yaml").read_text())["topology"]["edges"]
    assert sorted(map(sorted, edges)) == [["bus2", "bus3"], ["bus2", "gen1"], ["bus3", "gen2"]]
    hosted = yaml.safe_load((out / "devices/agent-bus2.yaml").read_text())["agents"]
    assert hosted == [{"name": "bus2", "relay": {}}]
