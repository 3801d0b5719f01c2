"""A pencil as sparse linear maps, scaled by powers of two so that its coefficients are below 2.

A block-diagonal matrix is one flat array. Blocks of equal order lie side by side, and are handled as a stack.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import groupby

import numpy as np
import scipy.sparse
from flint import arb, ctx, fmpq

from ..gap import dyadic_below, exponent
from ..pencil import Form, Pencil
from .arithmetic import Array, is_precise, precise, product, zeros

Image = Callable[[int, int, Array, Array, Array], Array]
"""A linear map on one block (its stack, its place there), applied to a sparse matrix (rows, columns, values)."""


class Program:
    """Maximise <objective, z> subject to F(z) = F_0 + A z PSD. The dual asks for X PSD with A'X + objective = 0."""

    def __init__(self, pencil: Pencil) -> None:
        self.pencil, self.dimension = pencil, pencil.dimension
        self.objective_scale = _scale([{k: c for k, c in pencil.objective.items() if k}])
        self.scales = [_scale(block.entries.values()) for block in pencil.blocks]
        self.starts, self.size = [0] * len(pencil.blocks), 0
        self.layout: list[tuple[int, int, int]] = []
        """The start, count and order of each stack."""
        for order, group in groupby(sorted((b.order, i) for i, b in enumerate(pencil.blocks)), lambda pair: pair[0]):
            members = [index for _, index in group]
            if order:
                self.layout.append((self.size, len(members), order))
            for index in members:
                self.starts[index], self.size = self.size, self.size + order * order
        self.order = sum(block.order for block in pencil.blocks)
        self.identity = self.flat(np.tile(np.eye(order), (count, 1, 1)) for _, count, order in self.layout)
        terms = sorted(
            (k, start + position, c / scale)
            for block, start, scale in zip(pencil.blocks, self.starts, self.scales, strict=True)
            for (i, j), form in block.entries.items()
            for position in {i * block.order + j, j * block.order + i}
            for k, c in form.items()
        )
        self._columns, self._positions = (np.array([term[i] for term in terms], dtype=int) for i in (0, 1))
        self._first_terms = np.searchsorted(self._columns, np.arange(self.dimension + 2))
        self._exact = [term[2] for term in terms]
        self._exact += [pencil.objective.get(k, 0) / self.objective_scale for k in range(1, self.dimension + 1)]
        self._doubles = np.array(list(map(float, self._exact)))
        self._balls: tuple[int, Array] = (0, self._doubles)
        shape = (self.size, self.dimension + 1)
        self._table = scipy.sparse.csc_array((self._doubles[: len(terms)], (self._positions, self._columns)), shape)
        self._table_transposed = self._table.T
        self.weight = float(np.abs(self._doubles).sum()) + 1
        """No change of the entries of z or X by 1 moves F(z), the objective or the bound by more."""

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
            return np.asarray(self._table @ extended)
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

    def interior(self) -> Array | None:
        point = self.pencil.interior
        return None if point is None else precise(np.array(list(map(arb, point)), dtype=object))


def _scale(forms: Iterable[Form]) -> fmpq:
    return dyadic_below(max((abs(c) for form in forms for c in form.values()), default=fmpq(0)) or fmpq(1))
