"""Sparse linear equations over the rationals, and their exact solutions next to floating ones."""

import heapq
from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from math import frexp
from typing import Any, Generic, TypeVar

import numpy as np
import scipy.sparse
import scipy.sparse.linalg
from flint import fmpq, fmpq_mat, nmod_mat

from .._solvers.interior_point.arithmetic import Array
from .._values.budget import TermBudget
from .._values.kernel import ZERO
from .hints import PRIME, leading_columns
from .rounding import places_for, vector_on_grid

Key = TypeVar("Key", bound=Hashable)

RANGE = 400  # Bits. Squares of numbers within it are still floats.
POLISHES = 3


class LinearSystem(Generic[Key]):
    """The sum of x[k] * columns[k] must be the target: an equation a key. Distances count x[k] with weights[k]."""

    def __init__(
        self,
        columns: Sequence[Mapping[Key, fmpq]],
        target: Mapping[Key, fmpq],
        weights: Array | None = None,
        budget: TermBudget | None = None,
    ) -> None:
        self.columns, self.target = columns, target
        self.weights = np.ones(len(columns)) if weights is None else weights
        self.spend = budget.spend if budget else lambda _: None
        self.unknowns: dict[Key, list[int]] = {}
        for k, column in enumerate(columns):
            for key in column:
                self.unknowns.setdefault(key, []).append(k)

    def nearest(self, point: Array) -> Array | None:
        """The nearest solution in floating point, or None if there seems to be none."""
        if any(key not in self.unknowns for key in self.target) or self._floating is None:
            return None
        (matrix, _, _), right = self._floating, self._right(self.target)
        x = self._projected(point * self.weights, right)
        size = np.abs(np.append(x, right)).max(initial=0.0)
        return x / self.weights if np.abs(right - matrix @ x).max(initial=0.0) <= 1e-11 * size < 2.0**RANGE else None

    def exact(self, point: Array, within: float = 0.0) -> list[fmpq] | None:
        """An exact solution next to a floating one, or None if there is none.

        If it may lie `within` some distance in each coordinate, it has no more bits than that calls for.
        """
        places = places_for(within / 64) if within else max(0, 60 - frexp(np.abs(point).max(initial=0.0))[1])
        x = vector_on_grid(point, places)
        for _ in range(POLISHES):
            error = self._error(x)
            if (steps := self.basic_solution(error)) is None:
                return None
            if not within or self._floating is None or all(abs(float(step)) <= within for step in steps.values()):
                break
            places += 24
            moves = self._projected(np.zeros(len(x)), self._right(error)) / self.weights
            x, steps = [a + b for a, b in zip(x, vector_on_grid(moves, places), strict=True)], None
        for k, step in (steps or self.basic_solution(self._error(x)) or {}).items():
            x[k] += step
        return x

    def basic_solution(self, right: Mapping[Key, fmpq]) -> dict[int, fmpq] | None:
        """A solution for this right side that is 0 but on the pivots, or None if there is none."""
        (peeled, keys, chosen), rest = self._pivots, dict(right)
        steps: dict[int, fmpq] = {}

        def take(k: int, step: fmpq) -> None:
            steps[k] = step
            for key, c in self.columns[k].items():
                rest[key] = rest.get(key, ZERO) - step * c

        if any(key in rest for key in keys):
            square = fmpq_mat(len(keys), len(keys), [self.columns[k].get(key, 0) for key in keys for k in chosen])
            solution = square.solve(fmpq_mat(len(keys), 1, [rest.get(key, 0) for key in keys]))
            for k, step in zip(chosen, solution.entries(), strict=True):
                take(k, step)
        for key, k in reversed(peeled):
            if value := rest.get(key):
                take(k, value / self.columns[k][key])
        return None if any(rest.values()) else steps

    def independent(self) -> list[Key]:
        """A largest set of equations whose left sides are independent."""
        peeled, keys, _ = self._pivots
        return [key for key, _ in peeled] + keys

    def _error(self, x: Sequence[fmpq]) -> dict[Key, fmpq]:
        error = dict(self.target)
        for value, column in zip(x, self.columns, strict=True):
            for key, c in column.items():
                error[key] = error.get(key, ZERO) - value * c
        return {key: value for key, value in error.items() if value}

    @cached_property
    def _pivots(self) -> tuple[list[tuple[Key, int]], list[Key], list[int]]:
        """An unknown that is in one equation settles it, and both are peeled off. Short coefficients go first.

        Of the equations that are left, a largest regular square part is found modulo a prime.
        """
        left, counts = dict(self.unknowns), [len(column) for column in self.columns]
        peeled: list[tuple[Key, int]] = []

        def rank(k: int) -> tuple[int, int, int]:
            return max(c.p.bit_length() for key, c in self.columns[k].items() if key in left), len(self.columns[k]), k

        ready = sorted(rank(k) for k, count in enumerate(counts) if count == 1)
        while ready and left:
            if counts[k := heapq.heappop(ready)[-1]]:
                peeled.append((key := next(key for key in self.columns[k] if key in left), k))
                for other in left.pop(key):
                    counts[other] -= 1
                    if counts[other] == 1:
                        heapq.heappush(ready, rank(other))
        if not left:
            return peeled, [], []
        chosen = sorted((k for k, count in enumerate(counts) if count), key=counts.__getitem__)
        index = {key: i for i, key in enumerate(left)}
        self.spend(len(index) * len(chosen) // 8 + len(index) ** 2 // 2)

        def residues(unknowns: Sequence[int]) -> nmod_mat:
            matrix = nmod_mat(len(index), len(unknowns), PRIME)
            for j, k in enumerate(unknowns):
                for key, value in self.columns[k].items():
                    if key in index:
                        matrix[index[key], j] = int(value.p) * pow(int(value.q), -1 if value.q % PRIME else 1, PRIME)
            return matrix

        chosen, keys = [chosen[j] for j in leading_columns(*residues(chosen).rref())], list(left)
        return peeled, [keys[i] for i in leading_columns(*residues(chosen).transpose().rref())], chosen

    @cached_property
    def _floating(self) -> tuple[scipy.sparse.csr_array, Array, Any] | None:
        """The matrix with rows of length 1, their lengths before, and the factors of the normal equations."""
        values = [self.columns[k][key] for key, unknowns in self.unknowns.items() for k in unknowns]
        if max(map(abs, [*values, *self.target.values()]), default=ZERO).ceil().bit_length() > RANGE:
            return None
        rows = np.repeat(np.arange(count := len(self.unknowns)), list(map(len, self.unknowns.values())))
        unknowns = np.array([k for unknowns in self.unknowns.values() for k in unknowns], dtype=int)
        entries = np.array(values, dtype=float) / self.weights[unknowns]
        norms = np.sqrt(np.bincount(rows, entries**2)) + 2.0**-RANGE
        matrix = scipy.sparse.csr_array((entries / norms[rows], (rows, unknowns)), (count, len(self.columns)))
        normal = matrix @ matrix.T + 2.0**-36 * scipy.sparse.eye_array(count)
        self.spend(normal.nnz)
        return matrix, norms, scipy.sparse.linalg.splu(scipy.sparse.csc_array(normal))

    def _right(self, side: Mapping[Key, fmpq]) -> Array:
        assert self._floating
        return np.asarray(np.array([float(side.get(key, ZERO)) for key in self.unknowns]) / self._floating[1])

    def _projected(self, x: Array, right: Array) -> Array:
        assert self._floating
        matrix, _, normal = self._floating
        self.spend(matrix.nnz // 50 + normal.nnz // 50)
        for _ in range(4):
            x = x + matrix.T @ normal.solve(right - matrix @ x)
        return x
