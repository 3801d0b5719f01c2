"""From a floating-point solution to exact ones of any accuracy.

`path` follows the central path in doubles as far as they reach. From there `newton` gains the other
digits at little cost, if the optimum is strictly complementary. If not, `path` goes on in
multiprecision. `rounding` makes both sides exact.
"""

from collections.abc import Sequence

from flint import fmpq
from threadpoolctl import threadpool_limits

from ..._values.progress import stage
from ..ellipsoid import solve_by_ellipsoid
from ..interior_point.arithmetic import Array
from ..pencil import ExactSolution, Pencil
from .schedule import Refinement
from .size import require_feasible_size

__all__ = ["refine"]


def refine(
    pencil: Pencil, point: Array, grams: Sequence[Array], epsilon: fmpq, deadline: float | None = None
) -> ExactSolution:
    """Two sides within `epsilon`, from floating-point ones that may be slightly infeasible.

    At the `time.monotonic()` deadline, or on a stall, the best so far: the caller must look at the gap.
    The point is None if none was found, as happens when the body has no interior.
    """
    if pencil.dimension == 0:
        return solve_by_ellipsoid(pencil, epsilon)
    require_feasible_size(pencil, epsilon)
    # Most products are small, and BLAS threads that wait for one another make them many times slower.
    with stage("refining"), threadpool_limits(1):
        return Refinement(pencil, epsilon, deadline).run(point, grams)
