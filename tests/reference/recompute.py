"""Checks a printed answer against its scenario's limits, and recomputes what it costs.

This follows the manual's definitions and shares no code with the program, so that a wrong
objective or a broken limit cannot go unnoticed because the program agrees with itself.
"""

import math
from collections import Counter

import pytest

SLACK = 1e-6


def assert_between(low, value, high, what):
    room = SLACK * max(1, abs(value))
    assert low - room <= value <= high + room, f"{what}: {value} is outside [{low}, {high}]"


def log_one_plus_exp(z):
    return z + math.log1p(math.exp(-z)) if z > 0 else math.log1p(math.exp(z))


def cost_rate(cost, x):
    if "log_utility" in cost:
        return -cost["log_utility"] * math.log(x)
    if shape := cost.get("softplus"):
        bowl = shape["a"] / 2 * (x - shape["c"]) ** 2
        return bowl + log_one_plus_exp(shape["b"] * (x - shape["d"]))
    assert set(cost) <= {"quadratic", "linear", "constant"}, cost
    return cost.get("quadratic", 0) * x * x + cost.get("linear", 0) * x + cost.get("constant", 0)


class DevicePlan:
    """One device's plan. The method named after its kind checks it and returns its cost."""

    def __init__(self, name, fields, plan, hours, may_miss_goal):
        self.name, self.fields, self.plan, self.hours = name, fields, plan, hours
        self.may_miss_goal = may_miss_goal

    def periods(self):
        """Yields each period's power, and the device's fields with that period's values."""
        for t, x in enumerate(self.plan):
            yield x, {k: v[t] if isinstance(v, list) else v for k, v in self.fields.items()}

    def limit(self, low, value, high, what="power"):
        assert_between(low, value, high, f"{self.name}'s {what}")

    def goal(self, low, value, high, what):
        if not self.may_miss_goal:
            self.limit(low, value, high, what)

    def share(self, default_min=-math.inf):
        for x, now in self.periods():
            self.limit(now.get("min", default_min), x, now.get("max", math.inf))
        return self.hours * math.fsum(cost_rate(self.fields.get("cost", {}), x) for x in self.plan)

    def generator(self):
        before = self.fields.get("initial", self.plan[0])
        for x, now in self.periods():
            down, up = now.get("ramp_down", math.inf), now.get("ramp_up", math.inf)
            self.limit(-down, x - before, up, "ramp")
            before = x
        return self.share(default_min=0)

    def load(self):
        cost = 0
        for x, now in self.periods():
            shed = now["demand"] + x
            self.limit(0, shed, now["demand"] if "shed_price" in now else 0, "shed load")
            cost += self.hours * now.get("shed_price", 0) * shed
        return cost

    def renewable(self):
        for x, now in self.periods():
            self.limit(0, x, now["available"])
        return 0

    def grid(self):
        cost = self.fields.get("peak_price", 0) * max(0, *self.plan)
        for x, now in self.periods():
            self.limit(-now.get("max_export", math.inf), x, now.get("max_import", math.inf))
            cost += self.hours * x * (now["import_price"] if x > 0 else now.get("export_price", 0))
        return cost

    def battery(self):
        level = initial = self.fields["initial"]
        for x, now in self.periods():
            self.limit(-now["max_charge"], x, now["max_discharge"])
            level += self.hours * max(-x, 0) * now.get("charge_efficiency", 1)
            level -= self.hours * max(x, 0) / now.get("discharge_efficiency", 1)
            self.limit(0, level, now["capacity"], "level")
            self.goal(now.get("reserve", 0), level, math.inf, "reserve")
        self.goal(self.fields.get("final", initial), level, math.inf, "final level")
        return self.hours * self.fields.get("wear_price", 0) * math.fsum(map(abs, self.plan))

    def deferrable(self):
        window = range(self.fields["start"], self.fields["end"])
        for t, x in enumerate(self.plan):
            self.limit(-self.fields["max_power"] if t in window else 0, x, 0)
        wanted = self.fields["energy"]
        self.goal(wanted, -self.hours * math.fsum(self.plan), wanted, "energy")
        return 0

    def thermal(self):
        temperature = self.fields["initial"]
        for x, now in self.periods():
            self.limit(-now["max_power"], x, 0)
            drift = now["leak"] * (now["ambient"] - temperature)
            temperature += self.hours * (drift - now["gain"] * x)
            self.goal(now["min_temperature"], temperature, now["max_temperature"], "temperature")
        return 0


def allocation(scenario, result, _folder):
    plans = {agent["name"]: agent["x"] for agent in result["agents"]}
    assert sorted(plans) == sorted(agent["name"] for agent in scenario["agents"])
    missed = {miss["agent"] for miss in result.get("misses", [])}
    hours, costs, supplies = scenario.get("period_hours", 1), [], []
    for agent in scenario["agents"]:
        name = agent["name"]
        [kind] = set(agent) - {"name"}
        assert len(plans[name]) == scenario.get("periods", 1)
        device = DevicePlan(name, agent[kind], plans[name], hours, name in missed)
        costs.append(getattr(device, kind)())
        supplies.append([agent[kind].get("weight", 1) * x for x in plans[name]])

    total = scenario.get("total", 0)
    for t, supplied in enumerate(zip(*supplies, strict=True)):
        lacking = (total[t] if isinstance(total, list) else total) - math.fsum(supplied)
        if scenario.get("sense") == "at_most":
            lacking = min(lacking, 0)
        rounding = 1e-7 * max(1, math.fsum(map(abs, supplied)))
        assert lacking == pytest.approx(result["shortfall"][t], abs=rounding), f"period {t}"
    return math.fsum(costs)


def fit(scenario, result, folder):
    weights, losses = result["weights"], []
    for weight in weights:
        low, high = scenario.get("lower", -math.inf), scenario.get("upper", math.inf)
        assert_between(low, weight, high, "a weight")
    for line in (folder / scenario["data"]).read_text().splitlines():
        label, *cells = line.split()
        score = result.get("intercept", 0)
        for cell in cells:
            feature, value = cell.split(":")
            score += weights[int(feature) - 1] * float(value)
        if scenario["loss"] == "logistic":
            losses.append(log_one_plus_exp(-float(label) * score))
        else:
            losses.append((score - float(label)) ** 2 / 2)
    l1, l2 = scenario.get("l1", 0), scenario.get("l2", 0)
    return math.fsum(losses) / len(losses) + sum(l1 * abs(w) + l2 * w * w / 2 for w in weights)


def network(scenario, result, _folder):
    rates = {flow["name"]: flow["x"][0] for flow in result["agents"]}
    cost, loads = 0, Counter()
    for flow in scenario["flows"]:
        rate = rates[flow["name"]]
        assert_between(flow.get("min", 0), rate, flow["max"], flow["name"])
        cost += cost_rate(flow["cost"], rate)
        loads.update(dict.fromkeys(flow["route"], rate))
    for link in scenario["links"]:
        assert_between(0, loads[link["name"]], link["capacity"], link["name"])
    return cost


def projection(scenario, result, _folder):
    point = result["point"]
    for agent in scenario["agents"]:
        [kind] = set(agent) - {"name"}
        shape = agent[kind]
        if kind == "box":
            nearest = map(min, map(max, point, shape["lower"]), shape["upper"])
            distance = math.dist(point, list(nearest))
        elif kind == "ball":
            distance = math.dist(point, shape["center"]) - shape["radius"]
        else:
            height = math.fsum(a * x for a, x in zip(shape["normal"], point, strict=True))
            distance = (height - shape["offset"]) / math.hypot(*shape["normal"])
        assert (abs(distance) if kind == "hyperplane" else distance) <= 1e-5, agent["name"]
    return math.dist(point, scenario["point"]) ** 2


def objective(scenario, result, folder):
    """Fails an assertion if the answer breaks a limit. `folder` holds the scenario's data."""
    kinds = {"allocation": allocation, "fit": fit, "network": network, "projection": projection}
    return kinds[scenario.get("problem", "allocation")](scenario, result, folder)
