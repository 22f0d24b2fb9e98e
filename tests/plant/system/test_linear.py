"""The arithmetic of affine expressions."""

import pytest

from plant.system.linear import quantity

X, Y, Z = map(quantity, "xyz")


def test_a_substitution_multiplies_out_and_leaves_the_original_alone():
    expression = 2 * X + 3 * Y + 1
    result = expression.substituted({"x": 4 * Z - Y + 5})
    assert (result.terms, result.constant) == ({"y": 1, "z": 8}, 11)
    assert (expression.terms, expression.constant) == ({"x": 2, "y": 3}, 1)


def test_terms_that_cancel_but_for_rounding_are_dropped():
    assert not 0.1 * (X + 1) + 0.2 * (X + 1) - 0.3 * (X + 1)


def test_a_product_of_two_quantities_is_refused():
    with pytest.raises(TypeError, match="not linear"):
        X * Y
