"""The normal form of every monomial within the degree, as arrays: moments from coordinates, and the way back."""

from collections.abc import Iterable, Mapping, Sequence
from math import lcm
from typing import Any

import numpy as np
from flint import fmpq
from numpy.typing import NDArray
from scipy import sparse

from ...._solvers.pencil import Form
from .classes import Classes
from .ranking import Ranking, Ranks

Integers = NDArray[np.object_]
"""Python's integers, which do not overflow."""


def over_one_denominator(values: Iterable[fmpq]) -> tuple[Integers, int]:
    listed = list(values)
    numerators = np.fromiter(map(int, map(fmpq.numer, listed)), object)
    denominators = np.fromiter(map(int, map(fmpq.denom, listed)), object)
    common = lcm(*set(denominators))
    return numerators * (common // denominators), common


def sums(places: Ranks, values: NDArray[Any], count: int) -> Integers:
    result = np.zeros(count, object)
    np.add.at(result, places, values)
    return result


class Tables:
    """A monomial's *slot* is its class's coordinate, or one of the eliminated classes after those, or else the last.

    The last slot is that of the monomials that vanish. `forms` has each slot's row in the coordinates, in floats.
    """

    def __init__(self, classes: Classes, standard: Sequence[int], eliminated: Mapping[int, Form]) -> None:
        self.ranking = ranking = Ranking(classes.size, classes.degree)
        self.standard, self.count = ranking.ranks(standard), len(standard) + len(eliminated) + 1
        slots = np.full(ranking.count + 1, self.count - 1)
        slots[np.append(self.standard, ranking.ranks(eliminated))] = np.arange(self.count - 1)
        self.slot: Ranks = slots[_representatives(classes, ranking)]
        self._rows = np.repeat(np.arange(len(eliminated)), list(map(len, eliminated.values())))
        self._columns = np.array([k for form in eliminated.values() for k in form], np.intp)
        shares = [share for form in eliminated.values() for share in form.values()]
        self._shares, self.denominator = over_one_denominator(shares)
        shape = len(eliminated) + 1, len(standard)
        rest = sparse.csr_array((list(map(float, shares)), (self._rows, self._columns)), shape, float)
        self.forms = sparse.csr_array(sparse.vstack([sparse.eye_array(len(standard), format="csr"), rest]))

    def moments(self, coordinates: Integers) -> Integers:
        """Every monomial's moment, times `denominator`."""
        rest = sums(self._rows, self._shares * coordinates[self._columns], self.count - len(coordinates))
        return np.append(coordinates * self.denominator, rest)[self.slot]

    def reduce(self, values: Integers) -> Integers:
        """The coordinates of the polynomial with these coefficients by rank, times `denominator`."""
        ranks, free = np.flatnonzero(values), len(self.standard)
        slots = sums(self.slot[ranks], values[ranks], self.count)
        eliminated = sums(self._columns, self._shares * slots[free:][self._rows], free)
        return np.asarray(slots[:free] * self.denominator + eliminated)


def _representatives(classes: Classes, ranking: Ranking) -> Ranks:
    """The least monomial of each one's class, or `count` for zero. Each is sent to a lesser one, until none moves."""
    least = np.arange(ranking.count + 1)
    leads, tails = ranking.ranks(classes.basis), classes.basis.values()
    least[leads] = np.where([tail is None for tail in tails], ranking.count, ranking.ranks(t or 0 for t in tails))
    degrees = np.sum(ranking.members < ranking.size, axis=1)
    for degree in range(2, degrees[-1] + 1) if classes.basis else ():
        level = np.flatnonzero(degrees == degree)
        for place in range(degree):
            level = level[least[level] == level]
            part = ranking.without(level, place)
            moved = least[part] != part
            images, positions = least[part[moved]], ranking.members[level[moved], place]
            vanishing = images == ranking.count
            least[level[moved]] = np.where(vanishing, images, ranking.grown[images * ~vanishing, positions])
    while not np.array_equal(further := least[least], least):
        least = further
    return least[:-1]
