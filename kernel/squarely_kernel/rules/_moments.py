"""Pseudoexpectations in S_t and in K_t (SPEC.md, section 6)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import combinations

from flint import fmpq, fmpz

from ..grammar import Matrix, Pseudoexpectation, Row, Statement, Vectors
from ..polynomials import ONE, ZERO, Monomial, Polynomial, collect, common_denominator, degree, reduced, spell_monomial
from ..refusals import Limits, Rejected, at, require
from ._points import HOLDS
from ._psd import check_psd, shaped
from ._steps import require_equal


def monomials(statement: Statement, top: int) -> list[Monomial]:
    """The reduced monomials of degree at most `top`: by degree, then by their sorted names."""
    names: list[str] = sorted([*statement.boolean, *statement.real])
    follow = {x: names[i + (x not in statement.real) :] for i, x in enumerate(names)} if top > 1 else {}
    levels: list[list[Monomial]] = [[()]]
    for _ in range(top):
        levels.append([(*m, x) for m in levels[-1] for x in (follow[m[-1]] if m else names)])
    return [m for level in levels for m in level]


def block_rows(statement: Statement, top: int) -> Iterator[tuple[int, Polynomial, int]]:
    """Each block's index, its row and its basis's degree. Block 0 is the moment matrix, and block i + 1 is row i's."""
    for index, row in enumerate([Row({(): ONE}, ">="), *statement.rows]):
        if row.relation != "=" and (left := top - degree(row.polynomial)) >= 0:
            yield index, row.polynomial, left // 2


def blocks(y: Pseudoexpectation, statement: Statement, top: int) -> Iterator[tuple[int, Matrix]]:
    boolean, bases = frozenset(statement.boolean), cache(partial(monomials, statement))
    moments, zero = {m: value.p for m, value in y.moments.items()}, fmpz(0)
    for index, g, half in block_rows(statement, top):
        basis, scale = bases(half), common_denominator(g)
        rows = [[zero] * len(basis) for _ in basis]
        for m, value in g.items():
            c = (value * scale).p
            for i, a in enumerate(basis):
                for j, b in enumerate(basis[: i + 1]):
                    key = reduced(tuple(sorted(a + b + m)), boolean)
                    rows[i][j] = rows[j][i] = rows[i][j] + c * moments.get(key, zero)
        yield index, Matrix(rows, scale * y.denominator)


def expectation(y: Pseudoexpectation, p: Polynomial, boolean: frozenset[str]) -> fmpq:
    return sum((p[m] * y.moments.get(reduced(m, boolean), ZERO) for m in p), ZERO) / y.denominator


def check_pseudoexpectation(y: Pseudoexpectation, statement: Statement, top: int, limits: Limits) -> None:
    """Check that y lies in S_top, and in K_top too if it comes with solutions."""
    boolean, hints, bases = frozenset(statement.boolean), dict(y.hints), cache(partial(monomials, statement))
    for m, value in y.moments.items():
        if len(m) > top or reduced(m, boolean) != m or value.q != 1:
            raise Rejected(f"moment {spell_monomial(m)} is not an integer of a reduced monomial within the degree")
    require(y.moments.get(()) == y.denominator, "the moment of 1 is not 1")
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
    require(
        moments[0, 0] <= one and all(moments[i, i] <= moments[0, i] for i in place.values()), "a vector is too long"
    )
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
