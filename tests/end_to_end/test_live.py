"""A cluster whose horizon rolls, as its operator and its devices meet it."""

import csv
import json
import random
import re
import signal
import subprocess
import sys
from datetime import datetime, timedelta
from itertools import accumulate, pairwise

import grpc
import pytest
from callers import Http
from clusters import Running, eventually, save
from conftest import ROOT
from containers import deploy, image  # noqa: F401
from evenkeel_client import Client, Schedule, control, protocol, series

MICROGRID = ROOT / "examples" / "microgrid.yaml"
AGENTS = ["grid", "farm", "roof", "biogas", "battery", "van", "heat-pump"]
SLACK = 1e-6
results = grpc.protos("evenkeel/v1/result.proto")

# Its plan can be read off: the grid supplies what the house draws, at the price of that hour.
SITE = {
    "start": "2025-03-30T00:00",
    "timezone": "Europe/Berlin",
    "periods": 4,
    "agents": [
        {"name": "grid", "grid": {"import_price": [1, 2, 3, 4]}},
        {"name": "house", "load": {"demand": 5}},
    ],
}


class Served:
    def __init__(self, evenkeel, scenario, *flags):
        self.evenkeel = evenkeel
        self.run = Running(evenkeel, "run", scenario, "--serve", *flags)
        self.address = self.run.address

    def __call__(self, *args, **options):
        return self.evenkeel(*args, "--coordinator", self.address, **options)

    def status(self):
        return json.loads(self("status", "--wait", 60, "--json", status=None).stdout)

    def set(self, *args):
        """The certified result for the update."""
        answer, status = self("set", *args, "--wait", 60, "--json").stdout.splitlines()
        assert json.loads(answer)["revision"] > 0
        return json.loads(status)["result"]


@pytest.fixture
def serve(evenkeel):
    served = []

    def start(*args):
        served.append(Served(evenkeel, *args))
        served[-1].status()
        return served[-1]

    yield start
    for each in served:
        each.run.end(signal.SIGTERM)
        print(*each.run.log, sep="\n")


def x_of(result, name):
    return pytest.approx(next(a["x"] for a in result["agents"] if a["name"] == name), abs=1e-4)


def test_set_changes_numbers_lists_files_and_the_total(serve, tmp_path):
    site = serve(save(tmp_path / "site.json", SITE), "--speed", 1)
    assert x_of(site.set("house", "demand=7"), "grid") == [7, 7, 7, 7]
    # The clocks skip 02:00 on this day, so 03:00 is period 2.
    result = site.set("house", "demand=[8, 9]", "--from", "2025-03-30T03:00")
    assert x_of(result, "grid") == [7, 7, 8, 9]
    assert x_of(site.set("house", "load.demand=1", "--until", 1), "grid") == [1, 7, 8, 9]
    assert x_of(site.set("--total", 2, "--from", 3), "grid") == [1, 7, 8, 11]

    prices = tmp_path / "prices.csv"
    prices.write_text("Zeit;Preis\n30.03.2025 01:00;0,5\n30.03.2025 03:00;0,25\n")
    assert site.set("grid", f"import_price={prices}:Preis")["price"] == pytest.approx(
        [1, 0.5, 0.25, 4]
    )
    update = tmp_path / "update.yaml"
    update.write_text(
        "agent:\n  name: grid\n  grid: {import_price: {file: prices.csv, scale: 10}}\n"
    )
    own = next(member["address"] for member in site.status()["members"] if member["name"] == "grid")
    assert site.set("--file", update, "--agent", own)["price"] == pytest.approx([1, 5, 2.5, 4])

    shown = site("status").stdout
    assert "4 periods of 1 h from 2025-03-30T00:00+01:00" in shown
    before = site.status()["members"]
    prices.write_text("time,price\n2025-03-30 00:00,1\n2025-03-30 01:00,-\n2025-03-30 03:00,1\n")
    for args, words in [
        (["house", "demnd=1"], 'the nearest is "demand"'),
        (["house", "available=1"], 'agent "house": load: unknown field "available"'),
        (["house", "demand=1,5"], "expected a number"),
        (["house", "demand="], "FIELD=VALUE"),
        (["house", "demand=1", "demand=2"], "twice"),
        (["house", "demand=1", "--from", "noon"], "noon"),
        (["hous", "demand=1"], '"hous"'),
        (["grid", "import_price=9", "export_price=10"], "export_price"),
        (["grid", f"import_price={prices}"], "prices.csv:3"),
        (["grid", "import_price=missing.csv"], "missing.csv"),
        (["house"], "give one of"),
        (["house", "demand=1", "--total", 1], "give one of"),
        (["total=1"], "--total"),
    ]:
        assert words in site("set", *args, status=2).stderr, args
    assert site.status()["members"] == before


def test_watch_follows_the_clock(serve, tmp_path):
    site = serve(save(tmp_path / "site.json", SITE), "--speed", 3600, "--http", "127.0.0.1:0")
    watch = ["watch", "--coordinator", site.address, "--periods", 3]
    table = Running(site.evenkeel, *watch)
    lines = Running(site.evenkeel, *watch, "--name", "house")
    feed = Running(site.evenkeel, *watch, "--setpoints", "--json")
    assert table.wait() == lines.wait() == feed.wait() == 0

    assert table.output[0].split() == ["time", "status", "price", "grid", "house"]
    rows = [line.split() for line in table.output[1:]]
    assert len({row[0][:13] for row in rows}) == 3
    assert ["optimal", "5", "-5"] in [[row[1], *row[3:]] for row in rows]
    assert "valid until" in lines.output[-1] and "price" in lines.output[-1]
    setpoints = [json.loads(line) for line in feed.output]
    assert {each["agent"] for each in setpoints} == {"grid", "house"}
    for each in setpoints:
        start, end = map(datetime.fromisoformat, (each["start"], each["valid_until"]))
        assert start - datetime.fromisoformat("2025-03-30T00:00+01:00") == timedelta(
            hours=each["period"]
        )
        assert end - start == timedelta(hours=4)
        assert each["valid_for"] == pytest.approx(each["next_period_in"] + 3, abs=0.01)
    assert "import_price" in site("status", status=None).stdout
    assert Http(site.run).horizon()["period"] >= 3


def test_a_plain_run_stays_on_its_first_horizon(evenkeel, tmp_path):
    done = evenkeel("run", save(tmp_path / "site.json", SITE), "--speed", 1e4, "--json")
    assert json.loads(done.stdout)["price"] == pytest.approx([1, 2, 3, 4])
    assert "--serve" in done.stderr


def test_a_device_runs_on_alone_until_its_setpoint_ends():
    setpoint = control.Setpoint(
        state=protocol.SETPOINT_STATE_RUNNING,
        x=[1, 2, 3],
        fallback=[9],
        next_period_in=4,
        period_seconds=10,
        valid_for=20,
    )
    schedule = Schedule(setpoint, received=100)
    assert [schedule.at(100 + age) for age in (0, 3.9, 4, 14, 19.9, 20, 99)] == [
        1,
        1,
        2,
        3,
        3,
        9,
        9,
    ]
    assert Schedule(control.Setpoint(state=protocol.SETPOINT_STATE_WAITING)).at(0) is None


def test_the_example_battery_keeps_its_agent_out_of_fallback(serve, tmp_path):
    battery = {"capacity": 30, "initial": 10, "max_charge": 5, "max_discharge": 5}
    agents = [*SITE["agents"], {"name": "battery", "battery": battery, "stale_after": 3600}]
    site = serve(save(tmp_path / "site.json", SITE | {"agents": agents}), "--speed", 1800)

    def state():
        members = json.loads(site("status", "--json", status=None).stdout)["members"]
        return next(member["state"] for member in members if member["name"] == "battery")

    eventually(lambda: state() == "fallback")
    script = ROOT / "examples" / "python" / "battery.py"
    command = [
        sys.executable,
        "-B",
        script,
        "battery",
        "--coordinator",
        site.address,
        "--every=0.1",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as device:
        try:
            eventually(lambda: abs(float(device.stdout.readline().split()[1])) > 1)
            eventually(lambda: state() == "running")
            device.send_signal(signal.SIGINT)
            assert device.wait(30) == 0
        finally:
            device.kill()


class Day:
    """The devices of the example as they really are, from its files and our updates."""

    def __init__(self):
        with MICROGRID.with_suffix(".csv").open() as file:
            rows = list(csv.DictReader(file))
        self.forecast = {
            "roof": [float(row["solar_kw"]) for row in rows],
            "farm": [float(row["demand_kw"]) for row in rows],
        }
        # By agent: the revision, the period and the value of each update.
        self.sent = {"roof": [], "farm": []}
        # By the battery's revision: the period and the charge of each measurement.
        self.measured = {}
        self.charges_checked = 0

    def surprise(self, client, period, draw, measure):
        for name, kind, field in [("roof", "renewable", "available"), ("farm", "load", "demand")]:
            value = self.forecast[name][period] * draw.uniform(0.5, 1.3)
            change = {"name": name, kind: {field: series(value)}}
            answer = client.update(60, agent=change, period=period, until_period=period + 9)
            self.sent[name].append((answer.revision, period, value))
        if measure:
            charge = draw.uniform(0, 30)
            answer = client.update(60, agent={"name": "battery", "battery": {"initial": charge}})
            self.measured[answer.revision] = answer.period, charge

    def most(self, name, period, revision):
        sent = [
            v for r, first, v in self.sent[name] if r <= revision and first <= period < first + 9
        ]
        return sent[-1] if sent else self.forecast[name][period]

    def check(self, setpoint):
        name, first, x = setpoint["agent"], setpoint["period"], setpoint["x"]
        assert len(x) == 24
        for period, value in enumerate(x[: max(24 - first, 0)], first):
            match name:
                case "roof":
                    low, high = 0, self.most(name, period, setpoint.get("revision", 0))
                case "farm":
                    low, high = -self.most(name, period, setpoint.get("revision", 0)), 0
                case "van":
                    low, high = -11 if period < 7 else 0, 0
                case _:
                    limits = {"grid": (-10, 20), "biogas": (0, 8), "battery": (-10, 10)}
                    low, high = limits.get(name, (-5, 0))
            assert low - SLACK <= value <= high + SLACK, (period, setpoint)
        if name == "biogas":
            assert all(abs(b - a) <= 3 + SLACK for a, b in pairwise(x)), setpoint
        if name == "battery":
            self.check_charge(setpoint)

    def check_charge(self, setpoint):
        gains = [-x / 0.95 if x > 0 else -x * 0.95 for x in setpoint["x"]]
        later = [0, *accumulate(gains[1:])]
        # The charges at the end of this period from which the rest of the plan can be followed.
        least, most = -min(later) - SLACK, 30 - max(later) + SLACK
        assert least <= most, setpoint
        period, charge = self.measured.pop(setpoint.get("revision"), (None, 0))
        if period == setpoint["period"]:
            assert least <= charge + gains[0] <= most, setpoint
            self.charges_checked += 1


@pytest.mark.unsanitized
def test_a_day_with_forecast_errors_and_a_killed_agent(cluster, tmp_path):
    cluster.input = MICROGRID
    cluster.start_coordinator("--speed", 7200)

    def start(name):
        cluster.start_agent(name, "--setpoints", tmp_path / f"{name}.jsonl")

    for name in AGENTS:
        start(name)
    day, draw, certified, outage = Day(), random.Random(1), {}, []
    with Client(cluster.address) as client:
        period, alive = -1, True
        for status in client.stub.WatchStatus(control.StatusRequest(), timeout=120):
            states = {member.name: member.state for member in status.members}
            if status.result.status != results.STATUS_WORKING:
                assert set(states.values()) == {control.MemberStatus.STATE_RUNNING}
                certified[status.period] = status.result
                if status.period >= 23:
                    break
            if states["battery"] == control.MemberStatus.STATE_SILENT:
                outage.append(status.period)
            if not certified or status.period == period:
                continue
            period = status.period
            if alive and period >= 8 and not outage:
                alive = False
                cluster.nodes["battery"].end()
            elif not alive and len(set(outage)) >= 3:
                alive = True
                start("battery")
            if period < 24:
                day.surprise(client, period, draw, measure=alive)

    for node in cluster.nodes.values():
        assert node.end(signal.SIGTERM) == 0
    for name in AGENTS:
        lines = map(json.loads, (tmp_path / f"{name}.jsonl").read_text().splitlines())
        setpoints = [each for each in lines if each["state"] != "waiting"]
        for setpoint in setpoints:
            assert setpoint["state"] == "running", setpoint
            day.check(setpoint)
        # The others go on through the outage.
        covered = {each["period"] for each in setpoints}
        assert name == "battery" or covered >= set(outage)
    assert day.charges_checked > 0
    assert min(certified) < min(outage) and max(outage) < max(certified)
    for result in certified.values():
        assert result.gap <= 1e-6
        for supplies in zip(*(agent.x for agent in result.agents), strict=True):
            assert sum(supplies) == pytest.approx(0, abs=1e-4)


def test_a_unit_that_trips_leaves_the_plan_at_once(evenkeel, tmp_path):
    unit = {"max": 8, "initial": 6, "ramp_up": 1, "ramp_down": 1}
    agents = [{"name": "unit", "generator": unit}, {"name": "grid", "grid": {"import_price": 1}}]
    path = save(tmp_path / "s.json", {"periods": 3, "total": 9, "agents": agents})
    run = Running(evenkeel, "run", path, "--serve")
    run.await_log("stays up")
    done = evenkeel("set", "unit", "max=0", "--wait", 60, "--coordinator", run.address, "--json")
    status = json.loads(done.stdout.splitlines()[-1])
    plans = {agent["name"]: agent["x"] for agent in status["result"]["agents"]}
    assert plans == {"unit": [0, 0, 0], "grid": pytest.approx([9, 9, 9])}
    assert run.end(signal.SIGINT) == 0


def test_the_demo_shows_a_day(evenkeel):
    command = [ROOT / "examples" / "demo.sh", evenkeel.path]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, check=True)
    assert done.stdout.count("updated agent") == 2
    assert re.search(r"^2025-04-15T\S+ +optimal", done.stdout, re.M)


def test_chaos_holds_for_an_energy_scenario(evenkeel):
    report = evenkeel.json("chaos", MICROGRID, "--faults", 3, "--kinds", "kill", "--processes", 3)
    assert report["outcome"] == "held"
    optimum = evenkeel.json("solve", MICROGRID)["objective"]
    assert report["result"]["objective"] == pytest.approx(optimum, rel=1e-5)


@pytest.mark.docker
def test_containers_roll_and_take_updates(evenkeel, deploy, tmp_path):  # noqa: F811
    project = deploy(MICROGRID, "--speed", 1800, "--processes", 2, "--http-port", 0)
    project("up", "-d")
    operator = tmp_path / "tls" / "operator"
    cluster = ["--coordinator", project.coordinator(), "--tls", operator]
    evenkeel("status", "--wait", 60, *cluster)
    evenkeel("set", "biogas", "max=0.5", "ramp_down=8", "--wait", 60, *cluster)
    lines = evenkeel("watch", "--name", "biogas", "--periods", 2, "--json", *cluster).stdout
    setpoints = [json.loads(line) for line in lines.splitlines()]
    assert setpoints[-1]["start"].endswith("+02:00")
    assert setpoints[-1]["period"] > setpoints[0]["period"]
    assert max(setpoints[-1]["x"]) == pytest.approx(0.5, abs=1e-4)
    published = project("port", "coordinator", 7480).stdout.strip()
    assert len(Http(published, tls=operator).setpoints()) == len(AGENTS)
