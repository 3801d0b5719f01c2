"""The interior-point library, QICS. It takes whole matrices, row by row, and its dual is Z = C + A'y."""

import warnings

import numpy as np
from scipy import sparse

from .sdp import Array, FloatSolution, Sdp
from .standard_form import standard_form
from .threads import LARGEST_SERIAL_CHOLESKY, serial_if


def solve_by_interior_point(sdp: Sdp, tolerance: float, seconds: float) -> FloatSolution:
    import numba
    import qics

    form, orders = standard_form(sdp), np.array(sdp.orders)
    # The blocks of order 1 go first, as one orthant.
    sequence = np.argsort(orders > 1, kind="stable")
    starts = np.empty_like(orders)
    starts[sequence] = np.cumsum([0, *orders[sequence] ** 2])[:-1]
    lower = starts[sdp.block] + sdp.row * orders[sdp.block] + sdp.column
    upper = starts[sdp.block] + sdp.column * orders[sdp.block] + sdp.row
    entries, halves = np.tile(np.arange(len(lower)), 2), np.tile(sdp.weights / 2, 2)
    spread = sparse.csr_array((halves, (entries, np.append(lower, upper))), shape=(len(lower), int(orders @ orders)))
    scalars = int(np.sum(orders == 1))
    cones = [qics.cones.NonNegOrthant(scalars)] if scalars else []
    cones += [qics.cones.PosSemidefinite(order) for order in sdp.orders if order > 1]
    model = qics.Model(
        c=np.asarray(spread.T @ form.cost)[:, None],
        A=sparse.csr_matrix(form.constraints @ spread),
        b=form.sides[:, None],
        cones=cones,
    )
    small, threads = len(form.sides) <= LARGEST_SERIAL_CHOLESKY, numba.get_num_threads()
    numba.set_num_threads(1 if small else threads)
    try:
        with warnings.catch_warnings(), np.errstate(all="ignore"), serial_if(small):
            warnings.simplefilter("ignore")
            solver = qics.Solver(model, verbose=0, tol_gap=tolerance, tol_feas=tolerance / 10, max_time=seconds)
            answer = solver.solve()
    finally:
        numba.set_num_threads(threads)

    def gather(whole: Array) -> Array:
        return np.asarray((whole.ravel()[lower] + whole.ravel()[upper]) / 2)

    return form.solution(gather(answer["x_opt"]), answer["y_opt"].ravel(), gather(answer["z_opt"].vec))
