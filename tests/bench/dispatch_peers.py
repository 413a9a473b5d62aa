"""Other ways to solve a one-period dispatch, for solve.py. Each runs in a process of its own.

usage: dispatch_peers.py PEER GENERATORS

Prints one JSON line once the peer is set up, and another with its result.
"""

import json
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

TOLERANCE = 1e-6

Vector = NDArray[np.float64]
Solver = Callable[[], Any]


@dataclass(frozen=True)
class Dispatch:
    """Minimise the sum of quadratic * x^2 + linear * x, with low <= x <= high and sum x = total."""

    low: Vector
    high: Vector
    quadratic: Vector
    linear: Vector
    total: float

    def cost(self, x: Vector) -> float:
        return float((self.quadratic * x + self.linear) @ x)

    def violation(self, x: Vector) -> float:
        """The imbalance plus all that lies outside the limits, as a share of the total."""
        outside = np.abs(x - np.clip(x, self.low, self.high)).sum()
        return float((abs(x.sum() - self.total) + outside) / self.total)


def make_dispatch(generators: int) -> Dispatch:
    """Thermal units in MW, half of them with a linear cost, loaded to 60% of their range."""
    random = np.random.default_rng(1)
    high = random.uniform(20, 500, generators).round(2)
    low = (high * random.uniform(0, 0.3, generators)).round(2)
    curved = random.random(generators) < 0.5
    quadratic = (random.uniform(0.001, 0.05, generators) * curved).round(6)
    linear = random.uniform(5, 60, generators).round(4)
    return Dispatch(low, high, quadratic, linear, float(round(0.4 * low.sum() + 0.6 * high.sum())))


def bisection(problem: Dispatch) -> Solver:
    """Bisects on the price, in place, and stops as soon as the gap is proven."""
    # A linear cost is a very steep response, so one formula serves every generator.
    rate = 0.5 / np.maximum(problem.quadratic, 1e-30)
    scratch = np.empty_like(rate)

    def respond(price: float) -> Vector:
        np.subtract(price, problem.linear, out=scratch)
        np.multiply(scratch, rate, out=scratch)
        np.maximum(scratch, problem.low, out=scratch)
        return np.minimum(scratch, problem.high, out=scratch)

    def solve() -> Vector:
        low = float(problem.linear.min()) - 1
        high = float((problem.linear + 2 * problem.quadratic * problem.high).max()) + 1
        lack = problem.total - problem.low.sum()
        excess = problem.high.sum() - problem.total
        least_cost = problem.cost(problem.low)
        # The blend of the two ends' plans is at most this far above the dual bound.
        while (high - low) * lack * excess / (lack + excess) > TOLERANCE * least_cost:
            price = (low + high) / 2
            surplus = respond(price).sum() - problem.total
            if surplus < 0:
                low, lack = price, -surplus
            else:
                high, excess = price, surplus
        blend = float(lack / (lack + excess))
        return (1 - blend) * respond(low) + blend * respond(high)

    return solve


def sparse_parts(problem: Dispatch) -> tuple[Any, Any, Any]:
    """The Hessian, the balance row and the identity."""
    from scipy import sparse

    hessian = sparse.diags(2 * problem.quadratic, format="csc")
    hessian.eliminate_zeros()
    size = len(problem.low)
    return hessian, sparse.csc_matrix(np.ones((1, size))), sparse.identity(size, format="csc")


def clarabel_peer(problem: Dispatch) -> Solver:
    import clarabel
    from scipy import sparse

    hessian, balance, identity = sparse_parts(problem)
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.tol_gap_rel = settings.tol_feas = TOLERANCE
    solver = clarabel.DefaultSolver(
        hessian,
        problem.linear,
        sparse.vstack([balance, identity, -identity], format="csc"),
        np.concatenate([[problem.total], problem.high, -problem.low]),
        [clarabel.ZeroConeT(1), clarabel.NonnegativeConeT(2 * len(problem.low))],
        settings,
    )
    return lambda: solver.solve().x


def highs_peer(problem: Dispatch) -> Solver:
    import highspy

    hessian, _, _ = sparse_parts(problem)
    size = len(problem.low)
    columns = np.arange(size, dtype=np.int32)
    solver: Any = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.addVars(size, problem.low, problem.high)
    solver.changeColsCost(size, columns, problem.linear)
    solver.addRow(problem.total, problem.total, size, columns, np.ones(size))
    triangular = int(highspy.HessianFormat.kTriangular)
    solver.passHessian(size, hessian.nnz, triangular, hessian.indptr, hessian.indices, hessian.data)

    def solve() -> Any:
        solver.run()
        return solver.getSolution().col_value

    return solve


def osqp_peer(problem: Dispatch) -> Solver:
    import osqp
    from scipy import sparse

    hessian, balance, identity = sparse_parts(problem)
    solver = osqp.OSQP()
    solver.setup(
        hessian,
        problem.linear,
        sparse.vstack([balance, identity], format="csc"),
        np.concatenate([[problem.total], problem.low]),
        np.concatenate([[problem.total], problem.high]),
        eps_abs=TOLERANCE,
        eps_rel=TOLERANCE,
        max_iter=10**6,
        verbose=False,
    )
    return lambda: solver.solve().x


def piqp_peer(problem: Dispatch) -> Solver:
    import piqp

    hessian, balance, _ = sparse_parts(problem)
    solver = piqp.SparseSolver()
    solver.settings.eps_abs = solver.settings.eps_rel = TOLERANCE
    solver.settings.eps_duality_gap_rel = TOLERANCE
    total = np.array([problem.total])
    solver.setup(hessian, problem.linear, balance, total, x_l=problem.low, x_u=problem.high)

    def solve() -> Any:
        solver.solve()
        return solver.result.x

    return solve


BISECTION = "NumPy bisection"
PEERS: dict[str, Callable[[Dispatch], Solver]] = {
    BISECTION: bisection,
    "Clarabel": clarabel_peer,
    "HiGHS": highs_peer,
    "OSQP": osqp_peer,
    "PIQP": piqp_peer,
}


def main() -> None:
    problem = make_dispatch(int(sys.argv[2]))
    started = time.perf_counter()
    solve = PEERS[sys.argv[1]](problem)
    print(json.dumps({"setup": time.perf_counter() - started}), flush=True)
    started = time.perf_counter()
    answer = solve()
    seconds = time.perf_counter() - started
    x = np.asarray(answer, dtype=np.float64)
    print(json.dumps({"seconds": seconds, "cost": problem.cost(x), "off": problem.violation(x)}))


if __name__ == "__main__":
    main()
