"""Hints for the matrices that the kernel could not decide quickly without one."""

from collections.abc import Sequence
from typing import TypeVar

from attrs import evolve
from flint import fmpz_mat

from .._values.elimination import negative_witness
from .._values.errors import Rejected
from .._values.kernel import Gram, Hint, Limits, Matrix, bits
from .._values.progress import stage

T = TypeVar("T")

QUICK_ELIMINATION = 10**7
MOST_PRECISION = 8192


def is_small(order: int, entry_bits: int, limits: Limits) -> bool:
    """Whether the kernel's elimination takes less time than loading NumPy."""
    return order**4 * (1 + entry_bits) <= min(QUICK_ELIMINATION, limits.elimination)


def hint_for(q: Matrix, limits: Limits) -> Hint | None:
    """A hint, if the matrix needs one and one is found. Raises `Rejected` with a vector that shows it not PSD."""
    order, top = len(q.rows), bits(q.rows)
    if any(len(row) != order for row in q.rows):
        return None
    limits.enforce("order", order)
    limits.enforce("terms", order**2 * (1 + top // 512))
    if (exact := fmpz_mat(list(q.rows))) != exact.transpose():
        return None
    if is_small(order, top, limits):
        _refute(negative_witness(q.rows))
        return None
    from .hints import find_hint, negative_vector

    with stage(f"finding a hint for a matrix of order {order}"):
        if hint := find_hint(q, precision=0):
            return hint
        _refute(negative_vector(q))
        return find_hint(q, precision=min(4 * top + 256, MOST_PRECISION, limits.elimination // order**3))


def _refute(witness: Sequence[object] | None) -> None:
    if witness:
        raise Rejected(f"the matrix is not PSD: w'Qw < 0 for w = [{', '.join(map(str, witness))}]")


def hinted(sos: T, limits: Limits) -> T:
    """A Gram form with a hint. Anything else is given back as it is."""
    if isinstance(sos, Gram) and sos.hint is None and len(sos.basis) == len(sos.gram.rows):
        return evolve(sos, hint=hint_for(sos.gram, limits))
    return sos
