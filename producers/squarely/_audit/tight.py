"""Exact sides for an optimum with no margin, where rounding into the interior would lose the claim.

Both guess the kernels of their matrices from a very accurate solution, make those rational, and solve the linear
equations that are left. A wrong guess gives nothing, as does an optimum that only irrational matrices attain.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations

import numpy as np
from attrs import evolve
from flint import fmpq

from .._exact import points
from .._exact.repair import repair
from .._search.boolean.identities.space import Space
from .._solvers.pencil import Pencil
from .._solvers.schedule import deepest
from .._solvers.sdp import to_floats
from .._values.budget import TermBudget
from .._values.cube import Poly, plus
from .._values.errors import OverLimit
from .._values.kernel import ONE, ZERO, Limits, Polynomial, Product, Row, RowMultiple, Squares, Step
from .._values.terms import residual, sos_polynomial


def exact_step(space: Space, near: Step, p: Polynomial, limits: Limits) -> Step | None:
    """A step for p >= 0, from one for p plus a tiny constant. The identities' multiples are found anew."""
    system, quotient = space.system, space.quotient
    cube, problem = system.cube, system.problem
    matrices = [x for x in near.terms if isinstance(x, Product) and not isinstance(x.sos, Squares)]
    rest = cube.inward(residual(p, matrices, problem))
    identities = dict(_identities(space))
    rows = [Row(cube.outward(identity), "=") for identity in identities.values()]
    multiples = [RowMultiple(i, {(): rest.get(mask, ZERO)}) for i, mask in enumerate(identities, len(problem.rows))]
    terms = repair(p, [*matrices, *multiples], evolve(problem, rows=(*problem.rows, *rows)), limits)
    if terms is None:
        return None
    products = [term for term in terms if isinstance(term, Product) and sos_polynomial(term.sos)]
    return Step(p, [*products, *quotient.transfer(cube.inward(residual(p, products, problem)), space.derivations)])


def _identities(space: Space) -> Iterator[tuple[int, Poly]]:
    """Each monomial that is no coordinate, and its difference from its normal form."""
    quotient, variables = space.quotient, space.system.cube.bit.values()
    for size in range(min(quotient.classes.degree, len(variables)) + 1):
        for mask in map(sum, combinations(variables, size)):
            if identity := plus({mask: ONE}, {quotient.standard[k]: -x for k, x in quotient.form(mask).items()}):
                yield mask, identity


def deepest_point(pencil: Pencil, deadline: float) -> list[float]:
    """A point at which the least eigenvalue is about the greatest: in a body with no interior, that is 0."""
    best = deepest(to_floats(pencil), lambda _: points.CUTS[0], "auto", deadline)
    return [] if best.point is None else list(best.point[:-1])


def exact_points(pencil: Pencil, near: Sequence[float], limits: Limits) -> Iterator[list[fmpq]]:
    """Feasible points on the face that `near` is close to. On the optimal face, every point is optimal."""
    with suppress(OverLimit):
        yield from points.exact_points(pencil, np.array(near), TermBudget(evolve(limits, terms=limits.terms // 2)))
