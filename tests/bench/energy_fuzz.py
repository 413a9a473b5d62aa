#!/usr/bin/env python3
"""Solves seeded random microgrids, and compares each answer with that of HiGHS and Clarabel.

The sites are small and awkward: short of supply, at negative prices, with degenerate devices, or
in odd units. Exits with 1 if an answer differs, or if a solve stops without one.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from random import Random
from typing import Any

import numpy as np
from energy_cases import scenario
from energy_model import Fields, Model
from energy_peers import least_cost, narrow_to_least


class Site:
    """Draws devices. Half of all sites use round numbers, which make ties and exact fits common."""

    def __init__(self, seed: int) -> None:
        self.random = Random(seed)
        self.pick = self.random.choice
        self.periods = self.pick([1, 2, 3, 5, 8, 13, 24, 24, 48, 96] if seed % 100 else [168, 400])
        self.hours = self.pick([1, 1, 0.25, 1 / 12, 4])
        self.round = self.chance(0.5)
        self.unit, self.money = self.pick([1, 1, 1, 1e-3, 1e3, 1e6]), self.pick([1, 1, 1e-3, 1e3])
        self.spread = self.pick([0, 0, 1, 2])
        self.cheapest = self.pick([0, 0, 0, -2])
        self.size = self.unit

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def number(self, low: float, high: float) -> float:
        value = self.random.uniform(low, high)
        return round(value) if self.round else value

    def amount(self, most: float = 5) -> float:
        return self.size * self.number(0, most)

    def price(self) -> float:
        return self.money * self.number(self.cheapest, 5)

    def series(self, draw: Any) -> list[float]:
        return (
            [draw()] * self.periods if self.chance(0.3) else [draw() for _ in range(self.periods)]
        )

    def some(self, **fields: Any) -> Fields:
        return {name: value for name, value in fields.items() if self.chance(0.7)}

    def cost(self) -> Fields:
        if self.chance(0.6):
            quadratic = self.pick([0, 0, 1e-6, 0.1, 10]) * self.money / self.size
            return {"linear": self.series(self.price), "quadratic": quadratic}
        points = [[0.0, self.price() * self.size]]
        for slope in sorted(self.price() for _ in range(self.pick([1, 2, 5]))):
            width = self.amount(2) + self.size
            points.append([points[-1][0] + width, points[-1][1] + slope * width])
        return {"points": points}

    def generator(self) -> Fields:
        low = self.pick([0, 0, self.amount(2)])
        high = low + self.amount(10)
        ramps = self.some(ramp_up=self.amount(3), ramp_down=self.amount(3))
        initial = self.some(initial=self.pick([low, high, (low + high) / 2]))
        return {"min": low, "max": high, "cost": self.cost()} | ramps | initial

    def share(self) -> Fields:
        weight = self.pick([1, -1, 0.01, 2.5, -40])
        return {"min": -self.amount(), "max": self.amount(), "cost": self.cost(), "weight": weight}

    def load(self) -> Fields:
        shed = self.some(shed_price=self.money * self.pick([3, 20, 1e4]))
        return {"demand": self.series(self.amount)} | shed

    def renewable(self) -> Fields:
        return {"available": self.series(lambda: self.pick([0, self.amount(8)]))}

    def grid(self) -> Fields:
        buy, margin = self.series(self.price), self.money * self.pick([0, 0.5, 3])
        limits = self.some(max_import=self.amount(20), max_export=self.pick([0, self.amount()]))
        peak = {"peak_price": self.money * self.number(0, 20)} if self.chance(0.3) else {}
        return {"import_price": buy, "export_price": [p - margin for p in buy]} | limits | peak

    def battery(self) -> Fields:
        capacity = self.amount(10)

        def charge() -> float:
            return capacity * self.pick([0, 0.1, 1, self.random.random()])

        return {"capacity": capacity, "initial": charge()} | self.some(
            reserve=self.pick([0, charge()]),
            final=charge(),
            max_charge=self.amount(),
            max_discharge=self.amount(),
            charge_efficiency=self.pick([1, 0.999, 0.9, 0.5]),
            discharge_efficiency=self.pick([1, 0.95, 0.7]),
            wear_price=self.money * self.pick([0, 1e-4, 0.1]),
        )

    def deferrable(self) -> Fields:
        start, end = sorted(self.random.sample(range(self.periods + 1), 2))
        power = self.amount()
        energy = power * (end - start) * self.hours * self.pick([0, 0.1, 0.5, 0.5, 1, 1.5])
        return {"energy": energy, "start": start, "end": end} | self.some(max_power=power)

    def thermal(self) -> Fields:
        sign, low = self.pick([1, 1, -1]), self.series(lambda: self.number(18, 20))
        room: Fields = {"initial": self.pick([20, 20, self.number(12, 28)])}
        room |= {"ambient": self.series(lambda: 20 - sign * self.number(-2, 15))}
        room |= {"leak": self.pick([0, 0.01, 0.1, 0.1, 1]) / max(1, self.hours)}
        room |= {"gain": sign * self.pick([0.2, 1, 3]) / self.size}
        band = {"min_temperature": low, "max_temperature": self.pick([low, 22, 22, 25])}
        return room | self.some(max_power=self.amount(), **band)

    def scenario(self) -> Fields:
        kinds = ["generator", "load", "renewable", "battery", "deferrable", "thermal"] * 2
        drawn = self.random.choices([*kinds, "share"], k=self.pick([1, 2, 4, 8, 16]))
        devices = []
        for kind in ["grid"] * self.chance(0.75) + drawn:
            self.size = self.unit * 10 ** self.number(-self.spread, self.spread)
            devices.append({kind: getattr(self, kind)()})
        total = self.series(lambda: self.unit * self.number(-1, 5)) if self.chance(0.3) else 0
        return scenario(devices, self.periods, period_hours=self.hours, total=total)


@dataclass(frozen=True)
class Reference:
    imbalance: float
    missed: float
    cost: float
    # Of one period's amounts, and of the costs' terms.
    size: float
    turnover: float


def reference(site: Site, case: Fields) -> Reference | None:
    """The least imbalance, then the least miss, then the least cost. None if the peers fail."""
    model = Model(case, elastic=True)
    model.rescale(site.unit, site.unit * site.money)
    narrowed = narrow_to_least(model, model.imbalance) and narrow_to_least(model, model.missed)
    v = least_cost(model) if narrowed else None
    if v is None:
        return None
    size = site.unit * max(1e-3, (abs(model.matrix[: site.periods]) @ abs(v)).max())
    money = site.unit * site.money
    turnover = money * float(np.abs(model.linear * v).sum())
    lack = (site.unit * float(rank @ v) for rank in (model.imbalance, model.missed))
    return Reference(next(lack), next(lack), money * model.cost(v), size, turnover + 1e-3 * money)


def fault(result: Fields, peer: Reference) -> str:
    """How the result differs from the peers'. Their batteries may charge and discharge at once."""
    if result["status"] == "stopped":
        return "stopped"
    held = "held" in result.get("reason", "")
    imbalance = sum(map(abs, result["shortfall"]))
    missed = sum(miss["amount"] for miss in result.get("misses", []))
    slack = 3e-6 * max(1, abs(peer.cost)) + 1e-7 * peer.turnover
    for name, ours, theirs, allowed in [
        ("imbalance", imbalance, peer.imbalance, 1e-6 * (peer.size + peer.imbalance)),
        ("missed", missed, peer.missed, 1e-5 * (peer.size + peer.missed)),
        ("cost", result["objective"], peer.cost, slack),
    ]:
        if held and ours > theirs + allowed:
            break
        if abs(ours - theirs) > allowed:
            return f"{name} {ours:.9g}, but the peers have {theirs:.9g}"
    if result.get("bound", -np.inf) > peer.cost + slack:
        return f"bound {result['bound']:.9g}, but the peers' cost is {peer.cost:.9g}"
    return ""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", default="build/evenkeel")
    parser.add_argument("--first", type=int, default=1, help="seed")
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--show", action="store_true", help="print the first scenario, and end")
    options = parser.parse_args()
    if options.show:
        print(json.dumps(Site(options.first).scenario()))
        return 0
    outcomes: Counter[str] = Counter()
    sweeps = []
    for seed in range(options.first, options.first + options.count):
        site = Site(seed)
        case = site.scenario()
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "site.json"
            path.write_text(json.dumps(case))
            command = [options.program, "solve", str(path), "--json"]
            done = subprocess.run(command, capture_output=True, text=True, check=False)
        result, peer = json.loads(done.stdout or "{}"), reference(site, case)
        if "counts" not in result:
            wrong = "" if peer is None and "unbounded" in done.stderr else done.stderr.strip()
        else:
            sweeps.append(result["counts"]["sweeps"])
            wrong = fault(result, peer) if peer else "stopped" * (result["status"] == "stopped")
        if wrong:
            print(f"seed {seed}: {wrong}", flush=True)
        outcomes["WRONG" if wrong else result["status"] if peer else "no reference"] += 1
    print(dict(outcomes), f"sweeps: median {np.median(sweeps):.0f}, most {max(sweeps)}")
    return 1 if outcomes["WRONG"] else 0


if __name__ == "__main__":
    sys.exit(main())
