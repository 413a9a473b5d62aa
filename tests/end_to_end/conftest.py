"""Runs the built program: $EVENKEEL, or build/evenkeel."""

import json
import os
import subprocess
from pathlib import Path

import pytest
from browser import page  # noqa: F401
from clusters import Cluster

ROOT = Path(__file__).resolve().parents[2]


class Program:
    def __init__(self, path):
        self.path = path
        self.started = []

    def __call__(self, *args, status=0, timeout=120, **options):
        """Runs to the end and checks the exit status, unless that is None."""
        done = subprocess.run(
            self.command(*args),
            capture_output=True,
            encoding="utf-8",
            timeout=timeout,
            check=False,
            **options,
        )
        assert status in (None, done.returncode), (
            f"exit status {done.returncode}\n{done.stdout[-2000:]}\n{done.stderr[-2000:]}"
        )
        return done

    def command(self, *args):
        return [str(self.path), *map(str, args)]

    def json(self, *args, **options):
        """Runs with --json and returns what was printed."""
        return json.loads(self(*args, "--json", **options).stdout)

    def start(self, *args, **options):
        """Starts a process that is killed, at the latest, when the test ends."""
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        self.started.append(subprocess.Popen(self.command(*args), encoding="utf-8", **options))
        return self.started[-1]

    def end_all(self):
        for process in self.started:
            process.kill()
            process.wait()


@pytest.fixture
def evenkeel():
    path = Path(os.environ.get("EVENKEEL", ROOT / "build" / "evenkeel")).resolve()
    assert path.is_file(), f"{path} is missing: build it, or set EVENKEEL"
    program = Program(path)
    yield program
    program.end_all()


@pytest.fixture
def examples():
    return ROOT / "examples"


@pytest.fixture
def cluster(evenkeel, tmp_path):
    cluster = Cluster(evenkeel, tmp_path)
    yield cluster
    for name, node in cluster.nodes.items():
        node.end()
        print(name, *node.log, sep="\n  ")
