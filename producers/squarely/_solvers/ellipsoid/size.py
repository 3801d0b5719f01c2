"""The size past which the ellipsoid method is refused."""

from flint import fmpq

from ..._values.errors import OverLimit
from ..gap import exponent, variation
from ..pencil import Pencil

MOST_WORK = 2 * 10**9


def require_small(pencil: Pencil, epsilon: fmpq) -> None:
    """Refuse by an estimate of the products of machine words that the two searches take."""
    bits = max(0, exponent((1 + variation(pencil.objective)) / epsilon)) + 8
    orders = [block.order for block in pencil.blocks]
    entries = sum(order * (order + 1) // 2 for order in orders)
    free = max(0, entries - pencil.dimension)
    cuts = [(n, 3 * n * n * bits // 2) for n in (pencil.dimension, free)]
    elimination = sum(order**3 for order in orders)
    work = sum(count * (n * (n + entries) + elimination) for n, count in cuts) * (1 + bits // 128)
    if work > MOST_WORK:
        raise OverLimit(
            f"the model is too large for the ellipsoid method: {pencil.dimension:,} coordinates, {free:,} free Gram "
            f"entries and a largest block of order {max(orders):,} need about {sum(count for _, count in cuts):,} cuts "
            f"at this accuracy, which is {-(-work // MOST_WORK):,} times the work allowed. "
            "Leave out --method: the default method certifies the same two sides"
        )
