"""`compose --kubernetes`. No cluster runs the manifests here: they are checked as files."""

import base64
from pathlib import PurePosixPath

import kubernetes_validate
import pytest
import yaml
from clusters import save
from folders import contents, mode

NAMES = ["wind", "$(HOME): {x}", "../é", "x" * 200]


def manifests(folder):
    found = {}
    for path in (folder / "kubernetes").iterdir():
        for each in yaml.safe_load_all(path.read_text()):
            kubernetes_validate.validate(each, "1.33", strict=True)
            found.setdefault(each["metadata"]["name"], {})[each["kind"]] = each
    return found


def mounted(parts, root):
    """Lays out a pod's Secret as the kubelet would, and returns its container."""
    pod = parts["StatefulSet"]["spec"]["template"]["spec"]
    [container], [volume] = pod["containers"], pod["volumes"]
    [mount] = [each for each in container["volumeMounts"] if each["name"] == volume["name"]]
    assert volume["secret"]["secretName"] == parts["Secret"]["metadata"]["name"]
    for item in volume["secret"]["items"]:
        path = root / PurePosixPath(mount["mountPath"]).relative_to("/") / item["path"]
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(base64.b64decode(parts["Secret"]["data"][item["key"]]))
    return container


@pytest.mark.parametrize("flags", [["--http-port", 7480], ["--insecure"]])
def test_the_manifests_are_valid_and_whole(evenkeel, tmp_path, flags):
    agents = [{"name": name, "generator": {"cost": {"linear": 4711}}} for name in NAMES]
    path, out = save(tmp_path / "s.json", {"agents": agents}), tmp_path / "out"
    assert "kubectl apply" in evenkeel("compose", path, "--out", out, "--kubernetes", *flags).stdout
    found = manifests(out)
    assert len(found) == len(NAMES) + 1
    for name, parts in found.items():
        # Kubernetes adds eleven characters for a label of its own.
        assert len(name) <= 52
        assert parts["Service"]["spec"]["selector"] == parts["StatefulSet"]["metadata"]["labels"]
        container = mounted(parts, tmp_path / name)
        for argument in container["args"] + container["readinessProbe"]["exec"]["command"]:
            assert "$" not in argument
            assert not argument.startswith("/etc") or (tmp_path / name / argument[1:]).exists()
    if "--insecure" not in flags:
        assert contents(tmp_path / "agent-wind/etc/evenkeel/tls") == contents(
            out / "tls/agent-wind"
        )
    assert "4711" in (tmp_path / "agent-wind/etc/evenkeel/devices.yaml").read_text()
    assert "4711" not in (tmp_path / "coordinator/etc/evenkeel/roster.yaml").read_text()
    assert mode(out / "kubernetes/secrets.yaml") == 0o600

    before = contents(out)
    evenkeel("compose", path, "--out", out, "--kubernetes", *flags)
    assert contents(out) == before


def test_the_validator_can_fail(evenkeel, examples, tmp_path):
    evenkeel("compose", examples / "pumps.yaml", "--out", tmp_path, "--kubernetes")
    workload = manifests(tmp_path)["agent-north"]["StatefulSet"]
    workload["spec"]["template"]["spec"]["containers"][0]["probe"] = {}
    with pytest.raises(kubernetes_validate.ValidationError):
        kubernetes_validate.validate(workload, "1.33", strict=True)


def test_what_fits_no_secret_is_refused(evenkeel, tmp_path):
    agents = [
        {"name": f"n{i}", "load": {"demand": [1 / 3 + t for t in range(999)]}} for i in range(99)
    ]
    path = save(tmp_path / "s.json", {"periods": 999, "agents": agents})
    flags = "--out", tmp_path / "out", "--kubernetes", "--processes", 1
    assert "--processes" in evenkeel("compose", path, *flags, status=2).stderr
    assert not (tmp_path / "out").exists()
