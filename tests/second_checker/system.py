"""The variables and rows of a statement, and its solutions: the points and curves of section 6."""

import math
from operator import eq, ge, gt
from typing import NamedTuple

from .faults import HOPELESS, at, require
from .polynomials import collect, degree, evaluate, monomial_degree, reduce, substitute
from .squares import check_psd

HOLDS = {">=": ge, ">": gt, "=": eq}


class MatrixRow(NamedTuple):
    order: int
    places: dict  # from (i, j) to a polynomial that is not zero, on both sides of the diagonal

    def entry(self, i, j):
        return self.places.get((i, j), {})

    def degree(self):
        return max(map(degree, self.places.values()), default=0)

    def mapped(self, function):
        require(self.order <= math.isqrt(HOPELESS), "a matrix row is too large for this checker")
        return [[function(self.entry(i, j)) for j in range(self.order)] for i in range(self.order)]


def matrix_row(tree):
    places = {}
    for i, j, p in tree["entries"]:
        require(max(i, j) < tree["order"], "an entry is outside the matrix")
        require((i, j) not in places, "two entries fill one place")
        places[i, j] = places[j, i] = p
    return MatrixRow(tree["order"], {place: p for place, p in places.items() if p})


def coordinates(piece):
    require("point" in piece, "not a point")
    require(all(monomial_degree(m) == 1 for m in piece["point"]), "not single variables")
    return {m[0][0]: value for m, value in piece["point"].items()}


def power(k):
    """The monomial t^k of a curve's parameter."""
    return (("t", k),) if k else ()


class System:
    """A row is a polynomial and a relation."""

    def __init__(self, statement):
        self.boolean, self.real = statement["boolean"], statement["real"]
        self.rows = [(row["polynomial"], row["relation"]) for row in statement["rows"]]
        self.matrices = [at(f"matrix {i}", matrix_row, tree) for i, tree in enumerate(statement["matrices"])]

    def reduce(self, p):
        return reduce(p, self.boolean)

    def check_matrices(self, value_of, hints):
        for i, matrix in enumerate(self.matrices):
            at(f"matrix {i}", check_psd, matrix.mapped(value_of), dict(hints).get(i))

    def check_solution(self, point, hints=()):
        require(all(point.get(x, 0) in (0, 1) for x in self.boolean), "a value is not 0 or 1")
        for i, (p, relation) in enumerate(self.rows):
            require(HOLDS[relation](evaluate(p, point), 0), f"the point breaks row {i}")
        self.check_matrices(lambda p: evaluate(p, point), hints)

    def point(self, piece):
        point = coordinates(piece)
        self.check_solution(point, piece["matrix_hints"])
        return point

    def along(self, pieces, f):
        """f as a polynomial in t, along a curve that passes."""
        self.point(pieces[0])
        points = [coordinates(piece) for piece in pieces]
        require(not any(x in point for point in points[1:] for x in self.boolean), "a Boolean variable moves")
        curve = {
            x: collect((power(k), point.get(x, 0)) for k, point in enumerate(points)) for x in self.boolean + self.real
        }
        for p, relation in self.rows:
            rising = [c for m, c in substitute(p, curve).items() if m]
            require(not rising if relation == "=" else all(c > 0 for c in rising), "the curve may leave a row")
        highest = max([1, *(matrix.degree() for matrix in self.matrices)]) * (len(points) - 1)
        for k in range(1, highest + 1):
            hints = pieces[k]["matrix_hints"] if k < len(pieces) else ()
            self.check_matrices(lambda p, k=k: substitute(p, curve).get(power(k), 0), hints)
        return substitute(f, curve)
