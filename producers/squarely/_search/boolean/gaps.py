"""How close the two sides must come, and how far apart a polynomial's values lie."""

from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

from flint import fmpq

from ..._values.kernel import ONE, ZERO

Allowed = Callable[[fmpq], fmpq]
"""The gap that will do, at a value of the objective."""

TIMED_OUT = "the time limit stopped the solver"


def default_gap(value: fmpq) -> fmpq:
    return max(ONE, abs(value)) / 100_000


def fixed_gap(gap: fmpq) -> Allowed:
    return lambda _: gap


def spacing(p: Mapping[Any, fmpq]) -> fmpq:
    """On the cube, any two values of a multilinear p differ by a multiple of this."""
    return reduce(fmpq.gcd, (value for monomial, value in p.items() if monomial), ZERO) or ONE
