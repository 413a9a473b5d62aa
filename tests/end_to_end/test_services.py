import json
import re
import signal
import time

import pytest
from clusters import OPTIMUM, Running, eventually, plan, save, scenario

WITHOUT_A = {"b": 40, "c": 20, "d": 20}


def test_the_order_of_starting_does_not_matter(cluster):
    cluster.start_coordinator().end()
    for name in OPTIMUM:
        cluster.start_agent(name).await_log("listening on")
    assert "no answer" in cluster.operate("status", status=1).stderr
    waiting = Running(cluster.evenkeel, "status", "--coordinator", cluster.address, "--wait", 60)
    cluster.start_coordinator()
    assert waiting.wait() == 0
    cluster.await_optimum()


def test_sigterm_ends_both_services_cleanly(cluster):
    cluster.start()
    Running(cluster.evenkeel, "watch", cluster.nodes["a"].address)
    for name, node in cluster.nodes.items():
        cluster.evenkeel("health", node.address)
        assert node.end(signal.SIGTERM) == 0
        assert not (cluster.folder / name / "store.db-wal").exists()
        for line in node.log:
            assert re.match(r"\d{4}-\d\d-\d\dT[\d:.]{12}Z (info|warning) ", line)
    assert cluster.nodes["a"].logged(r"Z info \[a\] ")


def test_status_tells_who_is_missing(cluster):
    cluster.start_coordinator()
    cluster.start_agent("a")
    assert re.search(r"\nd +expected", cluster.operate("status", "--wait", 0.2, status=4).stdout)
    for name in "bcd":
        cluster.start_agent(name)
    cluster.await_optimum()
    assert "4 running" in cluster.operate("status").stdout
    cluster.kill("c")
    assert re.search(r"\nc +silent \(\d+ s\) +10 ", cluster.operate("status", status=4).stdout)


def test_release_frees_only_a_silent_agent(cluster):
    cluster.start()
    assert "nobody" in cluster.operate("release", "nobody", status=2).stderr
    cluster.operate("release", "a", status=1)
    cluster.kill("a")
    assert 'released "a"' in eventually(lambda: cluster.operate("release", "a", status=None).stdout)
    cluster.await_optimum(WITHOUT_A)


def test_watch_follows_the_plan_and_the_setpoints(cluster):
    cluster.start()
    whole = Running(cluster.evenkeel, "watch", "--coordinator", cluster.address, "--json")
    one = Running(cluster.evenkeel, "watch", cluster.nodes["b"].address, "--json")
    eventually(lambda: whole.output and one.output)
    cluster.kill("a")
    eventually(lambda: cluster.operate("release", "a", status=None).returncode == 0)
    eventually(lambda: plan(json.loads(whole.output[-1])["result"]) == pytest.approx(WITHOUT_A))
    eventually(lambda: json.loads(one.output[-1])["x"] == pytest.approx([40]))
    assert json.loads(one.output[0])["x"] == pytest.approx([20])
    assert whole.end(signal.SIGINT) == one.end(signal.SIGINT) == 0
    cluster.evenkeel("watch", cluster.nodes["b"].address, "--name", "c", status=2)
    assert "is not an agent" in cluster.evenkeel("watch", cluster.address, status=1).stderr


def test_setpoints_are_appended_and_fall_back_without_a_lease(cluster):
    content = scenario(release_after=6)
    content["agents"][0]["fallback"] = 5
    save(cluster.input, content)
    file = cluster.folder / "setpoints"
    file.write_text('{"earlier": true}\n')
    start = time.clock_gettime(time.CLOCK_BOOTTIME)
    cluster.start_coordinator()
    for name in OPTIMUM:
        cluster.start_agent(name, "--setpoints", file if name == "a" else "-")
    cluster.await_optimum()

    def lines():
        return [json.loads(line) for line in file.read_text().splitlines()]

    running = lines()[-1]
    assert (running["agent"], running["state"], running["fallback"]) == ("a", "running", [5])
    assert 0 < running["valid_for"] <= 3
    assert start < running["uptime"] < time.clock_gettime(time.CLOCK_BOOTTIME)
    cluster.nodes["coordinator"].end()
    eventually(lambda: lines()[-1].get("state") == "fallback")
    assert lines()[-1]["x"] == [5]
    assert lines()[0] == {"earlier": True}
    assert json.loads(cluster.nodes["b"].output[-1])["agent"] == "b"


def test_an_agent_that_cannot_hand_over_setpoints_ends(cluster):
    cluster.start_coordinator()
    for name in "bcd":
        cluster.start_agent(name)
    assert cluster.start_agent("a", "--setpoints", "/dev/full").wait() == 1
    assert "--setpoints" in cluster.nodes["a"].log[-1]


def test_a_newcomer_joins_from_its_own_file(cluster):
    save(cluster.input, scenario("bcd"))
    cluster.start_coordinator()
    for name in WITHOUT_A:
        cluster.start_agent(name)
    cluster.await_optimum(WITHOUT_A)
    save(cluster.input, scenario()["agents"][0])
    cluster.start_agent("a")
    eventually(lambda: "a" in plan(cluster.status()["result"]))
    cluster.await_optimum()


def test_mistaken_flags_are_named(cluster):
    cluster.start_coordinator()
    for args, words in [
        ([*cluster.agent_command("e"), cluster.input], 'no agent "e"'),
        (cluster.agent_command("a"), "holds no agent"),
        ([*cluster.agent_command("a"), cluster.input, "--listen", "here"], "--listen"),
        ([*cluster.agent_command("a"), cluster.input, "--setpoints", cluster.input], "devices"),
        (["status", "--coordinator", cluster.address, "--wait", -1], "--wait"),
        (["watch", cluster.address, "--coordinator", cluster.address], "not both"),
    ]:
        assert words in cluster.evenkeel(*args, status=2).stderr
