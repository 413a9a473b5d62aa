"""The data sets of the fit benchmark, as matrices and as LIBSVM text."""

import bz2
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse, special
from sklearn.datasets import dump_svmlight_file, load_svmlight_file

Vector = NDArray[np.float64]
ACCURACY = 1e-6
NAMES = ("a9a", "w8a", "news20", "generated")


@dataclass(frozen=True)
class Data:
    path: Path
    # The same matrix in both layouts, so that no peer is timed converting it.
    by_rows: Any
    by_columns: Any
    labels: Vector


@dataclass(frozen=True)
class Case:
    data: Data
    loss: str
    l1: float

    def objective(self, weights: Vector) -> float:
        z, y = self.data.by_rows @ weights, self.data.labels
        losses = np.logaddexp(0, -y * z) if self.loss == "logistic" else (z - y) ** 2 / 2
        return float(losses.mean() + self.l1 * np.abs(weights).sum())

    def excess(self, weights: Vector, best: float) -> float:
        """The suboptimality, in units of ACCURACY."""
        return (self.objective(weights) - best) / max(1, best) / ACCURACY

    def bound(self, weights: Vector) -> float:
        """A lower bound on the objective, from the dual point that the weights suggest."""
        z, y = self.data.by_rows @ weights, self.data.labels
        slopes = -y * special.expit(-y * z) if self.loss == "logistic" else z - y
        slopes *= min(1, self.l1 * len(y) / np.abs(self.data.by_columns.T @ slopes).max())
        if self.loss == "logistic":
            return float((special.entr(-y * slopes) + special.entr(1 + y * slopes)).mean())
        return float(-(slopes * (slopes / 2 + y)).mean())


def largest_useful_l1(data: Data, loss: str) -> float:
    slope = 0.5 if loss == "logistic" else 1
    return slope * float(np.abs(data.by_columns.T @ data.labels).max()) / len(data.labels)


def generate(rows: int = 200_000, features: int = 100_000, length: int = 100) -> tuple[Any, Vector]:
    """Like text: words of Zipf's frequencies, partly from the row's topic, with tf-idf values."""
    random = np.random.default_rng(1)
    draws = length * 5 // 4
    ranks = (20 * (features / 20 + 1) ** random.random((rows, draws)) - 20).astype(np.int32)
    topics = random.integers(1, 51, (rows, 1), dtype=np.int32)
    ranks[:, ::4] = (ranks[:, ::4] + topics * (features // 51)) % features
    ranks.sort(axis=1)
    order = random.random(ranks.shape, dtype=np.float32)
    order[:, 1:][ranks[:, 1:] == ranks[:, :-1]] = 2  # Repeated words come last.
    kept = np.take_along_axis(ranks, np.argpartition(order, length, axis=1)[:, :length], axis=1)
    words = random.permutation(features).astype(np.int32)[kept]
    rarity = np.log(rows / (1 + np.bincount(words.ravel(), minlength=features)))
    values = rarity[words] * (1 + np.log(random.geometric(0.7, words.shape)))
    values = np.round(values / np.linalg.norm(values, axis=1, keepdims=True), 4)
    starts = np.arange(rows + 1, dtype=np.int32) * length
    matrix = sparse.csr_matrix((values.ravel(), words.ravel(), starts), (rows, features))
    matrix.sum_duplicates()
    z = matrix @ (random.normal(size=features) * (random.random(features) < 0.05))
    z = 3 * (z - np.median(z)) / z.std()
    return matrix, np.where(z + random.logistic(size=rows) > 0, 1.0, -1.0)


def write_libsvm(matrix: Any, labels: Vector, path: Path) -> None:
    """With four decimals, as such files have, where scikit-learn would write sixteen."""
    indices = np.array([f" {j + 1}:" for j in range(matrix.shape[1])], dtype=object)
    values = np.array([f"{k / 10_000:g}" for k in range(20_001)], dtype=object)
    with path.open("w") as file:
        for label, first, end in zip(labels, matrix.indptr, matrix.indptr[1:], strict=False):
            codes = np.rint(matrix.data[first:end] * 10_000).astype(int)
            entries = indices[matrix.indices[first:end]] + values[codes]
            file.write(f"{label:+.0f}{''.join(entries)}\n")


def load(name: str, source: Path, cache: Path) -> Data:
    """Makes the set in `cache`, unless it is there already."""
    text, arrays = cache / f"{name}.libsvm", cache / f"{name}.npz"
    if not arrays.exists():
        if name == "generated":
            matrix, labels = generate()
            write_libsvm(matrix, labels, text)
        else:
            packed = source / f"{name}.bz2"
            with bz2.open(packed) if packed.exists() else (source / name).open("rb") as file:
                matrix, labels = load_svmlight_file(file)
            if name == "news20":
                labels = np.where(labels <= 10, 1.0, -1.0)
            dump_svmlight_file(matrix, labels, str(text), zero_based=False)
        np.savez(arrays, matrix.data, matrix.indices, matrix.indptr, labels)
    values, indices, starts, labels = np.load(arrays).values()
    matrix = sparse.csr_matrix((values, indices.astype(np.int32), starts.astype(np.int32)))
    return Data(text, matrix, matrix.tocsc(), labels)
