"""Products that are evidently nonnegative, their algebra, and the kernel's terms that they amount to."""

from collections.abc import Sequence

from attrs import Factory, evolve, frozen
from flint import fmpq, fmpq_mat, fmpz

from ..._values.budget import Budget
from ..._values.kernel import (
    ONE,
    Gram,
    Matrix,
    Monomial,
    Polynomial,
    Product,
    Row,
    RowMultiple,
    Squares,
    bits,
    collect,
    degree,
)
from ..._values.terms import ProofTerm, gram_polynomial

UNIT: Polynomial = {(): ONE}
PIECE = 30  # What a piece costs, in terms.


@frozen
class Form:
    """v'Qv for a vector v of polynomials. `place` is where it was written."""

    matrix: Matrix
    basis: Sequence[Polynomial]
    place: str


@frozen
class Piece:
    """weight * root^2 * form * free * (the product of some rows). `free` is 1 unless one of them is an equation."""

    weight: fmpq = ONE
    root: Polynomial = UNIT
    form: Form | None = None
    rows: tuple[int, ...] = ()
    free: Polynomial = UNIT


@frozen
class Proof:
    """The terms of one identity, and the place of each term that has a Gram matrix."""

    terms: Sequence[ProofTerm]
    place: str
    places: dict[int, str] = Factory(dict)


def multiply(sums: Sequence[Sequence[Piece]], budget: Budget) -> list[Piece]:
    """A product of sums, multiplied out once its size is seen to be within the limits."""
    if not all(sums):
        return []
    count = order = 1
    for pieces in sums:
        count, order = count * len(pieces), order * max(len(x.form.basis) if x.form else 1 for x in pieces)
        budget.spend(PIECE * (count - 1))
        budget.limits.enforce("order", order)
    budget.limits.enforce("degree", sum(max(len(x.rows) for x in pieces) for pieces in sums))
    product = list(sums[0])
    for pieces in sums[1:]:
        product = [_joined(a, b, budget) for a in product for b in pieces]
    return product


def _joined(a: Piece, b: Piece, budget: Budget) -> Piece:
    return Piece(
        budget.held(a.weight * b.weight),
        _times(a.root, b.root, budget),
        _kronecker(a.form, b.form, budget) if a.form and b.form else a.form or b.form,
        a.rows + b.rows,
        _times(a.free, b.free, budget),
    )


def _times(p: Polynomial, q: Polynomial, budget: Budget) -> Polynomial:
    return q if p == UNIT else p if q == UNIT else budget.product([(p, 1), (q, 1)])


def _kronecker(a: Form, b: Form, budget: Budget) -> Form:
    order = len(a.basis) * len(b.basis)
    budget.spend(order**2 * (1 + (bits(a.matrix.rows) + bits(b.matrix.rows)) // 512))
    rows = [[x * y for x in first for y in second] for first in a.matrix.rows for second in b.matrix.rows]
    basis = [_times(p, q, budget) for p in a.basis for q in b.basis]
    return Form(Matrix(rows, a.matrix.denominator * b.matrix.denominator), basis, a.place)


def gram_of(form: Form, weight: fmpq, root: Polynomial, budget: Budget) -> Gram:
    """weight * root^2 * form over monomials: if v = Cz, then v'Qv = z'(C'QC)z."""
    basis, matrix = [_times(p, root, budget) for p in form.basis], form.matrix
    budget.spend(len(basis) ** 2 // 8)
    if weight.p != 1:
        budget.spend(len(basis) ** 2 * (weight.height_bits() // 512))
        matrix = evolve(matrix, rows=[[x * weight.p for x in row] for row in matrix.rows])
    denominator = matrix.denominator * weight.q
    if all(list(p.values()) == [ONE] for p in basis):
        return Gram(Matrix(matrix.rows, denominator), [monomial for p in basis for monomial in p])
    monomials: list[Monomial] = list({monomial: None for p in basis for monomial in p})
    budget.limits.enforce("order", len(monomials))
    height = sum(x.height_bits() for x in {fmpq(x.q) for p in basis for x in p.values()})
    height += max((x.height_bits() for p in basis for x in p.values()), default=0)
    budget.spend(max(len(monomials), len(basis)) ** 2 * (1 + (2 * height + bits(matrix.rows)) // 512))
    change = fmpq_mat(len(basis), len(monomials), [p.get(m, 0) for p in basis for m in monomials])
    numerators, scale = (change.transpose() * fmpq_mat(list(matrix.rows)) * change).numer_denom()
    return Gram(Matrix(numerators.tolist(), denominator * fmpz(scale)), monomials)


def polynomial_of(piece: Piece, rows: Sequence[Row], budget: Budget) -> Polynomial:
    powers: list[tuple[Polynomial, int]] = [({(): piece.weight}, 1), (piece.root, 2), (piece.free, 1)]
    if piece.form:
        powers.append((gram_polynomial(gram_of(piece.form, ONE, UNIT, budget)), 1))
    return budget.product(powers + [(rows[index].polynomial, 1) for index in piece.rows])


def proof_of(pieces: Sequence[Piece], rows: Sequence[Row], budget: Budget, place: str) -> Proof:
    """Squares beside the same rows become one term. Constants stay apart, since strictness is read off them."""
    grams: list[ProofTerm] = []
    places = {}
    squares: dict[tuple[tuple[int, ...], bool], list[tuple[fmpq, Polynomial]]] = {}
    multiples: dict[int, list[tuple[Monomial, fmpq]]] = {}
    for piece in pieces:
        if not (piece.weight and piece.root and piece.free):
            continue
        used = sorted(piece.rows)
        equation = next((index for index in used if rows[index].relation == "="), None)
        if equation is not None:
            used.remove(equation)
            multiplier = polynomial_of(evolve(piece, rows=tuple(used)), rows, budget)
            multiples.setdefault(equation, []).extend(multiplier.items())
        elif piece.form:
            places[len(grams)] = piece.form.place
            grams.append(Product(gram_of(piece.form, piece.weight, piece.root, budget), tuple(used)))
        else:
            squares.setdefault((tuple(used), not degree(piece.root)), []).append((piece.weight, piece.root))
    terms = grams + [Product(Squares(listed), used) for (used, _), listed in squares.items()]
    return Proof(terms + [RowMultiple(index, collect(listed)) for index, listed in multiples.items()], place, places)
