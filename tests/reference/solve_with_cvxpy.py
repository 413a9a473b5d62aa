#!/usr/bin/env python3
"""Writes the optimum of each fit and network into its answers.json, using CVXPY and Clarabel.

It shares no code with Evenkeel. Run it after adding or changing a case:

    tools/setup bench && .venv/bin/python tests/reference/solve_with_cvxpy.py
"""

import json
from pathlib import Path
from typing import Any

import cvxpy as cp
from sklearn.datasets import load_svmlight_file

HERE = Path(__file__).parent
Fields = dict[str, Any]


def fit(scenario: Fields) -> Any:
    features, labels = load_svmlight_file(str(HERE / "fits" / scenario["data"]), zero_based=False)
    weights = cp.Variable(features.shape[1])
    scores = features @ weights + (cp.Variable() if scenario.get("intercept") else 0)
    if scenario["loss"] == "logistic":
        loss = cp.sum(cp.logistic(-cp.multiply(labels, scores)))
    else:
        loss = cp.sum_squares(scores - labels) / 2
    penalty = scenario.get("l1", 0) * cp.norm1(weights)
    penalty += scenario.get("l2", 0) * cp.sum_squares(weights) / 2
    limits = [weights >= scenario["lower"]] if "lower" in scenario else []
    limits += [weights <= scenario["upper"]] if "upper" in scenario else []
    return cp.Problem(cp.Minimize(loss / len(labels) + penalty), limits)


def network(scenario: Fields) -> Any:
    flows = [(flow, cp.Variable()) for flow in scenario["flows"]]
    costs, limits = [], []
    for flow, rate in flows:
        limits += [rate >= flow.get("min", 0), rate <= flow["max"]]
        cost = flow["cost"]
        if "log_utility" in cost:
            costs.append(-cost["log_utility"] * cp.log(rate))
        else:
            costs.append(cost["quadratic"] * rate**2 + cost["linear"] * rate)
    for link in scenario["links"]:
        load = sum(rate for flow, rate in flows if link["name"] in flow["route"])
        limits.append(load <= link["capacity"])
    return cp.Problem(cp.Minimize(sum(costs)), limits)


def main() -> None:
    for group, build in (("fits", fit), ("networks", network)):
        path = HERE / group / "answers.json"
        answers = json.loads(path.read_text())
        for name, answer in answers.items():
            problem = build(json.loads((HERE / group / answer["input"]).read_text()))
            problem.solve(solver="CLARABEL", tol_gap_abs=1e-10, tol_gap_rel=1e-10, tol_feas=1e-10)
            if problem.status != "optimal":
                raise SystemExit(f"{group}/{name}: Clarabel ended with status {problem.status}")
            answer["objective"] = round(float(problem.value), 10)
        lines = [f" {json.dumps(name)}: {json.dumps(answer)}" for name, answer in answers.items()]
        path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main()
