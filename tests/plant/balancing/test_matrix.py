"""The balancer's sparse matrices, against NumPy's dense ones."""

import numpy as np
import pytest

from plant.balancing.matrix import Matrix
from plant.system.linear import ZERO


def drawn(seed, height, width):
    random = np.random.default_rng(seed)
    dense = random.normal(size=(height, width)) * (random.random((height, width)) < 0.3)
    rows, columns = np.nonzero(dense)
    return Matrix(rows, columns, dense[rows, columns], height), dense


@pytest.mark.parametrize("seed", range(5))
def test_products_and_selections_agree_with_dense_ones(seed):
    (a, dense_a), (b, dense_b), (c, dense_c) = drawn(seed, 6, 4), drawn(9, 4, 7), drawn(8, 6, 7)
    rows, vector = np.array([5, 0, 0, 3]), np.arange(7.0)
    found = Matrix.stacked(a.times(b, less=c), -c.picked(rows)) @ vector
    assert found == pytest.approx(np.vstack([dense_a @ dense_b - dense_c, -dense_c[rows]]) @ vector)


def test_what_cancels_leaves_nothing_for_an_enormous_limit_to_multiply():
    row, column = np.zeros(3, dtype=np.intp), np.arange(3)
    parts = Matrix(row, column, np.array([0.1, 0.2, -0.3]), 1)
    product = parts.times(Matrix(column, row, np.ones(3), 3), less=Matrix.of([ZERO], []))
    assert (product @ np.array([1e7])).tolist() == [0]
