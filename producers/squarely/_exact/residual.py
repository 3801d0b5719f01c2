"""Paying for a small polynomial with squares (Lemma A.4)."""

from flint import fmpq

from .._values.cube import Poly, bits, plus
from .._values.kernel import ONE, ZERO


def residual_squares(e: Poly) -> tuple[fmpq, list[tuple[fmpq, Poly]]]:
    """The sum s of |e_T| over nonempty T, and weighted squares that add up to s + e - e(0) on the cube.

    For T split in halves a and b, 1 +- ab = ((a +- b)^2 + (1 - a)^2 + (1 - b)^2) / 2.
    """
    squares: list[tuple[fmpq, Poly]] = []
    complements: Poly = {}
    for mask, value in e.items():
        if mask:
            a = sum(list(bits(mask))[::2])
            squares.append((abs(value) / 2, plus({a: ONE}, {mask ^ a: ONE if value > 0 else -ONE})))
            for half in filter(None, (a, mask ^ a)):
                complements[half] = complements.get(half, ZERO) + abs(value) / 2
    squares += [(weight, {0: ONE, half: -ONE}) for half, weight in complements.items()]
    return sum((abs(value) for mask, value in e.items() if mask), ZERO), squares
