"""Whether a small statement is true, without a look at its proofs.

Boolean variables run over the whole cube, and real ones over a grid. That a relaxation has some point cannot
be seen so. There the certificate's moments are tried, by means that neither checker uses: a block's
characteristic polynomial, and the rank of all the solutions' moment vectors.
"""

from fractions import Fraction
from itertools import product
from operator import eq, ge, gt

from flint import fmpq, fmpq_mat

import second_checker
from kernel_generated import GRID, lowered, monomials
from second_checker.polynomials import degree, evaluate, merge, multiply

HOLDS = {">=": ge, ">": gt, "=": eq}


def exact(rows):
    return fmpq_mat([[fmpq(*Fraction(entry).as_integer_ratio()) for entry in row] for row in rows])


def is_psd(rows):
    """det(tI + Q) has real roots, and none is positive exactly if no coefficient is negative."""
    return all(c >= 0 for c in (-exact(rows)).charpoly().coeffs())


def is_true(data):
    tree = second_checker.Reader().certificate(second_checker.load(data))
    world = World(tree["statement"])
    return all(map(world.holds, tree["statement"]["claims"], tree["evidence"]))


class World:
    def __init__(self, statement):
        self.boolean, self.real, self.rows = statement["boolean"], statement["real"], statement["rows"]
        self.objective = statement["objective"]
        grid = product(*[(0, 1)] * len(self.boolean), *[GRID] * len(self.real))
        points = (dict(zip(self.boolean + self.real, values, strict=True)) for values in grid)
        self.solutions = list(filter(self.is_solution, points))

    def is_solution(self, point):
        in_cube = all(point.get(x, 0) in (0, 1) for x in self.boolean)
        return in_cube and all(HOLDS[row["relation"]](evaluate(row["polynomial"], point), 0) for row in self.rows)

    def values(self, p):
        return [evaluate(p, point) for point in self.solutions]

    def is_bound(self, value):
        beyond = 1 if self.objective["sense"] == "max" else -1
        return all(beyond * (found - value) <= 0 for found in self.values(self.objective["polynomial"]))

    def is_taken(self, p, value, piece):
        """A real solution may be off the grid, so the certificate's point is tried too."""
        offered = {m[0][0]: c for m, c in piece["point"].items() if m}
        return value in self.values(p) or (self.is_solution(offered) and evaluate(p, offered) == value)

    def holds(self, claim, pieces):
        match claim:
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
        return sum(c * y["moments"].get(m, 0) for m, c in lowered(p, self.boolean).items()) / y["denominator"]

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
        return self.mean(y, {(): 1}) == 1

    def is_in_hull(self, y, top):
        basis = monomials(self.boolean, self.real, top)
        vectors = [[evaluate({m: 1}, point) for m in basis] for point in self.solutions]
        return exact(vectors).rank() == exact([*vectors, [self.mean(y, {m: 1}) for m in basis]]).rank()
