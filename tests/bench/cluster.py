#!/usr/bin/env python3
"""Measures what a one-agent process costs in a settled cluster, and the sweeps of a large `run`.

Needs pgrep. Exits with 1 if a figure is outside the limit that is printed beside it.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

EXAMPLE = Path(__file__).resolve().parents[2] / "examples" / "dispatch.yaml"
SETTLING_SECONDS = 3


def write_case(path: Path, count: int) -> Path:
    """As in real cases, most costs are linear, and sizes span three orders of magnitude."""
    draw = random.Random(1)
    agents, total = [], 0.0
    for index in range(count):
        high = 10 ** draw.uniform(0, 3)
        low = high * draw.choice([0, 0.3])
        quadratic = draw.choice([0, 0, draw.uniform(1, 10) / high])
        cost = {"quadratic": quadratic, "linear": round(draw.uniform(5, 80), 1)}
        agents.append({"name": f"gen{index}", "generator": {"min": low, "max": high, "cost": cost}})
        total += (low + high) / 2
    path.write_text(json.dumps({"total": total, "agents": agents}))
    return path


def agent_processes(parent: int) -> list[Path]:
    listed = subprocess.run(
        ["pgrep", "-P", str(parent), "-f", " agent "], capture_output=True, text=True, check=True
    )
    return [Path("/proc", pid) for pid in listed.stdout.split()]


def cpu_seconds(process: Path) -> float:
    """By the process's own CPU clock: the ticks in /proc are too coarse for so light a load."""
    return time.clock_gettime((~int(process.name) << 3) | 2)


def peak_megabytes(process: Path) -> float:
    fields = dict(line.split(":", 1) for line in (process / "status").read_text().splitlines())
    return int(fields["VmHWM"].split()[0]) * 1024e-6


def measure_settled(program: str, seconds: float) -> tuple[float, float]:
    """The highest resident memory in MB, and the highest share of a core, of any agent."""
    command = [program, "run", str(EXAMPLE), "--serve", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as run:
        try:
            if not run.stdout or b'"optimal"' not in run.stdout.readline():
                sys.exit("the cluster gave no optimal plan")
            time.sleep(SETTLING_SECONDS)
            before = {process: cpu_seconds(process) for process in agent_processes(run.pid)}
            time.sleep(seconds)
            busiest = max(cpu_seconds(process) - used for process, used in before.items())
            return max(map(peak_megabytes, before)), busiest / seconds
        finally:
            run.terminate()


def measure_sweeps(program: str, case: Path, topology: str) -> tuple[int, str]:
    command = [program, "run", str(case), "--topology", topology, "--json"]
    done = subprocess.run(command, stdout=subprocess.PIPE, check=False)
    if done.returncode != 0:
        sys.exit(f"`run` ended with status {done.returncode}")
    result = json.loads(done.stdout)
    counts = result["counts"]
    work = f"{counts['messages']:,} messages and {result['seconds']:.1f} s"
    return counts["sweeps"], f"{len(result['agents']):,} agents, with {work}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", nargs="?", type=Path, help="default: 2,000 generated generators")
    parser.add_argument("--program", default="build/evenkeel")
    parser.add_argument("--topology", default="expander")
    parser.add_argument("--seconds", type=float, default=20, help="to watch the settled cluster")
    options = parser.parse_args()

    megabytes, share = measure_settled(options.program, options.seconds)
    with tempfile.TemporaryDirectory() as folder:
        case = options.case or write_case(Path(folder) / "case.json", 2000)
        sweeps, work = measure_sweeps(options.program, case, options.topology)
    checks = [
        (megabytes < 30, f"{megabytes:.1f} MB resident in a one-agent process (under 30)"),
        (share < 0.01, f"{share:.2%} of a core once settled (under 1%)"),
        (sweeps <= 60, f"{sweeps} sweeps (at most 60) for {work}"),
    ]
    for met, text in checks:
        print("met    " if met else "MISSED ", text)
    return 0 if all(met for met, _ in checks) else 1


if __name__ == "__main__":
    sys.exit(main())
