"""The sizes past which refinement is refused, or stays with its cheap method."""

from flint import fmpq

from ..._values.errors import OverLimit
from ..gap import exponent, variation
from ..pencil import Pencil

MOST_COORDINATES = 8_000
"""A dense matrix of this order takes half a gigabyte in doubles."""

MOST_PRECISE_COORDINATES = 2_000
"""And this one about as much in `arb`."""

MOST_FACTORISATION_WORK = 10**12
MOST_RESIDUAL_WORK = 10**10


def require_feasible_size(pencil: Pencil, epsilon: fmpq) -> None:
    """Refuse by the products of doubles in one factorisation, and of machine words in all the residuals."""
    p, orders = pencil.dimension, [block.order for block in pencil.blocks]
    bits = max(1, exponent((1 + variation(pencil.objective)) / epsilon))
    cubes = sum(order**3 for order in orders)
    size = f"{p:,} coordinates and a largest block of order {max(orders):,}"
    if p > MOST_COORDINATES or p * cubes > MOST_FACTORISATION_WORK:
        raise OverLimit(
            f"the model is too large for multiprecision refinement: it has {size}. "
            "Ask for an accuracy that floating point can reach, or for a lower degree"
        )
    if (cubes + 1000) * (1 + bits // 16) * (1 + bits // 64) > MOST_RESIDUAL_WORK:
        raise OverLimit(f"{bits:,} bits are too many for multiprecision refinement with {size}. Ask for fewer")
