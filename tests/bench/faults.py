#!/usr/bin/env python3
"""Measures the promises under real faults, with `evenkeel chaos`.

`partitions` and `loss` need root, Docker and an image.
Exits with 1 if a promise breaks, or a figure is outside the limit that is printed beside it.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cluster import write_case

Json = dict[str, Any]
Checks = list[tuple[bool, str]]

CHARGERS = [f"bay-{number}" for number in range(1, 11)]
SOAK_PROCESSES = 16


@dataclass
class Bench:
    options: argparse.Namespace
    folder: Path
    draw: random.Random

    def write(self, name: str, content: Json) -> Path:
        (self.folder / name).write_text(json.dumps(content))
        return self.folder / name

    def chargers(self, **terms: float) -> Path:
        """A settled cluster gives nothing. With leases, every long fault makes amounts move."""
        agents = [
            {"name": name, "fallback": 6, "share": {"min": 6, "max": 32, "cost": cost}}
            for index, name in enumerate(CHARGERS)
            for cost in [{"log_utility": 1 + index / 3}]
        ]
        scenario = {"total": 160, "sense": "at_most", **terms, "agents": agents}
        return self.write("chargers.json", scenario)

    def chaos(self, *arguments: object) -> Json:
        command = [self.options.program, "chaos", *map(str, arguments), "--json"]
        done = subprocess.run(command, stdout=subprocess.PIPE, check=False)
        if not done.stdout:
            sys.exit(f"`chaos` ended with status {done.returncode}")
        report: Json = json.loads(done.stdout)
        return report

    def containers(self, scenario: Path, faults: list[Json], *flags: str) -> Json:
        plan = self.write("plan.json", {"faults": faults})
        return self.chaos(
            scenario, "--plan", plan, "--compose", "--image", self.options.image, *flags
        )


def held(report: Json) -> tuple[bool, str]:
    faults = ", ".join(f"{each['count']} {each['kind']}" for each in report.get("faults", []))
    audits = ", ".join(f"{count:,} {name}" for name, count in report["audits"].items())
    text = f"{report['outcome']} through {faults} in {report['seconds']:.0f} s ({audits})"
    for violation in report.get("violations", []):
        text += f"\n  {violation['message']}; see {report['evidence']}"
    return report["outcome"] == "held", text


def kills(bench: Bench) -> Checks:
    flags = "--kinds", "kill", "--faults", bench.options.kills, "--seed", bench.options.seed
    return [held(bench.chaos(bench.chargers(release_after=2), *flags))]


def partitions(bench: Bench) -> Checks:
    """One at a time. Some pass unnoticed, some silence agents, and some get them released."""
    faults = [
        {
            "kind": "partition",
            "at": 7 * index,
            "duration": bench.draw.uniform(1, 6.5),
            "agents": bench.draw.sample(CHARGERS, bench.draw.randint(1, 5)),
            "coordinator": bench.draw.random() < 0.25,
        }
        for index in range(bench.options.partitions)
    ]
    report = bench.containers(bench.chargers(release_after=4), faults, "--settle")
    median, worst = (report["recovery"].get(key, float("inf")) for key in ("median", "worst"))
    text = f"the optimum is back after {median:.2f} s, and at worst {worst:.2f} s (within 3)"
    return [held(report), (worst <= 3, text)]


def loss(bench: Bench) -> Checks:
    """An agent leaves once packets are being lost, so that a new optimum has to be found."""
    seconds, rate = 180, bench.options.rate
    faults: list[Json] = [
        {"kind": "loss", "at": 1, "duration": seconds, "rate": rate},
        {"kind": "release", "at": 1, "agents": CHARGERS[-1:]},
    ]
    report = bench.containers(bench.chargers(heartbeat=4), faults)
    took = report.get("first_optimum_at", float("inf")) - 1
    text = f"a new optimum {took:.1f} s after {rate:.0%} packet loss began (within its {seconds} s)"
    return [held(report), (took < seconds, text)]


def growth(megabytes: list[float]) -> float:
    """The peak of the last third of a run over that of the middle third."""
    third = max(1, len(megabytes) // 3)
    return max(megabytes[-third:]) / max(megabytes[-2 * third : -third] or megabytes)


def soak(bench: Bench) -> Checks:
    """A kill would hide a leak, so half of the agent processes and the coordinator are spared."""
    faults: list[Json] = []
    at = 0.0
    while (at := at + bench.draw.expovariate(1 / 4)) < bench.options.seconds:
        victim = f"gen{bench.draw.randrange(bench.options.agents // 2)}"
        duration = bench.draw.uniform(0, 2)
        faults.append({"kind": "kill", "at": at, "duration": duration, "agents": [victim]})
    case = write_case(bench.folder / "case.json", bench.options.agents)
    plan = bench.write("plan.json", {"faults": faults})
    report = bench.chaos(case, "--processes", SOAK_PROCESSES, "--plan", plan)
    if report["outcome"] != "held":
        return [held(report)]
    spared = {
        each["name"]: each["megabytes"] for each in report["processes"] if each["starts"] == 1
    }
    name = max(spared, key=lambda name: growth(spared[name]))
    peaks = [max(each["megabytes"]) for each in report["processes"]]
    text = (
        f"memory grew by at most {growth(spared[name]) - 1:.1%} in the last third, in {name} "
        f"(under 5%); peaks of {peaks[0]:.0f} MB in the coordinator and {max(peaks[1:]):.0f} MB "
        "in an agent process"
    )
    return [held(report), (growth(spared[name]) < 1.05, text)]


FIGURES: dict[str, Callable[[Bench], Checks]] = {
    figure.__name__: figure for figure in (kills, partitions, loss, soak)
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("figures", nargs="*", help=f"of {', '.join(FIGURES)}; default: all")
    parser.add_argument("--program", default="build/evenkeel")
    parser.add_argument("--image", default="evenkeel", help="of the same program: `make image`")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--partitions", type=int, default=20)
    parser.add_argument("--rate", type=float, default=0.3, help="of the loss")
    parser.add_argument("--seconds", type=float, default=600, help="of the soak")
    parser.add_argument("--agents", type=int, default=2000, help="of the soak")
    options = parser.parse_args()
    if unknown := set(options.figures) - set(FIGURES):
        parser.error(f"there is no figure {unknown.pop()!r}")

    missed = False
    for name in options.figures or FIGURES:
        with tempfile.TemporaryDirectory() as folder:
            checks = FIGURES[name](Bench(options, Path(folder), random.Random(options.seed)))
        for met, text in checks:
            print("met    " if met else "MISSED ", f"{name}: {text}", flush=True)
            missed |= not met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
