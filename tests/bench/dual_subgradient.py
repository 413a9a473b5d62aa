"""A dispatch on a graph, and the recurrence of the dual subgradient method on it.

The recurrence is DISROPT's (Falsone, Margellos, Garatti and Prandini), for all agents at once. It
takes microseconds a step, so it can choose the step size that serves DISROPT best.
"""

import itertools
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]


@dataclass(frozen=True)
class Setup:
    low: list[float]
    high: list[float]
    quadratic: list[float]
    linear: list[float]
    constant: float
    total: float
    edges: list[list[int]]
    optimum: float
    tolerance: float
    # In seconds.
    cutoff: float
    # Step k is scale / (k + 1)^decay.
    scale: float = 1
    decay: float = 1

    def step(self, k: int) -> float:
        return float(self.scale / (k + 1) ** self.decay)

    def weights(self) -> Vector:
        """Metropolis weights."""
        degrees = np.bincount(np.ravel(self.edges))
        weights = np.zeros((len(self.low), len(self.low)))
        for a, b in self.edges:
            weights[a, b] = weights[b, a] = 1 / (1 + max(degrees[a], degrees[b]))
        np.fill_diagonal(weights, 1 - weights.sum(axis=1))
        return weights

    def errors(self, *plans: Vector) -> Vector:
        """For each row, the worse of the relative errors in cost and balance, of the best plan."""
        x = np.array(plans)
        cost = ((x * self.quadratic + self.linear) * x).sum(axis=-1) + self.constant
        worse = np.maximum(abs(cost / self.optimum - 1), abs(x.sum(axis=-1) / self.total - 1))
        return np.asarray(worse.min(axis=0))

    def course(self, iterations: int) -> Vector:
        """The error after each iteration, of the latest iterate or of the running average."""
        weights, low, high = self.weights(), np.array(self.low), np.array(self.high)
        linear, curvature = np.array(self.linear), np.maximum(2 * np.array(self.quadratic), 1e-12)
        steps = np.array([[self.step(k)] for k in range(iterations)])
        prices, x = np.zeros(len(low)), np.empty((iterations, len(low)))
        for k, step in enumerate(steps):
            mixed = weights @ prices
            x[k] = np.minimum(np.maximum((mixed - linear) / curvature, low), high)
            prices = np.maximum(mixed + step * (self.total / len(low) - x[k]), 0)
        return self.errors(x, np.cumsum(steps * x, axis=0) / np.cumsum(steps, axis=0))


def tune(setup: Setup, most: int) -> tuple[Setup, int, int]:
    """Tries 27 step sizes, for `most` iterations each.

    Gives the one whose error first touches the tolerance, after how many iterations it does, and
    the fewest after which any of them stays there. `most` stands for never.
    """
    best, touches, stays = setup, most, most
    for decay, scale in itertools.product((1, 0.8, 0.6), np.logspace(1, -3, 9)):
        trial = replace(setup, scale=float(scale), decay=decay)
        within = trial.course(most) <= setup.tolerance
        if within[: touches - 1].any():
            best, touches = trial, int(within.argmax()) + 1
        stays = min(stays, int(np.flatnonzero(~within).max(initial=-1)) + 2)
    return best, touches, stays
