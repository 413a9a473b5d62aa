"""Energy devices and series from files, with numbers that can be checked by hand."""

import json
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

GRID = {"grid": {"import_price": 1}}


def near(values):
    return pytest.approx(values, abs=1e-4)


def plans(result):
    return {agent["name"]: agent["x"] for agent in result["agents"]}


def misses(result):
    return {(m["agent"], m["field"], m["period"]): m["amount"] for m in result.get("misses", [])}


@pytest.fixture
def site(tmp_path):
    def write(agents, **settings):
        entries = [{"name": name, **device} for name, device in agents.items()]
        path = tmp_path / "site.json"
        path.write_text(json.dumps({**settings, "agents": entries}))
        return path

    return write


@pytest.fixture(params=["solve", "run"])
def verb(request):
    return request.param


def test_a_car_gets_the_most_it_can_by_its_deadline(evenkeel, site, verb):
    car = {"deferrable": {"energy": 20, "start": 1, "end": 3, "max_power": 7}}
    path = site({"grid": GRID, "car": car}, periods=4)
    result = evenkeel.json(verb, path, status=3)
    assert result["status"] == "shortfall"
    assert plans(result)["car"] == near([0, -7, -7, 0])
    assert misses(result) == near({("car", "energy", 2): 6})
    lines = [line.split() for line in evenkeel(verb, path, status=3).stdout.splitlines()]
    assert ["car", "energy", "6", "period", "2"] in lines


def room(**fields):
    band = {"min_temperature": 20, "max_temperature": 24}
    return {"thermal": {**band, "ambient": 0, "gain": 2, **fields}}


def test_a_room_that_cannot_stay_warm_heats_flat_out(evenkeel, site, verb):
    path = site({"grid": GRID, "room": room(initial=20, leak=0.5, max_power=4)}, periods=2)
    result = evenkeel.json(verb, path, status=3)
    assert plans(result)["room"] == near([-4, -4])
    # It reaches 18 and 17 degrees, and a degree takes half a unit of energy.
    assert misses(result) == near(
        {("room", "min_temperature", 0): 1, ("room", "min_temperature", 1): 1.5}
    )
    assert "up to 1.5    2 periods from 0 to 1" in evenkeel(verb, path, status=3).stdout


def test_a_cold_room_recovers_as_fast_as_it_can(evenkeel, site, verb):
    grid = {"grid": {"import_price": [9, 9, 1]}}
    path = site({"grid": grid, "room": room(initial=14, leak=0, max_power=2)}, periods=3)
    result = evenkeel.json(verb, path, status=3)
    assert plans(result)["room"] == near([-2, -1, 0])
    assert misses(result) == near({("room", "min_temperature", 0): 1})


def test_a_battery_below_its_reserve_recovers_as_fast_as_it_can(evenkeel, site, verb):
    grid = {"grid": {"import_price": [9, 9, 9, 1]}}
    cell = {"battery": {"capacity": 10, "initial": 0, "reserve": 5, "max_charge": 2}}
    result = evenkeel.json(verb, site({"grid": grid, "cell": cell}, periods=4), status=3)
    assert plans(result)["cell"] == near([-2, -2, -1, 0])
    assert misses(result) == near({("cell", "reserve", 0): 3, ("cell", "reserve", 1): 1})


def test_a_full_battery_burns_no_energy_at_a_negative_price(evenkeel, site, verb):
    grid = {"grid": {"import_price": -1, "max_import": 10, "max_export": 0}}
    losses = {"charge_efficiency": 0.5, "discharge_efficiency": 0.5}
    cell = {"battery": {"capacity": 4, "initial": 3, "max_charge": 8, "max_discharge": 8, **losses}}
    result = evenkeel.json(verb, site({"grid": grid, "cell": cell}))
    assert result["status"] in ("optimal", "near_optimal")
    assert plans(result)["cell"] == near([-2])
    assert result["objective"] == near(-2)


def test_solar_is_curtailed_while_export_costs_money(evenkeel, site, verb):
    agents = {
        "grid": {"grid": {"import_price": 0.3, "export_price": [0.1, -0.1]}},
        "roof": {"renewable": {"available": 5}},
        "home": {"load": {"demand": 1}},
    }
    result = evenkeel.json(verb, site(agents, periods=2))
    assert plans(result)["roof"] == near([5, 1])
    assert result["objective"] == near(-0.4)


def test_export_above_import_is_refused(evenkeel, site):
    meter = {"grid": {"import_price": [3, 1], "export_price": 2}}
    error = evenkeel("solve", site({"meter": meter}, periods=2), status=2).stderr
    assert 'agent "meter": grid.export_price: is 2 in period 1' in error
    assert "importing and exporting at once" in error


def test_a_ramp_that_is_left_out_is_no_limit(evenkeel, site, verb):
    agents = {
        "slow": {"generator": {"max": 100, "cost": {"linear": 1}, "initial": 50, "ramp_up": 10}},
        "backup": {"generator": {"cost": {"linear": 9}}},
    }
    result = evenkeel.json(verb, site(agents, periods=3, total=[80, 0, 80]))
    assert plans(result)["slow"] == near([60, 0, 10])


def test_a_peak_charge_spreads_the_load(evenkeel, site, verb):
    grid = {"grid": {"import_price": [1, 2], "peak_price": 5}}
    result = evenkeel.json(
        verb, site({"grid": grid, "car": {"deferrable": {"energy": 6}}}, periods=2)
    )
    assert plans(result)["car"] == near([-3, -3])
    assert result["objective"] == near(24)


def test_a_plan_starts_from_the_peak_and_the_energy_so_far(evenkeel, site, verb):
    grid = {"grid": {"import_price": [1, 2], "peak_price": 5, "initial_peak": 4}}
    car = {"deferrable": {"energy": 9, "delivered": 3}}
    result = evenkeel.json(verb, site({"grid": grid, "car": car}, periods=2))
    assert plans(result)["car"] == near([-4, -2])
    assert result["objective"] == near(8)


def test_a_deadline_past_the_horizon_gives_it_a_share(evenkeel, site, verb):
    grid = {"grid": {"import_price": [2, 1, 9]}}
    car = {"deferrable": {"energy": 12, "end": 6}}
    result = evenkeel.json(verb, site({"grid": grid, "car": car}, periods=2, rolling=True))
    assert plans(result)["car"] == near([0, -4])


@pytest.mark.parametrize(("day", "hours"), [("2025-03-30", 23), ("2025-10-26", 25)])
def test_a_day_on_which_the_clocks_change(evenkeel, site, tmp_path, verb, day, hours):
    zone = ZoneInfo("Europe/Berlin")
    midnight = datetime.fromisoformat(day).replace(tzinfo=zone).astimezone(UTC)
    times = {hour: (midnight + timedelta(hours=hour)).astimezone(zone) for hour in range(-5, 30)}
    rows = [f"{time:%d.%m.%Y;%H:%M};{hour},5\n" for hour, time in times.items()]
    (tmp_path / "meter.csv").write_text("Datum;Uhrzeit;kW\n" + "".join(rows))
    agents = {"grid": GRID, "home": {"load": {"demand": {"file": "meter.csv", "column": "kW"}}}}
    path = site(agents, start=day, timezone="Europe/Berlin", periods=2 * hours, period_hours=0.5)
    result = evenkeel.json(verb, path)
    assert plans(result)["grid"] == near([period // 2 + 0.5 for period in range(2 * hours)])
    assert f" to {times[hours]:%Y-%m-%d}T00:00+" in evenkeel("check", path).stdout


@pytest.mark.parametrize("row", ["2025-01-01 02:00,-\n", "2025-01-01 02:00,\n", ""])
def test_a_gap_is_named(evenkeel, site, tmp_path, row):
    rows = f"time,kW\n2025-01-01 00:00,1\n2025-01-01 01:00,1\n{row}2025-01-01 03:00,1\n"
    (tmp_path / "meter.csv").write_text(rows)
    agents = {"grid": GRID, "home": {"load": {"demand": {"file": "meter.csv"}}}}
    error = evenkeel("solve", site(agents, start="2025-01-01", periods=4), status=2).stderr
    for part in ('agent "home": load.demand', "meter.csv:4", "period 2 (2025-01-01T02:00)"):
        assert part in error
    assert evenkeel.json("solve", site(agents, start="2025-01-01", periods=2))["objective"] == near(
        2
    )


def test_the_example_fits_a_screen(evenkeel, examples, verb):
    lines = evenkeel(verb, examples / "microgrid.yaml").stdout.splitlines()
    assert lines[0].split() == ["status", "optimal"]
    assert len(lines) < 20
    assert max(map(len, lines)) <= 80


def test_check_says_what_it_read(evenkeel, examples, tmp_path):
    example = examples / "microgrid.yaml"
    assert "energy 25, start 0, end 7, max_power 11" in evenkeel("check", example).stdout
    alone = tmp_path / "alone.json"
    alone.write_text(evenkeel("check", example, "--json").stdout)
    assert plans(evenkeel.json("solve", alone)) == plans(evenkeel.json("solve", example))


def test_a_deployment_needs_no_series_files(evenkeel, examples, tmp_path):
    evenkeel("compose", examples / "microgrid.yaml", "--out", tmp_path / "out")
    device = (tmp_path / "out" / "devices" / "agent-roof.yaml").read_text()
    assert "available: [0, " in device
    assert "microgrid.csv" not in device
