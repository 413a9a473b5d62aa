"""`solve` and `check`, as a user runs them."""

import csv
import json
import pty
import select
import signal

import pytest

MERIT_ORDER = "name,max,linear\ncheap,100,10\nmiddle,100,20\ndear,100,30\n"


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "units.csv"
    path.write_text(MERIT_ORDER)
    return path


@pytest.fixture
def slow(tmp_path):
    """Arguments for trades along a long line, which take far longer than a test."""
    path = tmp_path / "line.csv"
    rows = (f"g{i},1,{i // 1000 * 10_000}\n" for i in range(2000))
    path.write_text("name,quadratic,linear\n" + "".join(rows))
    return [path, "--total", 1e8, "--method", "rcd", "--topology", "line"]


def plan(result):
    return {agent["name"]: agent["x"] for agent in result["agents"]}


def test_merit_order(evenkeel, table):
    result = evenkeel.json("solve", table, "--total", 150)
    assert result["status"] == "optimal"
    assert plan(result) == {"cheap": [100], "middle": [50], "dear": [0]}
    assert (result["objective"], result["bound"], result["gap"]) == (2000, 2000, 0)
    assert (result["price"], result["shortfall"]) == ([20], [0])


def test_shortfall_prints_the_nearest_plan(evenkeel, table):
    lines = evenkeel("solve", table, "--total", 350, status=3).stdout.splitlines()
    for row in (["status", "shortfall"], ["shortfall", "50"], ["dear", "100"]):
        assert row in map(str.split, lines)
    assert "shortfall" in evenkeel("check", table, "--total", 350).stdout
    assert "shortfall" not in evenkeel("check", table, "--total", 300).stdout


def test_periods(evenkeel, tmp_path):
    path = tmp_path / "two.yaml"
    path.write_text(
        "periods: 2\nperiod_hours: 0.5\nagents:\n"
        "- {name: a, generator: {max: 4, cost: {linear: [1, 3]}}}\n"
        "- {name: b, generator: {cost: {linear: 2}}}\n"
    )
    result = evenkeel.json("solve", path, "--total", "[5,6]")
    assert plan(result) == {"a": [4, 0], "b": [1, 6]}
    assert result["objective"] == pytest.approx(9)


def test_chargers_share_by_priority(evenkeel, examples):
    shares = plan(evenkeel.json("solve", examples / "chargers.yaml"))
    assert shares["bay-1"] + shares["van"] + shares["visitor"] == pytest.approx([9.5, 19, 6])


@pytest.mark.parametrize("name", ["dispatch.yaml", "chargers.yaml", "quota.yaml", "generators.csv"])
def test_check_prints_an_equal_scenario(evenkeel, examples, tmp_path, name):
    args = [examples / name, *(["--total", 400] if name.endswith(".csv") else [])]
    copy = tmp_path / "copy.json"
    copy.write_text(evenkeel("check", *args, "--json").stdout)
    assert plan(evenkeel.json("solve", copy)) == plan(evenkeel.json("solve", *args))


def test_trades_reach_the_same_cost(evenkeel, examples):
    args = ["solve", examples / "dispatch.yaml"]
    traded = evenkeel.json(*args, "--method", "rcd", "--topology", "complete")
    assert traded["method"] == "rcd"
    assert traded["objective"] == pytest.approx(evenkeel.json(*args)["objective"], rel=1e-6)


def test_topology_from_a_file(evenkeel, table):
    (table.parent / "edges").write_text("cheap middle\n")
    done = evenkeel("solve", table, "--total", 1, "--topology", "edges", status=2, cwd=table.parent)
    assert '--topology: agent "dear" is not connected' in done.stderr


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ([], "give --total"),
        (["--total", "1,5"], "--total: expected a number"),
        (["--total", "nan"], "--total: expected a number"),
        (["--total", "1", "--tolerance", "-1"], "--tolerance: is -1"),
        (["--total", "1", "--topology", "rnig"], 'the nearest is "ring"'),
        (["--total", "1", "--method", "admm"], "not supported by this version"),
        (["--total", "1", "--output", "missing/plan.csv"], "--output: missing/plan.csv"),
        (["--total", "1", "--output", "units.csv"], "would replace the input"),
        (["--total", "1", "--frobnicate"], "--frobnicate"),
    ],
)
def test_bad_flags(evenkeel, table, flags, words):
    done = evenkeel("solve", table, *flags, status=2, cwd=table.parent)
    assert words in done.stderr
    assert done.stdout == ""
    assert table.read_text() == MERIT_ORDER


def test_help(evenkeel):
    assert "evenkeel solve examples/" in evenkeel("solve", "--help").stdout
    assert "solve" in evenkeel(status=2).stderr
    assert "solv" in evenkeel("solv", status=2).stderr


def test_a_large_plan_is_short_on_screen_and_whole_in_the_file(evenkeel, slow, tmp_path):
    output = tmp_path / "plan.csv"
    printed = evenkeel("solve", slow[0], "--total", 1e6, "--output", output).stdout
    assert len(printed.splitlines()) < 30
    rows = list(csv.DictReader(output.read_text().splitlines()))
    assert len(rows) == 2000
    assert sum(float(row["x"]) for row in rows) == pytest.approx(1e6)


def test_output_to_a_redirected_stdout_keeps_the_file(evenkeel, table, tmp_path):
    log = tmp_path / "log"
    log.write_text("earlier\n")
    with log.open("a") as stdout:
        process = evenkeel.start("solve", table, "--total", 1, "--output", log, stdout=stdout)
    assert process.wait(timeout=60) == 0
    assert log.read_text().startswith("earlier\nagent,period,x\ncheap,0,1\n")


def test_a_failed_write_is_a_failure(evenkeel, table):
    with open("/dev/full", "w") as full:
        process = evenkeel.start("solve", table, "--total", 1, stdout=full)
    assert "cannot write to standard output" in process.communicate(timeout=60)[1]
    assert process.returncode == 1


@pytest.mark.parametrize("limit", [["--max-steps", 10], ["--time-limit", 0.05]])
def test_limits_stop_with_a_balanced_plan(evenkeel, slow, limit):
    result = evenkeel.json("solve", *slow, *limit, status=4)
    assert result["status"] == "stopped"
    assert "limit" in result["reason"]
    assert sum(x for [x] in plan(result).values()) == pytest.approx(1e8)


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_prints_the_best_plan(evenkeel, slow, how):
    screen, terminal = pty.openpty()
    with open(screen, "rb", buffering=0) as shown, open(terminal, "wb") as stderr:
        process = evenkeel.start("solve", *slow, "--json", stderr=stderr)
        assert select.select([shown], [], [], 60)[0]
        assert b"steps" in shown.read(200)
        process.send_signal(how)
        result = json.loads(process.communicate(timeout=60)[0])
    assert process.returncode == 4
    assert (result["status"], result["reason"]) == ("stopped", "interrupted")
    assert sum(x for [x] in plan(result).values()) == pytest.approx(1e8)
