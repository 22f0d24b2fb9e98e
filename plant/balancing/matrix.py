"""Linear expressions as a sparse matrix, which turns the values of quantities into theirs."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Self

import numpy as np
from numpy.typing import NDArray

from plant.system.linear import Linear
from plant.system.spec import Floats

Indices = NDArray[np.intp]

CONSTANT = ""
"""The name of the quantity that is always one."""
_CANCELLED = 1e-14


@dataclass(frozen=True, slots=True)
class Matrix:
    """Its entries, row after row. Importing SciPy would take longer than a week of products."""

    rows: Indices
    columns: Indices
    weights: Floats
    height: int

    @classmethod
    def of(cls, expressions: Sequence[Linear], names: Sequence[str]) -> Self:
        """Write a row for each expression and a column for each name. Other terms are left out."""
        index = {name: column for column, name in enumerate(names)}
        entries = [
            (row, index[name], weight)
            for row, expression in enumerate(expressions)
            for name, weight in (*expression.terms.items(), (CONSTANT, expression.constant))
            if weight and name in index
        ]
        rows, columns, weights = np.array(entries, dtype=float).reshape(-1, 3).T.copy()
        return cls(rows.astype(np.intp), columns.astype(np.intp), weights, len(expressions))

    def __matmul__(self, values: Floats) -> Floats:
        products = self.weights * values[self.columns]
        return np.bincount(self.rows, products, self.height)  # type: ignore[return-value]

    def __neg__(self) -> "Matrix":
        return Matrix(self.rows, self.columns, -self.weights, self.height)

    @staticmethod
    def stacked(*parts: "Matrix") -> "Matrix":
        """Put matrices one below another."""
        *tops, height = accumulate((part.height for part in parts), initial=0)
        return Matrix(
            np.concatenate([part.rows + top for part, top in zip(parts, tops, strict=True)]),
            np.concatenate([part.columns for part in parts]),
            np.concatenate([part.weights for part in parts]),
            height,
        )

    def picked(self, rows: Indices) -> "Matrix":
        """Make a matrix of some of the rows, in any order and as often as they are named."""
        first = self.rows.searchsorted(rows)
        lengths = self.rows.searchsorted(rows, side="right") - first
        new_rows = np.repeat(np.arange(len(rows)), lengths)
        entries = np.arange(len(new_rows)) + (first - np.cumsum(lengths) + lengths)[new_rows]
        return Matrix(new_rows, self.columns[entries], self.weights[entries], len(rows))

    def times(self, other: "Matrix", less: "Matrix") -> "Matrix":
        """Multiply by another matrix, and take away a third."""
        terms = other.picked(self.columns)
        rows = np.append(self.rows[terms.rows], less.rows)
        columns = np.append(terms.columns, less.columns)
        weights = np.append(self.weights[terms.rows] * terms.weights, -less.weights)
        width = columns.max(initial=0) + 1
        places, entry = np.unique(rows * width + columns, return_inverse=True)
        sums = np.bincount(entry, weights).astype(float)
        # What should cancel must do so exactly, since it may be multiplied by `UNLIMITED`.
        kept = np.abs(sums) > _CANCELLED * np.bincount(entry, np.abs(weights))
        return Matrix(places[kept] // width, places[kept] % width, sums[kept], self.height)

    def block(self, rows: Indices, columns: Indices) -> Floats:
        """Write out these rows and columns in full."""
        down = np.full(self.height, -1)
        across = np.full(max(self.columns.max(initial=0), columns.max(initial=0)) + 1, -1)
        down[rows], across[columns] = np.arange(len(rows)), np.arange(len(columns))
        dense = np.zeros((len(rows) + 1, len(columns) + 1))
        dense[down[self.rows], across[self.columns]] = self.weights
        return dense[:-1, :-1]
