"""A cluster whose hosts have addresses of their own: network namespaces around one bridge.

Each host runs the command line of its systemd unit, on the files that `compose` made for it.
"""

import json
import os
import re
import shutil
import uuid
import warnings
from string import Template

import pytest
from clusters import OPTIMUM, Running, assert_optimal, eventually, save, scenario
from conftest import ROOT, Program
from containers import call

HOSTS = ["coordinator", *(f"agent-{name}" for name in OPTIMUM), "operator"]


class Network:
    """No part of it is in the machine's own namespace, so nothing can leave it."""

    def __init__(self):
        self.prefix = f"evenkeel-test-{uuid.uuid4().hex[:8]}-"
        self.made = []
        self.ip = Program("ip")

    def build(self):
        for host in ["switch", *HOSTS]:
            call("ip", "netns", "add", self.prefix + host)
            self.made.append(self.prefix + host)
        self.on("switch", "link add name bridge up type bridge")
        for number, host in enumerate(HOSTS, start=1):
            self.on(
                "switch", f"link add port{number} type veth peer eth0 netns {self.prefix}{host}"
            )
            self.on("switch", f"link set port{number} up master bridge")
            self.on(host, "link set lo up")
            self.on(host, "link set eth0 up")
            self.on(host, f"address add 192.0.2.{number}/24 dev eth0")

    def on(self, host, command):
        call("ip", "-n", self.prefix + host, *command.split())

    def inside(self, host):
        return "netns", "exec", self.prefix + host


@pytest.fixture
def network():
    network = Network()
    probe = network.prefix + "probe"
    if os.geteuid() != 0 or call("ip", "netns", "add", probe, check=False).returncode != 0:
        reason = "NO NETWORK NAMESPACES: a cluster of several machines was NOT tested"
        warnings.warn(reason, stacklevel=1)
        pytest.skip(reason)
    network.made.append(probe)
    try:
        network.build()
        yield network
    finally:
        network.ip.end_all()
        for name in network.made:
            call("ip", "netns", "delete", name)


def unit_command(host, site, home, **settings):
    """What systemd would run, with the unit's credentials copied to a folder of their own."""
    name = "evenkeel-coordinator" if host == "coordinator" else "evenkeel-agent@"
    unit = (ROOT / f"deploy/systemd/{name}.service").read_text().replace("%i", host)
    home.mkdir(exist_ok=True)
    for credential, source in re.findall(r"^LoadCredential=(.*):/etc/evenkeel/(.*)", unit, re.M):
        shutil.copy(site / source, home / credential)
    defaults = dict(re.findall(r"(\w+)=(\S*)", re.search("^Environment=(.*)", unit, re.M)[1]))
    line = Template(re.search("^ExecStart=evenkeel (.*)", unit, re.M)[1].replace("%d", str(home)))
    return line.substitute(defaults, STATE_DIRECTORY=home / "state", **settings).split()


def test_hosts_are_cut_off_and_return_at_another_address(evenkeel, network, tmp_path):
    site = tmp_path / "site"
    evenkeel("compose", save(tmp_path / "s.json", scenario()), "--out", site)

    def start(host, number):
        settings = {"COORDINATOR": "192.0.2.1:7400", "ADVERTISE": f"192.0.2.{number}:7401"}
        command = unit_command(host, site, tmp_path / host, **settings)
        return Running(network.ip, *network.inside(host), evenkeel.path, *command)

    def operate(*arguments, tls="operator", **options):
        flags = "--coordinator", "192.0.2.1:7400", "--tls", site / "tls" / tls, "--json"
        return network.ip(*network.inside("operator"), evenkeel.path, *arguments, *flags, **options)

    def members():
        status = json.loads(operate("status", status=None).stdout)
        return {member["name"]: member for member in status["members"]}

    nodes = {host: start(host, number) for number, host in enumerate(HOSTS[:-1], start=1)}
    assert_optimal(json.loads(operate("status", "--wait", 60).stdout)["result"])
    assert members()["b"]["address"] == "192.0.2.3:7401"
    assert "operator" in operate("status", tls="agent-a", status=None).stderr

    network.on("switch", "link set port3 down")
    eventually(lambda: members()["b"]["state"] == "silent")
    operate("set", "--total", 40)
    nodes["agent-b"].end()
    network.on("agent-b", "address flush dev eth0")
    network.on("agent-b", "address add 192.0.2.99/24 dev eth0")
    network.on("switch", "link set port3 up")
    start("agent-b", 99)
    result = json.loads(operate("status", "--wait", 60).stdout)["result"]
    assert_optimal(result, {name: x / 2 for name, x in OPTIMUM.items()})
    assert members()["b"]["address"] == "192.0.2.99:7401"
