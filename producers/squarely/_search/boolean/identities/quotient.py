"""Coordinates for the moments modulo all known identities, and the way back from them (Theorem 3.2).

Closure classes come first. Equations, be they rows or supplied identities, are then eliminated with all
their multiples within the degree, largest monomial first. That is Route I of Theorem 4.1; on a graded
basis it leaves the standard monomials and normal forms of Theorem 4.3.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from heapq import heapify, heappop, heappush
from itertools import chain
from typing import TYPE_CHECKING

from flint import fmpq

from ...._solvers.pencil import Form
from ...._values.cube import Poly, plus, product, scaled, total
from ...._values.kernel import ONE, ZERO, PairMultiple, RowMultiple
from ..clock import Clock
from .classes import Classes
from .derivations import Derivations, Term
from .elimination import Equation, eliminate

if TYPE_CHECKING:
    from .tables import Tables

MOST_SINGLE_LEMMAS = 100
"""Past this many, impossible monomials with constant multipliers are proved zero in one sum, at half the size."""


class Quotient:
    """`standard` lists the monomials that stay free, 1 first. It is empty if the equations give 1 = 0."""

    def __init__(self, classes: Classes, equations: Sequence[Equation], clock: Clock) -> None:
        self.classes, self.equations = classes, equations
        self.pivots = eliminate(classes, equations, clock)
        self.standard = [] if 0 in self.pivots else [mask for mask in classes.closures if mask not in self.pivots]
        self._eliminated: dict[int, Form] = {}
        for lead in reversed(self.pivots) if self.standard else ():
            tail = {mask: -value for mask, value in self.pivots[lead].row.items() if mask != lead}
            clock.tick(sum(len(self.form(mask)) for mask in tail))
            self._eliminated[lead] = self.reduce(tail)

    @cached_property
    def _coordinate(self) -> dict[int, int]:
        return dict(zip(self.standard, range(len(self.standard)), strict=True))

    @cached_property
    def tables(self) -> "Tables":
        from .tables import Tables

        return Tables(self.classes, self.standard, self._eliminated)

    def form(self, mask: int) -> Form:
        """A monomial's moment in the coordinates. The result is shared, and must not be changed."""
        if (least := self.classes.representative(mask)) is None:
            return {}
        return self._eliminated[least] if least in self.pivots else {self._coordinate[least]: ONE}

    def point(self, support: int) -> list[fmpq]:
        """The coordinates of a 0/1 solution, without the constant 1."""
        return [ONE if mask & support == mask else ZERO for mask in self.standard[1:]]

    def reduce(self, p: Poly) -> Form:
        return total((k, value * share) for mask, value in p.items() for k, share in self.form(mask).items())

    def _divide(self, p: Poly) -> Poly:
        """The multiple that is taken of each pivot, largest monomial first."""
        work, used = _Descent(p), {}
        for mask, value in work:
            if mask in self.pivots:
                used[mask] = value
                for other, share in self.pivots[mask].row.items():
                    if other != mask:
                        work.add(other, -value * share)
        return used

    def transfer(self, p: Poly, derivations: Derivations) -> list[Term]:
        """Terms that add up to a polynomial whose coordinates are all zero, each within the degree."""
        outward = derivations.system.cube.outward
        terms: list[Term] = []
        multiples = [p]
        for index, multiplier in self._multipliers(p).items():
            source = self.equations[index].source
            multiples.append(product(self.equations[index].polynomial, scaled(multiplier, -ONE)))
            named = outward(multiplier)
            terms.append(RowMultiple(source, named) if isinstance(source, int) else PairMultiple(source, named))
        quotients: dict[int, Poly] = {}
        classes, whole = self.classes, plus(*multiples) if len(multiples) > 1 else p
        work = _Descent({})
        for mask, value in chain((term for term in whole.items() if term[0] not in classes.closures), work):
            lead = classes.divisor(mask)
            quotient, tail = quotients.setdefault(lead, {}), classes.basis[lead]
            if total_share := quotient.pop(mask ^ lead, ZERO) + value:
                quotient[mask ^ lead] = total_share
            if tail is not None and mask ^ lead | tail not in classes.closures:
                work.add(mask ^ lead | tail, value)
        quotients = {lead: quotient for lead, quotient in quotients.items() if quotient}
        simple = {lead: q[0] for lead, q in quotients.items() if 0 in q and len(q) == 1 and classes.basis[lead] is None}
        if len(simple) > MOST_SINGLE_LEMMAS:
            terms.append(PairMultiple(derivations.pair_of_sum(simple), {(): ONE}))
            quotients = {lead: quotient for lead, quotient in quotients.items() if lead not in simple}
        for lead, quotient in quotients.items():
            terms.append(PairMultiple(derivations.pair(lead, self.classes.basis[lead]), outward(quotient)))
        return terms

    def _multipliers(self, p: Poly) -> dict[int, Poly]:
        multipliers: dict[int, Poly] = {}
        used = self._divide(self.classes.reduce(p)) if self.pivots else {}
        for lead, pivot in reversed(self.pivots.items()):
            if share := used.get(lead, ZERO) * pivot.scale:
                multipliers.setdefault(pivot.equation, {})[pivot.multiplier] = share
                for earlier, factor in pivot.used.items():
                    used[earlier] = used.get(earlier, ZERO) - share * factor
        return multipliers


class _Descent:
    """A polynomial's terms from the largest down, while smaller terms are still being added."""

    def __init__(self, p: Poly) -> None:
        self._values = dict(p)
        self._heap = [(-mask.bit_count(), -mask) for mask in p]
        heapify(self._heap)

    def add(self, mask: int, value: fmpq) -> None:
        if mask not in self._values:
            heappush(self._heap, (-mask.bit_count(), -mask))
        self._values[mask] = self._values.get(mask, ZERO) + value

    def __iter__(self) -> Iterator[tuple[int, fmpq]]:
        while self._heap:
            mask = -heappop(self._heap)[1]
            if value := self._values.pop(mask):
                yield mask, value
