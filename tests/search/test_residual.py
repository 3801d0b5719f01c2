"""Lemma A.4, by brute force over the cube."""

from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from squarely._exact.residual import residual_squares
from squarely._values.cube import value_at


@given(st.dictionaries(st.integers(0, 31), st.builds(fmpq, st.integers(-9, 9), st.integers(1, 9))))
def test_the_squares_add_up_to_the_residual_plus_its_norm(residual):
    cost, squares = residual_squares(residual)
    assert cost == sum(abs(value) for mask, value in residual.items() if mask)
    for point in range(32):
        total = sum(weight * value_at(root, point) ** 2 for weight, root in squares)
        assert total == cost + value_at(residual, point) - value_at(residual, 0)
    half = (max(map(int.bit_count, residual), default=0) + 1) // 2
    assert all(weight >= 0 and mask.bit_count() <= half for weight, root in squares for mask in root)
