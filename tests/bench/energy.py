#!/usr/bin/env python3
"""Times `evenkeel solve` beside four general solvers on an energy scenario, and its growth.

The scenario must be feasible JSON, with its series written out and only quadratic or
piecewise-linear costs. A peer's set-up is not timed. Needs: tools/setup bench
Every time is the median of --runs runs, each in a new process.
Exits with 1 if a figure is outside the limit that is printed beside it.
"""

import argparse
import json
import multiprocessing
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from math import inf
from pathlib import Path
from typing import Any

import numpy as np
from dispatch_peers import TOLERANCE, Solver
from energy_cases import town
from energy_model import Model
from energy_peers import with_clarabel, with_highs, with_osqp, with_piqp
from peak_memory import measure

PEERS: dict[str, Callable[[Model], Solver]] = {
    "Clarabel": with_clarabel,
    "HiGHS": partial(with_highs, method="choose"),
    "OSQP": with_osqp,
    "PIQP": with_piqp,
}
# HiGHS has an interior-point method only for linear programs.
LINEAR_PEERS = {"HiGHS, interior point": partial(with_highs, method="ipm")}


def time_peer(peer: Callable[[Model], Solver], model: Model, results: Any) -> None:
    solve = peer(model)
    results.send(None)
    started = time.perf_counter()
    v = np.array(solve())
    results.send((time.perf_counter() - started, model.cost(v)))


def run_peer(name: str, model: Model, cutoff: float) -> tuple[float, float | None]:
    """Returns the seconds and the cost of one run, or the cut-off and None if it took longer."""
    ours, theirs = multiprocessing.Pipe()
    peer = (PEERS | LINEAR_PEERS)[name]
    child = multiprocessing.Process(target=time_peer, args=(peer, model, theirs))
    child.start()
    theirs.close()
    ours.recv()
    seconds, cost = ours.recv() if ours.poll(cutoff) else (cutoff, None)
    child.kill()
    child.join()
    return seconds, cost


def race(name: str, model: Model, cutoff: float, bound: float, runs: int) -> float:
    """Prints and returns a peer's median time, which is infinite if its cost is far off."""
    results = [run_peer(name, model, cutoff) for _ in range(runs)]
    seconds = statistics.median_high(taken for taken, _ in results)
    cost = dict(results)[seconds]
    off = cost is not None and not abs(cost - bound) <= 10 * TOLERANCE * max(1, abs(bound))
    shown = "cut off" if cost is None else cost
    print(f"{name:24}{seconds:10.3f}  {shown}{'  not accurate' if off else ''}", flush=True)
    return inf if off else seconds


def solve(program: str, scenario: Path, threads: int, runs: int) -> Any:
    """Returns the result of the run with the median time, with its peak memory as `megabytes`."""
    command = [program, "solve", str(scenario), "--json", "--threads", str(threads)]
    usages = (measure(command) for _ in range(runs))
    results = [json.loads(usage.output) | {"megabytes": usage.megabytes} for usage in usages]
    middle = statistics.median_high(result["seconds"] for result in results)
    return next(result for result in results if result["seconds"] == middle)


def write_town(folder: str, agents: int) -> Path:
    path = Path(folder, f"town-{agents}.json")
    path.write_text(json.dumps(town(agents)))
    return path


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenario", nargs="?", type=Path, help="default: 1,000 agents, 96 periods")
    parser.add_argument("--program", default="build/evenkeel")
    parser.add_argument("--cutoff", type=float, default=30, help="seconds for a peer")
    parser.add_argument("--runs", type=int, default=5, help="of each solver; the median counts")
    options = parser.parse_args()
    runs = options.runs
    with tempfile.TemporaryDirectory() as folder:
        small, large = (write_town(folder, agents) for agents in (1000, 10_000))
        scenario = options.scenario or small
        print(f"{'':24}{'seconds':>10}  cost")
        one, two = (solve(options.program, scenario, threads, runs) for threads in (1, 2))
        for name, result in (("evenkeel, one thread", one), ("evenkeel, two threads", two)):
            print(f"{name:24}{result['seconds']:10.3f}  {result['objective']}")
        model = Model(json.loads(scenario.read_text()))
        names = [*PEERS, *(() if model.hessian.nnz else LINEAR_PEERS)]
        fastest = min(race(name, model, options.cutoff, one["bound"], runs) for name in names)
        few, many = (solve(options.program, path, 2, runs) for path in (small, large))
    lead, gain = fastest / one["seconds"], one["seconds"] / two["seconds"]
    longer, larger = (many[key] / few[key] for key in ("seconds", "megabytes"))
    checks = [
        (lead >= 5, f"{lead:.1f} times as fast on one thread as the fastest solver (at least 5)"),
        (gain >= 1.6, f"{gain:.2f} times as fast on two threads as on one (at least 1.6)"),
        (longer <= 15, f"{longer:.1f} times the time for ten times the agents (at most 15)"),
        (larger <= 15, f"{larger:.1f} times the memory, {many['megabytes']:.0f} MB (at most 15)"),
    ]
    print()
    for met, text in checks:
        print(f"{'met' if met else 'MISSED':8}{text}")
    return 0 if all(met for met, _ in checks) else 1


if __name__ == "__main__":
    sys.exit(main())
