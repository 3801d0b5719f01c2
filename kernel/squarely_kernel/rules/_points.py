"""Solutions, and curves of them (SPEC.md, section 6)."""

from collections.abc import Sequence
from operator import eq, ge, gt
from typing import Any

from flint import fmpq_poly

from ..grammar import Matrix, Point, Statement
from ..polynomials import Monomial, Polynomial, common_denominator, evaluate
from ..refusals import Limits, at, require
from ._psd import check_psd

HOLDS = {">=": ge, ">": gt, "=": eq}


def along(p: Polynomial, points: Sequence[Point], statement: Statement, limits: Limits) -> fmpq_poly:
    """p on the curve x0 + t*x1 + ..., which must be a solution for all t >= 0. A point is a constant curve."""
    moving: set[Monomial] = {m for x in points for m in x.point}
    require(all(len(m) == 1 for m in moving), "a point gives values to variables only")
    curve = {m: fmpq_poly([x.point.get(m, 0) for x in points]) for m in moving}
    require(all(curve.get((x,), 1) == 1 for x in statement.boolean), "a Boolean value is not 0 or 1")
    for index, row in enumerate(statement.rows):
        value, holds = fmpq_poly(evaluate(row.polynomial, curve)), HOLDS[row.relation]
        require(holds(value[0], 0) and all(holds(c, 0) for c in value.coeffs() if c), f"row {index} fails")
    hints = {(k, index): hint for k, x in enumerate(points) for index, hint in x.matrix_hints}
    for index, matrix in enumerate(statement.matrices):
        values = [(i, j, fmpq_poly(evaluate(q, curve))) for i, j, q in matrix.entries]
        for k in range(max([len(points), *(len(value) for _, _, value in values)])):
            scale = common_denominator({(i, j): value[k] for i, j, value in values})
            rows: list[list[Any]] = [[0] * matrix.order for _ in range(matrix.order)]
            for i, j, value in values:
                rows[i][j] = rows[j][i] = (value[k] * scale).p
            with at(f"matrix row {index}"):
                check_psd(Matrix(rows, scale), matrix.order, hints.get((k, index)), limits)
    return fmpq_poly(evaluate(p, curve))
