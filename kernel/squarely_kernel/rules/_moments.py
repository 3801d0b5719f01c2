"""Solutions, curves of them, and pseudoexpectations in S_t and in K_t (SPEC.md, section 6)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache, partial
from itertools import combinations, combinations_with_replacement
from operator import eq, ge, gt

from flint import fmpq, fmpq_mat, fmpq_poly

from ..grammar import Matrix, Point, Pseudoexpectation, Row, Statement, Vectors
from ..polynomials import ONE, ZERO, Monomial, Polynomial, collect, degree, evaluate, reduced, spell_monomial
from ..refusals import Limits, Rejected, at, require
from ._psd import check_psd, shaped
from ._steps import require_equal

HOLDS = {">=": ge, ">": gt, "=": eq}


def integral(q: fmpq_mat) -> Matrix:
    numerators, denominator = q.numer_denom()
    return Matrix(numerators.tolist(), denominator)


def along(p: Polynomial, points: Sequence[Point], statement: Statement, limits: Limits) -> fmpq_poly:
    """p on the curve x0 + t*x1 + ..., which must be a solution for all t >= 0. A point is a constant curve."""
    require(all(len(m) == 1 for x in points for m in x.point), "a point gives values to variables only")
    curve = {m: fmpq_poly([x.point.get(m, 0) for x in points]) for m in {m for x in points for m in x.point}}
    require(all(curve.get((x,), 1) == 1 for x in statement.boolean), "a Boolean value is not 0 or 1")
    for index, row in enumerate(statement.rows):
        value, holds = fmpq_poly(evaluate(row.polynomial, curve)), HOLDS[row.relation]
        require(holds(value[0], 0) and all(holds(c, 0) for c in value.coeffs() if c), f"row {index} fails")
    hints = {(k, index): hint for k, x in enumerate(points) for index, hint in x.matrix_hints}
    for index, matrix in enumerate(statement.matrices):
        values = [(i, j, fmpq_poly(evaluate(q, curve))) for i, j, q in matrix.entries]
        for k in range(max([len(points), *(len(value) for _, _, value in values)])):
            q = fmpq_mat(matrix.order, matrix.order)
            for i, j, value in values:
                q[i, j] = q[j, i] = value[k]
            with at(f"matrix row {index}"):
                check_psd(integral(q), matrix.order, hints.get((k, index)), limits)
    return fmpq_poly(evaluate(p, curve))


def monomials(statement: Statement, top: int) -> list[Monomial]:
    """The reduced monomials of degree at most `top`: by degree, then by their sorted names."""
    powers = [[*combinations_with_replacement(statement.real, k)] for k in range(top + 1)]
    found = (b + r for b in subsets(statement.boolean, top) for level in powers[: top - len(b) + 1] for r in level)
    return sorted(sorted(tuple(sorted(m)) for m in found), key=len)


def blocks(y: Pseudoexpectation, statement: Statement, top: int) -> Iterator[tuple[int, Matrix]]:
    """Block 0 is the moment matrix, and block i + 1 is that of row i."""
    boolean, bases = frozenset(statement.boolean), cache(partial(monomials, statement))

    @lru_cache(maxsize=256)
    def shifted(m: Monomial, half: int) -> fmpq_mat:
        """The block of one monomial. A row's block is a sum of these, and rows share their monomials."""
        q = fmpq_mat(len(bases(half)), len(bases(half)))
        for (i, a), (j, b) in combinations_with_replacement(enumerate(bases(half)), 2):
            q[i, j] = q[j, i] = y.moments.get(reduced(tuple(sorted(a + b + m)), boolean), 0)
        return q

    for index, row in enumerate([Row({(): ONE}, ">="), *statement.rows]):
        if row.relation != "=" and (half := (top - degree(row.polynomial)) // 2) >= 0:
            zero = fmpq_mat(len(bases(half)), len(bases(half)))
            yield index, integral(sum((shifted(m, half) * c for m, c in row.polynomial.items()), zero) / y.denominator)


def expectation(y: Pseudoexpectation, p: Polynomial, boolean: frozenset[str]) -> fmpq:
    return sum((p[m] * y.moments.get(reduced(m, boolean), ZERO) for m in p), ZERO) / y.denominator


def check_pseudoexpectation(y: Pseudoexpectation, statement: Statement, top: int, limits: Limits) -> None:
    """Check that y lies in S_top, and in K_top too if it comes with solutions."""
    boolean, hints, bases = frozenset(statement.boolean), dict(y.hints), cache(partial(monomials, statement))
    for m, value in y.moments.items():
        if len(m) > top or reduced(m, boolean) != m or value.q != 1:
            raise Rejected(f"moment {spell_monomial(m)} is not an integer of a reduced monomial within the degree")
    require(y.moments.get(()) == y.denominator, "the moment of 1 is not 1")
    limits.enforce("elimination", 0 if 0 in hints else len(bases(top // 2)) ** 4)
    if y.solutions is not None:
        check_hull(y, y.solutions, statement, top)
    for index, row in enumerate(statement.rows):
        if row.relation == "=" and degree(row.polynomial) <= top:
            for a in bases(top - degree(row.polynomial)):
                multiple = {tuple(sorted(a + m)): value for m, value in row.polynomial.items()}
                if expectation(y, multiple, boolean):
                    raise Rejected(f"the moments do not annul {spell_monomial(a)} times row {index}")
    for index, matrix in blocks(y, statement, top):
        with at(f"the localizing block of row {index - 1}" if index else "the moment block"):
            check_psd(matrix, len(matrix.rows), hints.get(index), limits)


def vector_expectation(y: Vectors, p: Polynomial, statement: Statement, top: int) -> fmpq:
    """L(p), for a reduced p. The moment block is F*F' plus a diagonal, which must not be negative."""
    require(top == 2 and not statement.real and not statement.rows, "vectors are for degree 2 on the whole cube")
    place: dict[str, int] = {x: i for i, x in enumerate(statement.boolean, 1)}
    factor = shaped(y.vectors, len(place) + 1, None)
    moments, one = factor * factor.transpose(), y.vectors.denominator**2
    require(all(moments[i, i] <= (moments[0, i] if i else one) for i in range(len(place) + 1)), "a vector is too long")
    return sum((p[m] * moments[place[m[0]] if len(m) > 1 else 0, place[m[-1]]] / one if m else p[m] for m in p), ZERO)


def subsets(names: Sequence[str], top: int) -> Iterator[Monomial]:
    return (m for k in range(min(top, len(names)) + 1) for m in combinations(names, k))


def flip(p: Polynomial, base: frozenset[str]) -> Polynomial:
    """Substitute 1 - x for each x in `base`, in a multilinear p."""
    if not base:
        return p
    return collect(
        (tuple(x for x in m if x not in base or x in kept), -value if len(kept) % 2 else value)
        for m, value in p.items()
        for kept in subsets([x for x in m if x in base], len(m))
    )


def check_hull(y: Pseudoexpectation, solutions: Polynomial, statement: Statement, top: int) -> None:
    """The moments are a signed sum of solutions' moments. With `base` moved to the origin, all sums are sparse."""
    require(not statement.real, "K_t is for Boolean variables only")
    require(all(len(set(s)) == len(s) for s in solutions), "a solution flips a variable twice")
    base = frozenset(y.base)
    check_solutions(solutions, base, statement)
    sums = collect((m, weight) for s, weight in solutions.items() for m in subsets(s, top))
    if base:
        images = ((m, flip({m: ONE}, base)) for m in monomials(statement, top))
        sums = collect((m, c * sums[u]) for m, image in images for u, c in image.items() if u in sums)
    with at("the moments are not the solutions' sum"):
        require_equal(y.moments, sums)


def check_solutions(solutions: Polynomial, base: frozenset[str], statement: Statement) -> None:
    """A row holds at a point where at most one of its monomials is 1, unless it fails with that one alone."""
    boolean, holds = frozenset(statement.boolean), [HOLDS[row.relation] for row in statement.rows]
    rows = [flip(collect(row.polynomial.items(), boolean), base) for row in statement.rows]
    uses: dict[Monomial, set[int]] = defaultdict(set)
    fails_alone: dict[Monomial, set[int]] = defaultdict(set)
    for index, row in enumerate(rows):
        for m in {(), *row}:
            uses[m].add(index)
            if not holds[index](sum(row.get(u, ZERO) for u in {(), m}), 0):
                fails_alone[m].add(index)
    reach = degree(uses)
    for s in solutions:
        ones, seen, suspects = uses.keys() & subsets(s, reach), set[int](), set(fails_alone[()])
        for m in ones - {()}:
            suspects |= seen & uses[m] | fails_alone[m]
            seen |= uses[m]
        if bad := [i for i in suspects if not holds[i](sum(rows[i][m] for m in rows[i].keys() & ones), 0)]:
            raise Rejected(f"row {min(bad)} fails at the solution {spell_monomial(s)}")
