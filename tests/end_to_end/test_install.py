"""What is installed works outside the checkout: from the package, and from a clone."""

import json
import os
import shutil
import subprocess

import pytest
from conftest import ROOT, Program
from containers import call

pytestmark = pytest.mark.unsanitized


def use(prefix, folder):
    """Does in an empty folder what a user would."""
    folder.mkdir()
    share = prefix / "share/evenkeel"
    evenkeel = Program(prefix / "bin/evenkeel")
    result = evenkeel.json(
        "run", share / "examples/microgrid.yaml", "--report", "r.html", cwd=folder
    )
    assert result["status"] == "optimal"
    assert "Chart.js" in (folder / "r.html").read_text()
    assert "agents" in json.loads((share / "scenario.schema.json").read_text())["properties"]
    call("protoc", "-I", share / "proto", "-o", folder / "api", "evenkeel/v1/services.proto")

    build = folder / "build"
    call("cmake", "-S", share / "examples/cpp", "-B", build, f"-DCMAKE_PREFIX_PATH={prefix}")
    call("cmake", "--build", build)
    assert call(build / "pumps").stdout == "new pump: 4.0\nold pump: 2.0\ntanker: 4.0\n"

    def completed(*words):
        script = 'source "$0"; COMP_WORDS=(evenkeel "$@"); COMP_CWORD=$#; _evenkeel'
        path = prefix / "share/bash-completion/completions/evenkeel"
        return call("bash", "-c", script + '; echo "${COMPREPLY[@]}"', path, *words).stdout.split()

    assert completed("si") == ["simulate"]
    assert completed("agent", "--log") == ["--log-level", "--log-format"]
    assert completed("solve", "site") == []

    # The units find the program on systemd's own path.
    for unit in (prefix / "lib/systemd/system").iterdir():
        text = unit.read_text().replace("ExecStart=", f"ExecStart={prefix}/bin/")
        (folder / unit.name).write_text(text)
    units = folder / "evenkeel-coordinator.service", folder / "evenkeel-agent@agent-wind.service"
    assert "evenkeel" not in call("systemd-analyze", "verify", *units).stderr


def test_the_package(evenkeel, tmp_path):
    call("cpack", "--config", evenkeel.path.parent / "CPackConfig.cmake", "-B", tmp_path)
    [package] = tmp_path.glob("evenkeel_*.deb")
    assert "libgrpc++" in call("dpkg-deb", "--field", package, "Depends").stdout
    call("dpkg-deb", "--extract", package, tmp_path / "root")
    use(tmp_path / "root/usr", tmp_path / "work")


def test_a_clone(evenkeel, tmp_path):
    # Of the files as they are, committed or not. The compiler's cache makes the build quick.
    origin, clone, prefix = tmp_path / "origin.git", tmp_path / "clone", tmp_path / "prefix"
    call("git", "init", "--bare", origin)
    git = ["git", "--git-dir", origin, "--work-tree", ROOT, "-C", ROOT]
    call(*git, "add", "--all")
    call(*git, "-c", "user.name=test", "-c", "user.email=test@invalid", "commit", "-m", "All")
    call("git", "clone", origin.as_uri(), clone)
    cache = (evenkeel.path.parent / "CMakeCache.txt").read_text()
    werror = "ON" if "EVENKEEL_WERROR:BOOL=ON" in cache else "OFF"
    own = {key: value for key, value in os.environ.items() if not key.startswith("MAKE")}
    command = ["make", "install", f"PREFIX={prefix}", f"WERROR={werror}"]
    subprocess.run(command, cwd=clone, env=own, timeout=1800, check=True)
    shutil.rmtree(clone)
    use(prefix, tmp_path / "work")
