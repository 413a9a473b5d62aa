"""General solvers for a Model. Each is set up at once, and solves when its result is called."""

from typing import Any

import numpy as np
from dispatch_peers import TOLERANCE, Solver, Vector
from energy_model import Model
from scipy import sparse


def clarabel_for(model: Model, **options: float) -> Any:
    import clarabel

    identity = sparse.identity(len(model.low), format="csr")
    fixed = model.low == model.high
    capped, floored = np.isfinite(model.high) & ~fixed, np.isfinite(model.low) & ~fixed
    rows = [model.matrix, identity[fixed], identity[capped], -identity[floored]]
    right = np.concatenate([model.right, model.low[fixed], model.high[capped], -model.low[floored]])
    equations = len(model.right) + fixed.sum()
    cones = [clarabel.ZeroConeT(equations), clarabel.NonnegativeConeT(len(right) - equations)]
    settings = clarabel.DefaultSettings()
    for name, value in {"verbose": False, **options}.items():
        setattr(settings, name, value)
    matrix = sparse.vstack(rows, format="csc")
    return clarabel.DefaultSolver(model.hessian, model.linear, matrix, right, cones, settings)


def highs_for(model: Model, linear: Vector, **options: Any) -> Any:
    import highspy

    solver: Any = highspy.Highs()
    for name, value in {"output_flag": False, **options}.items():
        solver.setOptionValue(name, value)
    size, rows, right = len(model.low), model.matrix.tocsr(), model.right
    solver.addVars(size, model.low, model.high)
    solver.changeColsCost(size, np.arange(size, dtype=np.int32), linear)
    solver.addRows(len(right), right, right, rows.nnz, rows.indptr, rows.indices, rows.data)
    return solver


def with_clarabel(model: Model) -> Solver:
    solver = clarabel_for(model, tol_gap_rel=TOLERANCE, tol_feas=TOLERANCE)
    return lambda: solver.solve().x


def with_highs(model: Model, method: str) -> Solver:
    import highspy

    options = {"ipm_optimality_tolerance": TOLERANCE, "run_crossover": "off"}
    solver, hessian = highs_for(model, model.linear, solver=method, **options), model.hessian
    if hessian.nnz:
        shape, size = int(highspy.HessianFormat.kTriangular), len(model.low)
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
    solver.settings.eps_abs = TOLERANCE
    solver.settings.eps_duality_gap_rel = TOLERANCE
    limits = {"x_l": model.low, "x_u": model.high}
    solver.setup(model.hessian, model.linear, model.matrix, model.right, **limits)
    return lambda: (solver.solve(), solver.result.x)[1]


def simplex(model: Model, linear: Vector) -> Any:
    tight = {f"{side}_feasibility_tolerance": 1e-10 for side in ("primal", "dual")}
    solver = highs_for(model, linear, time_limit=10, **tight)
    solver.run()
    optimal = solver.modelStatusToString(solver.getModelStatus()) == "Optimal"
    return solver.getSolution() if optimal else None


def narrow_to_least(model: Model, linear: Vector) -> bool:
    """Keeps only the plans of least linear.v, by fixing each variable that has a reduced cost."""
    solution = simplex(model, linear)
    if solution is not None:
        pinned = np.abs(solution.col_dual) > 1e-9
        model.low = np.where(pinned, solution.col_value, model.low)
        model.high = np.where(pinned, solution.col_value, model.high)
    return solution is not None


def least_cost(model: Model) -> Vector | None:
    """As accurately as the solvers can."""
    if not model.hessian.nnz:
        solution = simplex(model, model.linear)
        return None if solution is None else np.array(solution.col_value)
    solution = clarabel_for(model, tol_gap_rel=1e-10, tol_gap_abs=1e-10, tol_feas=1e-11).solve()
    return np.array(solution.x) if str(solution.status) == "Solved" else None
