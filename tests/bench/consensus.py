#!/usr/bin/env python3
"""Measures the bytes that the methods of a fit by rows send, and draws their plots into docs/.

DATA is a folder with heart_scale, a1a and w8a from the LIBSVM collection. Exits with 1 unless
`auto` sends at most half the bytes of gradient tracking and a thirtieth of averaging-async's, at
most doubles its bytes when 20% of messages are lost, and needs no memory for a neighbour's rows.
Needs: tools/setup bench, and ninja -C build bench_consensus
"""

import argparse
import csv
import json
import random
import re
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

ROOT = Path(__file__).resolve().parents[2]
Json = dict[str, Any]
Trace = list[dict[str, float]]

L2 = {"heart_scale": 0.01, "a1a": 0.01, "w8a": 0.001}
SHAPES = ("ring", "expander")
AGENTS = 8
ACCURACY = 1e-4
TRACKING = "gradient-tracking"
SAMPLED = "auto, 4 coordinates"
CURVES: dict[str, Json] = {
    "auto": {},
    SAMPLED: {"method": "auto", "coordinates": 4},
    TRACKING: {},
    "averaging-full": {},
    "averaging-async": {},
    "averaging-sync": {},
    "pscd-broadcast": {"topology": "complete"},
    "pscd-star": {},
    "pscd": {},
}
# They do not use the graph, so one run serves both.
GRAPHLESS = ("pscd-broadcast", "pscd-star", "pscd")
# averaging-async is cut off at this many times the bytes of auto.
CUT_OFF = 40
# The features when memory is measured.
WIDE = 50_000


@dataclass
class Case:
    options: argparse.Namespace
    folder: Path
    data: str
    shape: str

    def scenario(self, **fields: object) -> Path:
        path = self.folder / "fit.json"
        data = str((self.options.data / self.data).resolve())
        common = {"problem": "fit", "split": "rows", "data": data, "l2": L2[self.data]}
        path.write_text(
            json.dumps({**common, "agent_count": AGENTS, "topology": self.shape, **fields})
        )
        return path

    def evenkeel(self, *arguments: object) -> Json:
        command = [self.options.program, *map(str, arguments), "--json", "--threads=1"]
        printed: Json = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)
        return printed

    def cluster_bytes(self, loss: float = 0, seeds: int = 1, **fields: object) -> float:
        """All that the agents and the coordinator send, from their start to the final result."""
        plan = self.folder / "plan.json"
        faults = [{"at": 0, "kind": "loss", "rate": loss, "duration": 30}] if loss else []
        plan.write_text(json.dumps({"faults": faults}))
        flags = "--plan", plan, "--seeds", f"1..{seeds}"
        report = self.evenkeel("simulate", self.scenario(**fields), *flags)
        # A slow recovery would mean that the loss had ended before the proof.
        if int(report["failed"]) or (loss and report["slowest_recovery"] > 0.1):
            sys.exit(f"{self.data} did not finish under its faults: {report}")
        return int(report["bytes"]) / seeds

    def trace(self, curve: str, most_bytes: float, seconds: float) -> Trace:
        fields = CURVES[curve]
        limits = int(most_bytes), seconds, 1e-8
        command = [self.options.tracer, self.scenario(**fields)]
        command += [fields.get("method", curve), *map(str, limits)]
        lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        rows = csv.DictReader(lines.splitlines())
        trace = [{key: float(value) for key, value in row.items()} for row in rows]
        if curve == "pscd-star":
            # In one process it shares memory, so its bytes are those of a step on a cluster.
            few, more = (self.cluster_bytes(method=curve, max_steps=steps) for steps in (80, 240))
            for mark in trace:
                mark["bytes"] = mark["steps"] * (more - few) / 160
        return trace


def bytes_to_accuracy(trace: Trace) -> tuple[float, str]:
    """The bytes, and "over " if it was cut off before."""
    reached = [mark["bytes"] for mark in trace if mark["error"] <= ACCURACY]
    return (reached[0], "") if reached else (trace[-1]["bytes"], "over ")


def measure(case: Case, traces: dict[tuple[str, str, str], Trace]) -> bool:
    optimum = case.evenkeel("solve", case.scenario())["objective"]
    # The gap is relative to max(1, objective), and ACCURACY to the objective.
    auto = case.cluster_bytes(seeds=case.options.seeds, tolerance=ACCURACY * min(1, optimum))
    for curve in CURVES:
        if curve in GRAPHLESS and case.shape != SHAPES[0]:
            trace = traces[case.data, SHAPES[0], curve]
        elif curve == "averaging-async":
            trace = case.trace(curve, CUT_OFF * auto, 600)
        else:
            patient = curve in ("auto", TRACKING)
            trace = case.trace(curve, 10**9, case.options.seconds * (5 if patient else 1))
        traces[case.data, case.shape, curve] = trace
    sent = {curve: bytes_to_accuracy(traces[case.data, case.shape, curve]) for curve in CURVES}
    clean, lossy = (case.cluster_bytes(loss, case.options.seeds) for loss in (0, 0.2))
    cells = [f"{case.data}, {case.shape}", f"{auto / 1e3:.0f}"]
    cells += [f"{sent[curve][1]}{sent[curve][0] / 1e3:.0f}" for curve in ("auto", SAMPLED)]
    for curve in (TRACKING, "averaging-async"):
        size, over = sent[curve]
        cells.append(f"{over}{size / 1e3:,.0f} ({size / auto:.1f}×)")
    cells += [f"{clean / 1e3:.0f}", f"{lossy / 1e3:.0f} ({lossy / clean:.2f}×)"]
    print("|", " | ".join(cells), "|", flush=True)
    ahead = sent[TRACKING][0] >= 2 * auto and sent["averaging-async"][0] >= 30 * auto
    return ahead and lossy <= 2 * clean


def hub_memory(program: Path, folder: Path, neighbours: int, their_rows: int) -> int:
    """The peak bytes of an agent with 200 rows, in the middle of a star, after ten moves."""
    folder.mkdir()
    draw_from = random.Random(1)
    names = [f"agent{number}" for number in range(neighbours + 1)]
    for name in names:
        lines = [
            f"{row % 2} " + " ".join(f"{j}:1" for j in sorted(draw_from.sample(range(1, WIDE), 50)))
            for row in range(200 if name == names[0] else their_rows)
        ]
        (folder / name).write_text("\n".join(lines))
    scenario = folder / "fit.json"
    fields = {"problem": "fit", "split": "rows", "l2": 1e-4, "feature_count": WIDE, "max_steps": 10}
    edges = [[names[0], name] for name in names[1:]]
    agents = [{"name": name, "data": name} for name in names]
    scenario.write_text(json.dumps({**fields, "topology": {"edges": edges}, "agents": agents}))
    with ExitStack() as stack:

        def start(verb: str, name: str, *flags: str) -> subprocess.Popen[str]:
            state = "--state", str(folder / f"{name}.state")
            command = [str(program), verb, str(scenario), *state, *flags]
            process = stack.enter_context(
                subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
            )
            stack.callback(process.kill)
            return process

        log = start("coordinator", "coordinator", "--listen", "127.0.0.1:0").stderr or sys.exit(
            "no log"
        )
        address = next(
            found[1] for line in log if (found := re.search(r"listening on (\S+)", line))
        )
        hub, *_ = [start("agent", name, "--name", name, "--coordinator", address) for name in names]
        status = [str(program), "status", "--coordinator", address, "--wait", "120", "--json"]
        printed = subprocess.run(status, capture_output=True, check=False).stdout
        if json.loads(printed)["result"]["status"] == "working":
            sys.exit("the star did not finish")
        peak = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{hub.pid}/status").read_text())
        return 1024 * int(peak[0])


def measure_memory(program: Path, folder: Path) -> bool:
    shapes = (1, 200), (1, 20_000), (7, 200)
    lone, beside_big, hub = (
        hub_memory(program, folder / str(number), *shape) for number, shape in enumerate(shapes)
    )
    each = (hub - lone) / 6 / WIDE
    print(f"An agent with {WIDE:,} features takes {lone / 1e6:.0f} MB,", end=" ")
    print(f"{beside_big / 1e6:.0f} MB if its neighbour has 100 times the rows,", end=" ")
    print(f"and {each:.0f} bytes a feature for each further neighbour.")
    return beside_big <= 1.1 * lone


def draw(traces: dict[tuple[str, str, str], Trace], axis: str, path: Path) -> None:
    figure = Figure(figsize=(11, 6.6), layout="constrained")
    panels = figure.subplots(len(SHAPES), len(L2), sharey=True)
    for (data, shape, curve), trace in traces.items():
        marks = [mark for mark in trace if mark[axis] > 0]
        panel = panels[SHAPES.index(shape)][list(L2).index(data)]
        if marks:
            panel.loglog(
                [mark[axis] for mark in marks],
                [max(mark["error"], 1e-9) for mark in marks],
                color=f"C{list(CURVES).index(curve)}",
                label=curve,
                linewidth=2.2 if curve == "auto" else 1.2,
            )
        panel.set(title=f"{data}, {shape}", xlabel=axis, ylim=(1e-8, 10))
        panel.axhline(ACCURACY, color="0.8", linewidth=0.6, zorder=0)
    for row in panels:
        row[0].set_ylabel("relative error")
    figure.legend(*panels[0][0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "evenkeel"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("--program", type=Path, default=ROOT / "build/evenkeel")
    parser.add_argument("--tracer", type=Path, default=ROOT / "build/bench_consensus")
    parser.add_argument("--out", type=Path, default=ROOT / "docs" / "figures")
    parser.add_argument("--seconds", type=float, default=1.5, help="of one curve")
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    print(
        "| kB | auto, all traffic | its moves | 4 coordinates | tracking | averaging-async", end=""
    )
    print(" | auto to 1e-6 | with 20% lost |")
    traces: dict[tuple[str, str, str], Trace] = {}
    with tempfile.TemporaryDirectory() as folder:
        cases = [Case(options, Path(folder), data, shape) for data in L2 for shape in SHAPES]
        met = [measure(case, traces) for case in cases]
        met.append(measure_memory(options.program, Path(folder)))
    for axis in ("bytes", "seconds"):
        draw(traces, axis, options.out / f"rows-{axis}.svg")
    print("all figures are within their limits" if all(met) else "a figure is outside its limit")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
