"""A pencil in floating point: the one interface of the numeric solvers."""

from collections.abc import Sequence
from functools import cache, cached_property

import numpy as np
from attrs import frozen
from numpy.typing import NDArray
from scipy import sparse

from .pencil import Pencil

Array = NDArray[np.float64]
Indices = NDArray[np.intp]


@frozen
class FloatSolution:
    """`point` is (z_1, ..., z_p), and `gram` the entries of all Gram matrices. Neither need be feasible."""

    point: Array
    gram: Array

    def finite(self) -> bool:
        return bool(np.all(np.abs(self.point) < 1e6) and np.all(np.abs(self.gram) < 1e30))


class Sdp:
    """Maximise objective . z subject to constant + linear @ z being PSD, block by block.

    A vector of entries lists each block's lower triangle row by row, unscaled. The trace inner
    product of two such vectors weighs an entry by `weights`: 1 on a diagonal, and 2 off it.
    """

    def __init__(self, orders: Sequence[int], constant: Array, linear: sparse.csr_array, objective: Array) -> None:
        self.orders, self.constant, self.linear, self.objective = list(orders), constant, linear, objective
        self.starts = np.cumsum([0, *(order * (order + 1) // 2 for order in orders)])
        triangles = list(map(cache(np.tril_indices), orders))
        self.block: Indices = np.repeat(np.arange(len(self.orders)), np.diff(self.starts))
        self.row: Indices = np.concatenate([rows for rows, _ in triangles])
        self.column: Indices = np.concatenate([columns for _, columns in triangles])
        self.identity: Array = (self.row == self.column).astype(float)
        self.weights: Array = 2 - self.identity

    def span(self, block: int) -> slice:
        return slice(self.starts[block], self.starts[block + 1])

    def entries(self, point: Array) -> Array:
        return np.asarray(self.constant + self.linear @ point)

    def matrix(self, entries: Array, block: int) -> Array:
        span, matrix = self.span(block), np.empty((self.orders[block],) * 2)
        matrix[self.row[span], self.column[span]] = matrix[self.column[span], self.row[span]] = entries[span]
        return matrix

    def triangle(self, matrix: Array, block: int) -> Array:
        return matrix[self.row[self.span(block)], self.column[self.span(block)]]

    @cached_property
    def _stacks(self) -> list[Indices]:
        """For each order, where each entry of its blocks' whole matrices stands in a vector."""
        stacks = []
        for order in sorted(set(self.orders)):
            line, starts = np.arange(order), self.starts[:-1][np.array(self.orders) == order]
            high, low = np.maximum.outer(line, line), np.minimum.outer(line, line)
            stacks.append(starts[:, None, None] + (high * (high + 1) // 2 + low))
        return stacks

    def stacked(self, entries: Array) -> list[Array]:
        """The whole matrices, those of each order in one array."""
        return [entries[places] for places in self._stacks]

    def unstacked(self, stacks: Sequence[Array]) -> Array:
        """The entries of the matrices' symmetric parts."""
        places = (places.ravel() for places in self._stacks)
        sums = (np.bincount(p, stack.ravel(), len(self.weights)) for p, stack in zip(places, stacks, strict=True))
        return np.asarray(sum(sums) / self.weights)

    def residual(self, gram: Array) -> Array:
        """The coefficients of z in objective + <X, F(z)>. They vanish in an exact proof."""
        return np.asarray(self.objective + self.linear.T @ (self.weights * gram))

    def bound(self, gram: Array) -> float:
        return float(self.constant @ (self.weights * gram))

    @cached_property
    def moment_map(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        """The moment block's part L of `linear`, and the normal matrix L'WL."""
        moment = self.linear[self.span(0)]
        return moment, sparse.csr_array(moment.T @ sparse.diags_array(self.weights[self.span(0)]) @ moment)

    @cached_property
    def own_entries(self) -> Indices:
        """For each coordinate, the first entry of the moment block that is exactly that coordinate, or -1."""
        moment = self.linear[self.span(0)]
        single = np.flatnonzero((np.diff(moment.indptr) == 1) & (self.constant[self.span(0)] == 0))
        single = single[moment.data[moment.indptr[single]] == 1]
        own = np.full(len(self.objective), -1)
        coordinates, first = np.unique(moment.indices[moment.indptr[single]], return_index=True)
        own[coordinates] = single[first]
        return own


def to_floats(pencil: Pencil) -> Sdp:
    places: list[int] = []
    counts: list[int] = []
    columns: list[int] = []
    values: list[float] = []
    start = 0
    for block in pencil.blocks:
        for (i, j), form in block.entries.items():
            places.append(start + i * (i + 1) // 2 + j)
            counts.append(len(form))
            columns += form
            values += map(float, form.values())
        start += block.order * (block.order + 1) // 2
    rows = np.repeat(np.array(places, dtype=np.intp), counts)
    whole = sparse.csr_array((values, (rows, columns)), shape=(start, pencil.dimension + 1))
    objective = np.zeros(pencil.dimension + 1)
    objective[list(pencil.objective)] = list(map(float, pencil.objective.values()))
    return Sdp([block.order for block in pencil.blocks], whole[:, [0]].toarray().ravel(), whole[:, 1:], objective[1:])


def centring(sdp: Sdp) -> Sdp:
    """Maximise t, a last coordinate, subject to F(z) - t*I being PSD.

    This is always feasible. Where t > 0, z is an interior point; where t < 0, the Gram matrices refute.
    """
    linear = sparse.csr_array(sparse.hstack([sdp.linear, sparse.csr_array(-sdp.identity[:, None])]))
    return Sdp(sdp.orders, sdp.constant, linear, np.append(np.zeros(len(sdp.objective)), 1.0))
