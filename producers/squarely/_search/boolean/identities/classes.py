"""Closure classes of monomials, and the reduced graded basis that they give (Proposition 5.3, Lemma A.6)."""

from collections.abc import Iterator

from ...._values.cube import Poly, bits, total
from ...._values.progress import advance
from ..clock import Clock
from .propagation import Propagator


class Classes:
    """The monomials of degree at most `degree`, sorted by their closures.

    `closures` maps each standard monomial, the least of its class, to its closure, in graded order.
    `basis` maps each least nonstandard monomial to its representative, or to None if it is impossible.
    Standard monomials are closed under division, so no other monomial is ever propagated.
    """

    def __init__(self, propagator: Propagator, size: int, degree: int, clock: Clock) -> None:
        if propagator.root is None:
            raise ValueError("a refuted system has no closure classes")
        self.size, self.degree = size, degree
        self.closures: dict[int, int] = {0: propagator.root}
        self.basis: dict[int, int | None] = {}
        least, level = {propagator.root: 0}, [0]
        for _ in range(min(degree, size)):
            parents, level = level, []
            for parent, bit in self._candidates(parents, clock):
                closure = propagator.extend(self.closures[parent], bit)
                if closure is None or closure in least:
                    self.basis[parent | bit] = None if closure is None else least[closure]
                else:
                    least[closure], self.closures[parent | bit] = parent | bit, closure
                    level.append(parent | bit)
            advance(f"{len(self.closures):,} classes")
        self._known: dict[int, int | None] = dict(self.basis)

    def _candidates(self, parents: list[int], clock: Clock) -> Iterator[tuple[int, int]]:
        """In graded order, the monomials one degree up whose proper divisors are all standard."""
        children: dict[int, int] = {}
        for mask in parents:
            children[mask & (mask - 1)] = children.get(mask & (mask - 1), 0) | mask & -mask
        for parent in parents:
            allowed = (parent & -parent or 1 << self.size) - 1
            for bit in bits(parent):
                allowed &= children.get(parent ^ bit, 0)
            clock.tick(allowed.bit_count())
            for bit in bits(allowed):
                yield parent, bit

    def representative(self, mask: int) -> int | None:
        """The normal form of a monomial: the least one with its closure, or None for zero."""
        if mask in self.closures:
            return mask
        if mask not in self._known:
            lead = self.divisor(mask)
            tail = self.basis[lead]
            self._known[mask] = None if tail is None else self.representative(mask ^ lead | tail)
        return self._known[mask]

    def divisor(self, mask: int) -> int:
        """The leading monomial of a basis element that divides a nonstandard monomial."""
        while mask not in self.basis:
            mask ^= next(bit for bit in bits(mask) if mask ^ bit not in self.closures)
        return mask

    def reduce(self, p: Poly) -> Poly:
        return total((least, value) for mask, value in p.items() if (least := self.representative(mask)) is not None)
