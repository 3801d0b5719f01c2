"""Linear programs, solved in floating point and made exact: points inside a polyhedron, and members of a cone."""

import random
from collections.abc import Iterator, Sequence

from flint import fmpq, fmpq_mat

from ..._values.kernel import ONE, ZERO, Polynomial, Row


def interior_points(variables: Sequence[str], rows: Sequence[Row]) -> Iterator[Polynomial]:
    """Solutions of linear rows, at random in their relative interior, so that a polynomial which is not zero on all
    solutions is zero at hardly any of these. A linear program is solved only if points near (1, ..., 1) will not do."""
    generator = random.Random(0)
    table = [[row.polynomial.get(m, ZERO) for m in [*((x,) for x in variables), ()]] for row in rows]
    for centre, tight in _centres(table, rows, len(variables)):
        echelon = fmpq_mat([table[i] for i in tight]).rref()[0].tolist() if tight else []
        for digits in (1, 1, 2, 3, 6, 9, 12, 15):
            point = [fmpq(round(x * 10**digits) + generator.randint(-4, 4), 10**digits) for x in centre] + [ONE]
            for equation in echelon:
                if (pivot := next((k for k, a in enumerate(equation[:-1]) if a), None)) is not None:
                    point[pivot] -= _at(equation, point)
            signs = [(_at(line, point), row.relation) for line, row in zip(table, rows, strict=True)]
            if all(value > 0 and sign != "=" or not value and sign != ">" for value, sign in signs):
                yield {(x,): value for x, value in zip(variables, point, strict=False) if value}


def _at(line: Sequence[fmpq], point: Sequence[fmpq]) -> fmpq:
    return sum((a * x for a, x in zip(line, point, strict=True)), ZERO)


def _centres(table: list[list[fmpq]], rows: Sequence[Row], count: int) -> Iterator[tuple[list[float], list[int]]]:
    """A point, and the rows that are zero on all solutions.

    On the cone over the polyhedron, every other row can be made 1 or more at once: maximise the sum of min(row, 1).
    """
    yield [1.0] * count, [i for i, row in enumerate(rows) if row.relation == "="]
    if not rows:
        return
    import numpy as np
    from scipy.optimize import linprog

    scaled = np.array([[float(a / (max(map(abs, line)) or 1)) for a in line] for line in table])
    equation = np.array([row.relation == "=" for row in rows])
    matrix = np.hstack([-scaled, np.eye(len(rows))])
    bounds = [(None, None)] * count + [(1, None)] + [(0, 0 if x else 1) for x in equation]
    cost, zeros = [0] * (count + 1) + [-1] * len(rows), np.zeros(len(rows))
    found = linprog(cost, matrix, zeros, matrix[equation], zeros[equation], bounds)
    if found.success and found.x is not None:
        slacks = found.x[count + 1 :]
        yield (found.x[:count] / found.x[count]).tolist(), [i for i, slack in enumerate(slacks) if slack < 0.5]


def conic_weights(p: Polynomial, generators: Sequence[Polynomial]) -> list[fmpq] | None:
    """Nonnegative weights by which the generators add up to p. A vertex of their set is exact on its support."""
    import numpy as np
    from scipy.optimize import linprog

    monomials = list({monomial: None for q in (p, *generators) for monomial in q})
    columns = [[q.get(monomial, ZERO) for monomial in monomials] for q in (*generators, p)]
    scaled = np.array([[float(a / top) for a in column] for column in columns if (top := max(map(abs, column)))]).T
    found = linprog(np.ones(len(generators)), A_eq=scaled[:, :-1], b_eq=scaled[:, -1], method="highs-ds")
    if not found.success or found.x is None:
        return None
    weights, support = [ZERO] * len(generators), np.flatnonzero(found.x > 0).tolist()
    for *line, value in fmpq_mat([columns[k] for k in (*support, -1)]).transpose().rref()[0].tolist():
        if value < 0 or (value and not any(line)):
            return None
        if value:
            weights[support[line.index(ONE)]] = value
    return weights
