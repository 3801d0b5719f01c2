"""Exact sides for an optimum with no margin, where rounding into the interior would lose the claim.

Both guess the kernels of their matrices from a very accurate solution, make those rational, and solve the linear
equations that are left. A wrong guess gives nothing, as does an optimum that only irrational matrices attain.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations

import numpy as np
from attrs import evolve
from flint import fmpq, fmpq_mat

from .._exact.hints import find_hint
from .._exact.repair import repair
from .._exact.repair.draft import simple_rows
from .._exact.repair.faces import TOLERANCES, _range
from .._exact.repair.system import System
from .._search.boolean.identities.space import Space
from .._solvers.gap import value_at
from .._solvers.pencil import Pencil, PencilBlock
from .._solvers.schedule import deepest
from .._solvers.sdp import Array, to_floats
from .._values.budget import Budget
from .._values.cube import Poly, plus
from .._values.errors import OverLimit
from .._values.kernel import ONE, ZERO, Limits, Matrix, Polynomial, Product, Row, RowMultiple, Squares, Step, collect
from .._values.terms import residual, sos_polynomial

CUTS = (1e-9, 1e-6, 1e-3)
"""An eigenvalue below one of these is guessed to be zero."""

Spans = list[list[list[fmpq]]]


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
    best = deepest(to_floats(pencil), lambda _: CUTS[0], "auto", deadline)
    return [] if best.point is None else list(best.point[:-1])


def exact_points(pencil: Pencil, near: Sequence[float], limits: Limits) -> Iterator[list[fmpq]]:
    """Feasible points on the face that `near` is close to. On the optimal face, every point is optimal."""
    sdp, start = to_floats(pencil), np.array(near)
    spectra = [np.linalg.eigh(sdp.matrix(sdp.entries(start), block)) for block in range(len(pencil.blocks))]
    budget, seen = Budget(evolve(limits, terms=limits.terms // 2)), []
    with suppress(OverLimit):
        for cut in CUTS:
            kernels = [_range(vectors[:, values < cut])[0].T for values, vectors in spectra]
            for tolerance in TOLERANCES:
                guess = [simple_rows(kernel, tolerance, int(tolerance**-0.5) * 16) for kernel in kernels]
                spans = [span for span in guess if span is not None]
                if len(spans) == len(guess) and spans not in seen:
                    seen.append(spans)
                    point = _on_face(pencil, spans, start, budget)
                    if point is not None and all(find_hint(_matrix(block, point)) for block in pencil.blocks):
                        yield point


def _on_face(pencil: Pencil, kernels: Spans, start: Array, budget: Budget) -> list[fmpq] | None:
    """The point nearest to the start at which each block annihilates its kernel."""
    terms: list[list[tuple[tuple[str, ...], fmpq]]] = [[] for _ in range(pencil.dimension + 1)]
    for b, (block, kernel) in enumerate(zip(pencil.blocks, kernels, strict=True)):
        budget.spend(len(block.entries) * len(kernel))
        for v, vector in enumerate(kernel):
            for (i, j), form in block.entries.items():
                for row, column in {(i, j), (j, i)}:
                    for k, share in form.items() if vector[column] else ():
                        terms[k].append(((f"{b} {v} {row}",), share * vector[column]))
    constant, *columns = map(collect, terms)
    system = System.of(columns, {key: -value for key, value in constant.items()}, np.ones(len(columns)), budget)
    nearest = None if system is None else system.nearest(start)
    return None if system is None or nearest is None else system.exact(nearest)


def _matrix(block: PencilBlock, point: Sequence[fmpq]) -> Matrix:
    matrix = fmpq_mat(block.order, block.order)
    for (i, j), form in block.entries.items():
        matrix[i, j] = matrix[j, i] = value_at(form, point)
    numerators, denominator = matrix.numer_denom()
    return Matrix(numerators.tolist(), denominator)
