#!/usr/bin/env python3
"""Counts the sweeps in which a cluster certifies 1e-6, beside the rounds of a tuned exchange ADMM.

A round of ADMM is also one pass up and down a tree. It is told the optimum, and ends once its cost
and its imbalance are within the accuracy. Its penalty is the best of a search on the same case.
Needs: tools/setup bench. Exits with 1 if the cluster needs more than 250 sweeps.
"""

import argparse
import json
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import osqp
from energy_model import Fields, Model, at
from scipy import sparse

MOST_SWEEPS = 250
ACCURACIES = (1e-3, 1e-6)
TRIAL_ROUNDS = 60


class Exchange:
    """Boyd's exchange ADMM. The devices' own problems are blocks of one warm-started program."""

    def __init__(self, scenario: Fields, optimum: float) -> None:
        frame = {key: scenario[key] for key in ("periods", "period_hours") if key in scenario}
        self.models = [Model(frame | {"agents": [agent]}) for agent in scenario["agents"]]
        self.optimum, self.periods = optimum, self.models[0].periods
        t = self.periods
        self.total = np.array([at(scenario, "total", period) for period in range(t)])
        # A device supplies supply.v + fixed.
        self.supply = sparse.block_diag([m.matrix[:t] for m in self.models], format="csr")
        self.fixed = -np.array([m.right[:t] for m in self.models])
        # Only those that can move share an imbalance.
        self.movable = (np.diff(self.supply.indptr) > 0).reshape(-1, t)
        self.hessian = sparse.block_diag([m.hessian for m in self.models], format="csc")
        self.linear = np.concatenate([m.linear for m in self.models])
        self.constant = sum(m.constant for m in self.models)

    def start(self, rho: float) -> osqp.OSQP:
        own = sparse.block_diag([m.matrix[self.periods :] for m in self.models])
        right = np.concatenate([m.right[self.periods :] for m in self.models])
        low = np.concatenate([right, *(m.low for m in self.models)])
        high = np.concatenate([right, *(m.high for m in self.models)])
        rows = sparse.vstack([own, sparse.identity(len(self.linear))], format="csc")
        hessian = sparse.csc_matrix(self.hessian + rho * self.supply.T @ self.supply)
        solver = osqp.OSQP()
        solver.setup(hessian, self.linear, rows, low, high, verbose=False, check_termination=10)
        return solver

    def errors(self, rho: float, rounds: int, seconds: float) -> list[float]:
        """After each round, the larger of the relative errors of cost and balance."""
        solver, deadline = self.start(rho), time.monotonic() + seconds
        x, price, share = self.fixed.copy(), np.zeros(self.periods), np.zeros(self.periods)
        errors: list[float] = []
        error = 1.0
        while len(errors) < rounds and error > ACCURACIES[-1] and time.monotonic() < deadline:
            inner = min(1e-4, error / 100)
            solver.update_settings(eps_abs=inner, eps_rel=inner)
            target = x - share - price - self.fixed
            solver.update(q=self.linear - rho * (self.supply.T @ target.ravel()))
            v = solver.solve(raise_error=False).x
            x = (self.supply @ v).reshape(self.fixed.shape) + self.fixed
            imbalance = x.sum(axis=0) - self.total
            share = imbalance / np.maximum(1, self.movable.sum(axis=0))
            price += share
            cost = v @ self.hessian @ v / 2 + self.linear @ v + self.constant
            off = np.abs(imbalance).max() / np.abs(x).sum(axis=0).max()
            error = max(off, abs(cost - self.optimum) / max(1, abs(self.optimum)))
            errors.append(error)
        return errors


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenarios", nargs="+", type=Path, help="as for tests/bench/energy.py")
    parser.add_argument("--program", default="build/evenkeel")
    parser.add_argument("--cutoff", type=float, default=60, help="seconds for one run of ADMM")
    options = parser.parse_args()
    print("| Case | Sweeps | Penalty | Rounds to 1e-3 | To 1e-6 |\n|---|---|---|---|---|")
    met = True
    for path in options.scenarios:
        result = json.loads(subprocess.check_output([options.program, "run", path, "--json"]))
        met &= result["counts"]["sweeps"] <= MOST_SWEEPS
        scenario = json.loads(path.read_text())
        exchange = Exchange(scenario, result["objective"])
        # A price over an amount is the penalty's natural size.
        amount = np.mean([np.abs(agent["x"]).mean() for agent in result["agents"]])
        natural = scenario.get("period_hours", 1) * np.abs(result["price"]).mean() / amount
        trials = {
            rho: np.median(exchange.errors(rho, TRIAL_ROUNDS, options.cutoff / 4)[-10:])
            for rho in natural * 10 ** np.arange(-2, 1, 0.5)
        }
        rho = min(trials, key=lambda trial: trials[trial])
        errors = np.array(exchange.errors(rho, 10**6, options.cutoff))
        cells = [path.stem, str(result["counts"]["sweeps"]), f"{rho:.2g}"]
        for accuracy in ACCURACIES:
            reached = np.flatnonzero(errors <= accuracy)
            cells.append(f"{reached[0] + 1:,}" if len(reached) else f"over {len(errors):,}")
        print(f"| {' | '.join(cells)} |", flush=True)
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
