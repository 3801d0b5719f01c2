"""Solutions whose moment vectors span the coordinates: the proof that the identities are complete.

They are the vertices of the simplex of Lemma B.2, and give the signed weights that place a point in K_2d.
"""

import random
from collections.abc import Iterator, Sequence
from itertools import islice

from attrs import frozen
from flint import nmod_mat

from ..clock import Clock
from .classes import Classes
from .enumeration import Enumerator
from .system import System

PRIME = 2**31 - 1
LARGEST_SAMPLED = 1200
SEARCH_BUDGET = 1_500_000


@frozen
class Hull:
    """As many independent solutions as there are coordinates.

    If it is `triangular` they are the coordinates' closures, in the same order (Lemma 5.2).
    """

    points: Sequence[int]
    triangular: bool


def _evaluations(points: Sequence[int], standard: Sequence[int]) -> nmod_mat:
    return nmod_mat([[int(mask & point == mask) for point in points] for mask in standard], PRIME)


def closure_hull(system: System, classes: Classes) -> Hull | None:
    """The promise that the rows are Min-closed is replaced by a check that every closure is a solution."""
    points = list(classes.closures.values())
    if system.doubtful and not all(system.holds(point, system.doubtful) for point in points):
        return None
    return Hull(points, triangular=True)


def sampled_hull(system: System, standard: Sequence[int], clock: Clock) -> Hull | None:
    """Look for spanning solutions by a bounded search. None proves nothing."""
    if len(standard) > LARGEST_SAMPLED:
        return None
    points: list[int] = []
    stream = _distinct_solutions(system, clock)
    while batch := list(islice(stream, 2 * len(standard) + 50)):
        points += batch
        echelon, rank = _evaluations(points, standard).rref()
        columns = iter(range(len(points)))
        independent = [points[next(j for j in columns if int(echelon[i, j]))] for i in range(rank)]
        if rank == len(standard):
            return Hull(independent, triangular=False)
        if rank == len(points) - len(batch) and len(standard) > 200:
            break
        points = independent
    return None


def _distinct_solutions(system: System, clock: Clock) -> Iterator[int]:
    """Dives in random orders for variety, then one full search for what they missed."""
    seen = set()
    chance, order = random.Random(0), list(system.cube.bit.values())
    enumerator, repeats = Enumerator(system, SEARCH_BUDGET), 0
    while enumerator.budget > SEARCH_BUDGET // 4 and repeats < 30:
        if clock.late(10 * len(order)):
            return
        chance.shuffle(order)
        point = next(enumerator.solutions(order, lambda _: chance.random() < 0.5), None)
        if point is None:
            return
        repeats = repeats + 1 if point in seen else 0
        if point not in seen:
            seen.add(point)
            yield point
    yield from (point for point in enumerator.solutions(order, lambda _: False) if point not in seen)
