"""The identity as a sparse linear system: one equation a monomial, one column an unknown."""

from collections.abc import Sequence
from math import frexp

import numpy as np
import scipy.sparse
import scipy.sparse.linalg
from flint import fmpq, fmpq_mat, nmod_mat

from ..._values.budget import Budget
from ..._values.kernel import ZERO, Monomial, Polynomial, collect
from ..._values.terms import largest
from ..hints import PRIME, Floats, leading_columns
from .draft import RANGE


class System:
    """The sum of x[k] * columns[k] must be the target. Distances count unknown k with weights[k]."""

    def __init__(self, columns: Sequence[Polynomial], target: Polynomial, weights: Floats, budget: Budget) -> None:
        self.columns, self.target, self.weights, self.budget = columns, target, weights, budget
        index: dict[Monomial, int] = {}
        places = [(index.setdefault(m, len(index)), k) for k, column in enumerate(columns) for m in column]
        values = np.array([float(value) for column in columns for value in column.values()])
        rows, unknowns = np.array(places).T
        values /= weights[unknowns]
        norms = np.sqrt(np.bincount(rows, values**2)) + 2.0**-RANGE
        self.matrix = scipy.sparse.csr_array((values / norms[rows], (rows, unknowns)), (len(index), len(columns)))
        self.right = np.array([float(target.get(monomial, ZERO)) for monomial in index]) / norms
        normal = self.matrix @ self.matrix.T + 2.0**-36 * scipy.sparse.eye_array(len(index))
        budget.spend(normal.nnz)
        self.normal = scipy.sparse.linalg.splu(scipy.sparse.csc_array(normal))

    @staticmethod
    def of(columns: Sequence[Polynomial], target: Polynomial, weights: Floats, budget: Budget) -> "System | None":
        """None if some monomial of the target is in no column, or the numbers are too large for floating point."""
        covered = {monomial for column in columns for monomial in column}
        if not covered or not covered.issuperset(target):
            return None
        if max(map(largest, [target, *columns])).ceil().bit_length() > RANGE:
            return None
        return System(columns, target, weights, budget)

    def nearest(self, point: Floats) -> Floats | None:
        """The nearest solution in floating point, or None if there seems to be none."""
        self.budget.spend(self.matrix.nnz // 50 + self.normal.nnz // 50)
        x = point * self.weights
        for _ in range(4):
            x = x + self.matrix.T @ self.normal.solve(self.right - self.matrix @ x)
        size = max(np.abs(x).max(), np.abs(self.right).max())
        return x / self.weights if np.abs(self.right - self.matrix @ x).max() <= 1e-11 * size < 2.0**RANGE else None

    def exact(self, point: Floats) -> list[fmpq] | None:
        """An exact solution next to a floating one. A column of one term settles its own equation, last of all."""
        shift = max(0, 60 - frexp(np.abs(point).max())[1])
        x = [fmpq(int(value), 1 << shift) for value in np.rint(np.ldexp(point, shift)).tolist()]
        settled = {monomial: k for k, column in enumerate(self.columns) if len(column) == 1 for monomial in column}
        error = {monomial: value for monomial, value in self._error(x).items() if monomial not in settled}
        if error:
            rest = [{m: value for m, value in column.items() if m not in settled} for column in self.columns]
            for k, step in self._basic_solution(rest, error).items():
                x[k] += step
        for monomial, value in self._error(x).items():
            if monomial not in settled:
                return None
            x[settled[monomial]] += value / self.columns[settled[monomial]][monomial]
        return x

    def _error(self, x: Sequence[fmpq]) -> Polynomial:
        spent = ((m, -value * c) for value, column in zip(x, self.columns, strict=True) for m, c in column.items())
        return collect([*self.target.items(), *spent])

    def _basic_solution(self, columns: Sequence[Polynomial], error: Polynomial) -> dict[int, fmpq]:
        """Solve on a largest regular square part, which is found modulo a prime. Sparse columns are preferred."""
        chosen = sorted((k for k, column in enumerate(columns) if column), key=lambda k: len(columns[k]))
        monomials = list({monomial: None for k in chosen for monomial in columns[k]})
        index = {monomial: i for i, monomial in enumerate(monomials)}
        self.budget.spend(len(monomials) * len(chosen) // 8 + len(monomials) ** 2 // 2)

        def residues(unknowns: Sequence[int]) -> nmod_mat:
            matrix = nmod_mat(len(monomials), len(unknowns), PRIME)
            for j, k in enumerate(unknowns):
                for monomial, value in columns[k].items():
                    matrix[index[monomial], j] = int(value.p) * pow(int(value.q), PRIME - 2, PRIME) % PRIME
            return matrix

        chosen = [chosen[j] for j in leading_columns(*residues(chosen).rref())]
        equations = [monomials[i] for i in leading_columns(*residues(chosen).transpose().rref())]
        square = fmpq_mat(len(chosen), len(chosen), [columns[k].get(m, 0) for m in equations for k in chosen])
        steps = square.solve(fmpq_mat(len(chosen), 1, [error.get(monomial, 0) for monomial in equations]))
        return dict(zip(chosen, steps.entries(), strict=True))
