"""The real Docker engine, for tests. All that they make has a unique name and is removed."""

import json
import os
import shutil
import subprocess
import uuid
import warnings

import pytest
from conftest import ROOT


def call(*command, check=True):
    done = subprocess.run(
        list(map(str, command)), capture_output=True, encoding="utf-8", timeout=300, check=False
    )
    assert not check or done.returncode == 0, f"{command}\n{done.stdout}\n{done.stderr}"
    return done


def unique_name():
    return f"evenkeel-test-{uuid.uuid4().hex[:12]}"


class Project:
    """One Compose project."""

    def __init__(self, folder):
        plugin = call("docker", "compose", "version", check=False).returncode == 0
        tool = ["docker", "compose"] if plugin else ["docker-compose"]
        self.prefix = [*tool, "-p", unique_name(), "-f", folder / "compose.yaml"]

    def __call__(self, *args, **options):
        return call(*self.prefix, *args, **options)

    def containers(self):
        """What `docker inspect` says, by service."""
        found = json.loads(call("docker", "inspect", *self("ps", "-q").stdout.split()).stdout)
        return {each["Config"]["Labels"]["com.docker.compose.service"]: each for each in found}

    def coordinator(self):
        return self("port", "coordinator", 7400).stdout.strip()


@pytest.fixture(scope="module")
def image():
    """The tag of an image of the program under test."""
    if not shutil.which("docker") or call("docker", "info", check=False).returncode != 0:
        reason = "NO DOCKER ENGINE: the image and the Compose deployment were NOT tested"
        warnings.warn(reason, stacklevel=1)
        pytest.skip(reason)
    tag = unique_name()
    call(ROOT / "docker/build-image", os.environ.get("EVENKEEL", ROOT / "build/evenkeel"), tag)
    yield tag
    call("docker", "rmi", tag)


@pytest.fixture
def deploy(evenkeel, image, tmp_path):
    """Writes a deployment to tmp_path, on a free port, and returns its Project, not yet up."""
    project = Project(tmp_path)

    def write(*args):
        evenkeel("compose", *args, "--out", tmp_path, "--image", image, "--port", 0)
        return project

    yield write
    print(project("logs", "--no-color", "--tail", 30, check=False).stdout)
    project("down", "--volumes", "--timeout", 5)
