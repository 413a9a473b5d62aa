import os
import resource
import shutil
import signal
import sqlite3
import subprocess
from contextlib import closing
from functools import partial
from pathlib import Path

import pytest
from clusters import OPTIMUM, Running, eventually, save, scenario


def restart(cluster, name):
    return cluster.start_coordinator() if name == "coordinator" else cluster.start_agent(name)


def execute(cluster, name, statement):
    with closing(sqlite3.connect(cluster.folder / name / "store.db")) as database:
        return database.execute(statement).fetchall()


def test_everything_resumes_after_kill_9(cluster):
    ledger = cluster.start()["ledger"]
    for node in cluster.nodes.values():
        node.end()
    assert cluster.start()["ledger"] == ledger


def test_an_agent_returns_from_its_store_alone(cluster):
    cluster.start()
    cluster.kill("a")
    cluster.nodes["a"] = Running(cluster.evenkeel, *cluster.agent_command("a"))
    cluster.await_optimum()
    assert cluster.member("a")["address"] == cluster.nodes["a"].address


def test_a_paused_agent_is_silent_and_then_returns(cluster):
    cluster.start()
    cluster.nodes["a"].process.send_signal(signal.SIGSTOP)
    eventually(lambda: cluster.member("a")["state"] == "silent")
    cluster.nodes["a"].process.send_signal(signal.SIGCONT)
    cluster.await_optimum()


@pytest.mark.parametrize("name", ["a", "coordinator"])
@pytest.mark.parametrize("fault", ["lost", "garbage", "log cut"])
def test_a_store_is_rebuilt(cluster, name, fault):
    cluster.start()
    store = cluster.folder / name
    cluster.nodes[name].end() if name == "coordinator" else cluster.kill(name)
    if fault == "lost":
        shutil.rmtree(store)
    else:
        (store / "store.db-wal").write_bytes(b"")
    if fault == "garbage":
        (store / "store.db").write_text("garbage " * 1000)
    node = restart(cluster, name)
    cluster.await_optimum()
    assert bool(node.logged("error .*is damaged")) == (fault != "lost")
    assert (store / "damaged-1.db").exists() == (fault != "lost")


@pytest.mark.parametrize("name", ["a", "coordinator"])
def test_a_newer_store_is_refused_by_name(cluster, name):
    cluster.start()
    cluster.nodes[name].end(signal.SIGTERM)
    execute(cluster, name, "PRAGMA user_version = 99")
    before = (cluster.folder / name / "store.db").read_bytes()
    command = ["coordinator", "--listen", cluster.address, "--state", cluster.folder / name]
    command = cluster.agent_command(name) if name == "a" else command
    assert "store format 99" in cluster.evenkeel(*command, cluster.input, status=1).stderr
    assert (cluster.folder / name / "store.db").read_bytes() == before


def test_a_second_process_with_one_store_or_one_name_is_refused(cluster):
    cluster.start()
    done = cluster.evenkeel(*cluster.agent_command("a"), cluster.input, status=1)
    assert "in use by another process" in done.stderr
    done = cluster.evenkeel(*cluster.agent_command("a", state="twin"), cluster.input, status=1)
    assert "another process is running under that name" in done.stderr
    cluster.await_optimum()


def test_the_two_kinds_of_store_are_not_mixed_up(cluster):
    cluster.start()
    cluster.nodes["a"].end()
    cluster.nodes["coordinator"].end()
    command = cluster.agent_command("a", state="coordinator")
    assert "of their own" in cluster.evenkeel(*command, cluster.input, status=2).stderr
    command = ["coordinator", "--listen", cluster.address, "--state", cluster.folder / "a"]
    assert "of its own" in cluster.evenkeel(*command, cluster.input, status=2).stderr


def test_an_agent_that_is_no_longer_hosted_keeps_its_records(cluster):
    cluster.start_coordinator()
    for name in "cd":
        cluster.start_agent(name)
    cluster.start_agent("a", "--name", "b")
    cluster.await_optimum()
    cluster.nodes["a"].end()
    records = "SELECT * FROM records WHERE owner = 'b'"
    before = execute(cluster, "a", records)
    cluster.start_agent("a").await_log(r"warning \[b\] is in the store")
    eventually(lambda: cluster.member("a")["address"] == cluster.nodes["a"].address)
    assert before
    assert execute(cluster, "a", records) == before


def set_room(node, room):
    resource.prlimit(node.process.pid, resource.RLIMIT_FSIZE, (room, resource.RLIM_INFINITY))


def test_a_full_disk_stops_an_agent_until_there_is_room(cluster):
    cluster.start()
    a = cluster.nodes["a"]
    set_room(a, 0)
    cluster.nodes["coordinator"].end()
    save(cluster.input, scenario(total=40))
    cluster.start_coordinator()
    a.await_log("error cannot write the store")
    eventually(lambda: "cannot write" in cluster.member("a").get("trouble", ""))
    assert "not serving" in cluster.evenkeel("health", a.address, status=1).stderr
    set_room(a, resource.RLIM_INFINITY)
    cluster.await_optimum({name: x / 2 for name, x in OPTIMUM.items()})
    cluster.evenkeel("health", a.address)


def test_a_release_is_confirmed_only_once_it_is_durable(cluster):
    cluster.start()
    cluster.kill("a")
    set_room(cluster.nodes["coordinator"], 0)
    eventually(lambda: "cannot write" in cluster.operate("release", "a", status=1).stderr)
    assert "nobody was released" in cluster.operate("release", "b", status=1).stderr
    assert "cannot write" in cluster.operate("status", status=4).stdout
    cluster.nodes["coordinator"].end()
    cluster.start_coordinator()
    cluster.start_agent("a")
    cluster.await_optimum()


@pytest.mark.unsanitized
def test_jumps_of_the_wall_clock_change_nothing(cluster, tmp_path, monkeypatch):
    offset, library = tmp_path / "offset", tmp_path / "false_clock.so"
    source = Path(__file__).parents[1] / "false_clock.cc"
    subprocess.run(["c++", "-shared", "-fPIC", source, "-o", library], check=True)

    def jump(years):
        (tmp_path / "next").write_text(str(years * 365 * 86400))
        (tmp_path / "next").replace(offset)

    jump(0)
    faked = {"LD_PRELOAD": str(library), "FALSE_CLOCK_FILE": str(offset)}
    # With leases, so that time matters.
    save(cluster.input, scenario(release_after=20))
    with monkeypatch.context() as patch:
        start = partial(cluster.evenkeel.start, env=os.environ | faked)
        patch.setattr(cluster.evenkeel, "start", start)
        cluster.start_coordinator()
        for name in OPTIMUM:
            cluster.start_agent(name)
    ledger = cluster.await_optimum()["ledger"]
    for years, total in [(2, 40), (-2, 80)]:
        jump(years)
        cluster.operate("set", "--total", total)
        status = cluster.await_optimum({name: x * total / 80 for name, x in OPTIMUM.items()})
        assert status["ledger"] == ledger
        assert {member["state"] for member in status["members"]} == {"running"}
    coordinator = cluster.nodes["coordinator"]
    assert not coordinator.logged("releas")
    # The log shows that the processes did see the false time.
    cluster.kill("a")
    eventually(lambda: len({line[:4] for line in coordinator.log}) > 1)
