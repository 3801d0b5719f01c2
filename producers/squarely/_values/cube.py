"""Multilinear polynomials on the cube, in coordinates z in which some variables are complemented.

A monomial is a bit set. The first variable has the highest bit, so that `graded` is the graded
lexicographic order. Substituting 1 - z for x keeps squares and degrees (Proposition 5.9).
"""

from collections.abc import Iterable, Iterator, Sequence

from flint import fmpq

from .kernel import ONE, Monomial, Polynomial

Poly = dict[int, fmpq]


def bits(mask: int) -> Iterator[int]:
    """The one-variable sets in `mask`, lowest first."""
    while mask:
        low = mask & -mask
        yield low
        mask ^= low


def submasks(mask: int) -> Iterator[int]:
    part = mask
    while part:
        yield part
        part = (part - 1) & mask
    yield 0


def graded(mask: int) -> tuple[int, int]:
    return mask.bit_count(), mask


def total(terms: Iterable[tuple[int, fmpq]]) -> Poly:
    result: Poly = {}
    for mask, value in terms:
        result[mask] = result[mask] + value if mask in result else value
    return {mask: value for mask, value in result.items() if value}


def product(p: Poly, q: Poly) -> Poly:
    return total((a | b, x * y) for a, x in p.items() for b, y in q.items())


def scaled(p: Poly, factor: fmpq) -> Poly:
    return {mask: value * factor for mask, value in p.items()} if factor else {}


def plus(*parts: Poly) -> Poly:
    return total(term for part in parts for term in part.items())


def indicator(ones: int, zeros: int = 0) -> Poly:
    """The function that is 1 where all of `ones` are 1 and all of `zeros` are 0."""
    if not zeros:
        return {ones: ONE}
    if ones & zeros:
        return {}
    return {ones | part: -ONE if part.bit_count() % 2 else ONE for part in submasks(zeros)}


def value_at(p: Poly, point: int) -> fmpq:
    return sum((value for mask, value in p.items() if mask & point == mask), fmpq(0))


class Cube:
    """Translates between the user's named variables x and the coordinates z."""

    def __init__(self, names: Sequence[str], flipped: Iterable[str] = ()) -> None:
        self.size = len(names)
        self.bit = {name: 1 << i for i, name in enumerate(reversed(names))}
        self.flip = sum(self.bit[name] for name in flipped)
        self._names = list(reversed(names))

    def monomial(self, mask: int) -> Monomial:
        names = []
        while mask:
            names.append(self._names[(top := mask.bit_length() - 1)])
            mask ^= 1 << top
        return tuple(sorted(names))

    def complement(self, p: Poly) -> Poly:
        """The involution between x and z."""
        if not self.flip:
            return p
        return total(
            (part, sign * value)
            for mask, value in p.items()
            for part, sign in indicator(mask & ~self.flip, mask & self.flip).items()
        )

    def inward(self, p: Polynomial) -> Poly:
        bit = self.bit.__getitem__
        q = {sum(map(bit, set(monomial))): value for monomial, value in p.items() if value}
        return self.complement(q if len(q) == len(p) else total((sum(map(bit, set(m))), c) for m, c in p.items()))

    def outward(self, p: Poly) -> Polynomial:
        return {self.monomial(mask): value for mask, value in self.complement(p).items()}

    def point(self, support: int) -> Polynomial:
        """The 0/1 point whose coordinates z have this support, as the kernel takes it."""
        return {self.monomial(bit): ONE for bit in bits(support ^ self.flip)}
