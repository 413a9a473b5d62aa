#!/usr/bin/env python3
"""Plots the steps that `prcd` and `pcdm` need against tau, on box-constrained lasso problems.

Needs: tools/setup bench
"""

import argparse
import json
import statistics
import subprocess
import tempfile
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.figure import Figure

ROOT = Path(__file__).resolve().parents[2]
BLOCKS = 500
TAUS = (1, 3, 10, 30, 100, 500)
SEEDS = (1, 2, 3)
# The rows, the blocks that most rows read, and the blocks that one row of them reads.
PROBLEMS = ((1000, 3, 3), (1000, 3, 400), (1000, 30, 30), (1000, 30, 400))


def write_lasso(path: Path, rows: int, usual: int, longest: int) -> str:
    """Rows of length 1. Returns omega and omega bar as a title."""
    random = np.random.default_rng(1)
    matrix = np.zeros((rows, BLOCKS))
    for row in range(rows):
        read = random.choice(BLOCKS, longest if row == 0 else usual, replace=False)
        matrix[row, read] = random.normal(size=len(read))
    matrix /= np.linalg.norm(matrix, axis=1, keepdims=True)
    truth = random.normal(size=BLOCKS) * (random.random(BLOCKS) < 0.3)
    labels = matrix @ truth + 0.1 * random.normal(size=rows)
    with path.open("w") as file:
        for label, values in zip(labels, matrix, strict=True):
            print(label, *(f"{j + 1}:{values[j]}" for j in np.flatnonzero(values)), file=file)
    return f"ω = {longest}, ω̄ = {np.count_nonzero(matrix, axis=0).max()}"


def steps(program: Path, data: Path, method: str, tau: int) -> float:
    """To a proven gap of 1e-6, as the mean over seeds."""
    flags = f"--loss squared --l1 3e-4 --lower -1 --upper 1 --method {method} --tau {tau} --json"
    command = [str(program), "fit", str(data), *flags.split(), "--threads", "1", "--seed"]
    results = (json.loads(subprocess.check_output([*command, str(seed)])) for seed in SEEDS)
    return statistics.fmean(result["counts"]["steps"] for result in results)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, default=ROOT / "build" / "evenkeel")
    parser.add_argument("--out", type=Path, default=ROOT / "docs" / "figures" / "fit-steps.svg")
    options = parser.parse_args()
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "evenkeel"})
    figure = Figure(figsize=(10, 3), layout="constrained")
    panels = figure.subplots(1, len(PROBLEMS), sharey=True)
    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder) / "lasso.libsvm"
        for panel, problem in zip(panels, PROBLEMS, strict=True):
            title = write_lasso(data, *problem)
            for method, style in (("prcd", "o-"), ("pcdm", "s--")):
                counts = [steps(options.program, data, method, tau) for tau in TAUS]
                print(title, method, *map(round, counts))
                panel.loglog(TAUS, counts, style, label=method)
            panel.set(title=title, xlabel="τ")
    panels[0].set_ylabel("steps to a gap of 1e-6")
    panels[0].legend()
    figure.savefig(options.out, metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
