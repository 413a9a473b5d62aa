"""One MPI rank of disropt_mpi.py: one generator under DISROPT's dual subgradient method.

Its one argument is a Setup as JSON. Rank 0 prints the outcome as JSON.
"""

import json
import sys
import time

import numpy as np
from disropt.agents import Agent
from disropt.algorithms import DualSubgradientMethod
from disropt.functions import QuadraticForm, Variable
from disropt.problems import ConstraintCoupledProblem
from dual_subgradient import Setup
from mpi4py import MPI

# The ranks meet only this often to judge their iterates, so that judging costs DISROPT little.
CHECK_EVERY = 20


class Finished(Exception):
    pass


def make_method(setup: Setup, rank: int) -> DualSubgradientMethod:
    weights = setup.weights()[rank]
    neighbours = [int(other) for other in np.flatnonzero(weights) if other != rank]
    agent = Agent(in_neighbors=neighbours, out_neighbors=neighbours, in_weights=weights.tolist())
    x = Variable(1)
    linear = np.array([[setup.linear[rank]]])
    quadratic = np.array([[setup.quadratic[rank]]])
    cost = QuadraticForm(x, quadratic, linear) if quadratic.any() else linear @ x
    limits = [x >= setup.low[rank], x <= setup.high[rank]]
    # DISROPT couples by inequalities. Supply of at least the total binds at a positive price.
    share = np.array([[setup.total / len(setup.low)]])
    agent.set_problem(ConstraintCoupledProblem(cost, limits, -x + share))
    return DualSubgradientMethod(agent, initial_condition=np.zeros((1, 1)))


def main() -> None:
    world = MPI.COMM_WORLD
    setup = Setup(**json.loads(sys.argv[1]))
    method = make_method(setup, world.rank)
    history: list[tuple[float, float, float]] = []
    outcome: dict[str, float] = {}
    world.Barrier()
    started = time.time()

    def record(k: int) -> None:
        average = method.x_hat.item()
        before = history[-1][1] if history else 0.0
        latest = before + (average - before) * method.stepsize_sum / setup.step(k)
        history.append((time.time() - started, average, latest))
        if len(history) % CHECK_EVERY:
            return
        # By iteration, then by kind, then by rank.
        rows = np.array(world.allgather(history[-CHECK_EVERY:])).transpose(1, 2, 0)
        for count, (seconds, averages, latests) in enumerate(rows, k + 2 - CHECK_EVERY):
            error = float(setup.errors(averages, latests))
            outcome.update(iterations=count, seconds=seconds.max(), error=error)
            if error <= setup.tolerance or seconds.max() >= setup.cutoff:
                raise Finished

    try:
        method.run(iterations=sys.maxsize, stepsize=setup.step, callback_iter=record)
    except Finished:
        if world.rank == 0:
            print(json.dumps({"started": started, **outcome}))


if __name__ == "__main__":
    main()
