"""Any sum of squares as weighted squares."""

from collections.abc import Iterator, Sequence
from functools import reduce

from flint import fmpq

from .._values.elimination import ldl
from .._values.kernel import ONE, ZERO, Factor, Gram, Monomial, Polynomial, Squares, collect


def weighted_vectors(sos: Gram | Factor) -> Iterator[tuple[fmpq, list[fmpq]]]:
    """As `ldl`. A factor gives its columns."""
    if isinstance(sos, Gram):
        return ldl(sos.gram)
    weight = fmpq(1, sos.factor.denominator**2)
    return ((weight, list(map(fmpq, column))) for column in zip(*sos.factor.rows, strict=True))


def weighted_squares(sos: Squares | Gram | Factor) -> Iterator[tuple[fmpq, Polynomial]]:
    """Weights and what is squared. Given squares stay as they are."""
    if isinstance(sos, Squares):
        return iter(sos.squares)
    return (_primitive(weight, sos.basis, vector) for weight, vector in weighted_vectors(sos))


def _primitive(weight: fmpq, basis: Sequence[Monomial], vector: Sequence[fmpq]) -> tuple[fmpq, Polynomial]:
    """The same square, of a polynomial with coprime integer coefficients of which the first is positive."""
    base = collect(zip(basis, vector, strict=True))
    content = reduce(fmpq.gcd, base.values(), ZERO)
    unit = content if next(iter(base.values()), ONE) > 0 else -content
    return weight * unit**2, {monomial: value / unit for monomial, value in base.items()}
