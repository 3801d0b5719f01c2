"""Products that are evidently nonnegative, their algebra, and the kernel's terms that they amount to."""

from collections.abc import Mapping, Sequence
from typing import Any

from attrs import Factory, define, evolve, frozen
from flint import fmpq, fmpq_mat, fmpz

from ..._values.budget import TermBudget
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
from ..._values.problem import Problem
from ..._values.terms import ProofTerm, gram_polynomial
from .tokens import Span

UNIT: Polynomial = {(): ONE}
PIECE = 30  # What a piece costs, in terms.


class Doubtful(Exception):
    """Something is not evidently nonnegative."""

    def __init__(self, span: Span | None, cause: str) -> None:
        self.span, self.cause = span, cause


@frozen
class QuadraticForm:
    """v'Qv for a vector v of polynomials. `place` is where it was written."""

    matrix: Matrix
    basis: Sequence[Polynomial]
    place: str


@frozen
class Piece:
    """weight * scale * root^2 * form * free * (the product of some rows).

    `scale` is a positive algebraic number. `free` is 1 unless one of the rows is an equation. With a `matrix` row M,
    root^2 * form is quadratic in the `position` names, and the product of two of those stands for an entry of M.
    """

    weight: fmpq = ONE
    root: Polynomial = UNIT
    form: QuadraticForm | None = None
    rows: tuple[int, ...] = ()
    free: Polynomial = UNIT
    scale: Polynomial = UNIT
    matrix: int | None = None
    steps: tuple[int, ...] = ()


@define
class Argument:
    """Why `goal` is nonnegative where the `given` rows hold too; with no goal, why they cannot hold.

    It is a sum of pieces, or two `cases`. With `either`, it may be a refutation though it has a goal.
    """

    goal: Polynomial | None
    pieces: list[Piece]
    place: str
    given: tuple[Row, ...] = ()
    cases: Sequence["Argument"] = ()
    either: bool = False

    def leaves(self) -> list["Argument"]:
        return [leaf for case in self.cases for leaf in case.leaves()] or [self]


@frozen
class PendingStep:
    """A step in the making, and the place of each term that has a Gram matrix. With no `target` it is the claim's."""

    terms: Sequence[Any]
    place: str
    places: dict[int, str] = Factory(dict)
    target: Polynomial | None = None
    given: Sequence[Row] = ()
    symmetry: Sequence[Mapping[str, str]] = ()


def position(index: int) -> str:
    """A name that sorts before every variable's."""
    return f"\0{index}"


def multiply(sums: Sequence[Sequence[Piece]], budget: TermBudget) -> list[Piece]:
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


def _joined(a: Piece, b: Piece, budget: TermBudget) -> Piece:
    if a.matrix is not None and b.matrix is not None:
        raise Doubtful(None, "it has two matrix rows as factors")
    return Piece(
        budget.held(a.weight * b.weight),
        _times(a.root, b.root, budget),
        _kronecker(a.form, b.form, budget) if a.form and b.form else a.form or b.form,
        a.rows + b.rows,
        _times(a.free, b.free, budget),
        _times(a.scale, b.scale, budget),
        b.matrix if a.matrix is None else a.matrix,
    )


def _times(p: Polynomial, q: Polynomial, budget: TermBudget) -> Polynomial:
    return q if p == UNIT else p if q == UNIT else budget.product([(p, 1), (q, 1)])


def _kronecker(a: QuadraticForm, b: QuadraticForm, budget: TermBudget) -> QuadraticForm:
    order = len(a.basis) * len(b.basis)
    budget.spend(order**2 * (1 + (bits(a.matrix.rows) + bits(b.matrix.rows)) // 512))
    rows = [[x * y for x in first for y in second] for first in a.matrix.rows for second in b.matrix.rows]
    basis = [_times(p, q, budget) for p in a.basis for q in b.basis]
    return QuadraticForm(Matrix(rows, a.matrix.denominator * b.matrix.denominator), basis, a.place)


def gram_of(form: QuadraticForm, weight: fmpq, root: Polynomial, budget: TermBudget) -> Gram:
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


def polynomial_of(piece: Piece, problem: Problem, budget: TermBudget) -> Polynomial:
    powers: list[tuple[Polynomial, int]] = [({(): piece.weight}, 1), (piece.scale, 1), (piece.root, 2), (piece.free, 1)]
    if piece.form:
        powers.append((gram_polynomial(gram_of(piece.form, ONE, UNIT, budget)), 1))
    p = budget.product(powers + [(problem.rows[index].polynomial, 1) for index in piece.rows])
    if piece.matrix is None:
        return p
    entries = {tuple(sorted(map(position, (i, j)))): entry for i, j, entry in problem.matrices[piece.matrix].entries}
    products = (_times({m[2:]: value}, entries[m[:2]], budget) for m, value in p.items() if m[:2] in entries)
    return collect(term for product in products for term in product.items())


def total(pieces: Sequence[Piece], problem: Problem, budget: TermBudget) -> Polynomial:
    return collect(term for piece in pieces for term in polynomial_of(piece, problem, budget).items())


def proof_of(pieces: Sequence[Piece], problem: Problem, budget: TermBudget, place: str) -> PendingStep:
    """Squares beside the same rows become one term. Constants stay apart, since strictness is read off them."""
    grams: list[ProofTerm] = []
    places = {}
    squares: dict[tuple[tuple[int, ...], tuple[int, ...], bool], list[tuple[fmpq, Polynomial]]] = {}
    multiples: dict[int, list[tuple[Monomial, fmpq]]] = {}
    for piece in pieces:
        if not (piece.weight and piece.root and piece.free):
            continue
        used = sorted(piece.rows)
        equation = next((index for index in used if problem.rows[index].relation == "="), None)
        if equation is not None:
            used.remove(equation)
            multiplier = polynomial_of(evolve(piece, rows=tuple(used)), problem, budget)
            multiples.setdefault(equation, []).extend(multiplier.items())
        elif piece.form:
            places[len(grams)] = piece.form.place
            grams.append(Product(gram_of(piece.form, piece.weight, piece.root, budget), tuple(used), piece.steps))
        else:
            squares.setdefault((tuple(used), piece.steps, not degree(piece.root)), []).append(
                (piece.weight, piece.root)
            )
    terms = grams + [Product(Squares(listed), used, steps) for (used, steps, _), listed in squares.items()]
    return PendingStep(
        terms + [RowMultiple(index, collect(listed)) for index, listed in multiples.items()], place, places
    )
