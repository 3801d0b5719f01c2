"""Computing modulo equations, with the multipliers that a certificate must show."""

import heapq
from collections.abc import Sequence
from itertools import combinations_with_replacement

from .system import Exponents, Form, Ring, degree_of

MOST_PAIRS = 300
MOST_TERMS = 400
"""Buchberger's algorithm stops early at these. Normal forms are then still linear and sound, but not unique."""

Cofactors = dict[int, Form]


class Ideal:
    """A Groebner basis in a graded order. Each member is known as a combination of the generators."""

    def __init__(self, ring: Ring, generators: Sequence[Form]) -> None:
        self.ring, self.generators = ring, generators
        self.members: list[tuple[Form, Cofactors]] = []
        self._leads: list[dict[int, int]] = []
        self._standard: dict[tuple[tuple[int, ...], int], list[Exponents]] = {}
        pairs: list[tuple[int, int, int]] = []
        for index, generator in enumerate(generators):
            self._add(generator, {index: ring.constant(1)}, pairs)
        top = 2 + 2 * max(map(degree_of, generators), default=0)
        for _ in range(MOST_PAIRS):
            if not pairs or pairs[0][0] > top:
                break
            (f, from_f), (g, from_g) = (self.members[k] for k in heapq.heappop(pairs)[1:])
            multiple = ring.term(exp_vec=tuple(map(max, f.monomial(0), g.monomial(0))))
            a, b = (multiple / ring.term(exp_vec=p.monomial(0)) for p in (f, g))
            cofactors = {k: a * from_f.get(k, 0) - b * from_g.get(k, 0) for k in sorted(from_f | from_g)}
            if len(difference := a * f - b * g) <= MOST_TERMS:
                self._add(difference, cofactors, pairs)

    def _add(self, p: Form, cofactors: Cofactors, pairs: list[tuple[int, int, int]]) -> None:
        p, taken = self.divide(p)
        if not p:
            return
        scale = p.leading_coefficient()
        cofactors = {k: (cofactors.get(k, 0) - taken.get(k, 0)) / scale for k in sorted(cofactors | taken)}
        lead = {i: int(power) for i, power in enumerate(p.monomial(0)) if power}
        for k, other in enumerate(self._leads):
            if lead.keys() & other.keys():
                degree = sum(max(lead.get(i, 0), other.get(i, 0)) for i in lead | other)
                heapq.heappush(pairs, (degree, k, len(self.members)))
        self.members.append((p / scale, cofactors))
        self._leads.append(lead)

    def divide(self, p: Form, *, tracked: bool = True) -> tuple[Form, Cofactors]:
        """The normal form r of p, and multipliers with p = r + the sum of multiplier * generator."""
        taken: Cofactors = {}
        changed = True
        while changed:
            changed = False
            for member, cofactors in self.members:
                quotient, p = divmod(p, member)
                if quotient:
                    changed = len(self.members) > 1
                    for k in cofactors if tracked else ():
                        taken[k] = taken.get(k, 0) + quotient * cofactors[k]
        return p, taken

    def normal(self, p: Form) -> Form:
        return self.divide(p, tracked=False)[0]

    def standard(self, variables: tuple[int, ...], degree: int) -> list[Exponents]:
        """The monomials of just this degree in these variables that are their own normal forms; and 1 always."""
        if (variables, degree) not in self._standard:
            leads = [lead for lead in self._leads if degree and lead.keys() <= set(variables)]
            self._standard[variables, degree] = [
                tuple(map(factors.count, range(self.ring.nvars())))
                for factors in combinations_with_replacement(variables, degree)
                if not any(all(factors.count(i) >= power for i, power in lead.items()) for lead in leads)
            ]
        return self._standard[variables, degree]
