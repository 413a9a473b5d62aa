"""The peers of the fit benchmark, each at the loosest of its tolerances that is accurate enough."""

import ctypes
import math
import multiprocessing
import statistics
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import Connection

import celer
import numpy as np
import skglm
from fit_data import Case, Vector
from liblinear import liblinear
from sklearn import linear_model

# Solves at a tolerance. What comes before, such as converting the data, is not timed.
Solve = Callable[[float], Vector]
NO_LIMIT = 1_000_000
# Every time, ours and a peer's, is the median of this many runs.
REPEATS = 3


@dataclass(frozen=True)
class Timing:
    seconds: float
    # False if it was cut off or never got there, so that `seconds` is a lower bound.
    finished: bool = True


@dataclass(frozen=True)
class Peer:
    name: str
    # None where it has no solver for the loss.
    prepare: Callable[[Case], Solve | None]
    # A tolerance that is about as loose as could be accurate enough.
    loosest: Callable[[Case], float]


def by_liblinear(case: Case) -> Solve | None:
    if case.loss != "logistic":
        return None
    labels = case.data.labels
    problem = liblinear.problem(labels, case.data.by_rows)

    def solve(tolerance: float) -> Vector:
        options = liblinear.parameter(f"-s 6 -q -c {1 / (case.l1 * len(labels))} -e {tolerance}")
        liblinear.liblinear.set_print_string_function(options.print_func)
        model = liblinear.toPyModel(liblinear.liblinear.train(problem, options))
        address = ctypes.cast(model.w, ctypes.POINTER(ctypes.c_double))
        weights: Vector = np.ctypeslib.as_array(address, (model.nr_feature,)) * model.label[0]
        return weights

    return solve


def fitted(make: Callable[..., object], case: Case, by_rows: bool = False) -> Solve:
    matrix = case.data.by_rows if by_rows else case.data.by_columns

    def solve(tolerance: float) -> Vector:
        model = make(tol=tolerance, fit_intercept=False)
        weights: Vector = np.ravel(model.fit(matrix, case.data.labels).coef_)  # type: ignore[attr-defined]
        return weights

    return solve


def by_scikit_learn(case: Case) -> Solve:
    if case.loss == "squared":
        return fitted(partial(linear_model.Lasso, case.l1, max_iter=NO_LIMIT, copy_X=False), case)
    cost = 1 / (case.l1 * len(case.data.labels))
    options = {"C": cost, "l1_ratio": 1, "solver": "liblinear", "max_iter": NO_LIMIT}
    return fitted(partial(linear_model.LogisticRegression, **options), case, by_rows=True)


def by_skglm(case: Case) -> Solve:
    if case.loss == "squared":
        return fitted(partial(skglm.Lasso, case.l1, max_iter=1000), case)
    return fitted(partial(skglm.SparseLogisticRegression, alpha=case.l1, max_iter=1000), case)


def by_celer(case: Case) -> Solve:
    if case.loss == "squared":
        return fitted(partial(celer.Lasso, case.l1, max_iter=1000), case)
    cost = 1 / (case.l1 * len(case.data.labels))
    return fitted(partial(celer.LogisticRegression, C=cost, max_iter=1000), case)


# LIBLINEAR's tolerance is relative to the first gradient, skglm's is a gradient's own size, and
# the others' are duality gaps.
PEERS = (
    Peer("LIBLINEAR", by_liblinear, lambda case: 1e-1),
    Peer("scikit-learn", by_scikit_learn, lambda case: 1e-1),
    Peer("skglm", by_skglm, lambda case: case.l1),
    Peer("celer", by_celer, lambda case: 1e-1),
)


def search(run: Callable[[float], float], loosest: float) -> None:
    """Tries tolerances half a decade apart, until it has run the loosest that is accurate enough.

    `run` returns its suboptimality over the one required. That falls by about a decade a step at
    most, so the search skips ahead, and then comes back.
    """
    step, failed = 0, -1
    while (excess := run(loosest * 10 ** (-step / 2))) > 1:
        failed = step
        step += max(1, int(math.log10(excess)))
        if step > 30:
            return
    while step - 1 > failed and run(loosest * 10 ** (-(step - 1) / 2)) <= 1:
        step -= 1


def report_search(solve: Solve, case: Case, loosest: float, best: float, pipe: Connection) -> None:
    """Sends each run's tolerance and seconds, or None if it fell short. A success is repeated."""

    def run(tolerance: float) -> float:
        for _ in range(REPEATS):
            started = time.perf_counter()
            weights = solve(tolerance)
            seconds = time.perf_counter() - started
            excess = case.excess(weights, best)
            pipe.send((tolerance, seconds) if excess <= 1 else None)
            if excess > 1:
                break
        return excess

    search(run, loosest)


def time_peer(peer: Peer, case: Case, best: float, limit: float) -> Timing | None:
    """Returns the median time at the peer's fastest tolerance.

    The peer runs in a forked process, which is ended once a single run has taken `limit` seconds.
    The median is then that of the runs that finished, which favours the peer.
    """
    solve = peer.prepare(case)
    if solve is None:
        return None
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe(duplex=False)
    arguments = (solve, case, peer.loosest(case), best, theirs)
    child = context.Process(target=report_search, args=arguments)
    child.start()
    theirs.close()
    times: dict[float, list[float]] = {}
    try:
        # The slack is for the fork and for computing the objective.
        while ours.poll(limit + 0.03 + 5e-9 * case.data.by_rows.nnz):
            if success := ours.recv():
                tolerance, seconds = success
                times.setdefault(tolerance, []).append(seconds)
    except EOFError:
        child.join()
        if child.exitcode != 0:
            raise RuntimeError(f"{peer.name} failed") from None
    child.kill()
    child.join()
    if not times:
        return Timing(limit, finished=False)
    return Timing(min(statistics.median(runs) for runs in times.values()))


def warm_up(case: Case) -> None:
    """Has Numba compile now, on a small case, so that every forked process inherits the code."""
    warnings.simplefilter("ignore")
    for peer in PEERS:
        if solve := peer.prepare(case):
            solve(1e-6)
