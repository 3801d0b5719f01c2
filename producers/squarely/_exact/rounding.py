"""Floating-point numbers as rationals: dyadic ones on a grid, or simple fractions nearby.

An array holds doubles or flint's `arb`, of which only the midpoints count.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import arb, fmpq, fmpq_mat, fmpz
from numpy.typing import NDArray

from .._solvers.gap import integer_part
from .._values.kernel import Matrix

Array = NDArray[Any]


def rational(x: float) -> fmpq:
    return fmpq(*x.as_integer_ratio())


def places_for(step: float) -> int:
    """The binary places of a grid that is at least this fine."""
    return max(0, math.ceil(-math.log2(max(step, 1e-300))))


def rounded(values: Array, places: int) -> Array:
    """The nearest multiples of 2^-places, still as doubles."""
    return np.ldexp(np.rint(np.ldexp(values, places)), -places)


def grid_numerators(values: Array, places: int) -> Array:
    """The nearest multiples of 2^-places, as an array of their numerators in Python's integers."""
    if values.dtype == object:
        unit = arb(2) ** places
        return np.asarray(np.frompyfunc(lambda x: int(integer_part(x * unit + 0.5)), 1, 1)(values))
    whole = np.rint(np.ldexp(values, places))
    short = np.abs(whole).max(initial=0) < 2**62
    return np.asarray(whole.astype(np.int64).astype(object) if short else np.frompyfunc(int, 1, 1)(whole))


def on_grid(values: Array, places: int) -> Matrix:
    return Matrix(grid_numerators(values, places).tolist(), fmpz(1) << places)


def vector_on_grid(values: Array, places: int) -> list[fmpq]:
    matrix = on_grid(values[None, :], places)
    return [fmpq(x, matrix.denominator) for x in matrix.rows[0]]


def dyadic(values: Array, scale: float, places: int = 52) -> Matrix:
    """The nearest multiples of a power of two that is about 2^-places of `scale`."""
    return on_grid(values, max(0, places - math.frexp(scale)[1]))


def over_denominator(rows: fmpq_mat | Sequence[Sequence[fmpq]]) -> Matrix:
    numerators, denominator = (rows if isinstance(rows, fmpq_mat) else fmpq_mat(list(rows))).numer_denom()
    return Matrix(numerators.tolist(), denominator)


def simplest(x: float, tolerance: float) -> fmpq:
    """The first convergent of x's continued fraction that is within the tolerance."""
    if abs(x) <= tolerance:
        return fmpq(0)
    (numerator, denominator), (p, q, p0, q0) = x.as_integer_ratio(), (1, 0, 0, 1)
    while denominator:
        whole = numerator // denominator
        numerator, denominator = denominator, numerator - whole * denominator
        p, q, p0, q0 = whole * p + p0, whole * q + q0, p, q
        if q.bit_length() > 500 or abs(p / q - x) <= tolerance:
            break
    return fmpq(p, q)


def simple_rows(values: Array, tolerance: float, most: int) -> list[list[fmpq]] | None:
    """Simple fractions near the entries, if they have a common denominator up to `most`."""
    rows, common = [], fmpz(1)
    for row in values.tolist():
        rows.append([simplest(x, tolerance) for x in row])
        for q in {x.q for x in rows[-1]}:
            common = common.lcm(q)
        if common > most:
            return None
    return rows
