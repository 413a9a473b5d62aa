"""Runs the commands that the manual shows, page by page, in a copy of the examples.

Ports are replaced by free ones, long trials are cut short, and the operator's commands go to a
cluster that the test has started. A service that names other machines is not started: its flags are
checked against --help, and test_machines.py runs the like.
"""

import re
import shlex
import shutil
import signal
import subprocess
import sys

import pytest
from clusters import Running, eventually
from conftest import ROOT, Program

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
# They install or deploy, which test_install.py and test_compose.py do.
OTHER_TOOLS = {"make", "sudo", "docker", "kubectl", "pip", "cmake", "git", "cd", "scp", "source"}
OPERATING = {"set", "watch", "status"}
FILES = {
    "tomorrow.csv": "time,price,price_ct_kwh\n2025-04-16 00:00,0.2,20\n2025-04-16 01:00,0.3,30\n",
    "solar.csv": "time,kW\n2025-04-15 20:00,1\n2025-04-15 21:00,0\n",
    "update.yaml": "agent: {name: biogas, generator: {max: 5}}\n",
}
SHORTER = {"1..1000": "1..5", "--duration 60": "--duration 2", "--seed 7": "--seed 7 --faults 2"}


def commands(page):
    for block in re.findall(r"```sh\n(.*?)```", page.read_text(), re.S):
        text = block.replace("\\\n", "").replace(" && ", "\n").replace(" &\n", "\n")
        for shown, short in SHORTER.items():
            text = text.replace(shown, short)
        text = re.sub(r"(--listen|--http) 127.0.0.1:\d+", r"\1 127.0.0.1:0", text)
        yield from filter(None, (shlex.split(line, comments=True) for line in text.splitlines()))


def without(words, *flags):
    dropped = {i + step for i, word in enumerate(words) if word in flags for step in (0, 1)}
    return [word for i, word in enumerate(words) if i not in dropped]


class Reader:
    def __init__(self, evenkeel, folder):
        self.evenkeel, self.folder = evenkeel, folder
        self.farm = None

    def serve(self, *arguments):
        run = Running(self.evenkeel, *arguments, cwd=self.folder)
        run.await_log("stays up")
        return run

    def cluster(self):
        flags = "--serve", "--speed", 60, "--http", "127.0.0.1:0"
        self.farm = self.farm or self.serve("run", "examples/microgrid.yaml", *flags)
        return self.farm

    def until_it_prints(self, path, *arguments):
        program = Program(path)
        try:
            running = Running(program, *arguments, cwd=self.folder)
            eventually(lambda: running.output or not running.readers[0].is_alive())
            assert running.output, running.log
            assert "error" not in running.output[0]
        finally:
            program.end_all()

    def follow(self, tool, *words):
        if tool.endswith("evenkeel"):
            self.follow_evenkeel(*words)
        elif tool.endswith(".py"):
            flags = [*without(words, "--tls"), "--coordinator", self.cluster().address]
            self.until_it_prints(sys.executable, "-u", ROOT / tool, *flags)
        elif tool == "curl":
            address = self.cluster().await_log(r"serving HTTP on (\S+)")[1]
            words = without(words, "--cacert", "--cert", "--key", "--connect-to")
            places = r"127.0.0.1:7480|https://coordinator.evenkeel"
            words = [re.sub(places, address, word) for word in words]
            assert any(word.startswith(address) for word in words)
            self.until_it_prints("curl", "--silent", "--noproxy", "*", *words)
        elif tool == "openssl":
            self.evenkeel("certs", "site.yaml", "--out", "tls", cwd=self.folder)
            subprocess.run([tool, *words, "-passout", "pass:x"], cwd=self.folder, check=True)
        else:
            assert tool in OTHER_TOOLS

    def follow_evenkeel(self, verb, *words):
        if verb in ("coordinator", "agent"):
            known = self.evenkeel(verb, "--help").stdout.split()
            assert all(word in known for word in words if word.startswith("--"))
        elif verb in OPERATING:
            words = [
                *without(words, "--coordinator", "--tls"),
                "--coordinator",
                self.cluster().address,
            ]
            if verb == "watch":
                self.until_it_prints(self.evenkeel.path, verb, *words)
            else:
                # The page's own updates may have left the farm short.
                done = self.evenkeel(verb, *words, cwd=self.folder, status=None)
                assert done.returncode in (0, 3), done.stderr
        elif "--serve" in words:
            assert self.serve(verb, *words).end(signal.SIGINT) == 0
        else:
            self.evenkeel(verb, *without(words, ">"), cwd=self.folder)


def case(path):
    slow = path.name == "simulate.md"
    return pytest.param(path, id=path.name, marks=[pytest.mark.unsanitized] if slow else [])


def test_the_pages_of_every_folder_are_found():
    folders = {path.parent.name for path in PAGES if any(commands(path))}
    assert folders >= {"guide", "other-problems", "reference", "internals"}


@pytest.mark.parametrize("path", [case(path) for path in PAGES if any(commands(path))])
def test_the_commands_work(evenkeel, examples, tmp_path, path):
    shutil.copytree(examples, tmp_path / "examples")
    shutil.copy(examples / "dispatch.yaml", tmp_path / "site.yaml")
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    reader = Reader(evenkeel, tmp_path)
    for words in commands(path):
        print("$", shlex.join(words))
        reader.follow(*words)
    assert reader.farm is None or reader.farm.end(signal.SIGINT) == 0
