"""From a point in the model's coordinates to the kernel's evidence: all moments, hints, and signed solutions."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations
from math import comb, gcd

import numpy as np
from attrs import evolve
from flint import fmpq, fmpz

from ..._exact.hints import array_hint
from ..._values.cube import Cube, bits
from ..._values.kernel import ONE, Hint, Pseudoexpectation, degree
from .identities.ranking import Ranks
from .identities.space import Space
from .identities.tables import Integers, over_one_denominator
from .model.simplex import signed_weights

ELIMINATION_THAT_IS_QUICK = 3 * 10**6


def pseudoexpectation(space: Space, point: Sequence[fmpq], *, in_hull: bool) -> Pseudoexpectation:
    """Evidence that the point lies in S_2d, and with `in_hull` in K_2d."""
    cube, tables = space.system.cube, space.quotient.tables
    coordinates = over_one_denominator([ONE, *point])[0]
    moments = tables.moments(coordinates)
    for bit in bits(cube.flip):  # Back to the user's variables (Proposition 5.9).
        products = tables.ranking.grown[:, bit.bit_length() - 1]
        lacking = np.flatnonzero(products != np.arange(len(products)))
        moments[products[lacking]] = moments[lacking] - moments[products[lacking]]
    if tables.denominator > 1:
        moments //= (common := gcd(tables.denominator, *moments))
        coordinates = coordinates * (tables.denominator // common)
    ranks = np.flatnonzero(moments)
    named = dict(zip(tables.ranking.monomials(ranks, cube), map(fmpq, moments[ranks]), strict=True))
    hints = list(_hints(space, moments))
    if not in_hull or space.hull is None:
        return Pseudoexpectation(named, fmpz(moments[0]), hints)
    weights = zip(space.hull.points, signed_weights(space.hull, tables, coordinates), strict=True)
    solutions = {cube.monomial(support): weight for support, weight in weights if weight}
    return Pseudoexpectation(named, fmpz(moments[0]), hints, solutions, cube.monomial(cube.flip))


def point_mass(space: Space, support: int) -> Pseudoexpectation:
    """A solution's own moments, which lie in K_2d whether or not the identities are complete."""
    y, cube = pseudoexpectation(space, space.quotient.point(support), in_hull=False), space.system.cube
    return evolve(y, solutions={cube.monomial(support): fmpq(y.denominator)}, base=cube.monomial(cube.flip))


def _hints(space: Space, moments: Integers) -> Iterator[tuple[int, Hint]]:
    """For each of the kernel's blocks that elimination would be slow on (SPEC.md, section 6)."""
    problem, top, ranking = space.system.problem, space.quotient.classes.degree, space.quotient.tables.ranking
    cube, largest = Cube(problem.boolean), max(moments.max(), -moments.min())
    orders = [sum(comb(cube.size, k) for k in range(t + 1)) for t in range(top // 2 + 1)]
    slow = [order**4 * (largest.bit_length() + 10) > ELIMINATION_THAT_IS_QUICK for order in orders]
    narrow = cache(lambda: moments.astype(np.int64))

    @cache
    def products(half: int) -> Ranks:
        groups = (combinations(map(cube.bit.__getitem__, sorted(cube.bit)), k) for k in range(half + 1))
        basis = ranking.ranks(sum(members) for group in groups for members in group)
        return ranking.product(basis[:, None], basis)

    blocks = [(i, row.polynomial) for i, row in enumerate(problem.rows, 1) if row.relation != "="]
    blocks.insert(0, (0, {(): ONE}))
    for index, written in blocks:
        if (half := (top - degree(written)) // 2) >= 0 and slow[half]:
            g = cube.inward(written)
            shares, scale = over_one_denominator(g.values())
            values = narrow() if largest * max(1, sum(abs(shares))) < 2**63 else moments
            terms = (
                c * values[ranking.product(products(half), m)] for c, m in zip(shares, ranking.ranks(g), strict=True)
            )
            if hint := array_hint(sum(terms, np.zeros_like(products(half))), fmpz(scale * moments[0])):
                yield index, hint
