"""The first-order library, SCS. It takes lower triangles column by column, with sqrt(2) off the diagonal."""

import numpy as np
from scipy import sparse

from .sdp import Array, FloatSolution, Sdp
from .threads import LARGEST_SERIAL_EIGENPROBLEM, serial_if

SOLVED, INTERRUPTED = 1, -5


class FirstOrder:
    """Each `run` goes on from where the last one stopped."""

    def __init__(self, sdp: Sdp) -> None:
        self._sdp = sdp
        self._order = np.lexsort((sdp.row, sdp.column, sdp.block, np.array(sdp.orders)[sdp.block] > 1))
        self._scale = np.sqrt(sdp.weights)
        self._dual_shift = np.zeros(len(sdp.constant))
        matrix = sparse.csr_array(sparse.diags_array(-self._scale) @ sdp.linear)[self._order]
        self._data = {
            "A": sparse.csc_matrix(matrix),
            "b": (self._scale * sdp.constant)[self._order],
            "c": -sdp.objective,
        }
        self._cones = {"l": sdp.orders.count(1), "s": [order for order in sdp.orders if order > 1]}
        self._start: dict[str, Array] = {}
        self._balance = 0.1
        self.iterations = 0

    def aim_inside(self, primal: float, dual: float) -> None:
        """Ask for blocks above primal * I, and a moment Gram matrix above dual * I.

        An iterate whose error is below these margins is then feasible as it stands.
        """
        sdp = self._sdp
        self._dual_shift = dual * sdp.identity * (sdp.block == 0)
        constant = self._scale * (sdp.constant - primal * sdp.identity)
        self._data |= {"b": constant[self._order], "c": -sdp.residual(self._dual_shift)}

    def run(self, tolerance: float, iterations: int, seconds: float) -> tuple[FloatSolution, bool]:
        """The iterate, and whether it met the tolerance."""
        import scs

        ends = {"eps_abs": tolerance, "eps_rel": tolerance, "max_iters": iterations, "time_limit_secs": seconds}
        with serial_if(self._sdp.orders[0] <= LARGEST_SERIAL_EIGENPROBLEM):
            solver = scs.SCS(self._data, self._cones, verbose=False, scale=self._balance, **ends)
            answer = solver.solve(warm_start=bool(self._start), **self._start)
        if answer["info"]["status_val"] == INTERRUPTED:
            raise KeyboardInterrupt
        self.iterations += answer["info"]["iter"]
        self._start, self._balance = {key: answer[key] for key in "xys"}, answer["info"]["scale"]
        gram = np.empty(len(self._order))
        gram[self._order] = answer["y"]
        return FloatSolution(answer["x"], gram / self._scale + self._dual_shift), answer["info"]["status_val"] == SOLVED
