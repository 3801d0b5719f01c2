"""The Schur complement M(k, l) = tr(F_k X F_l S^-1) in doubles, after Fujisawa, Kojima and Nakata.

In each block the matrices with few entries are paired entry by entry. For each of the others, X F_k S^-1 is formed.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from .arithmetic import Array

CHUNK = 2**18
"""The doubles in one temporary array."""

LARGEST_BATCHED = 48
DENSE = 12
"""With one entry in so many, a dense product is quicker than a sparse one."""

# Costs, in nanoseconds.
PAIR, PRODUCT, ENTRY = 12, 0.08, 2


class SchurPlan:
    """`table` has a row for each entry of the flat array, and a column for each variable."""

    def __init__(self, table: sparse.csc_array, layout: Sequence[tuple[int, int, int]]) -> None:
        self.dimension, rows = table.shape[1], sparse.csr_array(table)
        self.scalars = rows[: sum(count for _, count, n in layout if n == 1)]
        corners = [(start + k * n * n, n) for start, count, n in layout if n > 1 for k in range(count)]
        self.blocks = [(corner, _BlockPlan(rows[corner : corner + n * n], n)) for corner, n in corners]
        cost = self.dimension**3 * PRODUCT / 6 + sum(plan.cost for _, plan in self.blocks)
        corrector = 3e5 * len(layout) + sum(count * (12 * n**3 * PRODUCT + 200 * n * n) for _, count, n in layout)
        self.correctors = int(np.clip(cost / corrector, 1, 4))
        """As many as cost what one factorisation does."""

    def matrix(self, x: Array, s_inverse: Array, check_time: Callable[[], None]) -> Array:
        check_time()
        count = self.scalars.shape[0]
        result = (self.scalars.T @ self.scalars.multiply((x[:count] * s_inverse[:count])[:, None])).toarray("C")
        for corner, plan in self.blocks:
            n = plan.order
            here = slice(corner, corner + n * n)
            plan.add(result, x[here].reshape(n, n), s_inverse[here].reshape(n, n), check_time)
        return np.asarray(result)


class _BlockPlan:
    def __init__(self, table: sparse.csr_array, order: int) -> None:
        self.order, whole = order, sparse.csr_array(table.T)
        counts = np.diff(whole.indptr)
        ranked = np.argsort(counts, kind="stable")[np.count_nonzero(counts == 0) :]
        forming = order**2 * (ENTRY + PRODUCT * np.minimum(counts[ranked], order)) + ENTRY * whole.nnz
        forming += 0 if order <= LARGEST_BATCHED else 25_000
        entries = np.minimum(np.cumsum([0, *counts[ranked]]) / 2, order * (order + 1) / 2)
        costs = PAIR * entries**2 + 1e5 * (entries > 0) + forming.sum() - np.cumsum([0, *forming])
        split, self.cost = int(costs.argmin()), float(costs.min())
        self.light, self.heavy = np.sort(ranked[:split]), np.sort(ranked[split:])
        self.variables = np.sort(ranked)
        self.table: Array | sparse.csr_array = whole[self.variables]
        self.is_light = np.isin(self.variables, self.light)
        used = np.unique(whole[self.light].indices)
        used = used[used // order >= used % order]
        self.i, self.j = np.divmod(used, order)
        self.entries = sparse.csr_array(whole[self.light][:, used].multiply(np.where(self.i == self.j, 0.5, 1)))
        self.stacked: Array | sparse.csr_array = sparse.csr_array(
            whole[self.heavy].reshape((len(self.heavy) * order, order))
        )
        dense = self.stacked.nnz * DENSE > len(self.heavy) * order**2 > 0
        self.parts = [self._part(k) for k in range(len(self.heavy))] if order > LARGEST_BATCHED and not dense else []
        if dense:
            self.stacked = self.stacked.toarray()
        if self.table.nnz * DENSE > len(self.variables) * order**2:
            self.table = self.table.toarray()

    def _part(self, k: int) -> tuple[Array, Array | sparse.csr_array]:
        """The rows of a matrix that are not zero, and its block on them."""
        matrix: Any = self.stacked[k * self.order : (k + 1) * self.order]
        rows = np.flatnonzero(np.diff(matrix.indptr))
        part = sparse.csr_array((matrix.data, np.searchsorted(rows, matrix.indices), np.unique(matrix.indptr)))
        return rows, part.toarray() if len(rows) ** 2 < 30 * part.nnz else part

    def add(self, result: Array, x: Array, t: Array, check_time: Callable[[], None]) -> None:
        if len(self.light):
            _add_at(result, self.light, self.light, self._paired(x, t, check_time))
        n, step = self.order, max(1, CHUNK // self.order**2)
        for first in range(0, len(self.heavy), step):
            check_time()
            chosen = self.heavy[first : first + step]
            if self.parts:
                images = np.array([x[rows].T @ (part @ t[rows]) for rows, part in self.parts[first : first + step]])
            else:
                stacked = self.stacked if step >= len(self.heavy) else self.stacked[first * n : (first + step) * n]
                images = x @ (stacked @ t).reshape(-1, n, n)
            columns = self.table @ images.reshape(-1, n * n).T
            _add_at(result, chosen, self.variables, columns.T)
            if len(self.light):
                _add_at(result, self.light, chosen, columns[self.is_light])

    def _paired(self, x: Array, t: Array, check_time: Callable[[], None]) -> Array:
        i, j, step = self.i, self.j, max(1, CHUNK // 4 // len(self.i))
        if np.array_equal(i, j):
            return np.asarray(self.entries @ (self.entries @ (4 * x * t)[np.ix_(i, i)]).T)
        half = np.empty((len(i), len(self.light)))
        for first in range(0, len(i), step):
            check_time()
            here = slice(first, first + step)
            xi, xj, ti, tj = (np.ascontiguousarray(a[rows[here]].T) for a in (x, t) for rows in (i, j))
            pairs = xi[i] * tj[j] + xi[j] * tj[i] + xj[i] * ti[j] + xj[j] * ti[i]
            half[here] = (self.entries @ pairs).T
        return np.asarray(self.entries @ half)


def _add_at(result: Array, rows: Array, columns: Array, values: Array) -> None:
    """The indices rise. Slices are far quicker than lists."""
    if columns[-1] - columns[0] + 1 != len(columns):
        result[np.ix_(rows, columns)] += values
    elif rows[-1] - rows[0] + 1 != len(rows):
        result[rows, columns[0] : columns[-1] + 1] += values
    else:
        result[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1] += values
