import json
import time

import pytest
import yaml
from conftest import ROOT
from containers import call, deploy, image  # noqa: F401
from folders import contents, mode

# ruff: noqa: F811 (fixtures are imported by name)


def public_files(folder):
    """Without the keys, and the parts of deploy/ that are not this deployment."""
    others = ("tls/", "pumps/", "alerts.yaml", "launch/", "systemd/")
    return {name: text for name, text in contents(folder).items() if not name.startswith(others)}


def services(folder):
    return yaml.safe_load((folder / "compose.yaml").read_text())["services"]


def test_deploy_is_what_compose_writes(evenkeel, examples, tmp_path):
    evenkeel("compose", examples / "dispatch.yaml", "--out", tmp_path)
    assert public_files(ROOT / "deploy") == public_files(tmp_path), (
        "run: build/evenkeel compose examples/dispatch.yaml --out deploy"
    )


def test_each_container_sees_only_its_own(evenkeel, examples, tmp_path):
    evenkeel("compose", examples / "dispatch.yaml", "--out", tmp_path, umask=0)
    for name, service in services(tmp_path).items():
        own = "./roster.yaml" if name == "coordinator" else f"./devices/{name}.yaml"
        store, *mounts = service["volumes"]
        assert store == f"{name}:/var/lib/evenkeel"
        assert [mount["source"] for mount in mounts] == [own, f"./tls/{name}"]
        assert all(mount["read_only"] for mount in mounts)
        assert service.get("ports") == (["127.0.0.1:7400:7400"] if name == "coordinator" else None)
        assert service["restart"] == "unless-stopped"
    assert "cost" not in (tmp_path / "roster.yaml").read_text()
    assert mode(tmp_path / "tls") == mode(tmp_path / "devices") == 0o700
    assert mode(tmp_path / "tls/authority/ca.key") == 0o600


def test_names_stay_text(evenkeel, tmp_path):
    names = ["${HOME}", "../x", "coordinator", "a: [b", "A", "a", "風"]
    agents = [{"name": name, "generator": {"max": 1}} for name in names]
    (tmp_path / "in.json").write_text(json.dumps({"total": 1, "agents": agents}))
    out = tmp_path / "out"
    evenkeel("compose", tmp_path / "in.json", "--out", out, "--insecure")
    assert len(services(out)) == len(names) + 1
    assert "$" not in (out / "compose.yaml").read_text()
    hosted = [yaml.safe_load(file.read_text())["agents"][0] for file in out.glob("devices/*")]
    assert sorted(agent["name"] for agent in hosted) == sorted(names)
    assert not (out / "tls").exists()


def test_writing_again_keeps_keys_and_edits(evenkeel, examples, tmp_path):
    compose = ["compose", examples / "dispatch.yaml", "--out", tmp_path]
    evenkeel(*compose)
    keys = contents(tmp_path / "tls")
    evenkeel(*compose, "--port", 7500)
    assert services(tmp_path)["coordinator"]["ports"] == ["127.0.0.1:7500:7400"]
    assert contents(tmp_path / "tls") == keys

    with (tmp_path / "roster.yaml").open("a") as roster:
        roster.write("tau: 3\n")
    edited = contents(tmp_path)
    assert "roster.yaml" in evenkeel(*compose, status=2).stderr
    assert contents(tmp_path) == edited


def test_a_foreign_file_is_left_alone(evenkeel, examples, tmp_path):
    (tmp_path / "compose.yaml").write_text("services: {}\n")
    for out in (tmp_path, tmp_path / "compose.yaml"):
        evenkeel("compose", examples / "dispatch.yaml", "--out", out, status=2)
    assert contents(tmp_path) == {"compose.yaml": b"services: {}\n"}


@pytest.mark.parametrize("flag", ["--port=65536", "--processes=-1", '--image=a"\nb', "--image=$X"])
def test_bad_flags_write_nothing(evenkeel, examples, tmp_path, flag):
    done = evenkeel("compose", examples / "dispatch.yaml", "--out", tmp_path, flag, status=2)
    assert flag.split("=")[0] in done.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.docker
def test_the_image_solves_without_root(evenkeel, examples, image):
    scenario = examples / "dispatch.yaml"
    assert call("docker", "inspect", "-f", "{{.Config.User}}", image).stdout == "65532:65532\n"
    run = ["docker", "run", "--rm", "--network=none", f"--volume={scenario}:/in.yaml:ro", image]
    inside = json.loads(call(*run, "solve", "/in.yaml", "--json").stdout)
    assert inside["objective"] == pytest.approx(evenkeel.json("solve", scenario)["objective"])


def await_health(project):
    deadline = time.monotonic() + 90
    while True:
        containers = project.containers().values()
        if all(each["State"]["Health"]["Status"] == "healthy" for each in containers):
            return containers
        assert time.monotonic() < deadline, [each["State"] for each in containers]
        time.sleep(1)


@pytest.mark.docker
def test_containers_reach_the_optimum_and_keep_it(evenkeel, examples, deploy, tmp_path):
    scenario = examples / "dispatch.yaml"
    optimum = evenkeel.json("solve", scenario)["objective"]
    project = deploy(scenario)

    # The second round has new containers, at new addresses, on the old stores.
    for _ in range(2):
        project("up", "-d")
        containers = await_health(project)
        assert len(containers) >= 1 + 5
        assert not any(each["RestartCount"] for each in containers)
        status = ["status", "--coordinator", project.coordinator()]
        result = evenkeel.json(*status, "--tls", tmp_path / "tls/operator", "--wait", 60)["result"]
        assert result["status"] == "optimal"
        assert result["objective"] == pytest.approx(optimum, rel=2e-6)
        evenkeel(*status, status=1)

        project("stop")
        stopped = json.loads(call("docker", "inspect", *(c["Id"] for c in containers)).stdout)
        assert {each["State"]["ExitCode"] for each in stopped} == {0}
        project("down")
