#!/usr/bin/env python3
"""Draws Figures 1 to 3 of Necoara, Nesterov and Glineur into docs/, from `evenkeel solve --trace`.

Needs: tools/setup bench
"""

import argparse
import tempfile
from dataclasses import dataclass
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray
from smooth import ROOT, add_program, evenkeel, write_problem

# In full iterations: N steps of rcd, or one step of a baseline.
LENGTH = 40
QUOTED = (10, 20, 40)


@dataclass(frozen=True)
class Curve:
    label: str
    method: str = "rcd"
    tau: int = 2
    probabilities: str = "lipschitz"


@dataclass(frozen=True)
class Panel:
    agents: int
    topology: str
    curves: tuple[Curve, ...]
    seeds: int
    length: int = LENGTH


RULES = tuple(Curve(rule, probabilities=rule) for rule in ("uniform", "lipschitz", "spectral"))
FIGURES = {
    1: [Panel(10_000, "complete", tuple(Curve(f"τ = {t}", tau=t) for t in (2, 4, 7)), 3)],
    2: [Panel(30, "complete", RULES, 20), Panel(30, "expander", RULES, 20)],
    3: [
        Panel(
            10_000,
            "complete",
            (
                Curve("projected-gradient", method="projected-gradient"),
                Curve("center-free", method="center-free"),
                Curve("rcd, uniform", probabilities="uniform"),
                Curve("rcd, lipschitz"),
            ),
            3,
        )
    ],
}


def excess(program: Path, problem: Path, panel: Panel, curve: Curve) -> NDArray[np.float64]:
    """f - f* after each full iteration, as the mean over seeds."""
    random = curve.method == "rcd"
    unit = panel.agents if random else 1
    trace = problem.with_suffix(".csv")
    flags = ["--method", curve.method, "--topology", panel.topology, "--tolerance", 1e-14]
    flags += ["--max-steps", panel.length * unit, "--trace", trace]
    if random:
        flags += ["--tau", curve.tau, "--probabilities", curve.probabilities]
    runs = []
    for seed in range(1, (panel.seeds if random else 1) + 1):
        best = evenkeel(program, "solve", problem, *flags, "--seed", seed)["bound"]
        rows = np.genfromtxt(trace, delimiter=",", names=True)
        runs.append(
            np.interp(np.arange(panel.length + 1), rows["steps"] / unit, rows["cost"] - best)
        )
    return np.asarray(np.mean(runs, axis=0), dtype=np.float64)


def draw(program: Path, folder: Path, number: int, out: Path) -> None:
    panels = FIGURES[number]
    figure = Figure(figsize=(1.4 + 4.4 * len(panels), 3.8), layout="constrained")
    print(f"Figure {number}: the share of the first gap left after {QUOTED} full iterations")
    for place, panel in enumerate(panels, start=1):
        problem = folder / "problem.json"
        write_problem(problem, panel.agents)
        axes = figure.add_subplot(1, len(panels), place)
        for curve, dashes in zip(panel.curves, ("-", "--", "-.", ":"), strict=False):
            values = excess(program, problem, panel, curve)
            axes.semilogy(values, dashes, label=curve.label)
            shares = "  ".join(f"{values[k] / values[0]:.1e}" for k in QUOTED)
            print(f"  {panel.topology:9} {curve.label:19} {shares}", flush=True)
        axes.set(title=f"N = {panel.agents:,}, {panel.topology}", ylabel="f − f*")
        axes.set(xlabel="full iterations, k / N", xlim=(0, panel.length))
        axes.grid(alpha=0.3)
        axes.legend()
    figure.savefig(out / f"figure{number}.svg", metadata={"Date": None, "Creator": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_program(parser)
    parser.add_argument("--out", type=Path, default=ROOT / "docs" / "figures")
    options = parser.parse_args()
    options.out.mkdir(exist_ok=True)
    # Small files, which change only when a curve does.
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "evenkeel"})
    with tempfile.TemporaryDirectory() as folder:
        for number in FIGURES:
            draw(options.program, Path(folder), number, options.out)


if __name__ == "__main__":
    main()
