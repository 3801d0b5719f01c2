"""A pencil as sparse linear maps, scaled by powers of two so that its coefficients are below 2.

A block-diagonal matrix is one flat array. Blocks of equal order lie side by side, and are handled as a stack.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import groupby

import numpy as np
import scipy.sparse
from flint import arb, ctx, fmpq

from ..gap import dyadic_below, exponent
from ..pencil import Pencil
from .arithmetic import Array, is_precise, product, zeros
from .schur import SchurPlan

Image = Callable[[int, int, Array, Array, Array], Array]
"""A linear map on one block (its stack, its place there), applied to a sparse matrix (rows, columns, values)."""


class Program:
    """Maximise <objective, z> subject to F(z) = F_0 + A z PSD. The dual asks for X PSD with A'X + objective = 0.

    Each row of `terms` is (block, i, j, k), for one triangle: `values` has the coefficient of z_k there, with z_0 = 1.
    The values and the objective are doubles or rationals, and have been divided by `scales` and `objective_scale`.
    """

    def __init__(self, orders: Sequence[int], terms: Array, values: Array, objective: Array, scales: Sequence[fmpq]):
        self.orders, self.order, self.dimension = list(orders), sum(orders), len(objective)
        self.objective_scale, *self.scales = scales
        self.starts, self.size = [0] * len(orders), 0
        self.layout: list[tuple[int, int, int]] = []
        """The start, count and order of each stack."""
        for order, group in groupby(sorted(range(len(orders)), key=orders.__getitem__), orders.__getitem__):
            members = list(group)
            if order:
                self.layout.append((self.size, len(members), order))
            for index in members:
                self.starts[index], self.size = self.size, self.size + order * order
        self.identity = self.flat(np.tile(np.eye(order), (count, 1, 1)) for _, count, order in self.layout)
        block, i, j, k = terms.reshape(-1, 4).T
        start, width, off = np.array(self.starts)[block], np.array(orders)[block], i != j
        positions, columns = np.append(start + i * width + j, (start + j * width + i)[off]), np.append(k, k[off])
        sequence = np.lexsort((positions, columns))
        self._columns, self._positions = columns[sequence], positions[sequence]
        self._first_terms = np.searchsorted(self._columns, np.arange(self.dimension + 2))
        self._exact = np.concatenate([np.append(values, values[off])[sequence], objective])
        self._doubles = self._exact.astype(float)
        self._balls: tuple[int, Array] = (0, self._doubles)
        shape = (self.size, self.dimension + 1)
        self.table = scipy.sparse.csc_array((self._doubles[: len(sequence)], (self._positions, self._columns)), shape)
        self._table_transposed = self.table.T
        self.weight = float(np.abs(self._doubles).sum()) + 1
        """No change of the entries of z or X by 1 moves F(z), the objective or the bound by more."""

    @staticmethod
    def of(pencil: Pencil) -> "Program":
        costs = [pencil.objective.get(k, fmpq(0)) for k in range(1, pencil.dimension + 1)]
        scales = [_scale(costs), *(_scale(c for f in b.entries.values() for c in f.values()) for b in pencil.blocks)]
        terms, values = [], []
        for index, (block, scale) in enumerate(zip(pencil.blocks, scales[1:], strict=True)):
            terms += [(index, i, j, k) for (i, j), form in block.entries.items() for k in form]
            values += [c / scale for form in block.entries.values() for c in form.values()]
        orders, objective = [block.order for block in pencil.blocks], np.array(costs, dtype=object) / scales[0]
        return Program(orders, np.array(terms, dtype=int), np.array(values, dtype=object), objective, scales)

    @cached_property
    def schur(self) -> SchurPlan:
        return SchurPlan(self.table[:, 1:], self.layout)

    def blocks(self, flat: Array) -> list[Array]:
        """In the order in which they were given."""
        return [flat[start : start + n * n].reshape(n, n) for start, n in zip(self.starts, self.orders, strict=True)]

    def stacks(self, flat: Array) -> list[Array]:
        return [flat[start : start + count * n * n].reshape(count, n, n) for start, count, n in self.layout]

    def flat(self, stacks: Iterable[Array]) -> Array:
        return np.concatenate([stack.ravel() for stack in stacks])

    def each(self, function: Callable[..., Array], *flats: Array) -> Array:
        """Apply a function of stacks to block-diagonal matrices."""
        return self.flat(map(function, *map(self.stacks, flats)))

    def times(self, *flats: Array) -> Array:
        return self.each(product, *flats)

    def _values(self, like: Array) -> Array:
        if is_precise(like) and self._balls[0] != ctx.prec:
            self._balls = (ctx.prec, np.array(list(map(arb, self._exact)), dtype=object))
        return self._balls[1] if is_precise(like) else self._doubles

    def objective(self, like: Array) -> Array:
        return self._values(like)[len(self._columns) :]

    def matrix(self, z: Array, constant: int = 1) -> Array:
        """F(z), or A z if the constant is 0."""
        extended = np.concatenate([zeros(1, z) + constant, z])
        if not is_precise(z):
            return np.asarray(self.table @ extended)
        total = zeros(self.size, z)
        np.add.at(total, self._positions, self._values(z)[: len(self._columns)] * extended[self._columns])
        return total

    def adjoint(self, x: Array, first: int = 0) -> Array:
        """<F_k, X> for k from `first` to p."""
        if not is_precise(x):
            return np.asarray(self._table_transposed @ x)[first:]
        total, terms = zeros(self.dimension + 1, x), slice(self._first_terms[first], len(self._columns))
        np.add.at(total, self._columns[terms], self._values(x)[terms] * x[self._positions[terms]])
        return total[first:]

    def normal_matrix(self, weights: Array, image: Image, each_column: Callable[[], None]) -> Array:
        """The lower triangle of A' W A. W is `image`, but on blocks of order 1 it multiplies by `weights`."""
        values, result = self._values(weights), zeros((self.dimension, self.dimension), weights)
        for k in range(1, self.dimension + 1):
            each_column()
            terms = slice(*self._first_terms[k : k + 2])
            positions, coefficients, column = self._positions[terms], values[terms], zeros(self.size, weights)
            for stack, (start, count, n) in enumerate(self.layout):
                edges = np.searchsorted(positions, start + n * n * np.arange(count + 1))
                if n == 1:
                    here = slice(edges[0], edges[-1])
                    column[positions[here]] = weights[positions[here]] * coefficients[here]
                    continue
                for member in np.flatnonzero(np.diff(edges)).tolist():
                    here, corner = slice(*edges[member : member + 2]), start + member * n * n
                    rows, columns = np.divmod(positions[here] - corner, n)
                    column[corner : corner + n * n] = image(stack, member, rows, columns, coefficients[here]).ravel()
            result[k - 1 :, k - 1] = self.adjoint(column, k)
        return result

    def scaled_grams(self, grams: Sequence[Array]) -> Array:
        """The pencil's Gram matrices as this program's X."""
        x = np.zeros(self.size)
        for gram, start, scale in zip(grams, self.starts, self.scales, strict=True):
            x[start : start + np.size(gram)] = np.ldexp(np.ravel(gram), exponent(scale / self.objective_scale))
        return x

    def error(self, z: Array, x: Array) -> arb:
        """The gap between the two sides, if F(z) and X are PSD."""
        moments, objective = self.adjoint(x), self.objective(x)
        gap = moments[0] - objective @ z + np.abs(moments[1:] + objective).sum()
        return abs(arb(gap)).mid()


def _scale(values: Iterable[fmpq]) -> fmpq:
    return dyadic_below(max(map(abs, values), default=fmpq(0)) or fmpq(1))
