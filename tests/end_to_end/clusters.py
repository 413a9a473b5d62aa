"""A small cluster of real services on loopback, whose optimum is known."""

import json
import re
import signal
import socket
import threading
import time

import pytest

# With cost q * x^2, each agent's share of the total is in proportion to 1 / q.
QUADRATIC = {"a": 1, "b": 2, "c": 4, "d": 4}
OPTIMUM = {"a": 40, "b": 20, "c": 10, "d": 10}


def scenario(names=QUADRATIC, **fields):
    agents = [
        {"name": name, "generator": {"max": 100, "cost": {"quadratic": QUADRATIC[name]}}}
        for name in names
    ]
    return {"total": 80, "topology": "ring", "agents": agents, **fields}


def save(path, content):
    path.write_text(json.dumps(content))
    return path


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def plan(result):
    return {agent["name"]: agent["x"][0] for agent in result["agents"] if agent.get("x")}


def assert_optimal(result, expected=OPTIMUM):
    assert result["status"] == "optimal", result
    assert plan(result) == pytest.approx(expected, abs=1e-3)


def eventually(condition, seconds=60):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never came true"
        time.sleep(0.05)
    return value


class Running:
    """A process whose two streams are collected line by line."""

    def __init__(self, evenkeel, *args, **options):
        self.process = evenkeel.start(*args, **options)
        self.output, self.log = [], []
        self.readers = [
            threading.Thread(target=self.collect, args=pair, daemon=True)
            for pair in [(self.process.stdout, self.output), (self.process.stderr, self.log)]
        ]
        for reader in self.readers:
            reader.start()

    @staticmethod
    def collect(stream, lines):
        for line in iter(stream.readline, ""):
            lines.append(line.rstrip("\n"))

    def logged(self, pattern):
        return re.search(pattern, "\n".join(self.log))

    def await_log(self, pattern):
        eventually(lambda: self.logged(pattern) or not self.readers[1].is_alive())
        assert self.logged(pattern), self.log
        return self.logged(pattern)

    @property
    def address(self):
        return self.await_log(r"listening on (\S+)")[1]

    def wait(self):
        status = self.process.wait(60)
        for reader in self.readers:
            reader.join()
        return status

    def end(self, how=signal.SIGKILL):
        self.process.send_signal(how)
        return self.wait()


class Cluster:
    def __init__(self, evenkeel, folder):
        self.evenkeel, self.folder = evenkeel, folder
        self.input = save(folder / "input.json", scenario())
        self.address = "127.0.0.1:0"
        self.nodes = {}
        self.secure = False

    def use_tls(self):
        self.evenkeel("certs", self.input, "--out", self.folder / "tls")
        self.secure = True

    def tls(self, party):
        return ["--tls", self.folder / "tls" / party] if self.secure else []

    def start_coordinator(self, *flags):
        self.nodes["coordinator"] = node = Running(
            self.evenkeel,
            *["coordinator", self.input, "--listen", self.address, *flags],
            *["--state", self.folder / "coordinator", *self.tls("coordinator")],
        )
        self.address = node.address
        return node

    def agent_command(self, name, state=None):
        return [
            *["agent", "--name", name, "--coordinator", self.address],
            *["--state", self.folder / (state or name), *self.tls(f"agent-{name}")],
        ]

    def start_agent(self, name, *flags):
        self.nodes[name] = Running(self.evenkeel, *self.agent_command(name), self.input, *flags)
        return self.nodes[name]

    def start(self, *flags):
        self.start_coordinator(*flags)
        for name in QUADRATIC:
            self.start_agent(name)
        return self.await_optimum()

    def operate(self, *args, **options):
        return self.evenkeel(*args, "--coordinator", self.address, *self.tls("operator"), **options)

    def status(self, *flags):
        return json.loads(self.operate("status", "--json", *flags, status=None).stdout)

    def member(self, name):
        return next(member for member in self.status()["members"] if member["name"] == name)

    def kill(self, name):
        """Returns once the coordinator has noticed."""
        self.nodes[name].end()
        eventually(lambda: self.member(name)["state"] == "silent")

    def await_optimum(self, expected=OPTIMUM):
        status = self.status("--wait", 60)
        assert_optimal(status["result"], expected)
        held = sum(member["holding"][0] for member in status["members"] if "holding" in member)
        assert held == pytest.approx(sum(expected.values()), rel=1e-12)
        return status
