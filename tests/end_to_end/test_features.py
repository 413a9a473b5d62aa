"""A fit whose agents hold columns, on real processes and containers and under `simulate`."""

import json
import math
import random
import shutil
import signal

import pytest
from clusters import Running, eventually, save
from containers import call, deploy, image  # noqa: F401

ROWS, FEATURES = 120, 9
ENDLESS = {"method": "prcd", "tolerance": 1e-9, "l2": 1e-4, "loss": "squared", "intercept": True}


def table(rows=ROWS, seed=1):
    """Labels, and rows with correlated, badly scaled and missing values. Column 5 is empty."""
    rng = random.Random(seed)
    data = []
    for _ in range(rows):
        common = rng.gauss(0, 1)
        row = [(rng.gauss(j % 2, 1) + common) * (rng.random() < 0.7) for j in range(FEATURES)]
        row[4] = 0
        label = 1 if rng.random() < 1 / (1 + math.exp(row[3] - row[0] - row[7])) else -1
        row[2] *= 10
        data.append((label, row))
    return data


def libsvm(path, data, columns=range(FEATURES)):
    lines = (
        " ".join([str(label), *(f"{j + 1}:{row[j]!r}" for j in columns if row[j])])
        for label, row in data
    )
    path.write_text("\n".join(lines) + "\n")
    return path.name


def csv(path, data, columns=range(FEATURES)):
    lines = [["label", *(f'"x, {j + 1}"' for j in columns)]]
    lines += [["yes" if y > 0 else "no", *(repr(row[j]) for j in columns)] for y, row in data]
    path.write_text("".join(",".join(line) + "\n" for line in lines))
    return path.name


def shared(folder, write=libsvm, **fields):
    data = write(folder / f"all.{write.__name__}", table())
    return save(folder / "input.json", {"problem": "fit", "data": data, **fields})


def separate(folder, write=libsvm, parts=((0, 3, 6), (1, 2, 4), (5, 7, 8)), **fields):
    agents = [
        {"name": name, "data": write(folder / f"{name}.{write.__name__}", table(), columns)}
        for name, columns in zip("abc", parts, strict=True)
    ]
    return save(folder / "input.json", {"problem": "fit", "agents": agents, **fields})


def assert_agrees(result, reference):
    assert result["status"] == "optimal", result
    assert result["objective"] == pytest.approx(reference["objective"], abs=2e-6)
    assert result.get("bound", 0) <= reference["objective"] + 1e-12
    assert result["weights"] == pytest.approx(reference["weights"], abs=0.03)
    assert result["schema"] == reference["schema"]


@pytest.mark.parametrize(
    "fields",
    [
        {"l1": 0.01, "intercept": True},
        {"loss": "squared", "l1": 0.01, "l2": 0.1, "lower": 0.01, "upper": 0.2},
        {"group_lasso": 0.02, "groups": [[1, 9], ["3-5"]], "l1": 0.001, "intercept": True},
        {"intercept": True, "lower": -0.2},
        {"l2": 0.01, "agent_count": 12},
        {"l1": 0.01, "agent_count": 1},
    ],
    ids=str,
)
def test_run_agrees_with_solve(evenkeel, tmp_path, fields):
    scenario = shared(tmp_path, **fields)
    result = evenkeel.json("run", scenario, "--processes", 2)
    assert_agrees(result, evenkeel.json("solve", scenario))
    assert 0 < result["counts"]["steps"] < 200


@pytest.mark.parametrize("method", ["prcd", "pcdm"])
def test_the_published_methods_take_the_steps_of_solve(evenkeel, tmp_path, method):
    scenario = shared(tmp_path, group_lasso=0.01, groups=[[2, 8]], intercept=True)
    flags = [scenario, "--method", method, "--tau", 3, "--max-steps", 150, "--seed", 5]
    result, reference = (evenkeel.json(verb, *flags, status=4) for verb in ("run", "solve"))
    assert result["counts"]["steps"] == 150
    assert result["weights"] == pytest.approx(reference["weights"], abs=1e-12)
    assert result["intercept"] == pytest.approx(reference["intercept"], abs=1e-12)


@pytest.mark.parametrize("make", [shared, separate])
def test_a_table_keeps_its_headings_and_classes(evenkeel, tmp_path, make):
    groups = [["x, 2", "x, 3"]]
    scenario = make(tmp_path, csv, group_lasso=0.01, groups=groups, agent_count=3)
    result = evenkeel.json("run", scenario, "--model", tmp_path / "model.json")
    assert_agrees(result, evenkeel.json("solve", scenario))
    assert json.loads((tmp_path / "model.json").read_text())["schema"]["classes"] == ["no", "yes"]


@pytest.mark.unsanitized
def test_agents_that_share_no_row_send_no_totals(evenkeel, tmp_path):
    def bytes_a_step(overlap):
        data = [
            (y, [v * (overlap or i % 2 == (j < 4)) for j, v in enumerate(row)])
            for i, (y, row) in enumerate(table(3000))
        ]
        agents = [
            {"name": name, "data": libsvm(tmp_path / name, data, columns)}
            for name, columns in [("a", range(4)), ("b", range(4, 9))]
        ]
        scenario = save(tmp_path / "input.json", {"problem": "fit", "l2": 0.01, "agents": agents})
        counts = evenkeel.json("run", scenario)["counts"]
        return counts["bytes"] / counts["steps"]

    assert bytes_a_step(overlap=True) > 8 * 3000 > 3 * bytes_a_step(overlap=False)


@pytest.mark.parametrize(
    ("rows", "columns", "fields", "words"),
    [
        (table()[1:], (1, 2), {}, "119 rows"),
        (table(seed=2), (1, 2), {}, "labels differ"),
        (table(), (0, 1), {}, "feature 1 too"),
        (table(), (1, 2), {"group_lasso": 1, "groups": [[1, 2]]}, "of its group"),
        ([(1, [math.nan] * 9)], (1,), {}, "b.libsvm:1"),
    ],
    ids=["rows", "labels", "overlap", "group", "nan"],
)
def test_files_that_do_not_fit_are_refused(evenkeel, tmp_path, rows, columns, fields, words):
    scenario = separate(tmp_path, l1=0.01, **fields)
    libsvm(tmp_path / "b.libsvm", rows, columns)
    for verb in ("run", "simulate"):
        assert words in evenkeel(verb, scenario, status=2).stderr


def test_what_needs_a_ledger_is_refused(evenkeel, examples, tmp_path):
    scenario = shared(tmp_path, l1=0.01)
    assert "simulate" in evenkeel("chaos", scenario, status=2).stderr
    release = {"faults": [{"kind": "release", "agents": ["agent1"]}]}
    plan = save(tmp_path / "plan.json", release)
    assert "no holdings" in evenkeel("simulate", scenario, "--plan", plan, status=2).stderr
    evenkeel("run", scenario, "--state", tmp_path / "state")
    ledger = save(tmp_path / "ledger.json", {"agents": [{"name": "agent1", "share": {}}]})
    evenkeel("run", ledger, "--state", tmp_path / "state", status=2)


def test_a_stopped_run_resumes_and_notices_new_data(evenkeel, tmp_path):
    scenario = shared(tmp_path, **ENDLESS)
    run = ["run", scenario, "--state", tmp_path / "state"]
    stopped = evenkeel.json(*run, "--time-limit", 1, "--trace", tmp_path / "trace.csv", status=4)
    assert stopped["bound"] < stopped["objective"]
    assert len((tmp_path / "trace.csv").read_text().splitlines()) >= 2
    resumed = evenkeel.json(*run, "--max-steps", 1, status=4)
    assert resumed["objective"] <= stopped["objective"] + 1e-12

    for seed in (1, 2):
        libsvm(tmp_path / "all.libsvm", table(seed=seed))
        result = evenkeel.json(*run, "--method", "auto", "--processes", seed)
        assert_agrees(result, evenkeel.json("solve", scenario, "--method", "auto"))


def test_services_under_tls_survive_kill_9(evenkeel, cluster, tmp_path):
    separate(tmp_path, l2=0.05, method="pcdm", tau=1, tolerance=1e-7)
    reference = evenkeel.json("solve", cluster.input)
    cluster.use_tls()
    cluster.start_coordinator()
    for name in "ab":
        cluster.start_agent(name)
    eventually(lambda: 'waiting for agent "c"' in cluster.status()["result"]["reason"])
    cluster.start_agent("c")
    assert_agrees(cluster.status("--wait", 60)["result"], reference)

    separate(tmp_path, **ENDLESS)
    for node in list(cluster.nodes.values()):
        node.end()
    cluster.start_coordinator()
    for name in "abc":
        cluster.start_agent(name)
    for victim in ("b", "coordinator", "a"):
        before = eventually(lambda: cluster.status()["result"].get("objective"))
        cluster.nodes[victim].end()
        if victim == "a":
            shutil.rmtree(tmp_path / "a")
        cluster.start_coordinator() if victim == "coordinator" else cluster.start_agent(victim)
        eventually(lambda b=before: cluster.status()["result"].get("objective", b) < b)
    assert cluster.nodes["b"].logged("resumes epoch")
    cluster.nodes["coordinator"].await_log("resumes epoch(.|\n)*opens epoch")


def test_an_interrupt_prints_the_best_so_far(evenkeel, tmp_path):
    run = Running(evenkeel, "run", shared(tmp_path, **ENDLESS), "--serve", "--json")
    status = ["status", "--coordinator", run.address]
    eventually(lambda: "objective" in evenkeel.json(*status, status=4)["result"])
    assert run.end(signal.SIGINT) == 4
    result = json.loads(run.output[0])
    assert (result["reason"], len(result["weights"])) == ("interrupted", FEATURES)


@pytest.mark.parametrize(
    ("fields", "seeds"),
    [
        ({"l1": 0.01, "intercept": True, "lower": -0.5}, 60),
        ({"loss": "squared", "intercept": True}, 30),
        ({"l1": 0.01, "method": "prcd", "tau": 2, "max_steps": 200, "intercept": True}, 30),
    ],
    ids=["gap", "residual", "prcd"],
)
def test_the_promises_hold_under_faults(evenkeel, tmp_path, fields, seeds):
    report = evenkeel.json("simulate", separate(tmp_path, **fields), "--seeds", f"1..{seeds}")
    assert (report["seeds"], report["failed"]) == (seeds, 0)


def test_each_container_is_given_only_its_own_columns(evenkeel, tmp_path):
    out = tmp_path / "out"
    evenkeel("compose", shared(tmp_path, l1=0.01), "--out", out)
    seen = []
    for part in (out / "devices").glob("*.libsvm"):
        assert (out / "compose.yaml").read_text().count(f"./devices/{part.name}") == 1
        lines = part.read_text().splitlines()[1:]
        seen += {entry.split(":")[0] for line in lines for entry in line.split()[1:]}
    assert sorted(seen) == list("12346789")
    assert "all.libsvm" not in "".join(path.read_text() for path in out.rglob("*.yaml"))


@pytest.mark.docker
@pytest.mark.parametrize("make", [shared, separate])
def test_containers_fit_and_survive_a_kill(evenkeel, deploy, tmp_path, make):  # noqa: F811
    (folder := tmp_path / "own $data").mkdir()
    scenario = make(folder, csv, l1=0.01, agent_count=3)
    project = deploy(scenario)
    project("up", "-d")
    victim = next(each["Id"] for name, each in project.containers().items() if "agent" in name)
    call("docker", "kill", victim)
    call("docker", "start", victim)
    operator = ["--coordinator", project.coordinator(), "--tls", tmp_path / "tls/operator"]
    result = evenkeel.json("status", *operator, "--wait", 60)["result"]
    assert_agrees(result, evenkeel.json("solve", scenario))
