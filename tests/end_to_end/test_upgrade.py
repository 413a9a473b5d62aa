"""Stores that an earlier version wrote go on working."""

import signal
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from clusters import Running, eventually

FORMAT_1 = Path(__file__).parents[1] / "stores" / "format-1"
SITE = FORMAT_1 / "site.yaml"


@pytest.fixture
def state(tmp_path):
    for dump in FORMAT_1.glob("*.sql"):
        folder = tmp_path / "stores" / dump.stem
        folder.mkdir(parents=True)
        with closing(sqlite3.connect(folder / "store.db")) as store:
            store.executescript(dump.read_text())
    return tmp_path


def query(state, node, sql):
    with closing(sqlite3.connect(state / "stores" / node / "store.db")) as store:
        return store.execute(sql).fetchall()


def members(state):
    return query(state, "coordinator", "SELECT key FROM records WHERE key LIKE 'member/%'")


def test_format_1_resumes_without_a_trade(evenkeel, state):
    before = members(state)
    result = evenkeel.json("run", SITE, "--state", state, "--processes", 1)
    assert (result["status"], result["counts"]["steps"]) == ("optimal", 0)
    assert result["objective"] == pytest.approx(15)
    assert members(state) == before
    assert not list(state.rglob("damaged*"))


def test_format_1_begins_to_roll(evenkeel, state):
    before = members(state)
    flags = ("--state", state, "--processes", 1, "--serve", "--speed", 1800)
    served = Running(evenkeel, "run", SITE, *flags)

    def rolled():
        status = evenkeel.json("status", "--coordinator", served.address, status=None)
        return status["period"] > 0 and status["result"]["status"] == "optimal"

    eventually(rolled)
    served.end(signal.SIGINT)
    assert members(state) == before
    for node in ("coordinator", "agents-1"):
        assert query(state, node, "PRAGMA user_version") == [(2,)]
