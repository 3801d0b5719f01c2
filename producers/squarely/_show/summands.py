"""A step as a sum of weighted squares times what is known, exactly; or in outline, if that is too long."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import reduce
from typing import Literal

from attrs import frozen
from flint import fmpq

from .._values.kernel import ONE, ZERO, Monomial, Polynomial, Sos, collect
from .._values.kernel import grammar as f
from .words import counted

Known = tuple[Literal["row", "step"], int] | Polynomial
WeightedSquare = tuple[fmpq, Polynomial]
UNIT: Polynomial = {(): ONE}
SHORT_BITS = 64


@frozen
class Summand:
    """weight * base^2 * factors if `squared`; otherwise base * factors, where the one factor is zero."""

    weight: fmpq
    base: Polynomial
    squared: bool
    factors: Sequence[Known]


def summands(step: f.Step) -> Iterator[Summand]:
    for term in step.terms:
        if isinstance(term, f.Product):
            rows: list[Known] = [("row", index) for index in term.rows]
            steps: list[Known] = [("step", index) for index in term.steps]
            yield from square_summands(term.sos, rows + steps)
        elif term.multiplier:
            known: Known = ("row", term.row) if isinstance(term, f.RowMultiple) else ("step", term.pair[0])
            yield _multiple(term.multiplier, known)
    for name, multiplier in step.booleans or ():
        if multiplier:
            yield _multiple(multiplier, {(name, name): ONE, (name,): -ONE})


def _multiple(multiplier: Polynomial, known: Known) -> Summand:
    if list(multiplier) == [()]:
        return Summand(multiplier[()], UNIT, False, [known])
    return Summand(ONE, multiplier, False, [known])


def square_summands(sos: Sos, factors: Sequence[Known] = ()) -> Iterator[Summand]:
    for weight, base in weighted_squares(sos):
        if weight and list(base) == [()]:
            yield Summand(weight * base[()] ** 2, UNIT, False, factors)
        elif weight and base:
            yield Summand(weight, base, True, factors)


def weighted_squares(sos: Sos) -> Iterator[WeightedSquare]:
    """A factor gives a square for each column, and a PSD matrix one for each pivot of its elimination."""
    if isinstance(sos, f.Squares):
        yield from sos.squares
    elif isinstance(sos, f.Factor):
        for column in zip(*sos.factor.rows, strict=True):
            yield _primitive(fmpq(1, sos.factor.denominator**2), sos.basis, list(map(fmpq, column)))
    else:
        rows = [[fmpq(entry, sos.gram.denominator) for entry in row] for row in sos.gram.rows]
        for k, top in enumerate(rows):
            if top[k]:
                yield _primitive(1 / top[k], sos.basis, top)
                for row in rows[k + 1 :]:
                    ratio = row[k] / top[k]
                    row[:] = [entry - ratio * above for entry, above in zip(row, top, strict=True)]


def _primitive(weight: fmpq, basis: Sequence[Monomial], vector: Sequence[fmpq]) -> WeightedSquare:
    """The same square, of a polynomial with coprime integer coefficients of which the first is positive."""
    base = collect(zip(basis, vector, strict=True))
    content = reduce(fmpq.gcd, base.values(), ZERO)
    unit = content if next(iter(base.values()), ONE) > 0 else -content
    return weight * unit**2, {monomial: value / unit for monomial, value in base.items()}


def length(p: Polynomial) -> int:
    """The room that p takes, in terms with short coefficients."""
    return sum(1 + value.height_bits() // SHORT_BITS for value in p.values())


def sos_length(sos: Sos) -> int:
    """As `length`, from the sizes alone. Elimination lengthens the entries by about their own size a pivot."""
    if isinstance(sos, f.Squares):
        return sum(length(base) + length({(): weight}) for weight, base in sos.squares)
    matrix = sos.factor if isinstance(sos, f.Factor) else sos.gram
    entries = [entry.bit_length() for row in matrix.rows for entry in row if entry]
    bits, order = max([matrix.denominator.bit_length(), *entries]), len(sos.basis)
    if isinstance(sos, f.Factor):
        return len(entries) * (1 + bits // SHORT_BITS)
    return order * (order + 1) // 2 * (1 + bits * order // 2 // SHORT_BITS)


def step_length(step: f.Step) -> int:
    leads = (sos_length(t.sos) if isinstance(t, f.Product) else length(t.multiplier) for t in step.terms)
    return length(step.polynomial) + sum(leads) + sum(length(p) + 2 for _, p in step.booleans or ())


def sos_outline(sos: Sos) -> str:
    if isinstance(sos, f.Gram):
        return f"a positive semidefinite Gram form of order {len(sos.basis):,}"
    if isinstance(sos, f.Factor):
        columns = max(map(len, sos.factor.rows), default=0)
        return f"{counted(columns, 'square')} in {counted(len(sos.basis), 'monomial')}"
    return counted(len(sos.squares), "weighted square")


def outline(step: f.Step) -> str:
    """What a step is the sum of, in words. They hold none of the user's text."""
    products = [term for term in step.terms if isinstance(term, f.Product)]
    free = [term.sos for term in products if not term.rows and not term.steps]
    parts = [sos_outline(sos) for sos in free] if len(free) <= 3 else [f"{len(free):,} sums of squares"]
    kinds = Counter(map(type, step.terms))
    for count, noun, rest in [
        (len(products) - len(free), "sum", "of squares times known inequalities"),
        (kinds[f.RowMultiple], "multiple", "of equation rows"),
        (kinds[f.PairMultiple], "multiple", "of equations that earlier steps prove"),
        (len(step.booleans or ()), "multiple", "of the Boolean equations"),
    ]:
        parts += [f"{counted(count, noun)} {rest}"] if count else []
    return ", plus ".join(parts) or "0"
