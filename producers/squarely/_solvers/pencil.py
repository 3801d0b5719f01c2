"""The exact semidefinite program of equation (16), and what an exact method makes of it."""

from collections.abc import Sequence

from attrs import frozen
from flint import fmpq

from .._values.kernel import Matrix

Form = dict[int, fmpq]
"""An affine function of z = (z_1, ..., z_p): index k holds the coefficient of z_k, and index 0 the constant."""


@frozen
class PencilBlock:
    """A symmetric matrix F(z). `entries` has its nonzero entries (i, j) with i >= j."""

    order: int
    entries: dict[tuple[int, int], Form]


@frozen
class Pencil:
    """Maximise objective(z) subject to F(z) PSD for every block.

    Each z_k is a moment, so the body lies in [-1, 1]^p (Lemma B.3). Block 0 is the moment matrix.
    Kernels that all points share have been removed. Where the identities are complete, `interior`
    is a point at which every block is definite: the barycentre of the simplex of Lemma B.2.
    """

    dimension: int
    objective: Form
    blocks: Sequence[PencilBlock]
    interior: Sequence[fmpq] | None


@frozen
class ExactSolution:
    """Both sides in rationals.

    `point` is (z_1, ..., z_p), exactly feasible. `grams` has one exactly PSD matrix X for each block.
    If objective(z) + sum of <X, F(z)> = r_0 + sum of r_k z_k, then they prove the bound
    r_0 + sum of |r_k|: Lemma A.4 pays for the r_k.
    """

    point: Sequence[fmpq] | None
    grams: Sequence[Matrix]
