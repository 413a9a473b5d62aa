"""An energy scenario as one sparse quadratic program, written from the manual's definitions.

Series must be written out, and costs must be quadratic or piecewise linear.
"""

from itertools import pairwise
from math import inf
from typing import Any

import numpy as np
from scipy import sparse

Term = tuple[int, float]
Fields = dict[str, Any]


def at(fields: Fields, name: str, t: int, default: float = 0) -> float:
    value = fields.get(name, default)
    return float(value[t] if isinstance(value, list) else value)


class Model:
    """Minimise v.hessian.v / 2 + linear.v + constant, with low <= v <= high and matrix v = right.

    The first rows are the balance. If `elastic`, balance and goals may be missed, by imbalance.v
    and missed.v. No variable is fixed, since some solvers cannot cope with that.
    """

    def __init__(self, scenario: Fields, elastic: bool = False) -> None:
        self.periods, self.hours = scenario.get("periods", 1), scenario.get("period_hours", 1)
        self.elastic = elastic
        self.columns: list[tuple[float, ...]] = []
        self.entries: list[tuple[float, int, int]] = []
        self.sides = [at(scenario, "total", t) for t in range(self.periods)]
        self.constant = 0.0
        for agent in scenario["agents"]:
            kind = next(key for key in agent if hasattr(self, f"add_{key}"))
            getattr(self, f"add_{kind}")(agent[kind])
        for t in range(self.periods if elastic else 0):
            self.entries += [(sign, t, self.lack(imbalance=1)) for sign in (1, -1)]
        values, rows, columns = zip(*self.entries, strict=True)
        matrix = sparse.csc_matrix((values, (rows, columns)), (len(self.sides), len(self.columns)))
        table = np.array(self.columns)
        fixed = table[:, 0] == table[:, 1]
        value, _, linear, quadratic, _, _ = table[fixed].T
        self.constant += (quadratic * value + linear) @ value
        self.right = np.array(self.sides) - matrix[:, fixed] @ value
        self.matrix = matrix[:, ~fixed]
        self.low, self.high, self.linear, quadratic, self.imbalance, self.missed = np.array(
            table[~fixed].T, order="C"
        )
        self.hessian = sparse.diags(2 * quadratic, format="csc")
        self.hessian.eliminate_zeros()

    def cost(self, v: Any) -> float:
        return float(v @ self.hessian @ v / 2 + self.linear @ v + self.constant)

    def rescale(self, amount: float, money: float) -> None:
        """Counts in these units, since solvers have absolute tolerances."""
        self.low, self.high, self.right = self.low / amount, self.high / amount, self.right / amount
        self.linear, self.constant = self.linear * amount / money, self.constant / money
        self.hessian = self.hessian * amount**2 / money

    def variable(self, low: float, high: float, linear: float = 0, quadratic: float = 0) -> int:
        self.columns.append((low, high, self.hours * linear, self.hours * quadratic, 0, 0))
        return len(self.columns) - 1

    def lack(self, most: float = inf, imbalance: float = 0, missed: float = 0) -> int:
        self.columns.append((0, most if self.elastic else 0, 0, 0, imbalance, missed))
        return len(self.columns) - 1

    def supply(self, t: int, low: float, high: float, *cost: float, weight: float = 1) -> int:
        self.entries.append((weight, t, self.variable(low, high, *cost)))
        return len(self.columns) - 1

    def equation(self, right: float, terms: list[Term]) -> None:
        self.entries += [(factor, len(self.sides), column) for column, factor in terms]
        self.sides.append(right)

    def step(self, before: list[Term], kept: float, inflow: float, terms: list[Term]) -> None:
        self.equation(inflow, terms + [(column, -kept * factor) for column, factor in before])

    def output(self, d: Fields, t: int, low: float, high: float) -> list[Term]:
        """A generator's or a share's x, as a sum of variables."""
        cost, weight = d.get("cost", {}), d.get("weight", 1)
        if "points" not in cost:
            self.constant += self.hours * at(cost, "constant", t)
            rates = (at(cost, name, t) for name in ("linear", "quadratic"))
            return [(self.supply(t, low, high, *rates, weight=weight), 1)]
        pairs = [(p, q) for p, q in pairwise(cost["points"]) if q[0] > p[0]]
        lines = [(x0, y0, (y1 - y0) / (x1 - x0)) for (x0, y0), (x1, y1) in pairs]
        origin = min(max(0, low), high)
        self.constant += self.hours * max(y + slope * (origin - x) for x, y, slope in lines)
        ends = np.clip([-inf, *(x for x, _, _ in lines[1:]), inf], low, high)
        pieces = [self.supply(t, origin, origin, weight=weight)]
        for (start, end), (_, _, slope) in zip(pairwise(ends), lines, strict=True):
            zero = min(max(origin, start), end)
            pieces.append(self.supply(t, start - zero, end - zero, slope, weight=weight))
        return [(piece, 1) for piece in pieces]

    def add_share(self, d: Fields) -> None:
        for t in range(self.periods):
            self.output(d, t, at(d, "min", t, -inf), at(d, "max", t, inf))

    def add_generator(self, d: Fields) -> None:
        before = [(self.variable(d["initial"], d["initial"]), 1.0)] if "initial" in d else None
        for t in range(self.periods):
            x = self.output(d, t, at(d, "min", t), at(d, "max", t, inf))
            if before is not None and ("ramp_up" in d or "ramp_down" in d):
                change = self.variable(-d.get("ramp_down", inf), d.get("ramp_up", inf))
                self.step(before, 1, 0, [*x, (change, -1)])
            before = x

    def add_load(self, d: Fields) -> None:
        for t in range(self.periods):
            demand, price = at(d, "demand", t), at(d, "shed_price", t)
            # Counted from the whole demand, so that no large constant blurs a relative gap.
            self.sides[t] += demand
            self.supply(t, 0, demand if "shed_price" in d else 0, price)

    def add_renewable(self, d: Fields) -> None:
        for t in range(self.periods):
            self.supply(t, 0, at(d, "available", t))

    def add_grid(self, d: Fields) -> None:
        peak = self.variable(0, inf, d["peak_price"] / self.hours) if "peak_price" in d else None
        for t in range(self.periods):
            self.supply(t, -at(d, "max_export", t, inf), 0, at(d, "export_price", t))
            x = self.supply(t, 0, at(d, "max_import", t, inf), at(d, "import_price", t))
            if peak is not None:
                self.equation(0, [(peak, -1), (self.variable(0, inf), 1), (x, 1)])

    def add_battery(self, d: Fields) -> None:
        level, wear = [(self.variable(d["initial"], d["initial"]), 1.0)], d.get("wear_price", 0)
        stored = self.hours * d.get("charge_efficiency", 1)
        drained = self.hours / d.get("discharge_efficiency", 1)
        for t in range(self.periods):
            flows = [(self.supply(t, -d.get("max_charge", inf), 0, -wear), stored)]
            flows += [(self.supply(t, 0, d.get("max_discharge", inf), wear), drained)]
            final = at(d, "final", t, d["initial"]) if t == self.periods - 1 else 0
            floor = max(at(d, "reserve", t), final)
            after = [(self.variable(floor, d["capacity"]), 1.0), (self.lack(floor, missed=1), -1)]
            self.step(level, 1, 0, after + flows)
            if self.elastic:
                # True of any battery that has one direction at a time, and so a tighter bound.
                self.step(level, 1, 0, [flows[1], (self.variable(0, inf), 1)])
                self.step(level, 1, -d["capacity"], [flows[0], (self.variable(0, inf), -1)])
            level = after

    def add_deferrable(self, d: Fields) -> None:
        x = [self.supply(t, -d.get("max_power", inf), 0) for t in range(d["start"], d["end"])]
        self.equation(d["energy"], [(self.lack(missed=1), 1), *((v, -self.hours) for v in x)])

    def add_thermal(self, d: Fields) -> None:
        """A temperature is counted as the energy that makes it, like every other level."""
        energy, leak = 1 / abs(d["gain"]), self.hours * d["leak"]
        level = [(self.variable(energy * d["initial"], energy * d["initial"]), 1.0)]
        for t in range(self.periods):
            flow = self.supply(t, -d.get("max_power", inf), 0), self.hours * d["gain"] * energy
            low, high = at(d, "min_temperature", t, -inf), at(d, "max_temperature", t, inf)
            after = [(self.variable(energy * low, energy * high), 1.0)]
            after += [(self.lack(missed=1), sign) for sign in (1, -1)]
            self.step(level, 1 - leak, leak * energy * at(d, "ambient", t), [*after, flow])
            level = after
