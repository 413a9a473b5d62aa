#!/usr/bin/env python3
"""Times `evenkeel fit` beside LIBLINEAR, scikit-learn, skglm and celer, on one thread each.

Needs `tools/setup bench`, and a folder with a9a, w8a and news20.bz2 from the LIBSVM data sets.
Every time is the median of three runs. Prints Markdown, and exits with 1 if a figure is outside
the limit that is printed beside it.
"""

import os

# Before NumPy and Numba are loaded. Their idle threads would also not survive a fork.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", NUMBA_NUM_THREADS="1")

import argparse
import csv
import json
import math
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from fit_data import ACCURACY, NAMES, Case, Data, Vector, largest_useful_l1, load
from fit_peers import PEERS, REPEATS, Timing, search, time_peer, warm_up
from peak_memory import measure

LOSSES = ("logistic", "squared")
DIVISORS = (10, 100, 1000)
TRAIN = "liblinear-train"


@dataclass(frozen=True)
class Fit:
    seconds: float
    weights: Vector
    megabytes: float


def run_fit(program: Path, case: Case, *flags: object, threads: int = 1) -> Fit:
    """Returns the run with the median time. Each run is a new process."""
    command = [program, "fit", case.data.path, "--loss", case.loss, "--l1", case.l1, *flags]
    fits = []
    for _ in range(REPEATS):
        usage = measure([*map(str, command), "--threads", str(threads), "--json"])
        result = json.loads(usage.output)
        fits.append(Fit(result["seconds"], np.array(result["weights"]), usage.megabytes))
    return sorted(fits, key=lambda fit: fit.seconds)[REPEATS // 2]


def time_ours(program: Path, case: Case, scratch: Path) -> tuple[float, Fit, float]:
    """Our time to the accuracy, the run that proves it, and the least objective."""
    trace = scratch / "trace.csv"
    proved = run_fit(program, case, "--trace", trace)
    best = case.objective(proved.weights)
    if best - case.bound(proved.weights) > 1.01 * ACCURACY * max(1, best):
        raise RuntimeError("the duality gap does not hold when it is computed again")
    times = [proved.seconds]

    def run(tolerance: float) -> float:
        fit = run_fit(program, case, "--tolerance", tolerance)
        if (excess := case.excess(fit.weights, best)) <= 1:
            times.append(fit.seconds)
        return excess

    # The same search as the peers', from the loosest step that the trace leaves a chance.
    with trace.open() as file:
        rows = [row for row in csv.DictReader(file) if float(row["cost"]) > best + ACCURACY]
    loosest = min(float(row["gap"]) for row in rows)
    search(run, 10 ** (math.floor(2 * math.log10(loosest)) / 2))
    return min(times), proved, best


def cell(timing: Timing | None) -> str:
    if timing is None:
        return "-"
    return f"{'' if timing.finished else '>'}{1000 * timing.seconds:,.0f}"


def time_readers(program: Path, data: Data, scratch: Path) -> tuple[float, float]:
    """Ours with one thread, and LIBLINEAR's, which is given an option that it refuses once it has
    read the file."""
    commands = (
        f"{program} fit {data.path} --l1 1e9 --threads 1",
        f"{TRAIN} -c 0 {data.path} {scratch / 'model'}",
    )
    seconds: list[list[float]] = [[], []]
    for _ in range(REPEATS):
        for side, command in enumerate(commands):
            started = time.perf_counter()
            done = subprocess.run(command.split(), capture_output=True, check=False)
            seconds[side].append(time.perf_counter() - started)
            if (b"optimal", b"C <= 0")[side] not in done.stdout + done.stderr:
                raise RuntimeError(f"{command} failed: {done.stderr.decode()}")
    return statistics.median(seconds[0]), statistics.median(seconds[1])


def judge(figure: str, value: float, threshold: float, at_most: bool = False) -> bool:
    met = value <= threshold if at_most else value >= threshold
    limit = f"At {'most' if at_most else 'least'} {threshold}"
    print(f"| {figure} | {value:.2f}{'' if met else ', outside the limit'} | {limit} |")
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path, help="the folder with the three public sets")
    parser.add_argument("--program", type=Path, default=Path("build/evenkeel"))
    parser.add_argument("--sets", nargs="+", choices=NAMES, default=NAMES)
    parser.add_argument("--cache", type=Path, help="keeps the prepared sets for the next run")
    parser.add_argument("--patience", type=float, default=3, help="in multiples of our time")
    options = parser.parse_args()
    folder = tempfile.TemporaryDirectory()
    scratch = Path(folder.name)

    names = " | ".join(peer.name for peer in PEERS)
    print(f"| Set | Loss | l1 | Nonzero | Evenkeel | With proof | {names} | Lead |")
    print("|---" * (7 + len(PEERS)) + "|")
    leads, proved_leads, speedups, megabytes = [], [], [], []
    for name in options.sets:
        data = load(name, options.source, options.cache or scratch)
        few = data.by_rows[:: len(data.labels) // 100, :50]
        small = Data(data.path, few, few.tocsc(), np.resize([1.0, -1.0], few.shape[0]))
        for loss in LOSSES:
            warm_up(Case(small, loss, largest_useful_l1(small, loss) / 2))
            for divisor in DIVISORS:
                case = Case(data, loss, largest_useful_l1(data, loss) / divisor)
                seconds, proved, best = time_ours(options.program, case, scratch)
                limit = max(options.patience * seconds, 0.25)
                timings = [time_peer(peer, case, best, limit) for peer in PEERS]
                fastest = min((t for t in timings if t), key=lambda timing: timing.seconds)
                leads.append(fastest.seconds / seconds)
                proved_leads.append(fastest.seconds / proved.seconds)
                cells = [name, loss, f"1/{divisor}", f"{np.count_nonzero(proved.weights):,}"]
                cells += map(cell, [Timing(seconds), Timing(proved.seconds), *timings])
                cells.append(f"{'' if fastest.finished else '>'}{leads[-1]:.1f}")
                print(f"| {' | '.join(cells)} |", flush=True)
                if name == "generated":
                    paired = run_fit(options.program, case, threads=2)
                    speedups.append(proved.seconds / paired.seconds)
                    megabytes += [proved.megabytes, paired.megabytes]

    print("\n| Figure | Measured | Limit |\n|---|---|---|")
    met = judge("Lead over the fastest peer, geometric mean", statistics.geometric_mean(leads), 2)
    met &= judge("The least lead", min(leads), 0.8)
    mean = statistics.geometric_mean(proved_leads)
    print(f"| The same two with the proof | {mean:.2f}, {min(proved_leads):.2f} | |")
    if speedups:
        data = load("generated", options.source, options.cache or scratch)
        each = ", ".join(f"{speedup:.2f}" for speedup in speedups)
        met &= judge(f"Two threads over one ({each})", statistics.geometric_mean(speedups), 1.5)
        ours, theirs = time_readers(options.program, data, scratch)
        met &= judge(f"Reading: {ours:.2f} s beside LIBLINEAR's {theirs:.2f} s", theirs / ours, 3)
        peak = max(megabytes) * 1e6 / data.by_rows.nnz
        met &= judge("Peak memory, bytes an entry", peak, 30, at_most=True)
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
