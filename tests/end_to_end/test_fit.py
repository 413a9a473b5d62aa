"""`fit` and `predict`, as a user runs them."""

import csv
import math

import pytest


def pumps(examples):
    with (examples / "pumps.csv").open() as file:
        return list(csv.DictReader(file))


def test_a_saved_model_predicts_what_was_fitted(evenkeel, examples, tmp_path):
    data, model, out = examples / "pumps.csv", tmp_path / "model.json", tmp_path / "out.csv"
    flags = "--label", "failed", "--l1", 0.02, "--intercept"
    result = evenkeel.json("fit", data, *flags, "--model", model)
    assert result["status"] == "optimal"
    assert result["gap"] <= 1e-6
    weights = dict(zip(result["schema"]["features"], result["weights"], strict=True))
    rows = pumps(examples)
    z = [result["intercept"] + sum(w * float(row[k]) for k, w in weights.items()) for row in rows]
    signs = [1 if row["failed"] == "yes" else -1 for row in rows]
    loss = sum(math.log1p(math.exp(-y * v)) for y, v in zip(signs, z, strict=True)) / len(rows)
    assert result["objective"] == pytest.approx(loss + 0.02 * sum(map(abs, weights.values())))

    score = evenkeel.json("predict", model, data, "--output", out)
    assert score["loss"] == pytest.approx(loss)
    assert score["correct"] == sum(y * v > 0 for y, v in zip(signs, z, strict=True))
    said = [row["prediction"] for row in csv.DictReader(out.read_text().splitlines())]
    assert said == ["yes" if v > 0 else "no" for v in z]


def test_a_regression_is_applied_to_columns_in_another_order(evenkeel, tmp_path):
    train, new, model = (tmp_path / name for name in ("train.csv", "new.csv", "model.json"))
    train.write_text(
        "a,b,label\n" + "".join(f"{a},{a * a},{2 * a - a * a + 3}\n" for a in range(9))
    )
    evenkeel("fit", train, "--loss", "squared", "--intercept", "--model", model)
    new.write_text("B;A\n1;10\n")
    evenkeel("predict", model, new, "--output", tmp_path / "out.csv")
    assert float((tmp_path / "out.csv").read_text().split(",")[-1]) == pytest.approx(22, abs=1e-3)
    assert evenkeel.json("predict", model, train)["r_squared"] == pytest.approx(1)


def test_a_group_is_kept_or_dropped_whole(evenkeel, examples):
    result = evenkeel.json("solve", examples / "columns.yaml")
    kept = [weight != 0 for weight in result["weights"]]
    assert kept[0] == kept[1] != kept[4] == kept[5]


def test_a_model_of_a_later_format_is_refused(evenkeel, examples, tmp_path):
    model = tmp_path / "model.json"
    model.write_text('{"version": 2, "trees": []}')
    assert "version" in evenkeel("predict", model, examples / "pumps.csv", status=2).stderr


@pytest.mark.parametrize("penalty", [[], ["--l2", 1e-9]])
@pytest.mark.parametrize("split", ["features", "rows"])
@pytest.mark.parametrize("verb", ["solve", "run"])
def test_years_need_no_centring(evenkeel, tmp_path, verb, split, penalty):
    rows = [(1990 + i * 7 % 31, 20 + i * 11 % 47) for i in range(60)]
    lines = (f"{year},{age},{0.5 * (year - 2000) - age / 10}\n" for year, age in rows)
    (tmp_path / "d.csv").write_text("year,age,label\n" + "".join(lines))
    path = tmp_path / "s.yaml"
    path.write_text("{problem: fit, data: d.csv, loss: squared, intercept: true}")
    result = evenkeel.json(verb, path, "--split", split, "--time-limit", 60, *penalty)
    assert result["weights"] == pytest.approx([0.5, -0.1], abs=1e-3)
    assert result["intercept"] + 2000 * result["weights"][0] == pytest.approx(0, abs=0.05)
