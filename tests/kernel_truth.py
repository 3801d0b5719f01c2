"""Whether a small statement is true, without a look at its proofs.

Boolean variables run over the whole cube, and real ones over a grid. That a relaxation has some point cannot
be seen so. There the certificate's moments are tried, by means that neither checker uses: a block's
characteristic polynomial, and the rank of all the solutions' moment vectors. A curve is tried at a few times,
some of them huge.
"""

from fractions import Fraction
from itertools import product
from operator import eq, ge, gt

from flint import fmpq, fmpq_mat

import second_checker
from kernel_generated import GRID, monomials
from second_checker.polynomials import degree, evaluate, merge, multiply, reduce

HOLDS = {">=": ge, ">": gt, "=": eq}


def exact(rows):
    return fmpq_mat([[fmpq(*Fraction(entry).as_integer_ratio()) for entry in row] for row in rows])


def is_psd(rows):
    """det(tI + Q) has real roots, and none is positive exactly if no coefficient is negative."""
    symmetric = exact(rows) == exact(rows).transpose()
    return symmetric and all(c >= 0 for c in (-exact(rows)).charpoly().coeffs())


def filled(matrix, value_of):
    """The matrix of numbers that a matrix row stands for. It is asymmetric if two entries say so."""
    places = {(j, i): p for i, j, p in matrix["entries"]} | {(i, j): p for i, j, p in matrix["entries"]}
    return [[value_of(places.get((i, j), {})) for j in range(matrix["order"])] for i in range(matrix["order"])]


def offered(piece):
    return {m[0][0]: c for m, c in piece["point"].items() if m}


def is_true(data):
    tree = second_checker.Reader().certificate(second_checker.load(data))
    world = World(tree["statement"])
    return all(map(world.holds, tree["statement"]["claims"], tree["evidence"]))


class World:
    def __init__(self, statement):
        self.boolean, self.real, self.rows = statement["boolean"], statement["real"], statement["rows"]
        self.objective = statement["objective"]
        self.matrices = statement["matrices"]
        grid = product(*[(0, 1)] * len(self.boolean), *[GRID] * len(self.real))
        points = (dict(zip(self.boolean + self.real, values, strict=True)) for values in grid)
        self.solutions = list(filter(self.is_solution, points))

    def is_solution(self, point):
        in_cube = all(point.get(x, 0) in (0, 1) for x in self.boolean)
        return (
            in_cube
            and all(HOLDS[row["relation"]](evaluate(row["polynomial"], point), 0) for row in self.rows)
            and all(is_psd(filled(matrix, lambda p: evaluate(p, point))) for matrix in self.matrices)
        )

    def values(self, p):
        return [evaluate(p, point) for point in self.solutions]

    def is_bound(self, value):
        beyond = 1 if self.objective["sense"] == "max" else -1
        return all(beyond * (found - value) <= 0 for found in self.values(self.objective["polynomial"]))

    def is_taken(self, p, value, piece):
        """A real solution may be off the grid, so the certificate's point is tried too."""
        return value in self.values(p) or (self.is_solution(offered(piece)) and evaluate(p, offered(piece)) == value)

    def runs_off(self, pieces):
        points = [
            {
                x: sum(offered(piece).get(x, 0) * t**k for k, piece in enumerate(pieces))
                for x in self.boolean + self.real
            }
            for t in (0, Fraction(1, 1000), 1, 7, 10**200)
        ]
        beyond = 1 if self.objective["sense"] == "max" else -1
        return (
            all(map(self.is_solution, points)) and beyond * evaluate(self.objective["polynomial"], points[-1]) > 10**50
        )

    def as_moments(self, piece):
        if "vectors" not in piece:
            return piece
        vectors = exact(piece["vectors"]["rows"])
        products, over = vectors * vectors.transpose(), piece["vectors"]["denominator"] ** 2
        basis = [(), *(((x, 1),) for x in self.boolean)]
        table = {merge(basis[i] + basis[j]): int(products[i, j]) for i in range(len(basis)) for j in range(i)}
        return {"moments": table | {(): over}, "denominator": over}

    def holds(self, claim, pieces):
        pieces = list(map(self.as_moments, pieces))
        match claim:
            case {"unbounded": _}:
                return self.runs_off(pieces)
            case {"inequality": p, "strict": strict}:
                return all(value > 0 if strict else value >= 0 for value in self.values(p))
            case {"infeasible": _}:
                return not self.solutions
            case {"equations": equations}:
                return not any(any(self.values(p)) for p in equations)
            case {"solution": p, "value": value}:
                return self.is_taken(p, value, pieces[0])
            case {"bound": value}:
                return self.is_bound(value)
            case {"optimum": value}:
                return self.is_bound(value) and self.is_taken(self.objective["polynomial"], value, pieces[1])
            case {"unprovable": p, "degree": top}:
                return self.is_relaxed(pieces[0], top) and self.mean(pieces[0], p) < 0
            case {"bracket": over, "degree": top, "attained": attained, "proved": proved}:
                inside = self.is_relaxed(pieces[1], top) and (over == "S" or self.is_in_hull(pieces[1], top))
                return (
                    inside and self.mean(pieces[1], self.objective["polynomial"]) == attained and self.is_bound(proved)
                )
        raise ValueError(f"no such kind of claim: {claim}")

    def mean(self, y, p):
        return sum(c * y["moments"].get(m, 0) for m, c in reduce(p, self.boolean).items()) / y["denominator"]

    def is_relaxed(self, y, top):
        for g, relation in [({(): 1}, ">="), *((row["polynomial"], row["relation"]) for row in self.rows)]:
            if (left := top - degree(g)) < 0:
                continue
            if relation == "=":
                if any(self.mean(y, multiply(g, {m: 1})) for m in monomials(self.boolean, self.real, left)):
                    return False
                continue
            basis = monomials(self.boolean, self.real, left // 2)
            if not is_psd([[self.mean(y, multiply(g, {merge(a + b): 1})) for b in basis] for a in basis]):
                return False
        means = (filled(matrix, lambda p: self.mean(y, p)) for matrix in self.matrices)
        return self.mean(y, {(): 1}) == 1 and all(map(is_psd, means))

    def is_in_hull(self, y, top):
        basis = monomials(self.boolean, self.real, top)
        vectors = [[evaluate({m: 1}, point) for m in basis] for point in self.solutions]
        return exact(vectors).rank() == exact([*vectors, [self.mean(y, {m: 1}) for m in basis]]).rank()
