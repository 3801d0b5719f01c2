"""Maximise <C, Y> over the PSD matrices with a unit diagonal, as Y = VV' for a thin V (Burer and Monteiro).

The rows of V move on spheres, by Newton steps within a trust region. Where they stop, y = diag(CVV') is nearly a
dual solution: a Cholesky factorisation of Diag(y + shift) - C confirms it, or an eigenvector gives V another column.
"""

import math
import time
from collections.abc import Callable

import numpy as np
import scipy.linalg
from attrs import frozen
from scipy import sparse

from .._values.progress import advance
from .repair import is_definite
from .sdp import Array
from .threads import serial_if

MOST_ROUNDS = 14
MOST_STEPS = 200
MOST_PRODUCTS = 1000


@frozen
class LowRank:
    """`vectors` has unit rows, and Diag(`duals`) - C is PSD. So the optimum lies from `value` to the duals' sum."""

    vectors: Array
    duals: Array
    value: float


def solve_low_rank(c: sparse.csr_array, allowed: Callable[[float], float], deadline: float = math.inf) -> LowRank:
    """For a symmetric C. `allowed` gives the gap that will do at a value; at the deadline the gap may be wider."""
    order, dense = c.shape[0], c.toarray()
    spheres = _Spheres(dense if 8 * c.nnz > order**2 else c, np.sqrt(c.power(2).sum(axis=1)), deadline)
    rank = min(order, math.ceil(math.sqrt(2 * order) / 2.2) + 3)
    v, care = _unit(np.random.default_rng(0).standard_normal((order, rank))), 1.0
    with serial_if(True):
        v = spheres.climb(v, 1e-3 * float(np.linalg.norm(spheres.sizes)))
    for _ in range(MOST_ROUNDS):
        shift = allowed(float(spheres.duals(v).sum())) / order
        with serial_if(True):
            v = spheres.climb(_trimmed(v), care * shift * math.sqrt(order) / 4)
        duals = spheres.duals(v)
        advance(f"rank {v.shape[1]}")
        with serial_if(order <= 1500):
            if is_definite(np.diag(duals + shift) - dense):
                return LowRank(v, duals + shift, float(duals.sum()))
            values, directions = _lowest(np.diag(duals) - dense)
        found = LowRank(v, duals - values[0], float(duals.sum()))
        if time.monotonic() >= deadline:
            break
        outside = directions - v @ np.linalg.lstsq(v, directions)[0]
        missing = (values < -shift / 2) & (np.linalg.norm(outside, axis=0) > 0.5)
        v = _unit(np.hstack([v, directions[:, missing] * 0.03 * math.sqrt(order)]))
        care /= 1.5 if missing.any() else 5
    return found


def _unit(v: Array) -> Array:
    return np.asarray(v / np.linalg.norm(v, axis=1)[:, None])


def _trimmed(v: Array) -> Array:
    """Without the columns that have died away."""
    squares, axes = np.linalg.eigh(v.T @ v)
    return _unit(v @ axes[:, squares > 1e-6 * squares[-1]])


def _lowest(matrix: Array) -> tuple[Array, Array]:
    values, vectors = scipy.linalg.eigh(matrix, subset_by_index=(0, min(len(matrix), 6) - 1), check_finite=False)
    return values, vectors


def _along(a: Array, b: Array) -> Array:
    return np.asarray(np.einsum("ij,ij->i", a, b))


class _Spheres:
    """`sizes`, the lengths of C's rows, precondition the steps."""

    def __init__(self, c: sparse.csr_array | Array, sizes: Array, deadline: float) -> None:
        self._c, self._deadline = c, deadline
        self.sizes = np.maximum(sizes, 1e-9 * sizes.max() or 1.0)

    def duals(self, v: Array) -> Array:
        return _along(self._c @ v, v)

    def climb(self, v: Array, tolerance: float) -> Array:
        """Until the gradient is within the tolerance, or the steps gain nothing."""
        radius, duals = math.sqrt(self.sizes.sum()) / 4, self.duals(v)
        for _ in range(MOST_STEPS):
            gradient = self._c @ v - duals[:, None] * v
            norm = float(np.linalg.norm(gradient))
            if norm <= tolerance or radius < 1e-12 or time.monotonic() >= self._deadline:
                break
            step, promised, inside = self._newton(v, duals, gradient, radius, max(tolerance / 2, norm / 10))
            moved = _unit(v + step)
            after, noise = self.duals(moved), 1e-14 * np.abs(duals).sum()
            quality = ((after - duals).sum() + noise) / (promised + noise)
            radius *= 0.25 if quality < 0.25 else 2 if quality > 0.75 and not inside else 1
            if quality > 0.1:
                v, duals = moved, after
        return v

    def _newton(self, v: Array, duals: Array, gradient: Array, radius: float, aim: float) -> tuple[Array, float, bool]:
        """Truncated conjugate gradients (Steihaug): the step, its promised gain, and whether it ended inside.

        They run in single precision, with the rows scaled by the roots of `sizes`.
        """
        scale = 1 / np.sqrt(self.sizes)
        scaling = sparse.diags_array(scale)
        slack = (scaling @ (sparse.diags_array(duals) - self._c) @ scaling).astype(np.float32)
        rest = gradient * scale[:, None]
        unit = float(np.linalg.norm(rest))
        aim, radius = aim / float(np.linalg.norm(gradient)), radius / unit
        rest, v = (rest / unit).astype(np.float32), v.astype(np.float32)
        step, direction, square, promised = np.zeros_like(rest), rest.copy(), 1.0, 0.0
        length, overlap, reach, inside = 0.0, 0.0, 1.0, True
        for _ in range(MOST_PRODUCTS):
            image = np.asarray(slack @ direction)
            image -= _along(image, v)[:, None] * v
            curvature = float(np.vdot(direction, image))
            boundary = (math.sqrt(overlap**2 + reach * max(0.0, radius**2 - length)) - overlap) / reach
            inside = curvature * boundary > square
            share = square / curvature if inside else boundary
            step += share * direction
            promised += share * (2 * square - share * curvature)
            rest -= share * image
            following = float(np.vdot(rest, rest))
            if not inside or following <= aim**2:
                break
            ratio, square = following / square, following
            length += share * (2 * overlap + share * reach)
            overlap, reach = ratio * (overlap + share * reach), square + ratio**2 * reach
            direction *= ratio
            direction += rest
        return step * (unit * scale[:, None]), promised * unit**2, inside
