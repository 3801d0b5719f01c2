"""A problem that is linear apart from its matrix rows as a pencil, and the pencil's answers as evidence."""

from collections.abc import Sequence
from functools import reduce

import numpy as np
from attrs import frozen
from flint import fmpz
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..._exact.faces import add_multiple
from ..._exact.hints import find_hint
from ..._exact.linear import LinearSystem
from ..._exact.points import matrix_at
from ..._solvers.pencil import Form, Pencil, PencilBlock
from ..._values.kernel import (
    ONE,
    ZERO,
    Hint,
    Matrix,
    MatrixMultiple,
    Point,
    Polynomial,
    Product,
    RowMultiple,
    Squares,
    Step,
)
from ..._values.problem import Problem
from .coordinates import Coordinates, linear_part
from .findings import Attained, Weights, paired

UNIT = PencilBlock(1, {(0, 0): {0: ONE}})


@frozen
class Origin:
    """Where a block comes from: these positions of a matrix row, or with no positions a plain row."""

    index: int
    positions: list[int] | None = None


class LinearModel:
    """`pencil` has a block for each inequality, and for each connected part of a matrix row. The equations are solved.

    Its objective is `sign` times the problem's. If the equations have no solution, `coordinates` is None.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.monomials = problem, [(), *((name,) for name in problem.real)]
        self._numbers = {monomial: k for k, monomial in enumerate(self.monomials)}
        self.sign = -ONE if problem.objective and problem.objective.sense == "min" else ONE
        self.matrices = [
            PencilBlock(row.order, {(max(i, j), min(i, j)): f for i, j, p in row.entries if (f := self.form(p))})
            for row in problem.matrices
        ]
        self.parts = [
            (Origin(index, positions), part)
            for index, matrix in enumerate(self.matrices)
            for positions, part in _components(matrix)
        ]
        self.equations: dict[int, Form] = {}
        for index, row in enumerate(problem.rows):
            form = self.form(row.polynomial)
            if row.relation == "=":
                self.equations[index] = form
            elif form or row.relation == ">":
                self.parts.append((Origin(index), PencilBlock(1, {(0, 0): form} if form else {})))
        self.strict = [
            b for b, (at, _) in enumerate(self.parts) if not at.positions and problem.rows[at.index].relation == ">"
        ]
        objective = self.form(problem.objective.polynomial) if problem.objective else {}
        blocks = [part for _, part in self.parts]
        whole = Pencil(len(problem.real), {k: self.sign * c for k, c in objective.items()}, blocks, None)
        self.coordinates = Coordinates.solving(list(self.equations.values()), whole.dimension)
        self.pencil = self.coordinates.pencil(whole) if self.coordinates else whole

    def form(self, p: Polynomial) -> Form:
        return {self._numbers[monomial]: c for monomial, c in p.items() if c}

    def step(self, p: Polynomial, weights: Sequence[Weights]) -> Step:
        """p as the sum of <Y, F>, a multiple of each equation, and a constant."""
        terms: list[Product | RowMultiple | MatrixMultiple] = []
        rest = self.form(p)
        for each, (origin, part) in zip(weights, self.parts, strict=True):
            add_multiple(rest, paired(each, part), -ONE)
            if each and origin.positions:
                terms.append(MatrixMultiple(origin.index, origin.positions, each))
            elif each:
                terms.append(Product(Squares([(paired(each, UNIT).get(0, ZERO), {(): ONE})]), [origin.index]))
        slack = self.coordinates.form(rest).get(0, ZERO) if self.coordinates else ZERO
        add_multiple(rest, {0: slack}, -ONE)
        shares = LinearSystem(list(self.equations.values()), rest).basic_solution(rest) or {}
        terms += [RowMultiple(index, {(): shares[k]}) for k, index in enumerate(self.equations) if shares.get(k)]
        return Step(p, [*terms, Product(Squares([(slack, {(): ONE})]))] if slack else terms)

    def point(self, found: Attained, *, ray: bool = False) -> Point:
        """With a hint for each matrix row. A ray leaves out every constant."""
        assert self.coordinates
        values = self.coordinates.point(found.point)
        if ray:
            values = [x - form.get(0, ZERO) for x, form in zip(values, self.coordinates.forms[1:], strict=True)]
        parts: list[list[tuple[list[int], Hint]]] = [[] for _ in self.matrices]
        for (origin, _), hint in zip(self.parts, found.hints, strict=False):
            if origin.positions:
                parts[origin.index].append((origin.positions, hint))
        hints = []
        for index, matrix in enumerate(self.matrices):
            block = linear_part(matrix) if ray else matrix
            if whole := _joined(parts[index], matrix.order) or find_hint(matrix_at(block, values)):
                hints.append((index, whole))
        return Point({m: x for m, x in zip(self.monomials[1:], values, strict=True) if x}, hints)


def _components(matrix: PencilBlock) -> list[tuple[list[int], PencilBlock]]:
    """The diagonal blocks after a permutation, with their positions. Rows of zeros are left out."""
    i, j = np.array(list(matrix.entries), dtype=int).reshape(-1, 2).T
    graph = sparse.csr_array((np.ones(len(i)), (i, j)), (matrix.order, matrix.order))
    labels = connected_components(graph, directed=False)[1].tolist()
    members: dict[int, dict[int, int]] = {}
    for position, label in enumerate(labels):
        group = members.setdefault(label, {})
        group[position] = len(group)
    entries: dict[int, dict[tuple[int, int], Form]] = {}
    for (row, column), form in matrix.entries.items():
        group = members[labels[row]]
        entries.setdefault(labels[row], {})[group[row], group[column]] = form
    return [(list(members[label]), PencilBlock(len(members[label]), entries[label])) for label in sorted(entries)]


def _joined(parts: Sequence[tuple[list[int], Hint]], order: int) -> Hint | None:
    """One hint from those of the components, if there is only one or all are definite."""
    if len(parts) == 1 and len(parts[0][0]) == order:
        return parts[0][1]
    if sum(len(hint.pivots) for _, hint in parts) < order:
        return None
    denominator = reduce(fmpz.lcm, (hint.factor.denominator for _, hint in parts), fmpz(1))
    rows, pivots = list[list[int]](), list[int]()
    width, before = sum(len(positions) for positions, _ in parts if len(positions) > 1), 0
    for positions, hint in parts:
        widen = int(denominator // hint.factor.denominator)
        own = hint.factor.rows if len(positions) > 1 else [[]]  # A positive number is diagonally dominant as it is.
        rows += [[0] * before + [x * widen for x in row] + [0] * (width - before - len(row)) for row in own]
        before += len(own[0])
        pivots += [positions[pivot] for pivot in hint.pivots]
    return Hint(pivots, Matrix(rows, denominator))
