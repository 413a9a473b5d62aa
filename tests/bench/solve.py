#!/usr/bin/env python3
"""Times `evenkeel solve` beside four general solvers and a NumPy bisection, on one dispatch.

Needs: tools/setup bench
Every time is the median of --repeats runs, each in a new process.
Exits with 1 if a figure is outside the limit that is printed beside it.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import dispatch_peers
import numpy as np
from dispatch_peers import BISECTION, PEERS, TOLERANCE, Dispatch, make_dispatch
from peak_memory import measure


@dataclass(frozen=True)
class Run:
    seconds: float
    # All that is not solving: for evenkeel, reading the table and printing the plan.
    setup: float | None = None
    # None if the run was cut off.
    cost: float | None = None
    violation: float = 0
    megabytes: float = 0


def write_table(problem: Dispatch, path: Path) -> None:
    names = np.arange(len(problem.low))
    np.savetxt(
        path,
        np.column_stack([names, problem.low, problem.high, problem.quadratic, problem.linear]),
        fmt="gen%d,%.2f,%.2f,%.6f,%.4f",
        header="name,min,max,quadratic,linear",
        comments="",
    )


def run_evenkeel(command: list[str], problem: Dispatch) -> Run:
    usage = measure([*command, "--total", repr(problem.total), "--json"])
    result = json.loads(usage.output)
    x = np.array([agent["x"][0] for agent in result["agents"]])
    seconds = result["seconds"]
    return Run(
        seconds, usage.seconds - seconds, problem.cost(x), problem.violation(x), usage.megabytes
    )


def run_peer(name: str, generators: int, cutoff: float) -> Run:
    """The cut-off applies to the set-up and to the solve, each by itself."""
    command = [sys.executable, dispatch_peers.__file__, name, str(generators)]
    with tempfile.NamedTemporaryFile("r") as log, subprocess.Popen(command, stdout=log) as peer:
        path, lines, deadline = Path(log.name), 0, time.monotonic() + cutoff
        while peer.poll() is None and time.monotonic() < deadline:
            time.sleep(0.1)
            if (count := path.read_text().count("\n")) > lines:
                lines, deadline = count, time.monotonic() + cutoff
        if peer.poll():
            sys.exit(f"{name} failed with status {peer.returncode}")
        peer.kill()
        said = {k: v for line in path.read_text().splitlines() for k, v in json.loads(line).items()}
    return Run(said.get("seconds", cutoff), said.get("setup"), said.get("cost"), said.get("off", 0))


def median_run(repeats: int, run: Callable[[], Run]) -> Run:
    runs = [run() for _ in range(repeats)]
    middle = statistics.median_high(each.seconds for each in runs)
    return next(each for each in runs if each.seconds == middle)


def print_row(name: str, run: Run, best: float) -> None:
    setup = "cut off" if run.setup is None else f"{run.setup:.3f}"
    if run.cost is None:
        print(f"{name:28}{setup:>12}{f'> {run.seconds:g}':>12}", flush=True)
        return
    errors = f"{run.cost / best - 1:14.1e}{run.violation:12.1e}"
    print(f"{name:28}{setup:>12}{run.seconds:12.4f}{errors}", flush=True)


def judge(ours: Run, tenth: Run, peers: dict[str, Run]) -> bool:
    """A peer's time counts even if its answer is less accurate, which only favours the peer."""
    bisection = peers[BISECTION]
    fastest = min((name for name in peers if name != BISECTION), key=lambda n: peers[n].seconds)
    lead, bisection_lead = peers[fastest].seconds / ours.seconds, bisection.seconds / ours.seconds
    growth = ours.seconds / tenth.seconds
    error = max(ours.violation, (ours.cost or np.inf) / (bisection.cost or np.inf) - 1)
    checks = [
        (
            error <= TOLERANCE,
            f"{error:.1e} off balance or above the bisection's cost (at most 1e-6)",
        ),
        (lead >= 20, f"{lead:.0f} times as fast as {fastest}, the fastest solver (at least 20)"),
        (bisection_lead >= 3, f"{bisection_lead:.1f} times as fast as the bisection (at least 3)"),
        (ours.megabytes <= 300, f"{ours.megabytes:.0f} MB for the whole process (at most 300)"),
        (growth <= 12, f"{growth:.1f} times the time for ten times the agents (at most 12)"),
    ]
    print()
    for met, text in checks:
        print(f"{'met' if met else 'MISSED':8}{text}")
    return all(met for met, _ in checks)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", default="build/evenkeel")
    parser.add_argument("--generators", type=int, default=1_000_000)
    parser.add_argument("--threads", help="for evenkeel; by default, its own choice")
    parser.add_argument("--repeats", type=int, default=5, help="of each solver; the median counts")
    parser.add_argument("--cutoff", type=float, default=60, help="seconds for a peer")
    options = parser.parse_args()

    def time_ours(generators: int) -> Run:
        problem = make_dispatch(generators)
        with tempfile.TemporaryDirectory() as folder:
            table = Path(folder) / "generators.csv"
            write_table(problem, table)
            command = [options.program, "solve", str(table)]
            command += ["--threads", options.threads] if options.threads else []
            return median_run(options.repeats, lambda: run_evenkeel(command, problem))

    size = options.generators
    print(f"{f'{size:,} generators':28}{'set-up s':>12}{'solve s':>12}", end="")
    print(f"{'cost vs ours':>14}{'violation':>12}")
    ours, tenth = time_ours(size), time_ours(size // 10)
    print_row("evenkeel", ours, ours.cost or 1)
    print_row(f"evenkeel, {size // 10:,}", tenth, tenth.cost or 1)
    peers = {}
    for name in PEERS:
        peers[name] = median_run(options.repeats, partial(run_peer, name, size, options.cutoff))
        print_row(name, peers[name], ours.cost or 1)
    return 0 if judge(ours, tenth, peers) else 1


if __name__ == "__main__":
    sys.exit(main())
