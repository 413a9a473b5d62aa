"""A fit whose agents each hold some rows."""

import json
import random

import pytest
from clusters import eventually, save
from conftest import ROOT
from containers import deploy, image  # noqa: F401
from test_compose import await_health, public_files

# ruff: noqa: F811 (fixtures are imported by name)

PUMPS = ROOT / "examples/pumps.yaml"
PUBLISHED = ["pscd-star", "pscd-broadcast", "averaging-sync", "averaging-async", "averaging-full"]


def assert_same_fit(result, expected):
    assert result["status"] == "optimal", result
    assert result["objective"] == pytest.approx(expected["objective"], abs=1e-6)
    assert result["bound"] <= expected["objective"] + 1e-12
    assert result["weights"] == pytest.approx(expected["weights"], abs=2e-2)
    assert result["schema"] == expected["schema"]


def own_files(folder, **fields):
    """Uneven shares. a lacks class 2 and the last features, c class 4; only b counts from 0."""
    draw = random.Random(1)
    shares = {"a": ([4] * 9, range(1, 4)), "b": ([2, 4] * 30, range(7)), "c": ([2] * 21, [2, 6])}
    for name, (labels, features) in shares.items():
        lines = [
            f"{label} " + " ".join(f"{j}:{draw.gauss(label - 3, 2):.3f}" for j in features)
            for label in labels
        ]
        (folder / f"{name}.libsvm").write_text("\n".join(lines))
    agents = [{"name": name, "data": f"{name}.libsvm"} for name in shares]
    content = {"problem": "fit", "split": "rows", "l2": 0.05, "agents": agents, **fields}
    return save(folder / "input.json", content)


@pytest.mark.parametrize("verb", ["solve", "run"])
def test_the_example_gives_the_model_of_one_process(evenkeel, tmp_path, verb):
    result = evenkeel.json(verb, PUMPS, "--model", tmp_path / "model.json")
    expected = evenkeel.json("solve", PUMPS, "--split", "features", "--tolerance", 1e-12)
    assert_same_fit(result, expected)
    assert [weight == 0 for weight in result["weights"]] == [w == 0 for w in expected["weights"]]
    assert 0 < result["disagreement"] < 1e-2
    assert int(result["counts"]["bytes"]) > 20 * int(result["counts"]["messages"]) > 0
    score = evenkeel.json("predict", tmp_path / "model.json", PUMPS.with_suffix(".csv"))
    assert score["accuracy"] > 0.8


@pytest.mark.parametrize("verb", ["solve", "run"])
def test_own_files_may_lack_classes_and_features(evenkeel, tmp_path, verb):
    scenario = own_files(tmp_path, intercept=True)
    joined = tmp_path / "all"
    joined.write_text("\n".join((tmp_path / f"{name}.libsvm").read_text() for name in "abc"))
    expected = evenkeel.json("fit", joined, "--l2", 0.05, "--intercept", "--tolerance", 1e-12)
    assert_same_fit(evenkeel.json(verb, scenario), expected)


def test_own_tables_may_order_their_columns_differently(evenkeel, tmp_path):
    (tmp_path / "a.csv").write_text("x,y,label\n1,0,ok\n2,1,ok\n0,1,ok\n")
    (tmp_path / "b.csv").write_text("label,y,x\nbad,3,1\nbad,1,0\n")
    agents = [{"name": name, "data": f"{name}.csv"} for name in "ab"]
    content = {"problem": "fit", "split": "rows", "l2": 0.1, "agents": agents}
    scenario = save(tmp_path / "input.json", content)
    assert_same_fit(evenkeel.json("run", scenario), evenkeel.json("solve", scenario))


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [("c", "7 1:1", "class"), ("c", "label,x\n2,1", "all LIBSVM text or all CSV")],
)
def test_files_that_do_not_fit_together_are_refused(evenkeel, tmp_path, name, text, words):
    scenario = own_files(tmp_path)
    (tmp_path / f"{name}.libsvm").write_text(text)
    for verb in ("solve", "run"):
        assert words in evenkeel(verb, scenario, status=2).stderr


@pytest.mark.parametrize("method", PUBLISHED)
def test_a_published_method_runs_as_under_solve(evenkeel, tmp_path, method):
    flags = own_files(tmp_path, topology="complete"), "--method", method, "--max-steps", 150
    alone, cluster = (evenkeel.json(verb, *flags, status=4) for verb in ("solve", "run"))
    assert int(cluster["counts"]["steps"]) == int(alone["counts"]["steps"]) == 150
    if method == "pscd-star":
        assert int(cluster["staleness"]) <= 6
        assert cluster["objective"] == pytest.approx(alone["objective"], abs=0.05)
    else:
        assert cluster["weights"] == alone["weights"]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--method averaging-sync --l1 0 --l2 0", "must be above 0"),
        ("--method pscd-broadcast --l1 0", "must be complete"),
        ("--method pscd", "is for auto"),
        ("--method prcd", "needs split: features"),
        ("--method pscd --split features", "needs split: rows"),
        ("--coordinates 2 --split features", "needs split: rows"),
        ("--coordinates 0", "at least 1"),
        ("--bandwidth 10", "at least 500"),
        ("--batch 4", "published methods"),
        ("--refresh 4", "is for pscd"),
        ("--staleness 4", "is for pscd-star"),
    ],
)
def test_a_method_says_what_it_lacks(evenkeel, flags, words):
    for verb in ("solve", "run"):
        assert words in evenkeel(verb, PUMPS, *flags.split(), status=2).stderr


def test_pscd_is_for_solve_alone(evenkeel):
    flags = PUMPS, "--method", "pscd", "--l1", 0, "--refresh", 3
    assert evenkeel.json("solve", *flags)["status"] == "optimal"
    assert "solve alone" in evenkeel("run", *flags, status=2).stderr


@pytest.mark.parametrize("verb", ["solve", "run"])
@pytest.mark.unsanitized
def test_a_time_limit_gives_the_model_so_far(evenkeel, tmp_path, verb):
    flags = "--method", "averaging-async", "--tolerance", 1e-15, "--time-limit", 3
    result = evenkeel.json(verb, own_files(tmp_path), *flags, status=4)
    assert result["bound"] < result["objective"] < 0.6


def test_agents_start_late_resume_after_a_kill_and_join(evenkeel, cluster, tmp_path):
    scenario = own_files(tmp_path, bandwidth=3000, coordinates=2)
    content = json.loads(scenario.read_text())
    cluster.start_coordinator()
    for name in "ab":
        cluster.start_agent(name)
    assert "objective" not in eventually(
        lambda: (r := cluster.status()["result"]).get("weights") and r
    )
    cluster.start_agent("c")
    eventually(lambda: "objective" in cluster.status()["result"])
    cluster.nodes["b"].end()
    cluster.start_agent("b").await_log("resumes epoch")
    assert_same_fit(cluster.status("--wait", 60)["result"], evenkeel.json("solve", scenario))

    (tmp_path / "d.libsvm").write_text("2 1:1 8:2\n4 1:-1 8:1\n")
    content["agents"].append({"name": "d", "data": "d.libsvm"})
    save(scenario, content)
    cluster.start_agent("d")
    eventually(lambda: len(cluster.status()["members"]) == 4)
    assert_same_fit(cluster.status("--wait", 60)["result"], evenkeel.json("solve", scenario))


@pytest.mark.parametrize("method", ["auto", *PUBLISHED])
def test_random_faults_break_no_promise(evenkeel, method):
    flags = ["--method", method, "--seeds", "1..40" if method == "auto" else "1..8"]
    if method != "auto":
        flags += ["--l1", 0, "--max-steps", 100, "--topology", "complete"]
    report = evenkeel.json("simulate", PUMPS, *flags)
    assert int(report["faults"]) > 0
    assert int(report["bytes"]) > 0


def test_the_deployment_is_what_compose_writes(evenkeel, tmp_path):
    evenkeel("compose", PUMPS, "--out", tmp_path)
    assert public_files(ROOT / "deploy/pumps") == public_files(tmp_path), (
        "run: build/evenkeel compose examples/pumps.yaml --out deploy/pumps"
    )


@pytest.mark.docker
def test_containers_agree_on_the_model(evenkeel, deploy, tmp_path):
    project = deploy(PUMPS)
    project("up", "-d")
    await_health(project)
    status = "status", "--coordinator", project.coordinator(), "--tls", tmp_path / "tls/operator"
    assert_same_fit(evenkeel.json(*status, "--wait", 60)["result"], evenkeel.json("solve", PUMPS))
