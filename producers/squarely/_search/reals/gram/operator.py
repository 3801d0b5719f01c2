"""Linear equations on block-diagonal matrices, and the Newton systems of an interior-point method on them.

A block-diagonal matrix is one flat array of its blocks' entries. Blocks of equal order lie side by side.
"""

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import Any

import numpy as np
import scipy.linalg
from numpy.typing import NDArray

Vector = NDArray[Any]
Sparse = Any
Projector = Callable[[Vector, Vector], tuple[Vector, Vector]]
"""Given r and v, the y for which x = v + B'y has Bx = r; and that x."""

MOST_DENSE_WORK = 6e9
CHUNK = 2**21


class Layout:
    def __init__(self, orders: Sequence[int]) -> None:
        self.orders = list(orders)
        self.starts = np.concatenate([[0], np.cumsum(np.square(self.orders))]).astype(int)
        self.runs, start = [], 0
        for order, group in groupby(orders):
            self.runs.append((start, count := len(list(group)), order))
            start += count * order * order
        self.block = np.repeat(np.arange(len(orders)), np.square(self.orders))
        self.row, self.column = np.divmod(np.arange(start) - self.starts[self.block], np.array(orders)[self.block])
        self.identity = (self.row == self.column).astype(float)
        self.upper = np.flatnonzero(self.row <= self.column)
        self.mirror = self.starts[self.block] + self.column * np.array(orders)[self.block] + self.row

    def stacks(self, flat: Vector) -> list[Vector]:
        return [flat[start : start + count * n * n].reshape(count, n, n) for start, count, n in self.runs]

    def blocks(self, flat: Vector) -> list[Vector]:
        return [block for stack in self.stacks(flat) for block in stack]

    def congruent(self, factors: Sequence[Vector], flat: Vector) -> Vector:
        """G'MG, block by block."""
        return flattened([g.swapaxes(1, 2) @ m @ g for g, m in zip(factors, self.stacks(flat), strict=True)])


def flattened(stacks: Sequence[Vector]) -> Vector:
    return np.concatenate([stack.ravel() for stack in stacks])


def dense_work(rows: float, entries: float) -> float:
    """Of one Newton system, in multiplications at the speed of a matrix product."""
    return rows * entries * (rows / 2 + 200)


def sparse_work(rows: float, orders: Sequence[float]) -> float:
    return rows**3 / 6 + sum(3e6 + 20 * order**4 for order in orders)


def is_dense(rows: float, entries: float) -> bool:
    """Whether the equations are few enough to be factored by QR, which is twice as accurate as Cholesky."""
    return dense_work(rows, entries) <= MOST_DENSE_WORK and rows * entries < 3e7


def independent_rows(matrix: Sparse, layout: Layout) -> Vector:
    """The indices of a basis of the rows, which are scaled alike."""
    upper = matrix[:, layout.upper].tocsc()
    own = np.unique(upper.indices[upper.indptr[:-1][np.diff(upper.indptr) == 1]])
    rest = np.setdiff1d(np.unique(upper.indices), own)
    if not len(rest):
        return own
    part = upper.tocsr()[rest]
    part = part[:, np.unique(part.indices)]
    if is_dense(len(rest), part.shape[1]):
        triangle, order = scipy.linalg.qr(part.toarray().T, mode="r", pivoting=True, check_finite=False)
        rank = int((np.abs(triangle.diagonal()) > 1e-11).sum())
    else:
        _, order, rank, _ = scipy.linalg.lapack.dpstrf((part @ part.T).toarray(), tol=1e-11)
        order = order - 1
    return np.sort(np.concatenate([own, rest[order[:rank]]]))


class DenseEquations:
    def __init__(self, matrix: Sparse, layout: Layout) -> None:
        self.layout, self.count = layout, matrix.shape[0]
        self.matrix = matrix.toarray()
        self.tensors = [
            np.ascontiguousarray(self.matrix[:, start : start + k * n * n].reshape(-1, k, n, n).swapaxes(0, 1))
            for start, k, n in layout.runs
        ]
        self.weights = np.where(layout.identity[layout.upper], 1, np.sqrt(2))

    def projector(self, factors: Sequence[Vector], *, accurate: bool) -> Projector:
        """For the equations B whose matrices are G'AG."""
        layout, parts = self.layout, []
        for tensor, g in zip(self.tensors, factors, strict=True):
            k, m, n, _ = tensor.shape
            half = (tensor.reshape(k, m * n, n) @ g).reshape(k, m, n, n).swapaxes(2, 3)
            full = (half.reshape(k, m * n, n) @ g).reshape(k, m, n * n)
            parts.append(full[:, :, np.flatnonzero(np.tri(n).T)].swapaxes(0, 1).reshape(m, -1))
        scaled = np.hstack(parts) * self.weights
        if accurate:
            q, triangle = scipy.linalg.qr(scaled.T, mode="economic", check_finite=False)
        else:
            triangle = cholesky(scaled @ scaled.T)

        def project(r: Vector, v: Vector) -> tuple[Vector, Vector]:
            x = v[layout.upper] * self.weights
            if accurate:
                u = scipy.linalg.solve_triangular(triangle, r, trans="T", check_finite=False) - q.T @ x
                y, x = scipy.linalg.solve_triangular(triangle, u, check_finite=False), x + q @ u
            else:
                y = scipy.linalg.cho_solve((triangle, False), r - scaled @ x, check_finite=False)
                x = x + y @ scaled
            result = np.empty(len(v))
            result[layout.upper] = result[layout.mirror[layout.upper]] = x / self.weights
            return y, result

        return project


class SparseEquations:
    """The normal matrix is built from the few entries that each equation has in each block."""

    def __init__(self, matrix: Sparse, layout: Layout) -> None:
        self.layout, self.matrix, self.count = layout, matrix.tocsr(), matrix.shape[0]
        columns, self.parts = matrix.tocsc(), []
        for start, n in zip(layout.starts, layout.orders, strict=False):
            part = columns[:, start : start + n * n].tocsr()
            lengths = np.diff(part.indptr)
            rows = np.flatnonzero(lengths)
            rows = rows[np.argsort(lengths[rows], kind="stable")]
            part, step = part[rows], max(1, min(CHUNK // (n * n), 64 if n > 30 else len(rows)))
            chunks = [_padded(part[k : k + step], n) for k in range(0, len(rows), step)]
            self.parts.append((rows, part, chunks))

    def projector(self, factors: Sequence[Vector], *, accurate: bool) -> Projector:
        layout, normal = self.layout, np.zeros((self.count, self.count))
        for (rows, part, chunks), g in zip(self.parts, (g for stack in factors for g in stack), strict=True):
            w = g @ g.T
            images = (
                w @ values @ w if i is None else (w[i] * values[:, :, None]).swapaxes(1, 2) @ w[j]
                for i, j, values in chunks
            )
            if chunks:
                normal[np.ix_(rows, rows)] += np.hstack([part @ image.reshape(len(image), -1).T for image in images])
        triangle, transposes = cholesky(normal), [g.swapaxes(1, 2) for g in factors]

        def project(r: Vector, v: Vector) -> tuple[Vector, Vector]:
            y = np.zeros(self.count)
            for _ in range(3 if accurate else 1):
                missing = r - self.matrix @ layout.congruent(transposes, v)
                change = scipy.linalg.cho_solve((triangle, False), missing, check_finite=False)
                y, v = y + change, v + layout.congruent(factors, change @ self.matrix)
            return y, v

        return project


def _padded(part: Sparse, order: int) -> tuple[Any, Any, Vector]:
    """Each equation's rows, columns and values, padded to one length; or its whole matrix, if that is quicker."""
    lengths = np.diff(part.indptr)
    if lengths.max() > 2 * order:
        return None, None, part.toarray().reshape(-1, order, order)
    filled = np.arange(lengths.max()) < lengths[:, None]
    places, values = np.zeros(filled.shape, int), np.zeros(filled.shape)
    places[filled], values[filled] = part.indices, part.data
    return places // order, places % order, values


def cholesky(matrix: Vector) -> Vector:
    """The upper factor, after raising the diagonal as little as rounding errors demand."""
    diagonal = matrix.diagonal().copy()
    for shift in (1e-15, 1e-13, 1e-11, 1e-8):
        np.fill_diagonal(matrix, diagonal * (1 + shift))
        triangle, failed = scipy.linalg.lapack.dpotrf(matrix.T)
        if not failed:
            return np.asarray(triangle)
    raise np.linalg.LinAlgError
