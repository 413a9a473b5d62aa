#!/usr/bin/env python3
"""Times `set --wait` under `run --serve`, beside a cold `solve` and the bare cost of its messages.

    ninja -C build bench_messages && tests/bench/replan.py [SCENARIO.json]

Each round changes the solar forecast of one roof. Both commands are timed whole, and must agree on
the cost. The bare cost is that of as many messages and bytes as the cluster counted meanwhile, on
one gRPC stream. Exits with 1 if the median round takes longer than that plus three solves.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from energy_cases import town

SOLVES_ALLOWED = 3
TOLERANCE = 1e-6


def timed(*command: object) -> tuple[float, Any]:
    """The seconds, and the last line of JSON."""
    start = time.perf_counter()
    done = subprocess.run(list(map(str, command)), stdout=subprocess.PIPE, check=True)
    return time.perf_counter() - start, json.loads(done.stdout.splitlines()[-1])


def measure(program: Path, address: str, scenario: Any, file: Path, index: int) -> float:
    """Prints one round, and returns its time over the time allowed."""
    roofs = [agent for agent in scenario["agents"] if "renewable" in agent]
    roof = roofs[index % len(roofs)]
    forecast = roof["renewable"]["available"] = [x / 2 for x in roof["renewable"]["available"]]
    file.write_text(json.dumps(scenario))

    cluster = ["--coordinator", address, "--wait", 120, "--json"]
    before = timed(program, "status", *cluster)[1]["result"]["counts"]
    seconds, status = timed(program, "set", roof["name"], f"available={forecast}", *cluster)
    result = status["result"]
    sweeps, messages, size = (
        result["counts"][key] - before[key] for key in ("sweeps", "messages", "bytes")
    )
    solve, cold = timed(program, "solve", file, "--json")
    bare = timed(program.with_name("bench_messages"), messages, size)[1]
    if abs(result["objective"] - cold["objective"]) > 2 * TOLERANCE * abs(cold["objective"]):
        sys.exit(f"the costs differ: {result['objective']} and {cold['objective']}")
    ratio: float = seconds / (SOLVES_ALLOWED * solve + bare)
    print(
        f"{seconds:7.3f} {solve:9.3f} {bare:8.3f} {ratio:6.2f} {sweeps:7} {messages:9,}"
        f" {size / 1e6:6.1f}"
    )
    return ratio


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenario", nargs="?", type=Path, help="default: 100 agents, 96 periods")
    parser.add_argument("--program", type=Path, default=Path("build/evenkeel"))
    parser.add_argument("--processes", type=int, default=16)
    parser.add_argument("--rounds", type=int, default=7)
    options = parser.parse_args()
    scenario = json.loads(options.scenario.read_text()) if options.scenario else town(100)

    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "street.json"
        file.write_text(json.dumps(scenario))
        # On a fixed horizon, so that `solve` has the very same problem.
        command = [options.program, "run", file, "--serve", "--rolling", "false"]
        command += ["--processes", str(options.processes)]
        with subprocess.Popen(
            command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
        ) as run:
            try:
                first = run.stderr.readline() if run.stderr else ""
                if "listening on" not in first:
                    sys.exit(first)
                print("  set s   solve s   bare s  ratio  sweeps  messages     MB")
                ratio = statistics.median(
                    measure(options.program, first.split()[-1], scenario, file, index)
                    for index in range(options.rounds)
                )
            finally:
                run.terminate()
    verdict = "met    " if ratio <= 1 else "MISSED "
    print(verdict, f"a median of {ratio:.2f} times three cold solves plus the messages (at most 1)")
    return 0 if ratio <= 1 else 1


if __name__ == "__main__":
    sys.exit(main())
