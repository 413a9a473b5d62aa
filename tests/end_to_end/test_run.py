import json
import os
import signal
from pathlib import Path

import pytest
from clusters import OPTIMUM, Running, assert_optimal, eventually, plan, save, scenario


@pytest.fixture
def four(tmp_path):
    return save(tmp_path / "four.json", scenario())


@pytest.fixture
def endless(tmp_path):
    """Its curvature bound is so loose that each trade gains a little, for hours."""
    costs = [{"softplus": {"a": 1e-3, "b": 300, "c": c, "d": 1e4}} for c in (-500, 0, 500)]
    agents = [{"name": f"s{i}", "share": {"cost": cost}} for i, cost in enumerate(costs)]
    return save(tmp_path / "endless.json", {"total": 30, "method": "rcd", "agents": agents})


@pytest.fixture
def temporary(tmp_path):
    """The environment that keeps a run's temporary folder in sight."""
    (tmp_path / "tmp").mkdir()
    return {**os.environ, "TMPDIR": str(tmp_path / "tmp")}


def children(run):
    """The command line of each child, by its id."""
    found = {}
    for stat in Path("/proc").glob("[0-9]*/stat"):
        try:
            if int(stat.read_text().rpartition(")")[2].split()[1]) == run.process.pid:
                found[int(stat.parent.name)] = (stat.parent / "cmdline").read_text().split("\0")
        except OSError:
            continue
    return found


def alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@pytest.mark.parametrize("processes", [1, 2, 9])
def test_it_finds_the_optimum_and_cleans_up(evenkeel, four, temporary, processes):
    result = evenkeel.json("run", four, "--processes", processes, env=temporary)
    assert_optimal(result)
    assert result["counts"]["messages"] > 0
    assert result["seconds"] > 0
    assert os.listdir(temporary["TMPDIR"]) == []


@pytest.mark.parametrize("name", ["dispatch.yaml", "chargers.yaml", "quota.yaml"])
def test_it_agrees_with_solve_in_the_order_of_the_input(evenkeel, examples, name):
    ran, solved = (evenkeel.json(verb, examples / name) for verb in ("run", "solve"))
    assert list(plan(ran)) == list(plan(solved))
    assert ran["objective"] == pytest.approx(solved["objective"], rel=2e-6)


@pytest.mark.parametrize("sampling", ["local", "oracle"])
def test_trades_alone_reach_a_smooth_optimum(evenkeel, four, sampling):
    result = evenkeel.json("run", four, "--method", "rcd", "--sampling", sampling)
    assert plan(result) == pytest.approx(OPTIMUM, abs=0.1)


def test_awkward_names_stay_text(evenkeel, tmp_path):
    content = scenario()
    names = ["../up", "coordinator", "--state", "Süd: 1 # info listening on x"]
    for agent, name in zip(content["agents"], names, strict=True):
        agent["name"] = name
    result = evenkeel.json("run", save(tmp_path / "names.json", content))
    assert_optimal(result, dict(zip(names, OPTIMUM.values(), strict=True)))


def test_a_shortfall_has_the_nearest_plan(evenkeel, four):
    result = evenkeel.json("run", four, "--total", 450, status=3)
    assert result["shortfall"] == pytest.approx([50])


def test_bad_input_is_refused_before_anything_is_made(evenkeel, four, tmp_path):
    agents = [{"name": f"s{i}", "share": {"cost": {"linear": i}}} for i in range(2)]
    unbounded = save(tmp_path / "unbounded.json", {"agents": agents})
    for args, words in [
        ([unbounded], "unbounded"),
        ([four, "--processes", 0], "--processes"),
        ([four, "--listen", "7400"], "--listen"),
    ]:
        assert words in evenkeel("run", *args, "--state", tmp_path / "state", status=2).stderr
        assert not (tmp_path / "state").exists()


@pytest.mark.parametrize(
    "limit", [["--time-limit", 1], ["--time-limit", 0.001], ["--max-steps", 20]]
)
def test_a_limit_stops_with_a_balanced_plan(evenkeel, endless, limit):
    result = evenkeel.json("run", endless, *limit, status=4)
    assert result["status"] == "stopped"
    assert sum(plan(result).values()) == pytest.approx(30, abs=1e-9)


def test_ctrl_c_prints_the_plan_so_far(evenkeel, endless, temporary):
    run = Running(evenkeel, "run", endless, "--json", "--verbose", env=temporary)
    run.await_log("listening on")
    assert run.end(signal.SIGINT) == 4
    result = json.loads(run.output[0])
    assert result["reason"] == "interrupted"
    assert sum(plan(result).values()) == pytest.approx(30, abs=1e-9)
    assert os.listdir(temporary["TMPDIR"]) == []


@pytest.mark.parametrize(("how", "status"), [(signal.SIGINT, 0), (signal.SIGKILL, -9)])
def test_it_serves_until_it_ends_and_nothing_outlives_it(evenkeel, four, temporary, how, status):
    run = Running(evenkeel, "run", four, "--serve", "--json", env=temporary)
    run.await_log("stays up")
    assert_optimal(evenkeel.json("status", "--coordinator", run.address, "--wait", 60)["result"])
    started = children(run)
    assert len(started) == 5
    assert run.end(how) == status
    eventually(lambda: not any(map(alive, started)))


@pytest.mark.parametrize("verb", ["agent", "coordinator"])
def test_a_child_is_restarted_until_it_keeps_dying(evenkeel, four, temporary, verb):
    run = Running(evenkeel, "run", four, "--serve", "--processes", 1, env=temporary)
    for _ in range(4):
        run.await_log("stays up")
        evenkeel("status", "--coordinator", run.address, "--wait", 60)
        (victim,) = eventually(lambda: [pid for pid, line in children(run).items() if verb in line])
        os.kill(victim, signal.SIGKILL)
        eventually(lambda victim=victim: not alive(victim))
    assert run.wait() == 1
    assert sum("restarting" in line for line in run.log) == 3
    assert "signal 9" in run.log[-1]


def test_state_resumes_in_any_grouping(evenkeel, four, tmp_path):
    ledgers = set()
    for processes in (4, 4, 1, 3):
        run = Running(
            evenkeel,
            "run",
            four,
            "--serve",
            "--state",
            tmp_path / "state",
            "--processes",
            processes,
        )
        run.await_log("stays up")
        status = evenkeel.json("status", "--coordinator", run.address, "--wait", 60)
        assert_optimal(status["result"])
        ledgers.add(status["ledger"])
        assert run.end(signal.SIGINT) == 0
    assert len(ledgers) == 1


def test_state_follows_a_changed_input_or_refuses_it(evenkeel, tmp_path):
    def run(content, **options):
        path = save(tmp_path / "input.json", content)
        return evenkeel("run", path, "--json", "--state", tmp_path / "state", **options)

    run(scenario("abc"))
    assert_optimal(json.loads(run(scenario()).stdout))
    doubled = {name: 2 * x for name, x in OPTIMUM.items()}
    assert_optimal(json.loads(run(scenario(total=160)).stdout), doubled)
    limited = scenario()
    limited["agents"][0]["generator"]["max"] = 20
    assert_optimal(json.loads(run(limited).stdout), {"a": 20, "b": 30, "c": 15, "d": 15})
    assert '"d", which the input lacks' in run(scenario("abc"), status=2).stderr
    assert "periods" in run(scenario(periods=2), status=2).stderr
    assert_optimal(json.loads(run(scenario()).stdout))


def test_state_is_for_one_run_at_a_time(evenkeel, four, tmp_path):
    Running(evenkeel, "run", four, "--serve", "--state", tmp_path / "state").await_log("stays up")
    assert "in use" in evenkeel("run", four, "--state", tmp_path / "state", status=1).stderr


def test_a_child_that_hangs_is_not_waited_for(evenkeel, endless, temporary):
    # The others have nobody to trade with, and so stay idle.
    run = Running(evenkeel, "run", endless, "--topology", "star", "--verbose", env=temporary)
    run.await_log(r"\[s0\] joined")
    started = children(run)
    (victim,) = (pid for pid, line in started.items() if "agent-s0.yaml" in " ".join(line))
    os.kill(victim, signal.SIGSTOP)
    assert run.wait() == 1
    assert 'agent "s0" is silent' in run.log[-1]
    assert not any(map(alive, started))
