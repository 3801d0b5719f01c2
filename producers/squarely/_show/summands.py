"""A step as a sum of weighted squares times what is known, exactly; or in outline, if that is too long."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import combinations

from attrs import frozen
from flint import fmpq

from .._exact.ldl import weighted_squares, weighted_vectors
from .._values.kernel import ONE, ZERO, Monomial, Polynomial, Sos, collect, spell
from .._values.kernel import grammar as f
from .formula import Cited, length
from .words import counted

UNIT: Polynomial = {(): ONE}
LARGEST_REORDERED = 16
WeightedSquare = tuple[fmpq, Polynomial]


@frozen
class MatrixForm:
    """v'Mv for a matrix row M. The members of v that are left out are 0."""

    matrix: int
    vector: dict[int, Polynomial]


Known = Cited | MatrixForm | f.Cases | f.PairMultiple | Polynomial


@frozen
class ShownTerm:
    """weight * base^2 * factors if `squared`; otherwise weight * base * factors, where a factor is zero."""

    weight: fmpq
    base: Polynomial = UNIT
    factors: Sequence[Known] = ()
    squared: bool = True


def summands(step: f.Step) -> Iterator[ShownTerm]:
    for term in step.terms:
        yield from term_summands(term)
    for name, multiplier in step.booleans or ():
        yield from _multiple(multiplier, {(name, name): ONE, (name,): -ONE})


def term_summands(term: f.Term) -> Iterator[ShownTerm]:
    match term:
        case f.Product(sos, rows, steps):
            yield from square_summands(sos, [*(Cited("row", i) for i in rows), *(Cited("step", i) for i in steps)])
        case f.RowMultiple(row, multiplier):
            yield from _multiple(multiplier, Cited("row", row))
        case f.PairMultiple(_, multiplier):
            yield from _multiple(multiplier, term)
        case f.Cases():
            yield ShownTerm(ONE, factors=[term])
        case f.MatrixMultiple(matrix, positions, weights):
            for weight, column in weighted_vectors(weights):
                unit, members = reduce(fmpq.gcd, column, ZERO), defaultdict[int, list[tuple[Monomial, fmpq]]](list)
                for position, monomial, value in zip(positions, weights.basis, column, strict=True):
                    members[position] += [(monomial, value / unit)] if value else []
                if vector := {i: p for i in members if (p := collect(members[i]))}:
                    yield ShownTerm(weight * unit**2, factors=[MatrixForm(matrix, vector)])


def _multiple(multiplier: Polynomial, known: Known) -> Iterator[ShownTerm]:
    if len(multiplier) == 1:
        [(monomial, value)] = multiplier.items()
        yield ShownTerm(value, {monomial: ONE}, [known], squared=False)
    elif multiplier:
        yield ShownTerm(ONE, multiplier, [known], squared=False)


def square_summands(sos: Sos, factors: Sequence[Known] = ()) -> Iterator[ShownTerm]:
    for weight, base in min(_decompositions(sos), key=_characters):
        if weight and len(base) == 1:
            [(monomial, value)] = base.items()
            yield ShownTerm(weight * value**2, {monomial: ONE}, factors)
        elif weight and base:
            yield ShownTerm(weight, base, factors)


def _characters(squares: list[WeightedSquare]) -> int:
    return sum(len(f"{weight}*({spell(base)})^2 + ") for weight, base in squares)


def _decompositions(sos: Sos) -> Iterator[list[WeightedSquare]]:
    """The squares of a small Gram matrix depend on the order of its pivots. If it is diagonally dominant, it is also
    a sum of squares of two terms each."""
    yield list(weighted_squares(sos))
    if not isinstance(sos, f.Gram) or len(sos.basis) > LARGEST_REORDERED:
        return
    q, basis, denominator, indices = sos.gram.rows, sos.basis, sos.gram.denominator, range(len(sos.basis))
    for key in ([-i for i in indices], [sum(map(bool, row)) for row in q], [int(q[i][i]) for i in indices]):
        order = sorted(indices, key=key.__getitem__)
        matrix = f.Matrix([[q[i][j] for j in order] for i in order], denominator)
        yield list(weighted_squares(f.Gram(matrix, [basis[i] for i in order])))
    rest = [(fmpq(2 * q[i][i] - sum(map(abs, q[i])), denominator), {basis[i]: ONE}) for i in indices]
    if all(weight >= 0 for weight, _ in rest):
        pairs = ((fmpq(q[i][j], denominator), basis[i], basis[j]) for i, j in combinations(indices, 2) if q[i][j])
        yield [(abs(w), collect([(a, ONE), (b, w / abs(w))])) for w, a, b in pairs] + [x for x in rest if x[0]]


def sos_length(sos: Sos) -> int:
    """As `length`, from the sizes alone. Elimination lengthens the entries by about their own size a pivot."""
    if isinstance(sos, f.Squares):
        return sum(length(base) + length({(): weight}) for weight, base in sos.squares)
    matrix, order = sos.factor if isinstance(sos, f.Factor) else sos.gram, len(sos.basis)
    entries = [entry.bit_length() for row in matrix.rows for entry in row if entry]
    bits = max([matrix.denominator.bit_length(), *entries])
    if isinstance(sos, f.Factor):
        return len(entries) * (1 + bits // 64)
    return min(order * (order + 1) // 2, len(entries) * 2) * (1 + bits * order // 2 // 64)


def step_length(step: f.Step) -> int:
    total = length(step.polynomial) + sum(length(p) + 2 for _, p in step.booleans or ())
    for term in step.terms:
        match term:
            case f.Product(sos) | f.MatrixMultiple(weights=sos):
                total += sos_length(sos)
            case f.RowMultiple(_, p) | f.PairMultiple(_, p) | f.Cases(_, p):
                total += length(p)
    return total


def sos_outline(sos: Sos) -> str:
    if isinstance(sos, f.Gram):
        return f"a positive semidefinite Gram form of order {len(sos.basis):,}"
    if isinstance(sos, f.Factor):
        columns = max(map(len, sos.factor.rows), default=0)
        return f"{counted(columns, 'square')} in {counted(len(sos.basis), 'monomial')}"
    return counted(len(sos.squares), "weighted square")


def outline(step: f.Step) -> str:
    """What a step is the sum of, in words. They hold none of the user's text."""
    free = [term.sos for term in step.terms if isinstance(term, f.Product) and not term.rows and not term.steps]
    parts = [sos_outline(sos) for sos in free] if len(free) <= 3 else [f"{len(free):,} sums of squares"]
    kinds = Counter(map(type, step.terms))
    for count, noun, rest in [
        (kinds[f.Product] - len(free), "sum", "of squares times known inequalities"),
        (kinds[f.MatrixMultiple], "inner product", "of a matrix row with a positive semidefinite matrix"),
        (kinds[f.Cases], "polynomial", "that two cases show to be nonnegative"),
        (kinds[f.RowMultiple], "multiple", "of equation rows"),
        (kinds[f.PairMultiple], "multiple", "of equations that earlier steps prove"),
        (len(step.booleans or ()), "multiple", "of the Boolean equations"),
    ]:
        parts += [f"{counted(count, noun)} {rest}"] if count else []
    return ", plus ".join(parts) or "0"
