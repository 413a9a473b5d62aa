#!/usr/bin/env python3
"""Times `evenkeel design --probabilities spectral` beside CVXPY, and checks a large graph's gap.

Needs: tools/setup bench
Every time is the median of --runs runs. Exits with 1 if CVXPY is faster, or the gap is above 5%.
"""

import argparse
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import cvxpy
import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, eigsh
from smooth import add_program, evenkeel, write_problem

Array = NDArray[np.float64]


def incidence(design: Any, curvature: Array) -> Any:
    """B, with G = B diag(p) B' for pairs."""
    ends = np.array([[int(name[1:]) for name in group["agents"]] for group in design["groups"]])
    entries = np.outer(curvature[ends].sum(axis=1) ** -0.5, [1, -1])
    columns = np.repeat(np.arange(len(ends)), 2)
    return sparse.csr_array((entries.ravel(), (ends.ravel(), columns)))


def second_eigenvalue(b: Any, probability: Array) -> float:
    """By ARPACK, with the eigenvalue of the constant vector moved out of the way."""
    g = b @ sparse.diags_array(probability) @ b.T
    g, scale = g / g.diagonal().mean(), g.diagonal().mean()
    shifted = LinearOperator(g.shape, matvec=lambda u: g @ u + 2 * u.mean(), dtype=float)
    least = eigsh(shifted, k=1, which="SA", ncv=60, tol=1e-4, return_eigenvectors=False)
    return float(least[0] * scale)


def solve_with_cvxpy(b: Any, solver: str, limit: float) -> Array | None:
    """Program (21), scaled so that its numbers are near 1."""
    agents, pairs = b.shape
    b = b / np.sqrt((b * b).sum() / agents)
    weight, t = cvxpy.Variable(pairs, nonneg=True), cvxpy.Variable()
    mean = np.full((agents, agents), 1 / agents)
    g = b @ cvxpy.diag(weight) @ b.T
    constraints = [cvxpy.sum(weight) == pairs, g + mean - t * (np.eye(agents) - mean) >> 0]
    settings = {
        "SCS": {"time_limit_secs": limit},
        "CLARABEL": {"time_limit": limit},
        "CVXOPT": {},
    }[solver]
    try:
        cvxpy.Problem(cvxpy.Maximize(t), constraints).solve(solver=solver, **settings)
    except cvxpy.SolverError:
        return None
    if weight.value is None:
        return None
    found = np.maximum(weight.value, 0)
    return np.asarray(found / found.sum(), dtype=np.float64)


def median_time(runs: int, action: Callable[[], Any]) -> tuple[float, Any]:
    """Returns the median seconds of the action, and its last result."""
    seconds = []
    for _ in range(runs):
        started = time.perf_counter()
        result = action()
        seconds.append(time.perf_counter() - started)
    return statistics.median(seconds), result


def design_for(program: Path, folder: Path, agents: int, runs: int) -> tuple[Any, Any, float]:
    """Gives the design, its matrix B, and the seconds of the whole command."""
    path = folder / f"{agents}.json"
    curvature = write_problem(path, agents)
    command = partial(evenkeel, program, "design", path, "--probabilities", "spectral")
    seconds, design = median_time(runs, command)
    return design, incidence(design, curvature), seconds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add_program(parser)
    parser.add_argument("--limit", type=float, default=10, help="seconds for each peer")
    parser.add_argument("--runs", type=int, default=5, help="of each solver; the median counts")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        small, b, seconds = design_for(options.program, Path(folder), 100, options.runs)
        print("100 agents of degree 4       seconds  lambda2 over the best")
        print(f"{'evenkeel, the whole command':28} {seconds:7.2f}  {1 - small['gap']:.6f}")
        fastest = float("inf")
        for solver in ("SCS", "CVXOPT", "CLARABEL"):
            solve = partial(solve_with_cvxpy, b, solver, options.limit)
            taken, found = median_time(options.runs, solve)
            fastest = min(fastest, taken)
            share = 0 if found is None else second_eigenvalue(b, found) / small["bound"]
            cut = "  (cut off)" if taken > options.limit else ""
            print(f"{'CVXPY with ' + solver:28} {taken:7.2f}  {share:.6f}{cut}")
        print(f"lead over the fastest: {fastest / seconds:.1f} times (at least 1)")

        large, b, taken = design_for(options.program, Path(folder), 5000, options.runs)
        probability = np.array([group["probability"] for group in large["groups"]])
        checked = second_eigenvalue(b, probability)
        gap = 1 - checked / large["bound"]
        print(f"\n5,000 agents of degree 4: {taken:.1f} s, {large['gain']:.2f} times uniform")
        print(f"lambda2 {large['value']:.6g}, by ARPACK {checked:.6g}, bound {large['bound']:.6g}")
        print(f"gap {gap:.1%} (at most 5%)")
    return 0 if seconds <= fastest and gap <= 0.05 else 1


if __name__ == "__main__":
    sys.exit(main())
