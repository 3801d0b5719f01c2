"""Solutions whose moment vectors span the coordinates: the proof that the identities are complete.

They are the vertices of the simplex of `lem:ball`, and give the signed weights that place a point in K_2d.
"""

import random
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Protocol

from flint import fmpq, fmpq_mat, fmpz_mat, nmod_mat

from ...._values.cube import Poly, bits
from ...._values.kernel import ZERO
from .enumeration import Enumerator
from .quotient import Quotient
from .system import System

LARGEST_SAMPLED = 1200
SEARCH_BUDGET = 1_500_000


class Hull(Protocol):
    def barycentre(self) -> list[fmpq]:
        """The coordinates of the solutions' average, the constant 1 first."""

    def weights(self, coordinates: Sequence[fmpq]) -> Poly:
        """Signed weights on solutions whose moments add up to these coordinates."""


class ClosureHull:
    """The closures themselves. Their evaluation matrix is triangular (`lem:minspan`)."""

    def __init__(self, quotient: Quotient) -> None:
        self._closures = [quotient.classes.closures[mask] for mask in quotient.standard]
        self._index = {mask: k for k, mask in enumerate(quotient.standard)}
        self._degree = quotient.classes.degree

    def _below(self, point: int) -> Iterator[int]:
        """The coordinates that are 1 at a point."""
        level = [0]
        for _ in range(self._degree):
            yield from map(self._index.__getitem__, level)
            grown = (mask | bit for mask in level for bit in bits(point & ((mask & -mask) - 1)))
            level = [mask for mask in grown if mask in self._index]
        yield from map(self._index.__getitem__, level)

    def barycentre(self) -> list[fmpq]:
        counts = [0] * len(self._closures)
        for point in self._closures:
            for k in self._below(point):
                counts[k] += 1
        return [fmpq(count, len(counts)) for count in counts]

    def weights(self, coordinates: Sequence[fmpq]) -> Poly:
        rest, weights = list(coordinates), {}
        for k in sorted(range(len(rest)), key=lambda k: -self._closures[k].bit_count()):
            if weight := rest[k]:
                weights[self._closures[k]] = weight
                for below in self._below(self._closures[k]):
                    rest[below] -= weight
        return weights


class SampledHull:
    """Solutions found by search, as many as there are coordinates, and independent."""

    def __init__(self, points: Sequence[int], standard: Sequence[int]) -> None:
        self._points = points
        self._values = _evaluations(points, standard)

    def barycentre(self) -> list[fmpq]:
        return [fmpq(sum(row), len(row)) for row in self._values.tolist()]

    def weights(self, coordinates: Sequence[fmpq]) -> Poly:
        solved = fmpq_mat(self._values).solve(fmpq_mat([[value] for value in coordinates]))
        return {point: weight for point, weight in zip(self._points, solved.entries(), strict=True) if weight != ZERO}


def _evaluations(points: Sequence[int], standard: Sequence[int]) -> fmpz_mat:
    return fmpz_mat(len(standard), len(points), [int(mask & point == mask) for mask in standard for point in points])


def closure_hull(system: System, quotient: Quotient) -> Hull | None:
    """The promise that the rows are Min-closed is replaced by a check that every closure is a solution."""
    if quotient.pivots or not all(system.holds(point, system.doubtful) for point in quotient.classes.closures.values()):
        return None
    return ClosureHull(quotient)


def sampled_hull(system: System, standard: Sequence[int]) -> Hull | None:
    """Look for spanning solutions by a bounded search. None proves nothing."""
    if len(standard) > LARGEST_SAMPLED:
        return None
    points: list[int] = []
    stream = _distinct_solutions(system)
    while batch := list(islice(stream, 2 * len(standard) + 50)):
        points += batch
        echelon, rank = nmod_mat(_evaluations(points, standard), 2**31 - 1).rref()
        columns = iter(range(len(points)))
        independent = [points[next(j for j in columns if int(echelon[i, j]))] for i in range(rank)]
        if rank == len(standard):
            return SampledHull(independent, standard)
        if rank == len(points) - len(batch) and len(standard) > 200:
            break
        points = independent
    return None


def _distinct_solutions(system: System) -> Iterator[int]:
    """Dives in random orders for variety, then one full search for what they missed."""
    seen = set()
    chance, order = random.Random(0), list(system.cube.bit.values())
    enumerator, repeats = Enumerator(system, SEARCH_BUDGET), 0
    while enumerator.budget > SEARCH_BUDGET // 4 and repeats < 30:
        chance.shuffle(order)
        point = next(enumerator.solutions(order, lambda _: chance.random() < 0.5), None)
        if point is None:
            return
        repeats = repeats + 1 if point in seen else 0
        if point not in seen:
            seen.add(point)
            yield point
    yield from (point for point in enumerator.solutions(order, lambda _: False) if point not in seen)
