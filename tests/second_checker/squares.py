"""Section 4, positive semidefiniteness, and the sums of squares of section 5."""

from fractions import Fraction

from .faults import require
from .polynomials import add, collect, degree, merge, multiply, scale


def entries(matrix):
    return [[entry / matrix["denominator"] for entry in row] for row in matrix["rows"]]


def has_shape(rows, height, width=None):
    """Whether there are so many rows, all of the given length or else of any one length."""
    lengths = {len(row) for row in rows} | ({width} - {None})
    return len(rows) == height and len(lengths) <= 1


def check_hint(hint, order):
    pivots, span = hint["pivots"], hint["span"]
    rank = len(pivots)
    require(len(set(pivots)) == rank and all(i < order for i in pivots), "the hint's pivots")
    require(has_shape(hint["factor"]["rows"], rank), "the shape of the hint's factor")
    require(span is None or has_shape(span["rows"], order, rank), "the shape of the hint's span")


def check_psd(rows, hint):
    order = len(rows)
    require(all(rows[i][j] == rows[j][i] for i in range(order) for j in range(i)), "not symmetric")
    if hint is not None:
        check_hint(hint, order)
    while rows:
        (pivot, *top), *rest = rows
        require(pivot > 0 or (pivot == 0 and not any(top)), "not positive semidefinite")
        rows = []
        for first, *row in rest:
            ratio = Fraction(first) / pivot if pivot else 0
            rows.append([entry - ratio * above for entry, above in zip(row, top, strict=True)])


def dot(u, v):
    return sum(x * y for x, y in zip(u, v, strict=True))


def gram_matrix(sos):
    """The PSD matrix of a `gram` or a `factor`."""
    order = len(sos["basis"])
    if "gram" in sos:
        gram = entries(sos["gram"])
        require(has_shape(gram, order, order), "the matrix does not fit the basis")
        check_psd(gram, sos["hint"])
        return gram
    factor = entries(sos["factor"])
    require(has_shape(factor, order), "the factor does not fit the basis")
    return [[dot(u, v) for v in factor] for u in factor]


def sum_of_squares(sos):
    """The value and the degree of a valid sum of squares."""
    if "squares" in sos:
        squares = sos["squares"]
        require(all(weight >= 0 for weight, _ in squares), "a negative weight")
        value = add(*(scale(weight, multiply(q, q)) for weight, q in squares))
        return value, 2 * max((degree(q) for _, q in squares), default=0)
    basis, gram = sos["basis"], gram_matrix(sos)
    value = collect((merge(a + b), gram[i][j]) for i, a in enumerate(basis) for j, b in enumerate(basis))
    return value, 2 * degree(basis)
