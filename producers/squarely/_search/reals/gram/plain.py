"""Proofs for people. The cone's centre has as many squares as can be; a vertex among simple squares has few."""

from collections.abc import Iterator
from functools import cache
from itertools import combinations, count, islice, pairwise, product
from math import gcd

import numpy as np
from flint import fmpq, fmpq_mat

from ..algebra.frame import pivots_of
from ..algebra.ideal import Ideal
from ..algebra.system import rational
from .cone import Cone, ConeBlock
from .operator import Vector
from .reduction import Terms

MOST_ENTRIES = 250
MOST_SQUARES = 1200
REWEIGHTINGS = 3


def plainer(terms: Terms, ideal: Ideal) -> Iterator[Terms]:
    """Other terms on the same face and with the same roles, each a single square with small coefficients."""
    blocks = [block for block, _ in terms]
    if not len(blocks) < sum(block.order**2 for block in blocks) <= MOST_ENTRIES:
        return
    if any(block.matrix is not None or block.sizes is not None for block in blocks):
        return
    from scipy.optimize import linprog

    cone = Cone(blocks, ideal)
    share = MOST_SQUARES // sum(block.order > 1 for block in blocks)
    squares = [(k, v) for k, block in enumerate(cone.blocks) for v in _short_vectors(block.order, share)]
    grams = np.zeros((len(cone.layout.identity), len(squares)))
    for column, (k, v) in enumerate(squares):
        scaled = v / cone.blocks[k].scales
        grams[cone.layout.starts[k] : cone.layout.starts[k + 1], column] = np.outer(scaled, scaled).ravel()
    sizes = cone.layout.identity @ grams
    roles = sorted({role for block in blocks for role in block.roles})
    filled = np.array([[role in cone.blocks[k].roles for k, _ in squares] for role in roles], float)
    lengths = np.array([np.abs(v @ cone.blocks[k].directions).sum() for k, v in squares])
    table, costs = cone.matrix[cone.rows] @ grams / sizes, 1 + lengths / 8
    weights = np.ones(len(squares))
    for _ in range(REWEIGHTINGS):
        found = linprog(costs / weights, -filled, -np.ones(len(roles)), table, np.zeros(len(table)), method="highs-ds")
        if found.x is None:
            return
        used = np.flatnonzero(found.x > 1e-9)
        chosen = [cone.blocks[k].within([v.tolist()]) for k, v in (squares[column] for column in used)]
        if exact := _weighted(chosen, (found.x / sizes)[used], ideal):
            yield exact
        weights = found.x + 0.1 * found.x.max()


@cache
def _short_vectors(order: int, most: int) -> list[Vector]:
    """Primitive integer vectors, up to sign, by the sum of their entries' sizes."""

    def all_of_them() -> Iterator[Vector]:
        for total in count(1) if order > 1 else [1]:
            for held in range(1, min(order, total) + 1):
                for cuts in combinations(range(1, total), held - 1):
                    sizes = [b - a for a, b in pairwise((0, *cuts, total))]
                    places = combinations(range(order), held) if gcd(*sizes) == 1 else ()
                    for where, signs in product(places, product((1, -1), repeat=held - 1)):
                        vector = np.zeros(order, int)
                        vector[list(where)] = np.multiply(sizes, (1, *signs))
                        yield vector

    return list(islice(all_of_them(), min(most, 40 * order**2)))


def _weighted(blocks: list[ConeBlock], guess: Vector, ideal: Ideal) -> Terms | None:
    """Positive weights near the guess, with which blocks of order 1 add up to exactly 0."""
    forms = [ideal.normal(block.value(fmpq_mat([[1]]))).to_dict() for block in blocks]
    monomials = sorted({exponents for terms in forms for exponents in terms})
    matrix = fmpq_mat(len(monomials), len(forms), [terms.get(e, 0) for e in monomials for terms in forms])
    pivots = pivots_of(matrix)
    free = [k for k in range(len(blocks)) if k not in pivots]
    weights = {k: rational(guess[k] / guess[free[-1]], 100) for k in free}
    for pivot, row in zip(pivots, matrix.rref()[0].tolist(), strict=False):
        weights[pivot] = -sum((row[k] * weights[k] for k in free), fmpq(0))
    if min(weights.values()) <= 0:
        return None
    return [(block, fmpq_mat([[weights[k]]])) for k, block in enumerate(blocks)]
