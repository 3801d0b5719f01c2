"""Arithmetic on what a file wrote, counted against the limits before it is done."""

from collections.abc import Sequence
from itertools import compress
from math import comb, prod
from operator import mul

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz

from .decimals import parse_number
from .kernel import ONE, Limits, Polynomial, degree, times

NESTING = 100
SHORT = 18
MOST_DENSE = 64  # flint lists the exponent of every variable in each term, which is slow for more.


class TermBudget:
    """All the expansions of one file share the `terms` limit. A long number or monomial counts as several terms."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.spent = 0

    def spend(self, amount: int) -> None:
        self.limits.enforce("terms", self.spent + amount)
        self.spent += amount

    def hold(self, bits: int) -> None:
        """Count a number of this many bits that is computed, not written out."""
        if bits > 64:
            self.limits.enforce("digits", bits * 3 // 10)
            self.spend(bits // 32)

    def held(self, value: fmpq) -> fmpq:
        self.hold(value.height_bits())
        return value

    def number(self, text: str) -> fmpq:
        if len(text) <= min(SHORT, self.limits.digits) and text.removeprefix("-").isdecimal():
            return fmpq(int(text))
        value = parse_number(text.replace("−", "-"), self.limits)
        if value.height_bits() > 4 * len(text) + 1100:
            self.hold(value.height_bits())
        return value

    def power(self, base: fmpq, exponent: int) -> fmpq:
        if base.height_bits() <= 1:
            return base ** (exponent and 2 - exponent % 2)
        self.hold((max(abs(base.p), base.q) - 1).bit_length() * abs(exponent))
        return base**exponent

    def product(self, powers: Sequence[tuple[Polynomial, int]]) -> Polynomial:
        """The product of these powers of polynomials."""
        self.limits.enforce("degree", sum(degree(p) * k for p, k in powers))
        scale, factors = ONE, []
        for p, k in powers:
            if not degree(p):
                scale = self.held(scale * self.power(p.get((), fmpq(0)), k))
            elif k:
                factors.append((p, k))
        if not scale:
            return {}
        before = self.spent
        self._count([({(): scale}, 1), *factors])
        if self.spent - before > 2000 + 4 * sum(len(p) for p, _ in factors):
            variables = sorted({x for p, _ in factors for monomial in p for x in monomial})
            if len(variables) <= MOST_DENSE:
                return from_flint(
                    prod((to_flint(p, variables) ** k for p, k in factors), start=to_flint({(): scale}, variables)),
                    variables,
                )
        result: Polynomial = {(): scale}
        for p, k in factors:
            for _ in range(k):
                result = p if result == {(): ONE} else times(result, p)
        return result

    def _count(self, powers: Sequence[tuple[Polynomial, int]]) -> None:
        terms, top, bits = 1, 0, 0
        variables: set[str] = set()
        for p, k in powers:
            before, step, height = terms, degree(p), _height(p)
            variables.update(*p)
            for done in range(1, k + 1):
                top, bits = top + step, bits + height
                self.limits.enforce("digits", bits * 3 // 10)
                self.spend(terms * len(p) * (1 + top // 64 + bits // 512))
                terms = before * comb(len(p) + done - 1, done)
                if terms > 64:
                    terms = min(terms, comb(len(variables) + top, top))


def to_flint(p: Polynomial, variables: Sequence[str]) -> fmpq_mpoly:
    ring = fmpq_mpoly_ctx.get(("x", len(variables)))
    return ring.from_dict({tuple(map(monomial.count, variables)): value for monomial, value in p.items()})


def from_flint(p: fmpq_mpoly, variables: Sequence[str]) -> Polynomial:
    """The variables must be sorted."""
    words = [(x,) for x in variables]
    return {sum(map(mul, compress(words, powers), filter(None, powers)), ()): value for powers, value in p.terms()}


def _height(p: Polynomial) -> int:
    """About the bits that a factor p adds to the coefficients of a product."""
    return max(value.height_bits() for value in p.values()) + fmpz(len(p)).bit_length() - 2
