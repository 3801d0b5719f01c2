"""The central path of: minimise <C, X> where A(X) = b and X is PSD. The dual slack is Z = C - A'y.

The scaling is Nesterov and Todd's, kept as a factor G with X = GDG' and G'ZG = D diagonal, so that tiny eigenvalues
keep their relative accuracy. Faces are read from the iterates, so these stay close to the path.
"""

import time
from collections.abc import Iterator

import numpy as np
from attrs import frozen

from .operator import (
    DenseEquations,
    Layout,
    Sparse,
    SparseEquations,
    Vector,
    dense_work,
    flattened,
    is_dense,
    sparse_work,
)

MOST_ITERATIONS = 70
CHOLESKY_GAP = 1e-7
"""Below this gap the normal equations are too inaccurate, and QR takes over where it can be afforded."""


@frozen(eq=False)
class Station:
    """One iterate. `error` is the largest residual of either side's equations."""

    x: Vector
    y: Vector
    z: Vector
    gap: float
    error: float


class CentralPath:
    def __init__(self, matrix: Sparse, layout: Layout, b: Vector, c: Vector, start: tuple[float, float]) -> None:
        """`start` gives the multiples of I that X and Z begin as."""
        self.accurate = is_dense(*matrix.shape)
        small = self.accurate and dense_work(*matrix.shape) < sparse_work(matrix.shape[0], layout.orders)
        self.equations = DenseEquations(matrix, layout) if small else SparseEquations(matrix, layout)
        self.layout, self.b, self.c = layout, b, c
        x, z = start
        self.factors = [stack * (x / z) ** 0.25 for stack in layout.stacks(layout.identity)]
        self.diagonals = [np.full((count, n), (x * z) ** 0.5) for _, count, n in layout.runs]
        self.y, self.z = np.zeros(len(b)), layout.identity * z

    def station(self) -> Station:
        pairs = zip(self.factors, self.diagonals, strict=True)
        x, matrix = flattened([g * d[:, None, :] @ g.swapaxes(1, 2) for g, d in pairs]), self.equations.matrix
        self.missing, self.excess = self.b - matrix @ x, self.c - self.y @ matrix - self.z
        error = max(np.abs(self.missing).max(), np.abs(self.excess).max() / (1 + np.abs(self.y).max()))
        return Station(x, self.y, self.z, sum(float((d * d).sum()) for d in self.diagonals), float(error))

    def follow(self, deadline: float) -> Iterator[Station]:
        """Iterates, until the time or the precision runs out."""
        here = self.station()
        for _ in range(MOST_ITERATIONS):
            yield here
            if time.monotonic() > deadline or not self._step(here.gap, centring=False):
                return
            here = self.station()

    def centred(self, deadline: float) -> Station:
        """On the path itself, eigenvectors are as accurate as the gap. Beside it, only as its square root."""
        for _ in range(3):
            if time.monotonic() > deadline or not self._step(self.station().gap, centring=True):
                break
        return self.station()

    def _step(self, gap: float, *, centring: bool) -> bool:
        try:
            with np.errstate(over="raise", invalid="raise", divide="raise"):
                return self._move(gap, centring)
        except (np.linalg.LinAlgError, FloatingPointError):
            return False

    def _move(self, gap: float, centring: bool) -> bool:
        layout = self.layout
        if self.accurate and gap < CHOLESKY_GAP and isinstance(self.equations, SparseEquations):
            self.equations = DenseEquations(self.equations.matrix, layout)
        project = self.equations.projector(self.factors, accurate=gap < 100 * CHOLESKY_GAP)
        d = flattened([diagonal[:, :, None] * np.eye(diagonal.shape[1]) for diagonal in self.diagonals])
        means = flattened([(diagonal[:, :, None] + diagonal[:, None, :]) / 2 for diagonal in self.diagonals])
        excess = layout.congruent(self.factors, self.excess)

        def direction(change: Vector) -> tuple[Vector, Vector, Vector, float, float]:
            dy, dx = project(self.missing, change - excess)
            return dy, dx, change - dx, self._reach(dx), self._reach(change - dx)

        target = layout.identity * gap / sum(layout.orders)
        if not centring:
            _, dx, dz, primal, dual = direction(-d)
            ratio = (d + min(1, primal) * dx) @ (d + min(1, dual) * dz) / gap
            second = flattened([a @ b for a, b in zip(layout.stacks(dx), layout.stacks(dz), strict=True)])
            target = target * min(1, max(0.03, ratio**2)) - (second + second[layout.mirror]) / 2
        dy, dx, dz, primal, dual = direction(target / means - d)
        primal, dual = min(1, 0.9 * primal), min(1, 0.9 * dual)
        if max(primal, dual) < 1e-3:
            return False
        factors, diagonals = [], []
        for g, x, z in zip(self.factors, layout.stacks(d + primal * dx), layout.stacks(d + dual * dz), strict=True):
            left, right = np.linalg.cholesky(x), np.linalg.cholesky(z)
            _, values, turn = np.linalg.svd(right.swapaxes(1, 2) @ left)
            factors.append(g @ left @ turn.swapaxes(1, 2) / np.sqrt(values)[:, None, :])
            diagonals.append(values)
        self.factors, self.diagonals = factors, diagonals
        self.y, self.z = self.y + dual * dy, self.z + dual * (self.excess - dy @ self.equations.matrix)
        return True

    def _reach(self, change: Vector) -> float:
        """How far D can go along a direction and stay PSD."""
        least = -0.1
        for stack, diagonal in zip(self.layout.stacks(change), self.diagonals, strict=True):
            root = 1 / np.sqrt(diagonal)
            least = min(least, float(np.linalg.eigvalsh(stack * root[:, :, None] * root[:, None, :]).min()))
        return -1 / least
