"""`simulate`, as a user runs it."""

from pathlib import Path

import pytest

SCENARIOS = sorted((Path(__file__).parents[1] / "scenarios").glob("*.yaml"))
SEEDS_EACH = -(-1000 // len(SCENARIOS))


@pytest.mark.parametrize("scenario", SCENARIOS, ids=lambda path: path.stem)
def test_a_thousand_seeds_hold(evenkeel, scenario):
    done = evenkeel("simulate", scenario, "--seeds", f"1..{SEEDS_EACH}", timeout=900)
    assert f"{SEEDS_EACH} held, 0 failed" in done.stdout


def test_a_seed_repeats_exactly(evenkeel, examples):
    def trace(seed):
        done = evenkeel("simulate", examples / "chargers.yaml", "--seeds", seed, "--verbose")
        return [line for line in done.stdout.splitlines() if not line.startswith("time")]

    assert trace(7) == trace(7) != trace(8)
    assert any("FAULT BEGINS" in line for line in trace(7))


def test_a_written_plan_is_followed(evenkeel, examples):
    arguments = ("simulate", examples / "chargers.yaml", "--plan", examples / "faults.yaml")
    report = evenkeel.json(*arguments, "--seeds", "1..3")
    assert (report["seeds"], report["failed"], report["faults"]) == (3, 0, 18)
    assert "its lease has run out" in evenkeel(*arguments, "--seeds", 1, "--verbose").stdout


def test_a_written_plan_rolls_and_updates(evenkeel, tmp_path):
    plan = tmp_path / "plan.yaml"
    plan.write_text(
        "period_seconds: 1\n"
        "updates:\n"
        "  - {at: 1.5, set: {agent: {name: cell, battery: {initial: 1}}}, direct: true}\n"
        "  - {at: 2.5, set: {agent: {name: cell, battery: {initial: 99}}}}\n"
        "  - {at: 3.5, set: {total: [0, -2]}}\n"
    )
    site = SCENARIOS[0].with_name("rolling-site.yaml")
    printed = evenkeel("simulate", site, "--plan", plan, "--seeds", 1, "--verbose").stdout
    assert "3 rolls, 2 updates" in printed
    assert 'update not taken: agent "cell": battery.initial: is 99' in printed
    assert "only for `simulate`" in evenkeel("chaos", site, "--plan", plan, status=2).stderr
    plan.write_text("updates: [{at: 1, set: {agent: {name: cel}}}]")
    assert "update 1: set.agent" in evenkeel("simulate", site, "--plan", plan, status=2).stderr


def test_a_broken_promise_prints_its_seed_and_a_trace(evenkeel, examples, tmp_path):
    # Leases allow for one clock nearly twice as fast as another, and no more.
    plan = tmp_path / "plan.yaml"
    plan.write_text(
        "faults:\n"
        "  - {kind: drift, at: 0, duration: 60, agents: [van], rate: -0.8}\n"
        "  - {kind: partition, at: 2, duration: 50, agents: [van]}\n"
    )
    done = evenkeel("simulate", examples / "chargers.yaml", "--plan", plan, "--seeds", 5, status=1)
    assert "seed 5: over the cap" in done.stdout
    assert "publishes" in done.stdout
    assert "--seeds 5 --verbose" in done.stdout


def test_a_run_that_moved_nothing_fails(evenkeel, tmp_path):
    scenario = tmp_path / "alone.yaml"
    scenario.write_text("total: 5\nagents: [{name: a, generator: {max: 9}}]\n")
    assert "nothing was tested" in evenkeel("simulate", scenario, "--seeds", 1, status=1).stdout


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("{kind: kil, at: 1, duration: 1, agents: [van]}", ["plan.yaml:2", "kill"]),
        ("{kind: kill, at: 1, duration: 1, agents: [vans]}", ["fault 1", "vans"]),
        ("{kind: kill, at: 1, agents: [van]}", ["fault 1", "duration"]),
        ("{kind: kill, at: -1, duration: 1, agents: [van]}", ["fault 1", "at"]),
        ("{kind: loss, at: 1, duration: 1, rate: 30}", ["fault 1", "rate", "0 to 1"]),
        ("{kind: partition, at: 1, duration: 1}", ["fault 1", "agents"]),
        ("{kind: release, at: 1, coordinator: true}", ["fault 1", "coordinator"]),
    ],
)
def test_a_bad_plan_is_refused(evenkeel, examples, tmp_path, fault, words):
    plan = tmp_path / "plan.yaml"
    plan.write_text(f"faults:\n  - {fault}\n")
    done = evenkeel("simulate", examples / "chargers.yaml", "--plan", plan, status=2)
    assert all(word in done.stderr for word in ["plan.yaml", *words]), done.stderr


@pytest.mark.parametrize("seeds", ["9..1", "1..", "a", "-1", "1..2..3"])
def test_bad_seeds_are_refused(evenkeel, examples, seeds):
    done = evenkeel("simulate", examples / "quota.yaml", f"--seeds={seeds}", status=2)
    assert "--seeds" in done.stderr
