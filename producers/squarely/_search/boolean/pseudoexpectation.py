"""From a point in the model's coordinates to the kernel's evidence: all moments, hints, and signed solutions."""

from collections.abc import Sequence
from itertools import combinations
from math import comb, lcm

from attrs import evolve
from flint import fmpq, fmpz

from ..._exact.hints import find_hint
from ..._values.cube import Poly, indicator
from ..._values.kernel import ONE, ZERO, Pseudoexpectation, blocks, degree
from ..._values.problem import statement_of
from .identities.space import Space

ELIMINATION_THAT_IS_QUICK = 3 * 10**8


def pseudoexpectation(space: Space, point: Sequence[fmpq], *, in_hull: bool) -> Pseudoexpectation:
    """Evidence that the point lies in S_2d, and with `in_hull` in K_2d."""
    cube, coordinates = space.system.cube, [ONE, *point]
    moments = _moments(space, coordinates)
    denominator = fmpz(lcm(*{int(value.q) for value in moments.values()}))
    y = Pseudoexpectation({cube.monomial(mask): value * denominator for mask, value in moments.items()}, denominator)
    if in_hull and space.hull is not None:
        weights = space.hull.weights([value * denominator for value in coordinates])
        solutions = {cube.monomial(support): weight for support, weight in weights.items()}
        y = evolve(y, solutions=solutions, base=cube.monomial(cube.flip))
    return _hinted(y, space)


def _moments(space: Space, coordinates: Sequence[fmpq]) -> Poly:
    """The nonzero moments in the user's variables (`prop:complement`)."""
    cube, quotient = space.system.cube, space.quotient
    moments = {
        mask: sum((share * coordinates[k] for k, share in quotient.form(mask).items()), ZERO)
        for mask in quotient.classes.possible()
    }
    if cube.flip:
        sets = (sum(s) for k in range(quotient.classes.degree + 1) for s in combinations(cube.bit.values(), k))
        images = ((mask, indicator(mask & ~cube.flip, mask & cube.flip)) for mask in sets)
        moments = {mask: sum((c * moments.get(m, ZERO) for m, c in image.items()), ZERO) for mask, image in images}
    return {mask: value for mask, value in moments.items() if value}


def _hinted(y: Pseudoexpectation, space: Space) -> Pseudoexpectation:
    """Add a hint for each block that elimination would be slow on."""
    problem, top = space.system.problem, space.quotient.classes.degree
    orders = [sum(comb(len(problem.boolean), k) for k in range(t + 1)) for t in range(top // 2 + 1)]
    slow = [order**4 * (y.denominator.bit_length() + 10) > ELIMINATION_THAT_IS_QUICK for order in orders]
    if not slow[-1]:
        return y
    rows = [i for i, row in enumerate(problem.rows) if slow[max(0, top - degree(row.polynomial)) // 2]]
    statement = statement_of(evolve(problem, rows=tuple(problem.rows[i] for i in rows)), ())
    hints = ((rows[index - 1] + 1 if index else 0, find_hint(matrix)) for index, matrix in blocks(y, statement, top))
    return evolve(y, hints=[(index, hint) for index, hint in hints if hint is not None])
