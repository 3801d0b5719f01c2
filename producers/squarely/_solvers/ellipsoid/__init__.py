"""The paper's algorithm: both sides by the rational central-cut ellipsoid method, with no floating point.

`shape` cuts an ellipsoid, `oracle` separates, `optimise` joins the two, and `certificates` turns
the search for a proof into a second problem of the same kind.
"""

from collections.abc import Sequence

from flint import fmpq, fmpz_mat

from ..._values.kernel import Matrix
from ..._values.progress import stage
from ..gap import proved_bound, value_at, variation, zero_grams
from ..pencil import ExactSolution, Pencil
from .certificates import CertificateSpace, magnitudes
from .optimise import inner_radius, maximise
from .oracle import IntegerBlock
from .size import require_small

__all__ = ["solve_by_ellipsoid"]


def solve_by_ellipsoid(pencil: Pencil, epsilon: fmpq) -> ExactSolution:
    """A point, and Gram matrices that prove a bound within `epsilon` of its value.

    That is guaranteed if the pencil has an interior point. Otherwise the point may be None. For a body
    that is seen to be empty, the bound is below minus the sum of the objective's absolute coefficients.
    """
    absurd = -abs(pencil.objective.get(0, fmpq(0))) - variation(pencil.objective) - 1
    if pencil.dimension == 0:
        return _single_point(pencil, absurd)
    require_small(pencil, epsilon)
    with stage("ellipsoid search for the moments"):
        found = maximise(pencil, epsilon / 4, inner_radius(pencil.dimension))
    enough = absurd if found.point is None else value_at(pencil.objective, found.point) + epsilon
    with stage("ellipsoid search for the proof"):
        promised = found.empty or pencil.interior is not None
        return ExactSolution(found.point, _best_grams(pencil, epsilon / 2, enough, promised))


def _best_grams(pencil: Pencil, loss: fmpq, enough: fmpq, promised: bool) -> Sequence[Matrix]:
    """Raise B until the bound `enough` is proved. If no proof is promised, stop once B no longer helps."""
    best = zero_grams(pencil)
    bound = proved_bound(pencil, best)
    if bound <= enough:
        return best
    space, previous = CertificateSpace(pencil), None
    for magnitude in magnitudes(pencil):
        if (grams := space.search(magnitude, loss, enough)) is None:
            continue
        proved = proved_bound(pencil, grams)
        if proved < bound:
            best, bound = grams, proved
        if bound <= enough or (not promised and previous is not None and proved > previous - loss):
            break
        previous = proved
    return best


def _single_point(pencil: Pencil, absurd: fmpq) -> ExactSolution:
    """p = 0: the one point is optimal, unless the square of a negative witness refutes it."""
    grams = zero_grams(pencil)
    constant = proved_bound(pencil, grams)
    for index, block in enumerate(pencil.blocks):
        if w := IntegerBlock(block, 0).witness(fmpz_mat([[1]])):
            grams[index] = Matrix([[a * b for b in w] for a in w], grams[index].denominator)
            weight = (constant - absurd) / (constant - proved_bound(pencil, grams))
            grams[index] = Matrix([[a * b * weight.p for b in w] for a in w], weight.q)
            return ExactSolution(None, grams)
    return ExactSolution((), grams)
