#!/usr/bin/env python3
"""Times `evenkeel solve` beside four general solvers, on an energy scenario in JSON.

The scenario must be feasible, with its series written out and only quadratic or piecewise-linear
costs. A peer's set-up is not timed. Needs: pip install numpy scipy clarabel highspy osqp piqp
Exits with 1 if a target is missed.
"""

import argparse
import json
import multiprocessing
import subprocess
import sys
import time
from collections.abc import Callable
from itertools import pairwise
from math import inf
from pathlib import Path
from typing import Any

import numpy as np
from dispatch_peers import TOLERANCE, Solver
from scipy import sparse

Term = tuple[int, float]
Fields = dict[str, Any]


class Model:
    """Minimise quadratic.v^2 + linear.v + constant, with low <= v <= high and matrix v = right."""

    def __init__(self, scenario: Fields) -> None:
        self.periods, self.hours = scenario.get("periods", 1), scenario.get("period_hours", 1)
        self.columns: list[tuple[float, float, float, float]] = []
        self.entries: list[tuple[float, int, int]] = []
        self.right = [self.at(scenario, "total", t) for t in range(self.periods)]
        self.constant = 0.0
        for agent in scenario["agents"]:
            kind = next(key for key in agent if hasattr(self, f"add_{key}"))
            getattr(self, f"add_{kind}")(agent[kind])
        self.low, self.high, self.linear, quadratic = np.array(self.columns).T.copy()
        self.hessian = sparse.diags(2 * quadratic, format="csc")
        self.hessian.eliminate_zeros()
        values, rows, columns = zip(*self.entries, strict=True)
        self.matrix = sparse.csc_matrix((values, (rows, columns)), (len(self.right), len(self.low)))

    @staticmethod
    def at(fields: Fields, name: str, t: int, default: float = 0) -> float:
        value = fields.get(name, default)
        return float(value[t] if isinstance(value, list) else value)

    def variable(self, low: float, high: float, linear: float = 0, quadratic: float = 0) -> int:
        self.columns.append((low, high, self.hours * linear, self.hours * quadratic))
        return len(self.columns) - 1

    def supply(self, t: int, low: float, high: float, *cost: float) -> list[int]:
        """The variable that supplies the pool, or none if the amount is fixed at no cost."""
        if low == high and (low == 0 or not any(cost)):
            self.right[t] -= low
            return []
        self.entries.append((1, t, self.variable(low, high, *cost)))
        return [len(self.columns) - 1]

    def equation(self, right: float, terms: list[Term]) -> None:
        self.entries += [(factor, len(self.right), column) for column, factor in terms]
        self.right.append(right)

    def level(self, before: int, kept: float, inflow: float, after: int, flows: list[Term]) -> int:
        self.equation(inflow, [(after, 1), (before, -kept), *flows])
        return after

    def add_generator(self, d: Fields) -> None:
        cost, points = d.get("cost", {}), d.get("cost", {}).get("points", [])
        before = [self.variable(d["initial"], d["initial"])] if "initial" in d else None
        for t in range(self.periods):
            terms = (self.at(cost, name, t) for name in ("linear", "quadratic"))
            x = self.supply(t, self.at(d, "min", t), self.at(d, "max", t, inf), *terms)
            self.constant += self.hours * self.at(cost, "constant", t)
            if points:
                self.add_pieces(points, x)
            if before is not None and ("ramp_up" in d or "ramp_down" in d):
                change = self.variable(-d.get("ramp_down", inf), d.get("ramp_up", inf))
                self.equation(0, [(change, 1), *((v, -1) for v in x), *((v, 1) for v in before)])
            before = x

    def add_pieces(self, points: list[list[float]], x: list[int]) -> None:
        """The points must span the limits."""
        lines = [(x1 - x0, y1 - y0) for (x0, y0), (x1, y1) in pairwise(points) if x1 > x0]
        pieces = [(self.variable(0, width, rise / width), -1.0) for width, rise in lines]
        self.equation(points[0][0], [*pieces, *((v, 1) for v in x)])
        self.constant += self.hours * points[0][1]

    def add_load(self, d: Fields) -> None:
        for t in range(self.periods):
            demand, price = self.at(d, "demand", t), self.at(d, "shed_price", t)
            self.supply(t, -demand, 0 if "shed_price" in d else -demand, price)
            self.constant += self.hours * price * demand

    def add_renewable(self, d: Fields) -> None:
        for t in range(self.periods):
            self.supply(t, 0, self.at(d, "available", t))

    def add_grid(self, d: Fields) -> None:
        peak = self.variable(0, inf, d["peak_price"] / self.hours) if "peak_price" in d else None
        for t in range(self.periods):
            self.supply(t, -self.at(d, "max_export", t, inf), 0, self.at(d, "export_price", t))
            x = self.supply(t, 0, self.at(d, "max_import", t, inf), self.at(d, "import_price", t))
            if peak is not None:
                self.equation(0, [(peak, -1), (self.variable(0, inf), 1), *((v, 1) for v in x)])

    def add_battery(self, d: Fields) -> None:
        level, wear = self.variable(d["initial"], d["initial"]), d.get("wear_price", 0)
        stored = self.hours * d.get("charge_efficiency", 1)
        drained = self.hours / d.get("discharge_efficiency", 1)
        for t in range(self.periods):
            flows = [(v, stored) for v in self.supply(t, -d["max_charge"], 0, -wear)]
            flows += [(v, drained) for v in self.supply(t, 0, d["max_discharge"], wear)]
            final = self.at(d, "final", t, d["initial"]) if t == self.periods - 1 else 0
            after = self.variable(max(self.at(d, "reserve", t), final), d["capacity"])
            level = self.level(level, 1, 0, after, flows)

    def add_deferrable(self, d: Fields) -> None:
        x = [v for t in range(d["start"], d["end"]) for v in self.supply(t, -d["max_power"], 0)]
        self.equation(d["energy"], [(v, -self.hours) for v in x])

    def add_thermal(self, d: Fields) -> None:
        level, leak = self.variable(d["initial"], d["initial"]), self.hours * d["leak"]
        for t in range(self.periods):
            flows = [(v, self.hours * d["gain"]) for v in self.supply(t, -d["max_power"], 0)]
            band = self.variable(self.at(d, "min_temperature", t), self.at(d, "max_temperature", t))
            level = self.level(level, 1 - leak, leak * self.at(d, "ambient", t), band, flows)


def with_clarabel(model: Model) -> Solver:
    import clarabel

    identity = sparse.identity(len(model.low), format="csr")
    capped, floored = np.isfinite(model.high), np.isfinite(model.low)
    rows = sparse.vstack([model.matrix, identity[capped], -identity[floored]], format="csc")
    right = np.concatenate([model.right, model.high[capped], -model.low[floored]])
    equations = len(model.right)
    cones = [clarabel.ZeroConeT(equations), clarabel.NonnegativeConeT(len(right) - equations)]
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.tol_gap_rel = False, TOLERANCE
    solver = clarabel.DefaultSolver(model.hessian, model.linear, rows, right, cones, settings)
    return lambda: solver.solve().x


def with_highs(model: Model) -> Solver:
    import highspy

    solver: Any = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    size, rows, hessian = len(model.low), model.matrix.tocsr(), model.hessian
    solver.addVars(size, model.low, model.high)
    solver.changeColsCost(size, np.arange(size, dtype=np.int32), model.linear)
    right = np.array(model.right)
    solver.addRows(len(right), right, right, rows.nnz, rows.indptr, rows.indices, rows.data)
    if hessian.nnz:
        shape = int(highspy.HessianFormat.kTriangular)
        solver.passHessian(size, hessian.nnz, shape, hessian.indptr, hessian.indices, hessian.data)
    return lambda: (solver.run(), solver.getSolution().col_value)[1]


def with_osqp(model: Model) -> Solver:
    import osqp

    rows = sparse.vstack([model.matrix, sparse.identity(len(model.low))], format="csc")
    limits = [np.concatenate([model.right, ends]) for ends in (model.low, model.high)]
    settings = {"eps_abs": TOLERANCE, "eps_rel": TOLERANCE, "max_iter": 10**6, "verbose": False}
    solver = osqp.OSQP()
    solver.setup(model.hessian, model.linear, rows, *limits, **settings)
    return lambda: solver.solve().x


def with_piqp(model: Model) -> Solver:
    import piqp

    solver = piqp.SparseSolver()
    right = np.array(model.right)
    solver.setup(model.hessian, model.linear, model.matrix, right, x_l=model.low, x_u=model.high)
    return lambda: (solver.solve(), solver.result.x)[1]


PEERS = {"Clarabel": with_clarabel, "HiGHS": with_highs, "OSQP": with_osqp, "PIQP": with_piqp}


def time_peer(peer: Callable[[Model], Solver], model: Model, results: Any) -> None:
    solve = peer(model)
    results.send(None)
    started = time.perf_counter()
    v = np.array(solve())
    seconds = time.perf_counter() - started
    results.send((seconds, v @ model.hessian @ v / 2 + model.linear @ v + model.constant))


def race(name: str, model: Model, cutoff: float, bound: float) -> float:
    """A peer that is cut off counts as having taken the cut-off. One that is far off is out."""
    ours, theirs = multiprocessing.Pipe()
    child = multiprocessing.Process(target=time_peer, args=(PEERS[name], model, theirs))
    child.start()
    theirs.close()
    ours.recv()
    seconds, cost = ours.recv() if ours.poll(cutoff) else (cutoff, "cut off")
    child.kill()
    child.join()
    off = not isinstance(cost, str) and not abs(cost - bound) <= 10 * TOLERANCE * max(1, abs(bound))
    print(f"{name:24}{seconds:10.3f}  {cost}{'  not accurate' if off else ''}", flush=True)
    return inf if off else seconds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenario", type=Path)
    parser.add_argument("--program", default="build/evenkeel")
    parser.add_argument("--cutoff", type=float, default=60, help="seconds for a peer")
    options = parser.parse_args()
    print(f"{'':24}{'seconds':>10}  cost")
    ours = []
    for threads in ("1", "2"):
        command = [options.program, "solve", options.scenario, "--json", "--threads", threads]
        result = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
        ours.append(result["seconds"])
        print(f"{'evenkeel --threads ' + threads:24}{ours[-1]:10.3f}  {result['objective']}")
    model = Model(json.loads(options.scenario.read_text()))
    lead = min(race(name, model, options.cutoff, result["bound"]) for name in PEERS) / min(ours)
    gain = ours[0] / ours[1]
    print(f"\n{lead:.1f} times as fast as the fastest solver (at least 5)")
    print(f"{gain:.2f} times as fast on two threads as on one (at least 1.6)")
    return 0 if lead >= 5 and gain >= 1.6 else 1


if __name__ == "__main__":
    sys.exit(main())
