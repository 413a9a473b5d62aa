"""Stores that an earlier version wrote go on working."""

import json
import signal
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from clusters import Running, eventually

STORES = Path(__file__).parents[1] / "stores"
FORMAT_1, FORMAT_2 = STORES / "format-1", STORES / "format-2"
SITE = FORMAT_1 / "site.yaml"


def restore(dumps, state):
    for dump in dumps.glob("*.sql"):
        folder = state / "stores" / dump.stem
        folder.mkdir(parents=True)
        with closing(sqlite3.connect(folder / "store.db")) as store:
            store.executescript(dump.read_text())
    return state


@pytest.fixture
def state(tmp_path):
    return restore(FORMAT_1, tmp_path)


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


class Resumed:
    """A cluster that starts from stores of format 2, and the status that it had when it stopped."""

    def __init__(self, evenkeel, case, state, *flags):
        self.evenkeel, self.state = evenkeel, restore(FORMAT_2 / case, state)
        self.before = json.loads((FORMAT_2 / case / "status.json").read_text())
        self.keys = self.stored_keys()
        flags = ("--state", state, "--processes", 1, "--serve", *flags)
        self.served = Running(evenkeel, "run", FORMAT_2 / case / "site.yaml", *flags)

    def stored_keys(self):
        nodes = ("coordinator", "agents-1")
        return [query(self.state, node, "SELECT owner, key FROM records") for node in nodes]

    def call(self, *words):
        return self.evenkeel.json(*words, "--coordinator", self.served.address)

    def certified(self):
        return self.call("status", "--wait", 60)

    def assert_nothing_lost(self):
        self.served.end(signal.SIGINT)
        assert self.stored_keys() == self.keys
        assert not list(self.state.rglob("damaged*"))


def of_members(status, field):
    return {member["name"]: member[field] for member in status["members"]}


def test_format_2_keeps_its_holdings_and_updates(evenkeel, tmp_path):
    cluster = Resumed(evenkeel, "updated", tmp_path)
    before, after = cluster.before, cluster.certified()
    for field in ("ledger", "total", "total_revision"):
        assert after[field] == before[field]
    for field in ("holding", "revision", "neighbours"):
        assert of_members(after, field) == of_members(before, field)
    assert after["result"]["objective"] == pytest.approx(before["result"]["objective"])
    # The id of an update is remembered, so a repeat changes nothing.
    repeated = cluster.call("set", "home", "demand=[5,3,6]", "--id", "forecast-1")
    assert repeated["revision"] == of_members(before, "revision")["home"]
    cluster.assert_nothing_lost()


def test_format_2_rolls_on(evenkeel, tmp_path):
    cluster = Resumed(evenkeel, "rolled", tmp_path, "--speed", 1800)
    before = cluster.before
    assert cluster.certified()["period"] >= before["period"] > 0

    def rolled():
        status = cluster.certified()
        return status["period"] > before["period"] and status

    after = eventually(rolled)
    assert after["ledger"] == before["ledger"]
    assert of_members(after, "revision") == of_members(before, "revision")
    # The file has other prices, so this one can only have come from the stored update.
    assert after["result"]["price"] == pytest.approx([7, 7, 7], abs=1e-3)
    cluster.assert_nothing_lost()


@pytest.mark.parametrize("case", ["features", "rows", "network", "projection"])
def test_format_2_keeps_a_team_in_its_epoch(evenkeel, tmp_path, case):
    cluster = Resumed(evenkeel, case, tmp_path)
    before, after = cluster.before, cluster.certified()
    assert after["epoch"] == before["epoch"]
    assert after["result"]["objective"] == pytest.approx(before["result"]["objective"], abs=1e-5)
    cluster.assert_nothing_lost()


def test_a_model_file_of_version_1(evenkeel):
    score = evenkeel.json("predict", STORES / "model-1" / "model.json", FORMAT_2 / "data.csv")
    assert (score["rows"], score["correct"]) == (24, 21)
    assert score["loss"] == pytest.approx(0.23853641723035493)
