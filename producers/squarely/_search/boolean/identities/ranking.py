"""The multilinear monomials through a degree, numbered in graded order, so that whole arrays of them can be handled.

Within a degree the number is the combinatorial one: the sum of C(p_j, j) over the bit positions p_1 < p_2 < ...
"""

from collections.abc import Iterable
from math import comb
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...._values.cube import Cube
from ...._values.kernel import Monomial

Ranks = NDArray[np.intp]


class Ranking:
    """Row r of `members` has the bit positions of monomial r, rising, and then `size` as padding."""

    def __init__(self, size: int, degree: int) -> None:
        self.size, self._width = size, max(1, min(degree, size))
        self._shares = np.array(
            [[*(comb(p, j + 1) + comb(size, j) for p in range(size)), 0] for j in range(self._width)]
        )
        levels = [np.full((1, self._width), size, np.int32)]
        for k in range(min(degree, size)):
            counts = [comb(p, k) for p in range(size)]
            levels.append(np.concatenate([levels[-1][:count] for count in counts]))
            levels[-1][:, k] = np.repeat(np.arange(size), counts)
        self.members = np.concatenate(levels)
        self.count, self._below = len(self.members), sum(map(len, levels[:degree]))
        lower, positions = self.members[: self._below, None, :], np.arange(size + 1, dtype=np.int32)[:, None]
        added = np.where((lower == positions).any(axis=2, keepdims=True), size, positions)
        joined = np.concatenate([np.broadcast_to(lower, (*added.shape[:2], self._width)), added], axis=2)
        self.grown = self._ranks(np.sort(joined, axis=2))
        """For each monomial below the degree, its product with each variable, and last with 1."""

    def _ranks(self, members: NDArray[Any]) -> Ranks:
        return np.asarray(sum(shares[members[..., j]] for j, shares in enumerate(self._shares)))

    def without(self, ranks: Ranks, place: int) -> Ranks:
        """The monomials less their members at one place."""
        members = self.members[ranks]
        members[:, place:-1], members[:, -1] = members[:, place + 1 :], self.size
        return self._ranks(members)

    def product(self, a: Ranks, b: Ranks) -> Ranks:
        """It broadcasts. The two degrees must not add up to more than the ranking's."""
        a = np.broadcast_arrays(a, b)[0]
        for position in np.moveaxis(self.members[b], -1, 0):
            if (present := position < self.size).any():
                a = np.where(present, self.grown[np.minimum(a, self._below - 1), position], a)
        return a

    def ranks(self, masks: Iterable[int]) -> Ranks:
        rest = np.fromiter(masks, object)
        ranks = np.zeros(len(rest), np.intp)
        for shares in self._shares:
            lowest = rest & -rest
            ranks += shares[np.fromiter(map(int.bit_length, lowest), np.intp, len(rest)) - 1]
            rest ^= lowest
        return ranks

    def masks(self, ranks: Ranks) -> list[int]:
        bits = np.array([*(1 << p for p in range(self.size)), 0], object)
        return list(bits[self.members[ranks]].sum(axis=1))

    def monomials(self, ranks: Ranks, cube: Cube) -> list[Monomial]:
        """For ranks that rise."""
        names = sorted(cube.bit)
        alphabetical = np.full(self.size + 1, self.size)
        alphabetical[[cube.bit[name].bit_length() - 1 for name in names]] = np.arange(self.size)
        letters = np.sort(alphabetical[self.members[ranks]], axis=1)
        degrees, named = np.sum(letters < self.size, axis=1), np.array(names, object)
        result: list[Monomial] = [()] * int(np.sum(degrees == 0))
        for k in range(1, self._width + 1):
            result += zip(*named[letters[degrees == k, :k].T].tolist(), strict=True)
        return result
