"""Small random 0/1 systems, and the truth about them by brute force over the cube."""

from fractions import Fraction
from itertools import combinations, product
from math import prod

from flint import fmpq
from hypothesis import strategies as st

from squarely import Problem
from squarely_kernel.grammar import Objective, Row


def polynomial(terms):
    return {
        tuple(sorted(monomial)): fmpq(*Fraction(c).as_integer_ratio()) for monomial, c in terms.items() if Fraction(c)
    }


def names(n):
    return tuple(f"x{i}" for i in range(1, n + 1))


def stable_set(n, edges):
    x = names(n)
    rows = tuple(Row(polynomial({(): 1, (x[u],): -1, (x[v],): -1}), ">=") for u, v in edges)
    return Problem(x, (), rows, Objective("max", polynomial({(name,): 1 for name in x})))


def cycle(n):
    return stable_set(n, [(i, (i + 1) % n) for i in range(n)])


def value(p, ones):
    return sum(Fraction(str(c)) * prod(x in ones for x in monomial) for monomial, c in p.items())


def satisfies(problem, ones):
    tests = {">=": lambda v: v >= 0, ">": lambda v: v > 0, "=": lambda v: v == 0}
    return all(tests[row.relation](value(row.polynomial, ones)) for row in problem.rows)


def solutions(problem):
    cube = product((0, 1), repeat=len(problem.boolean))
    points = (frozenset(x for x, bit in zip(problem.boolean, bits, strict=True) if bit) for bits in cube)
    return [ones for ones in points if satisfies(problem, ones)]


def optimum(problem):
    best = max if problem.objective.sense == "max" else min
    return best((value(problem.objective.polynomial, ones) for ones in solutions(problem)), default=None)


@st.composite
def polynomials(draw, x, degree):
    monomials = [m for k in range(degree + 1) for m in combinations(x, k)]
    chosen = draw(st.lists(st.sampled_from(monomials), min_size=1, max_size=6, unique=True))
    return polynomial({m: Fraction(draw(st.integers(-6, 6)), draw(st.sampled_from([1, 1, 2, 10]))) for m in chosen})


@st.composite
def closed_systems(draw, kind="min", degree=2):
    """Rows with at most one positive coefficient, after no flip ("min"), all ("max") or some ("flipped")."""
    x = names(draw(st.integers(1, 6)))
    flipped = {"min": (), "max": x}[kind] if kind != "flipped" else draw(st.sets(st.sampled_from(x)))
    rows = []
    for _ in range(draw(st.integers(0, 6))):
        used = draw(st.lists(st.sampled_from(x), min_size=1, max_size=4, unique=True))
        weights = {name: -Fraction(draw(st.integers(1, 4)), draw(st.sampled_from([1, 1, 3]))) for name in used}
        if draw(st.booleans()):
            weights[used[0]] *= -1
        constant = Fraction(draw(st.sampled_from([0, 1, 2, 3, 4, 5, 6, 8, -1, -2])), 2)
        constant += sum(w for name, w in weights.items() if name in flipped)
        rows.append(
            Row(polynomial({(): constant} | {(n,): -w if n in flipped else w for n, w in weights.items()}), ">=")
        )
    objective = Objective(draw(st.sampled_from(["max", "min"])), draw(polynomials(x, degree)))
    return Problem(x, (), tuple(rows), objective)


@st.composite
def any_systems(draw):
    """Linear and quadratic rows of any signs, equations and strict rows among them."""
    x = names(draw(st.integers(1, 5)))
    rows = [
        Row(draw(polynomials(x, draw(st.sampled_from([1, 1, 2])))), draw(st.sampled_from([">=", ">=", ">=", "=", ">"])))
        for _ in range(draw(st.integers(1, 3)))
    ]
    return Problem(x, (), tuple(rows), Objective(draw(st.sampled_from(["max", "min"])), draw(polynomials(x, 2))))


KINDS = ["min", "max", "flipped"]
guaranteed_systems = st.sampled_from(KINDS).flatmap(closed_systems)
