#!/usr/bin/env python3
"""Times `evenkeel run` beside DISROPT over MPI, on a MATPOWER case with quadratic costs.

Both get one process for each generator, and the same graph. Needs `mpirun`. Under root the ranks
run as the user nobody, who must be able to read this folder and the Python environment.
Every time is the median of --runs runs. Exits with 1 if the lead is below LEAST_LEAD.
"""

import argparse
import csv
import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import asdict
from pathlib import Path
from typing import Any

from dual_subgradient import Setup, tune

TOLERANCE = 1e-4
LEAST_LEAD = 30
START_UP_PATIENCE = 600
TUNING_ITERATIONS = 20_000


def ask(*command: str) -> Any:
    return json.loads(subprocess.check_output([*command, "--json"], stderr=subprocess.DEVNULL))


def two_cycles(count: int) -> list[list[int]]:
    draw = random.Random(1)
    orders = [draw.sample(range(count), count) for _ in range(2)]
    pairs = {tuple(sorted((order[i - 1], order[i]))) for order in orders for i in range(count)}
    return [list(pair) for pair in sorted(pairs)]


def read_case(program: str, case: str, cutoff: float) -> tuple[Setup, list[str]]:
    scenario = ask(program, "check", case)
    units = [agent["generator"] for agent in scenario["agents"]]
    if any("points" in unit["cost"] for unit in units):
        sys.exit(f"{case} has piecewise linear costs")
    setup = Setup(
        low=[float(unit["min"]) for unit in units],
        high=[float(unit["max"]) for unit in units],
        quadratic=[float(unit["cost"].get("quadratic", 0)) for unit in units],
        linear=[float(unit["cost"].get("linear", 0)) for unit in units],
        constant=sum(unit["cost"].get("constant", 0) for unit in units),
        total=scenario["total"],
        edges=two_cycles(len(units)),
        optimum=ask(program, "solve", case)["objective"],
        tolerance=TOLERANCE,
        cutoff=cutoff,
    )
    return setup, [agent["name"] for agent in scenario["agents"]]


def time_evenkeel(program: str, case: str, setup: Setup, names: list[str]) -> tuple[float, float]:
    """The seconds until every agent has reported a first plan, and from then to the proof."""
    with tempfile.TemporaryDirectory() as folder:
        edges, trace = Path(folder, "edges.txt"), Path(folder, "trace.csv")
        edges.write_text("".join(f"{names[a]} {names[b]}\n" for a, b in setup.edges))
        result = ask(
            *(program, "run", case, "--topology", str(edges), "--trace", str(trace)),
            *("--processes", str(len(names)), "--tolerance", str(TOLERANCE)),
        )
        ready = float(next(csv.DictReader(trace.read_text().splitlines()))["time"])
    if abs(result["objective"] / setup.optimum - 1) > TOLERANCE:
        sys.exit(f"`run` gave {result['objective']}, and the optimum is {setup.optimum}")
    return ready, result["seconds"] - ready


def time_disropt(setup: Setup) -> dict[str, float]:
    command = ["mpirun", "-n", str(len(setup.low)), "--oversubscribe"]
    # Shared memory and loopback only. With more ranks than cores, a waiting rank has to yield.
    for key, value in [("btl", "self,vader"), ("oob_tcp_if_include", "lo"), ("pml", "ob1")]:
        command += ["--mca", key, value]
    command += ["--mca", "mpi_yield_when_idle", "1"]
    rank = Path(__file__).resolve().with_name("disropt_rank.py")
    launched = time.time()
    done = subprocess.run(
        [*command, sys.executable, "-W", "ignore", str(rank), json.dumps(asdict(setup))],
        # Open MPI asks not to be run as root.
        user="nobody" if os.geteuid() == 0 else None,
        cwd=tempfile.gettempdir(),
        env=os.environ | {"HOME": tempfile.gettempdir(), "OMP_NUM_THREADS": "1"},
        stdout=subprocess.PIPE,
        timeout=START_UP_PATIENCE + setup.cutoff,
        check=True,
    )
    outcome: dict[str, float] = json.loads(done.stdout.splitlines()[-1])
    return outcome | {"start-up": outcome["started"] - launched}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", help="such as pglib_opf_case24_ieee_rts.m, from PGLib-OPF")
    parser.add_argument("--program", default="build/evenkeel")
    parser.add_argument("--cutoff", type=float, default=60, help="seconds of DISROPT's iterations")
    parser.add_argument("--runs", type=int, default=5, help="of each program; the median counts")
    options = parser.parse_args()

    setup, names = read_case(options.program, options.case, options.cutoff)
    setup, touches, stays = tune(setup, TUNING_ITERATIONS)
    print(
        f"With the step {setup.scale:.3g} / k^{setup.decay}, DISROPT first touches {TOLERANCE:g}",
        f"after {touches} iterations. No step size keeps it there before {stays}.",
    )
    runs = [time_evenkeel(options.program, options.case, setup, names) for _ in range(options.runs)]
    start_up, solve = (statistics.median(times) for times in zip(*runs, strict=True))
    peer_runs = [time_disropt(setup) for _ in range(options.runs)]
    peer = {key: statistics.median(run[key] for run in peer_runs) for key in peer_runs[0]}
    reached = peer["error"] <= TOLERANCE
    print(f"Evenkeel  start-up {start_up:7.2f} s   solve {solve:7.3f} s")
    print(
        f"DISROPT   start-up {peer['start-up']:7.2f} s   solve {peer['seconds']:7.3f} s   "
        f"{peer['iterations']:.0f} iterations, error {peer['error']:.2g}",
        "" if reached else "(cut off)",
    )
    # A poll may find the cluster finished already, which leaves no time to divide by.
    lead = peer["seconds"] / max(solve, 0.01)
    whole = (peer["start-up"] + peer["seconds"]) / (start_up + solve)
    print(
        "met    " if lead >= LEAST_LEAD else "MISSED ",
        f"{'' if reached else 'more than '}{lead:.0f} times as fast (at least {LEAST_LEAD});",
        f"{whole:.0f} times with both start-ups",
    )
    return 0 if lead >= LEAST_LEAD else 1


if __name__ == "__main__":
    sys.exit(main())
