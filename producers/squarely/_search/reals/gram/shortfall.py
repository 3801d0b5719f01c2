"""How far a goal is from having a proof of a given shape, in doubles."""

from collections.abc import Callable

import numpy as np
import scipy.sparse

from ..algebra.system import Form
from .central import CentralPath
from .cone import Cone


def shortfall(cone: Cone, goal: int, slack: int, deadline: float) -> tuple[float, Callable[[Form], float]] | None:
    """The least value of the scalar block `slack` where the scalar block `goal` is 1, and the dual's moments."""
    layout = cone.layout
    fixed, objective = np.zeros((2, len(layout.identity)))
    fixed[layout.starts[goal]] = objective[layout.starts[slack]] = 1
    matrix = scipy.sparse.vstack([cone.matrix[cone.rows], scipy.sparse.csr_array(fixed[None])], format="csr")
    path = CentralPath(matrix, layout, np.append(np.zeros(len(cone.rows)), 1), objective, (10, 10))
    best = None
    for here in path.follow(deadline):
        if best is None or here.gap + here.error < best.gap + best.error:
            best = here
        if here.gap + here.error < 1e-11 or here.gap > 1e12:
            break
    if best is None or best.error > 1e-6 or best.gap > 1e-3 * (1 + objective @ best.x):
        return None
    moments = best.y[:-1] * cone.row_scales[cone.rows]
    ratio = float(cone.blocks[slack].scales[0] / cone.blocks[goal].scales[0]) ** 2
    return float(objective @ best.x) * ratio, lambda p: float(np.array(cone.coefficients(p), float) @ moments)
