"""`chaos` against real processes and containers, and that its audits can fail."""

import itertools
import json
import os
import shutil
import signal
import time
from pathlib import Path

import pytest
from containers import call, image  # noqa: F401


def fault(kind, at, duration, *agents, **more):
    timing = {"at": at} if duration is None else {"at": at, "duration": duration}
    return {"kind": kind, **timing, "agents": agents, **more}


def counts(report):
    return {each["kind"]: each["count"] for each in report["faults"]}


def starts(report):
    return {each["name"].removeprefix("agent-"): each["starts"] for each in report["processes"]}


def await_event(run, words):
    assert any(words in line for line in run.stderr), f"it ended without saying {words!r}"


def finish(run, status):
    output, errors = run.communicate(timeout=120)
    assert run.returncode == status, output + errors
    return json.loads(output)


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """Where the program makes its temporary folders."""
    (tmp_path / "tmp").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "tmp"))
    return tmp_path / "tmp"


@pytest.fixture
def planned(examples, tmp_path):
    """The arguments for these faults against five services under a cap."""

    def arguments(*faults):
        (tmp_path / "plan.json").write_text(json.dumps({"faults": faults}))
        return "chaos", examples / "quota.yaml", "--plan", tmp_path / "plan.json"

    return arguments


def test_every_kind_of_process_fault_holds(evenkeel, planned, tmp_path):
    arguments = planned(
        fault("kill", 0.5, 0.2, "checkout", coordinator=True),
        fault("join", 0.6, None, "backup"),
        fault("full_disk", 0.55, 1.2, "search", "backup"),
        fault("move", 0.8, 0.1, "checkout"),
        fault("pause", 0.8, 0.4, coordinator=True),
        fault("release", 1, 0.1, "mail"),
        fault("lose_store", 2, 0.1, "reports"),
        fault("lose_store", 2.2, 0.1, "search"),
    )
    report = evenkeel.json(*arguments, "--out", tmp_path / "out")
    assert report["outcome"] == "held"
    assert sum(counts(report).values()) == 8 and len(counts(report)) == 7
    assert min(report["audits"].values()) > 0
    best = evenkeel.json("solve", arguments[1])["objective"]
    assert report["result"]["objective"] == pytest.approx(best, rel=1e-6)
    assert all(max(process["megabytes"]) > 1 for process in report["processes"])
    log = (tmp_path / "out/log.txt").read_text()
    for sign in ("cannot write the store", "moved to", "released by an operator", "is damaged"):
        assert sign in log


def test_overlapping_faults_on_one_target_compose(evenkeel, planned, scratch):
    report = evenkeel.json(
        *planned(
            fault("pause", 0.3, 0.3, "mail"),
            fault("kill", 0.4, 0.4, "mail"),
            fault("kill", 0.5, 0.1, "mail"),
            fault("kill", 0.7, 0.3, "mail"),
            fault("lose_store", 0.7, 0.1, coordinator=True),
        )
    )
    assert starts(report) == dict.fromkeys(starts(report), 1) | {"mail": 2, "coordinator": 2}
    assert len(report["recovery"]["seconds"]) == 1
    assert not any(scratch.iterdir())


def test_an_agent_joins_a_list_of_edges(evenkeel, planned, tmp_path):
    names = "checkout", "search", "mail", "reports", "backup"
    _, scenario, *plan = planned(fault("join", 0.2, None, "backup"))
    edges = json.dumps({"edges": list(itertools.pairwise(names))})
    (tmp_path / "line.yaml").write_text(scenario.read_text().replace("ring", edges))
    assert evenkeel.json("chaos", tmp_path / "line.yaml", *plan)["first_optimum_at"] > 0.2


def test_random_kills_of_shared_processes(evenkeel, examples):
    flags = "--processes", 3, "--faults", 6, "--kinds", "kill", "--seed", 3, "--release-after", 2
    table = evenkeel("chaos", examples / "chargers.yaml", *flags).stdout
    assert "held after" in table and "6 kill" in table and "agents-3" in table


def test_a_run_for_a_time_begins_no_later_fault(evenkeel, examples, tmp_path):
    out = tmp_path / "out"
    report = evenkeel.json("chaos", examples / "dispatch.yaml", "--duration", 1, "--out", out)
    assert list(counts(report)) == ["kill"]
    assert counts(report)["kill"] <= (out / "plan.yaml").read_text().count("kill")


@pytest.mark.parametrize(
    ("x", "promise"), [(601, "not within limits"), (600, "over the cap")], ids=["limit", "cap"]
)
def test_a_forged_setpoint_is_caught(evenkeel, planned, scratch, x, promise):
    run = evenkeel.start(*planned(fault("kill", 60, 1, "mail")), "--verbose", "--json")
    await_event(run, "the plan is certified")
    (folder,) = scratch.iterdir()
    now = time.clock_gettime(time.CLOCK_BOOTTIME)
    forged = {"agent": "search", "state": "running", "x": [x], "uptime": now}
    (folder / "pipes/agent-search").write_text(json.dumps(forged) + "\n")
    report = finish(run, 1)
    assert promise in report["violations"][0]["message"]
    assert Path(report["evidence"]) == folder
    assert json.loads((folder / "setpoints.jsonl").read_text().splitlines()[-1])["x"] == [x]


def test_a_store_that_goes_back_in_time_is_caught(evenkeel, planned, tmp_path):
    faults = (
        fault("kill", 0.1, 0.5, "search"),
        fault("join", 0.7, None, "checkout", "reports"),
        fault("kill", 0.8, 60, "search"),
    )
    out = tmp_path / "out"
    run = evenkeel.start(*planned(*faults), "--settle", "--out", out, "--verbose", "--json")
    store = out / "stores/agent-search"
    await_event(run, "begins: kill")
    await_event(run, "no word from")
    shutil.copytree(store, tmp_path / "old")
    await_event(run, "begins: kill")
    await_event(run, "no word from")
    run.send_signal(signal.SIGSTOP)
    shutil.rmtree(store)
    shutil.copytree(tmp_path / "old", store)
    run.send_signal(signal.SIGCONT)
    message = finish(run, 1)["violations"][0]["message"]
    assert message.startswith("not conserved") and '"search"' in message


def children(run):
    lists = Path(f"/proc/{run.pid}/task").glob("*/children")
    return [int(pid) for each in lists for pid in each.read_text().split()]


def test_a_process_that_dies_unplanned_is_a_violation(evenkeel, planned, scratch):
    run = evenkeel.start(*planned(fault("kill", 60, 1, "mail")), "--verbose", "--json")
    await_event(run, "the cluster has started")
    os.kill(children(run)[0], signal.SIGKILL)
    assert "was ended by signal 9" in finish(run, 1)["violations"][0]["message"]


def test_a_recovery_that_takes_too_long_is_a_violation(evenkeel, planned, scratch):
    arguments = planned(fault("release", 0.5, 0, "mail"))
    report = evenkeel.json(*arguments, "--patience", 0.001, status=1)
    assert report["violations"][0]["message"].startswith("not live")


def test_a_run_in_which_nothing_was_given_fails(evenkeel, tmp_path, scratch):
    (tmp_path / "alone.yaml").write_text("{total: 1, agents: [{name: a, generator: {max: 2}}]}")
    (tmp_path / "plan.yaml").write_text("faults: [{kind: kill, duration: 0, agents: [a]}]")
    done = evenkeel("chaos", tmp_path / "alone.yaml", "--plan", tmp_path / "plan.yaml", status=1)
    assert "no agent ever gave anything" in done.stdout


def test_ctrl_c_leaves_nothing_behind(evenkeel, planned, scratch):
    run = evenkeel.start(*planned(fault("pause", 0, 60, "mail")), "--verbose", "--json")
    await_event(run, "begins: pause")
    processes = children(run)
    run.send_signal(signal.SIGINT)
    assert finish(run, 4)["outcome"] == "stopped"
    assert len(processes) == 6 and not any(Path(f"/proc/{pid}").exists() for pid in processes)
    assert not any(scratch.iterdir())


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--kinds", "kill,partition"], "partition needs containers: add --compose"),
        (["--kinds", "move", "--compose"], "move needs processes"),
        (["--kinds", "drift"], "use `simulate`"),
        (["--kinds", "kil"], 'the nearest is "kill"'),
        (["--faults", 0], "--faults must be"),
        (["--duration", "nan"], "--duration"),
        (["--faults", 1, "--duration", 1], "not both"),
        (["--plan", "x", "--faults", 1], "do not go with --plan"),
        (["--image", "x"], "needs --compose"),
    ],
)
def test_bad_flags_are_refused(evenkeel, examples, flags, message):
    assert message in evenkeel("chaos", examples / "quota.yaml", *flags, status=2).stderr


def test_a_plan_that_cannot_be_staged_is_refused(evenkeel, planned):
    arguments = planned(fault("kill", 0, 1, "mail"), fault("loss", 0, 1, rate=0.1))
    assert "plan.json: fault 2: loss needs containers" in evenkeel(*arguments, status=2).stderr
    arguments = planned(fault("join", 0, None, "mail"))
    assert "all the agents of a process" in evenkeel(*arguments, "--processes", 1, status=2).stderr


def test_a_folder_in_use_is_left_alone(evenkeel, planned, tmp_path):
    arguments = planned(fault("kill", 0, 1, "mail"))
    assert "new or empty" in evenkeel(*arguments, "--out", tmp_path, status=2).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["plan.json"]


@pytest.mark.docker
@pytest.mark.skipif(os.geteuid() != 0, reason="NOT ROOT: faults against containers NOT tested")
def test_containers_under_network_faults(evenkeel, planned, image, tmp_path):  # noqa: F811
    arguments = planned(
        fault("partition", 0.5, 3, "backup"),
        fault("one_way", 3.6, 0.3, coordinator=True),
        fault("loss", 3.6, 0.5, rate=0.3),
        fault("lose_store", 3.7, 0.1, "checkout"),
    )
    out = tmp_path / "out"
    flags = "--compose", "--image", image, "--processes", 3, "--out", out
    report = evenkeel.json(*arguments, *flags, timeout=300)
    assert report["outcome"] == "held" and len(counts(report)) == 4
    log = (out / "log.txt").read_text()
    assert "no word from" in log[: log.index("ends: partition")]
    project = log.splitlines()[0].split()[-1]
    label = f"label=com.docker.compose.project={project}"
    for listing in (["ps", "--all"], ["volume", "ls"], ["network", "ls"]):
        assert not call("docker", *listing, "--quiet", "--filter", label).stdout
