"""The moment and localizing blocks in the free coordinates, less all that a solver does not need."""

import random
from collections.abc import Mapping, Sequence
from functools import cache, cached_property
from typing import Any

import numpy as np
from attrs import evolve, frozen
from flint import fmpq, nmod_mat
from numpy.typing import NDArray

from ...._exact.hints import leading_columns
from ...._values.cube import Poly, product, scaled
from ...._values.kernel import ONE, degree
from ..clock import Clock
from ..identities.ranking import Ranking, Ranks
from ..identities.space import Space
from ..identities.system import LinearRow
from ..identities.tables import Tables, over_one_denominator

PRIME = 2**31 - 61


@frozen(eq=False)
class Block:
    """The matrix of g * z_A * z_B over `basis`. `g` is `scale` times row `row`, or 1 if that is None."""

    row: int | None
    scale: fmpq
    g: Poly
    basis: Sequence[int]
    ranking: Ranking

    @cached_property
    def monomials(self) -> Ranks:
        """For each term of g, the ranks of its products with the entries of the lower triangle."""
        basis, (rows, columns) = self.ranking.ranks(self.basis), triangle(len(self.basis))
        return self.ranking.product(
            self.ranking.product(basis[rows], basis[columns]), self.ranking.ranks(self.g)[:, None]
        )


@cache
def triangle(order: int) -> tuple[Ranks, Ranks]:
    rows, columns = np.tril_indices(order)
    return rows, columns


def symmetric(lower: NDArray[Any], order: int) -> NDArray[Any]:
    matrix, (rows, columns) = np.empty((order, order), lower.dtype), triangle(order)
    matrix[rows, columns] = matrix[columns, rows] = lower
    return matrix


def natural_scale(p: Mapping[Any, fmpq]) -> fmpq:
    """A power of four near the largest coefficient: it scales for floating point, and has an exact root."""
    largest = max(map(abs, p.values()), default=ONE)
    return fmpq(4) ** ((largest.p.bit_length() - largest.q.bit_length() + 1) // 2)


def build_blocks(space: Space, clock: Clock) -> list[Block]:
    quotient, system = space.quotient, space.system
    top, ranking, samples = quotient.classes.degree, quotient.tables.ranking, cache(lambda: _samples(quotient.tables))
    bases = [[mask for mask in quotient.classes.closures if mask.bit_count() <= k] for k in range(top // 2 + 1)]
    moment = Block(None, ONE, {0: ONE}, bases[-1], ranking)
    blocks = [_without_kernel(moment, samples()) if quotient.pivots else moment]
    implied, seen = {row.index for row in system.linear if _implied(row, space)}, set()
    for index, row in enumerate(system.problem.rows):
        if index in implied or row.relation == "=" or (written := degree(row.polynomial)) > top:
            continue
        scale = 1 / natural_scale(system.rows[index])
        g, basis = scaled(system.rows[index], scale), bases[(top - written) // 2]
        if g and (key := (len(basis), frozenset((mask, str(value)) for mask, value in g.items()))) not in seen:
            seen.add(key)
            clock.tick(100 + len(basis) ** 2)
            block = _without_kernel(Block(index, scale, g, basis, ranking), samples())
            blocks += [block] if block.basis else []
    return blocks


def _implied(row: LinearRow, space: Space) -> bool:
    """Whether the moment block implies the row's: it holds on the cube, or is its own square up to a factor."""
    classes, sizes = space.quotient.classes, set(map(abs, row.weights.values()))
    if len(row.weights) == 2 and not row.positive and sizes == {row.constant}:
        return classes.representative(row.negative) is None
    if row.constant + sum(weight for weight in row.weights.values() if weight < 0) >= 0:
        return True
    if len(sizes) != 1 or len(row.weights) > 50:
        return False
    g = scaled(space.system.rows[row.index], fmpq(row.scale, sizes.pop()))
    return classes.reduce(product(g, g)) == classes.reduce(g)


def _samples(tables: Tables) -> NDArray[np.int64]:
    """All moments at three random points, modulo a prime."""
    chance = random.Random(0)
    points = (np.array([chance.getrandbits(31) for _ in tables.standard], object) for _ in range(3))
    return np.array([tables.moments(point) % PRIME for point in points], np.int64)


def _without_kernel(block: Block, samples: NDArray[np.int64]) -> Block:
    """Drop the rows that depend on earlier ones at every point."""
    shares = (over_one_denominator(block.g.values())[0] % PRIME).astype(np.int64)[:, None]
    triangles = (samples[:, block.monomials] * shares % PRIME).sum(axis=1)
    stacked = np.vstack([symmetric(lower, len(block.basis)) for lower in triangles])
    kept = leading_columns(*nmod_mat(stacked.tolist(), PRIME).rref())
    return block if len(kept) == len(block.basis) else evolve(block, basis=[block.basis[j] for j in kept])
