"""The test problem (28) of Necoara, Nesterov and Glineur, and the program to run on it."""

import argparse
import json
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parents[2]


def write_problem(path: Path, agents: int, seed: int = 1) -> NDArray[np.float64]:
    """Writes a scenario and returns each agent's L. The paper's a must not be negative."""
    a, b, c, d = np.random.default_rng(seed).uniform(-15, 15, (4, agents))
    a = np.abs(a)
    entries = [
        {"name": f"n{i}", "share": {"cost": {"softplus": dict(zip("abcd", row, strict=True))}}}
        for i, row in enumerate(np.column_stack([a, b, c, d]).tolist())
    ]
    path.write_text(json.dumps({"agents": entries}))
    return np.asarray(a + b * b / 4, dtype=np.float64)


def add_program(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--program", type=Path, default=ROOT / "build" / "evenkeel")


def evenkeel(program: Path, *arguments: object) -> Any:
    """Returns what --json prints. A run that reaches its step limit is no failure."""
    command = [str(program), *map(str, arguments), "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 4):
        raise SystemExit(f"{' '.join(command)}: {done.stderr}")
    return json.loads(done.stdout)
