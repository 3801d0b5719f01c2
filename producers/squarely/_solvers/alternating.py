"""A first-order method for one block whose entries each hold one coordinate at most, as a graph's do.

It is the boundary-point method of Povh, Rendl and Wiegele, with Anderson's acceleration. The iterate is V = S - X,
for the block S and its Gram matrix X, and a step costs one eigendecomposition. SCS does the same job, but cannot
scale a block's rows and columns to balance S against X, which saves most of the steps.
"""

import math
import sys
import time

import numpy as np
import scipy.linalg

from .sdp import Array, FloatSolution, Sdp
from .threads import LARGEST_SERIAL_EIGENPROBLEM, serial_if

MEMORY = 10
SINGLE_PRECISION_ERROR = 1e-4
FIRST_BALANCING, LAST_BALANCING = 8, 25


def is_separable(sdp: Sdp) -> bool:
    return len(sdp.orders) == 1 and np.diff(sdp.linear.indptr).max() <= 1


class Alternating:
    """As `FirstOrder`. Vectors of entries are scaled here, so that their dot product is that of D S D or X / D D."""

    def __init__(self, sdp: Sdp) -> None:
        self._sdp, self._transposed = sdp, sdp.linear.T.tocsr()
        self._constant, self._objective, self._dual_shift = sdp.constant, sdp.objective, 0 * sdp.constant
        self._root, self._flat = np.sqrt(sdp.weights), sdp.row * sdp.orders[0] + sdp.column
        self._error, self._balancing, self.iterations = math.inf, FIRST_BALANCING, 0
        self._rescale(np.ones(sdp.orders[0]), sdp.identity, sdp.identity * 0)

    def _rescale(self, d: Array, block: Array, gram: Array) -> None:
        sdp = self._sdp
        self._d, self._scale = d, d[sdp.row] * d[sdp.column] * self._root
        self._normal = np.maximum(self._transposed.power(2) @ self._scale**2, 1e-300)
        self._v = block * self._scale - gram * sdp.weights / self._scale
        self._history = _Anderson(len(self._v))

    def aim_inside(self, primal: float, dual: float) -> None:
        sdp = self._sdp
        self._constant, self._dual_shift = sdp.constant - primal * sdp.identity, dual * sdp.identity
        self._objective = sdp.residual(self._dual_shift)
        self._history.forget()

    def run(self, tolerance: float, iterations: int, seconds: float) -> tuple[FloatSolution, bool]:
        sdp, deadline, end = self._sdp, time.monotonic() + seconds, self.iterations + iterations
        with serial_if(sdp.orders[0] <= LARGEST_SERIAL_EIGENPROBLEM):
            while True:
                self.iterations += 1
                gram = self._negative_part(self._v)
                block, constant = self._v + gram, self._scale * self._constant
                point = (self._transposed @ (self._scale * (block + gram - constant)) + self._objective) / self._normal
                move = constant + self._scale * (sdp.linear @ point) - block
                self._error = float(np.linalg.norm(move)) / max(float(np.linalg.norm(self._v)), 1e-100)
                solution = FloatSolution(point, gram * self._scale / sdp.weights + self._dual_shift)
                if self.iterations >= self._balancing:
                    self._balance(block, gram, move)
                else:
                    self._v = self._history.next(self._v, move)
                if self._error <= tolerance or self.iterations >= end or time.monotonic() >= deadline:
                    return solution, self._error <= tolerance

    def _negative_part(self, v: Array) -> Array:
        order, rough = self._sdp.orders[0], self._error > SINGLE_PRECISION_ERROR
        matrix = np.zeros((order, order), np.float32 if rough else float)
        matrix.ravel()[self._flat] = v / self._root
        values, vectors = scipy.linalg.eigh(matrix.T, lower=False, overwrite_a=True, check_finite=False, driver="evd")
        factor = vectors[:, values < 0] * np.sqrt(-values[values < 0])
        return np.asarray((factor @ factor.T).ravel()[self._flat] * self._root)

    def _balance(self, block: Array, gram: Array, move: Array) -> None:
        """Scale toward a diagonal of X that is twice that of S, a few times: where the optimum is
        degenerate, going on would never settle."""
        self._balancing = int(self._balancing * 1.6) if self._balancing < LAST_BALANCING else sys.maxsize
        s, x = (part[self._sdp.identity > 0] for part in (block, gram))
        floor = 0.02 * np.mean(s + x)
        change = ((x / 2 + floor) / (s + floor)) ** 0.25
        if np.abs(np.log(change)).max() < 0.1:
            self._v = self._history.next(self._v, move)
        else:
            self._rescale(self._d * change, (block + move) / self._scale, gram * self._scale / self._sdp.weights)


class _Anderson:
    """The combination of the last few steps with the least residual. One that made things worse is taken back."""

    def __init__(self, size: int) -> None:
        self._moves, self._images = np.empty((2, MEMORY, size))
        self._products = np.zeros((MEMORY, MEMORY))
        self.forget()

    def forget(self) -> None:
        self._count = 0
        self._last: tuple[Array, Array] | None = None

    def next(self, v: Array, move: Array) -> Array:
        image, last = v + move, self._last
        if last and self._count and move @ move > 4 * (last[1] @ last[1]):
            self.forget()
            return last[0]
        self._last = image, move
        if last is None:
            return image
        slot, self._count = self._count % MEMORY, self._count + 1
        self._images[slot], self._moves[slot] = image - last[0], move - last[1]
        moves = self._moves[: self._count]
        products = self._products[: len(moves), : len(moves)]
        products[slot] = products[:, slot] = moves @ moves[slot]
        damped = products + np.diag(1e-8 * products.diagonal() + 1e-10 * (move @ move) + 1e-300)
        return np.asarray(image - np.linalg.solve(damped, moves @ move) @ self._images[: len(moves)])
