"""Polynomials and summands in plain text. `latex` overrides the pieces."""

from collections.abc import Iterable

from flint import fmpq

from .._values.kernel import Monomial, Polynomial, spell_monomial
from .summands import UNIT, Known, Summand


class Notation:
    brackets = "(", ")"
    square = "^2"

    def number(self, value: fmpq) -> str:
        return str(value)

    def monomial(self, monomial: Monomial) -> str:
        return spell_monomial(monomial)

    def product(self, factors: list[str]) -> str:
        return "*".join(factors)

    def reference(self, kind: str, index: int) -> str:
        return f"[{kind} {index}]"

    def polynomial(self, p: Polynomial) -> str:
        """A positive term leads, if there is one."""
        first = next((monomial for monomial, value in p.items() if value > 0), None)
        ordered = sorted(p, key=lambda monomial: monomial != first)
        terms = (self._signed(p[monomial], [self.monomial(monomial)] if monomial else []) for monomial in ordered)
        return " ".join(terms).removeprefix("+ ") or "0"

    def lines(self, summands: Iterable[Summand]) -> list[str]:
        """The right side of an identity, a summand a line."""
        first, *rest = list(map(self._summand, summands)) or ["0"]
        return [f"= {first.removeprefix('+ ')}", *rest]

    def _summand(self, summand: Summand) -> str:
        base = [] if summand.base == UNIT else [self._base(summand)]
        return self._signed(summand.weight, [*base, *map(self._known, summand.factors)])

    def _base(self, summand: Summand) -> str:
        (monomial, value), *others = summand.base.items()
        bare = not others and value == 1 and (len(monomial) == 1 or not summand.squared)
        text = self.monomial(monomial) if bare else self.polynomial(summand.base).join(self.brackets)
        return text + self.square if summand.squared else text

    def _known(self, known: Known) -> str:
        return self.polynomial(known).join(self.brackets) if isinstance(known, dict) else self.reference(*known)

    def _signed(self, value: fmpq, factors: list[str]) -> str:
        number = [self.number(abs(value))] if abs(value) != 1 or not factors else []
        return ("- " if value < 0 else "+ ") + self.product(number + factors)


PLAIN = Notation()
