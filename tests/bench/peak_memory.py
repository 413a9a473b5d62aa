"""Runs a program, and measures its time and its peak memory."""

import subprocess
import sys
from dataclasses import dataclass

# A child's peak memory starts from its parent's, so a fresh, small interpreter starts the program.
MEASURE = """
import resource, subprocess, sys, time
started = time.perf_counter()
subprocess.run(sys.argv[1:], check=True)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(time.perf_counter() - started, peak, file=sys.stderr)
"""


@dataclass(frozen=True)
class Usage:
    output: bytes
    seconds: float
    megabytes: float


def measure(command: list[str]) -> Usage:
    """Exits unless the program succeeds."""
    done = subprocess.run(
        [sys.executable, "-c", MEASURE, *command], capture_output=True, check=False
    )
    if done.returncode != 0:
        sys.exit(f"evenkeel gave no optimal answer:\n{done.stderr.decode()}")
    seconds, kibibytes = map(float, done.stderr.split()[-2:])
    return Usage(done.stdout, seconds, kibibytes * 1024e-6)
