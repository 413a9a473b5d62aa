"""`problem: network`, as a user runs it."""

import signal

import pytest
from clusters import Running, eventually, plan, save
from containers import deploy, image  # noqa: F401

LINE = {
    "problem": "network",
    "links": [{"name": "east", "capacity": 3}, {"name": "west", "capacity": 6}],
    "flows": [
        {"name": "long", "route": {"east": 1, "west": 2}, "cost": {"log_utility": 1}},
        {"name": "a", "route": ["east"], "cost": {"log_utility": 1}},
        {"name": "b", "route": ["west"], "cost": {"log_utility": 1}},
    ],
}
RATES = {"long": 1, "a": 2, "b": 4}


def with_flow(**fields):
    return {**LINE, "flows": [{**LINE["flows"][1], **fields}]}


@pytest.mark.parametrize("verb", ["solve", "run"])
@pytest.mark.parametrize("method", ["auto", "prcd", "pcdm"])
def test_every_method_finds_the_rates_and_prices(evenkeel, tmp_path, verb, method):
    line = save(tmp_path / "line.json", LINE)
    result = evenkeel.json(verb, line, "--method", method, "--tolerance", 1e-9)
    assert result["status"] == "optimal"
    assert list(plan(result)) == list(RATES)
    assert plan(result) == pytest.approx(RATES, abs=1e-3)
    assert [link["price"] for link in result["links"]] == pytest.approx([0.5, 0.25], abs=1e-3)


@pytest.mark.parametrize("verb", ["solve", "run"])
def test_no_fuse_blows_when_stopped_early(evenkeel, examples, verb):
    result = evenkeel.json(verb, examples / "fuses.yaml", "--max-steps", 1, status=4)
    rates = plan(result)
    assert min(rate for name, rate in rates.items() if name != "heat-pump") >= 6
    assert sum(rates.values()) <= 100
    assert rates["bay-3"] + rates["bay-4"] <= 20
    assert rates["van"] + rates["visitor"] <= 32


@pytest.mark.parametrize("verb", ["solve", "run"])
def test_minimums_past_a_capacity_are_a_shortfall(evenkeel, tmp_path, verb):
    result = evenkeel.json(verb, save(tmp_path / "line.json", with_flow(min=4)), status=3)
    assert '"east" has a capacity of 3' in result["reason"]
    assert plan(result) == {}


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        (with_flow(route=["eest"]), 'flow "a": route: unknown link "eest"; the nearest is "east"'),
        (with_flow(route=["east", "east"]), 'has "east" twice'),
        (with_flow(route=[]), 'flow "a": max: is needed'),
        (with_flow(cost={"linear": -1}), "cost: must be strongly convex"),
        (with_flow(min=2, max=1), 'flow "a": min: is 2'),
        ({**LINE, "links": [{"name": "east"}]}, 'link "east": capacity: is missing'),
        ({**LINE, "flows": LINE["flows"][:1] * 2}, 'flow "long": name: is already used'),
        ({**LINE, "total": 3}, "total: does not apply"),
    ],
)
def test_bad_input_is_named(evenkeel, tmp_path, scenario, message):
    assert message in evenkeel("check", save(tmp_path / "bad.json", scenario), status=2).stderr


@pytest.mark.parametrize("method", ["auto", "prcd"])
def test_simulated_faults_break_no_promise(evenkeel, examples, method):
    done = evenkeel("simulate", examples / "fuses.yaml", "--method", method, "--seeds", "1..20")
    assert "20 held, 0 failed" in done.stdout


def test_agents_with_files_of_their_own_resume_after_kill_9(evenkeel, cluster, tmp_path):
    # Under a tolerance that cannot be met, they are at work when they are killed.
    roster = {"problem": "network", "agents": [{"name": "owner"}, {"name": "user"}]}
    parts = {"owner": {"links": LINE["links"]}, "user": {"flows": LINE["flows"]}}

    def start(name):
        own = save(tmp_path / f"{name}.json", {**roster, "agents": [{"name": name, **parts[name]}]})
        cluster.nodes[name] = Running(evenkeel, *cluster.agent_command(name), own)

    save(cluster.input, roster)
    cluster.start_coordinator("--method", "prcd", "--tolerance", 1e-15)
    for name in parts:
        start(name)
    eventually(lambda: cluster.status()["result"].get("counts", {}).get("steps"))
    for node in cluster.nodes.values():
        node.end(signal.SIGKILL)
    cluster.start_coordinator()
    for name in parts:
        start(name)
    result = cluster.status("--wait", 60)["result"]
    assert result["status"] == "optimal"
    assert plan(result) == pytest.approx(RATES, abs=1e-2)


@pytest.mark.docker
def test_it_runs_under_compose(evenkeel, examples, deploy, tmp_path):  # noqa: F811
    project = deploy(examples / "fuses.yaml")
    assert "bay-1" not in (tmp_path / "roster.yaml").read_text()
    project("up", "-d")
    where = "--coordinator", project.coordinator(), "--tls", tmp_path / "tls/operator"
    result = evenkeel.json("status", *where, "--wait", 60)["result"]
    best = evenkeel.json("solve", examples / "fuses.yaml")
    assert result["objective"] == pytest.approx(best["objective"], rel=2e-6)


def test_time_passes_for_agents_that_share_a_process(evenkeel, tmp_path):
    links = [{"name": "a", "capacity": -10}, {"name": "b", "capacity": 3}]
    flows = [
        {"name": "f", "route": {"a": -1, "b": 1}, "cost": {"quadratic": 1}},
        {"name": "g", "route": {"a": -1}, "cost": {"quadratic": 0.001, "linear": 1000}},
    ]
    path = save(tmp_path / "s.json", {"problem": "network", "links": links, "flows": flows})
    assert "5 held, 0 failed" in evenkeel("simulate", path, "--seeds", "1..5").stdout
