#!/usr/bin/env python3
"""Makes up energy scenarios of any size. As a program, prints one as JSON."""

import argparse
import json
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from dispatch_peers import Vector

Fields = dict[str, Any]


def series(values: Vector) -> Any:
    return values.round(3).tolist()


def bump(hour: Vector, middle: float, width: float) -> Vector:
    return np.exp(-(((hour - middle) / width) ** 2))


def home(random: np.random.Generator, hour: Vector, trouble: str) -> list[Fields]:
    """A load, and by chance solar, a battery, a car and a heat pump. In kW."""

    def draw(low: float, high: float) -> float:
        return round(random.uniform(low, high), 3)

    periods, late = len(hour), trouble == "goals"
    shape = 0.3 + draw(0.3, 1) * bump(hour, draw(6, 8), 1) + draw(0.6, 2) * bump(hour, 19, 2)
    load = {"demand": series(shape * random.uniform(0.8, 1.2, periods))}
    devices: list[Fields] = [{"load": load if trouble == "short" else load | {"shed_price": 5}}]
    if random.random() < 0.6:
        sun = np.maximum(0, np.sin((hour - 6) * np.pi / 12)) * random.uniform(0.7, 1, periods)
        devices.append({"renewable": {"available": series(draw(2, 7) * sun)}})
    if random.random() < 0.4:
        capacity = draw(5, 14)
        battery = {"capacity": capacity, "initial": capacity * draw(0 if late else 0.2, 0.6)}
        battery |= {"reserve": capacity * (0.3 if late else 0.1)}
        battery |= {"max_charge": 0.4 * capacity, "max_discharge": 0.45 * capacity}
        battery |= {"charge_efficiency": draw(0.9, 0.98), "discharge_efficiency": draw(0.9, 0.98)}
        wear = 0 if trouble == "negative" else draw(0.002, 0.01)
        devices.append({"battery": battery | {"wear_price": wear}})
    if random.random() < 0.4:
        start = int(draw(0, 0.6) * periods)
        end = start + max(1, int(draw(0.2, 0.4) * periods))
        energy = 11 * (end - start) * 24 / periods * draw(0.1, 1.2 if late else 0.4)
        devices.append(
            {"deferrable": {"energy": energy, "start": start, "end": end, "max_power": 11}}
        )
    if random.random() < 0.25:
        room: Fields = {"initial": draw(14, 21) if late else 20.5, "max_power": 3}
        room |= {"min_temperature": 19.5, "max_temperature": 22.5}
        room |= {"leak": draw(0.03, 0.06), "gain": draw(0.8, 1.2)}
        devices.append({"thermal": room | {"ambient": series(4 + 6 * bump(hour, 14, 4))}})
    return devices


def town(agents: int, periods: int = 96, seed: int = 1, trouble: str = "") -> Fields:
    """One day of homes behind a grid tie, with two ramped generators."""
    random = np.random.default_rng(seed)
    hour = np.arange(periods) * 24 / periods
    devices: list[Fields] = []
    while len(devices) < agents - 3:
        devices += home(random, hour, trouble)
    del devices[agents - 3 :]
    size = agents * (0.1 if trouble == "short" else 0.6)
    price = 0.16 + 0.1 * bump(hour, 8, 1.5) + 0.18 * bump(hour, 19, 2)
    price += random.uniform(0, 0.01, periods)
    if trouble == "negative":
        price -= 0.3 * bump(hour, 13, 4)
    grid = {"import_price": series(price), "export_price": series(np.minimum(0.04, price - 0.02))}
    grid |= {"max_import": size * (3 if trouble == "negative" else 1), "max_export": size / 2}
    devices.append({"grid": grid | ({"peak_price": 0.5} if trouble == "peak" else {})})
    for cost in ({"linear": 0.25}, {"linear": 0.2, "quadratic": 0.1 / size}):
        ramps = {"initial": size / 6, "ramp_up": 5 * size / periods, "ramp_down": size / 4}
        devices.append({"generator": {"max": size * 0.7, "cost": cost} | ramps})
    return scenario(devices, periods, period_hours=24 / periods)


def unit(random: np.random.Generator) -> Fields:
    """A thermal unit in MW, with the oddities of published unit-commitment data."""
    high = round(float(np.exp(random.uniform(-1, 7.2))), 2)
    low = round(high * random.choice([0, 0.3, 0.6, 1], p=[0.6, 0.25, 0.1, 0.05]), 2)
    xs = np.sort([0, high, *random.uniform(0, high, random.integers(0, 8))]).round(2)
    slopes = np.exp(random.normal(3.4, 1)) * np.cumprod(random.choice([1, 1.001, 1.2], len(xs)))
    ys = np.cumsum(slopes * np.diff(xs, prepend=0)) * (random.random() > 0.05)
    points = np.column_stack([xs, ys]).tolist()
    fields: Fields = {"min": low, "max": high, "cost": {"points": points + points[-1:]}}
    ramp = round(high * float(np.exp(random.uniform(-3.5, 0.5))), 3)
    fields |= {"ramp_up": ramp, "ramp_down": ramp * random.choice([1, 1.5])}
    return fields | {"initial": random.choice([low, low, high, (low + high) / 2])}


def fleet(agents: int, periods: int = 48, seed: int = 1, swing: float = 0.15) -> Fields:
    """Hours of a power system: ramped units with piecewise-linear costs, and one wind farm."""
    random = np.random.default_rng(seed)
    units = [unit(random) for _ in range(agents - 1)]
    start, room = sum(u["initial"] for u in units), sum(u["max"] - u["min"] for u in units)
    wind = room * np.abs(np.cumsum(random.normal(0, 0.01, periods)))
    total = start + swing * room * (1 - np.cos(np.arange(periods) * np.pi / 12))
    devices = [{"generator": u} for u in units] + [{"renewable": {"available": series(wind)}}]
    return scenario(devices, periods, total=series(total))


def scenario(devices: list[Fields], periods: int, **fields: Any) -> Fields:
    agents = [{"name": f"{next(iter(d))}{index}"} | d for index, d in enumerate(devices)]
    return {"periods": periods, **fields, "agents": agents}


# Each takes the agents, and optionally the periods and a seed.
CASES: dict[str, Callable[..., Fields]] = {
    "town": town,
    "peak-charge": partial(town, trouble="peak"),
    "negative-prices": partial(town, trouble="negative"),
    "missed-goals": partial(town, trouble="goals"),
    "weak-grid": partial(town, trouble="short"),
    "fleet": fleet,
    "short-fleet": partial(fleet, swing=0.4),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", choices=CASES)
    parser.add_argument("agents", type=int)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    print(json.dumps(CASES[options.case](options.agents, seed=options.seed)))


if __name__ == "__main__":
    main()
