"""A proof as a tree of cases with an identity at each leaf, and its steps in a certificate."""

from collections.abc import Sequence
from functools import reduce
from math import inf, prod
from operator import mul

from attrs import evolve, frozen
from flint import fmpq, fmpq_mat

from ...._exact.hinting import hinted
from ...._values.elimination import ldl
from ...._values.kernel import (
    Cases,
    Conclusion,
    Gram,
    Limits,
    Matrix,
    MatrixMultiple,
    Point,
    Polynomial,
    Product,
    RowMultiple,
    Squares,
    Step,
    bits,
    degree,
)
from ...._values.terms import merged
from ..algebra.system import Form, Place, RealSystem, Side

MOST_SQUARES = 12
LONGEST_SQUARES = 120
"""A Gram matrix is written as squares if it has no more than so many, with numbers of no more bits than this."""


@frozen(eq=False)
class Summand:
    """The `factors`, which are rows, times the sum of gram[i, j] * u_i'Wu_j. W is a matrix row, or else 1."""

    factors: tuple[Side, ...]
    vectors: list[list[Form]]
    gram: fmpq_mat
    matrix: int | None = None

    def value(self, system: RealSystem) -> Form:
        weight = [[system.ring.constant(1)]] if self.matrix is None else system.matrices[self.matrix]
        total = system.ring.constant(0)
        for u, row in zip(self.vectors, self.gram.tolist(), strict=True):
            for k, column in enumerate(weight):
                image = sum(value * v[k] for value, v in zip(row, self.vectors, strict=True) if value)
                total += image * sum(map(mul, u, column))
        return prod((side.form for side in self.factors), start=total)


@frozen(eq=False)
class Identity:
    """`value` is the sum of the summands and of multiplier * equation."""

    value: Form
    summands: list[Summand]
    multiples: Sequence[tuple[Form, Form]] = ()


@frozen(eq=False)
class Split:
    """`value` is nonnegative both where `pivot` >= 0 and where it is negative."""

    value: Form
    pivot: Form
    above: "Argument"
    below: "Argument"


Argument = Identity | Split


@frozen(eq=False)
class Ratio:
    """The goal is `product` over `divisor`, which is positive at the solution `witness`."""

    divisor: Identity
    product: Identity
    witness: Place


def product_of(*factors: Side) -> Summand:
    return Summand(factors, [[factors[0].form ** 0]], fmpq_mat([[1]]))


def by_contradiction(goal: Side, contradiction: Argument) -> Split:
    """From a contradiction that is given the goal's negation."""
    granted = Identity(goal.form, [product_of(goal)])
    if goal.relation == ">":
        return Split(goal.form, -goal.form, contradiction, granted)
    return Split(goal.form, goal.form, granted, contradiction)


def length_of(proof: Argument | Ratio) -> float:
    """About as many characters as it takes to print."""
    if isinstance(proof, Ratio):
        return length_of(proof.divisor) + length_of(proof.product)
    if isinstance(proof, Split):
        return length_of(proof.above) + length_of(proof.below)
    total = sum(len(str(a)) for a, _ in proof.multiples)
    for summand in proof.summands:
        squares = None if summand.matrix is not None else _squares(summand)
        if squares is None:
            return inf
        total += sum(len(f"{weight}*({p})^2 + ") + 4 * len(summand.factors) for weight, p in squares)
    return total


def renamed(argument: Argument, images: Sequence[Form]) -> Argument:
    """With each variable replaced by its image."""
    value = argument.value.compose(*images)
    if isinstance(argument, Split):
        pivot = argument.pivot.compose(*images)
        return Split(value, pivot, renamed(argument.above, images), renamed(argument.below, images))
    summands = [
        evolve(
            summand,
            factors=tuple(Side(side.form.compose(*images), side.relation) for side in summand.factors),
            vectors=[[p.compose(*images) for p in vector] for vector in summand.vectors],
        )
        for summand in argument.summands
    ]
    return Identity(value, summands, [(a.compose(*images), h.compose(*images)) for a, h in argument.multiples])


class StepWriter:
    def __init__(self, system: RealSystem, limits: Limits) -> None:
        self.system, self.limits = system, limits
        self.steps: list[Step] = []

    def conclusion(self, proof: Argument | Ratio, *, bound: bool = False) -> Conclusion:
        """A quotient with no rows is written in format 1, but a bound cannot be."""
        if not isinstance(proof, Ratio):
            return Conclusion(self.step(proof))
        if bound or self.system.sides or self.system.matrices:
            divisor = self.step(proof.divisor), Point(self.system.point(proof.witness))
            return Conclusion(self.step(proof.product), divisor=divisor)
        multiplier = merged([self.sos(summand) for summand in proof.divisor.summands], self.limits)
        return Conclusion(self.step(proof.product), hinted(multiplier, self.limits))

    def step(self, argument: Argument, given: tuple[Side, ...] = ()) -> int:
        """Write the argument under these further rows, and give the index of its last step."""
        polynomial = self.system.polynomial
        terms: list[Product | RowMultiple | MatrixMultiple | Cases] = []
        if isinstance(argument, Split):
            above = self.step(argument.above, (*given, Side(argument.pivot, ">=")))
            below = self.step(argument.below, (*given, Side(-argument.pivot, ">")))
            terms.append(Cases((above, below), polynomial(argument.value)))
        else:
            sides = self.system.sides + given
            terms += _gathered([self._term(summand, sides) for summand in argument.summands])
            terms += [RowMultiple(_index(Side(h, "="), sides), polynomial(a)) for a, h in argument.multiples]
        rows = [(polynomial(side.form), ">" if side.relation == ">" else ">=") for side in given]
        self.steps.append(Step(polynomial(argument.value), terms, given=rows))  # type: ignore[arg-type]
        return len(self.steps) - 1

    def _term(self, summand: Summand, sides: Sequence[Side]) -> Product | MatrixMultiple:
        if summand.matrix is not None:
            positions, gram = self._gram(summand)
            return MatrixMultiple(summand.matrix, positions, gram)
        return Product(self.sos(summand), sorted(_index(side, sides) for side in summand.factors))

    def sos(self, summand: Summand) -> Squares | Gram:
        squares = _squares(summand)
        if squares is None:
            return self._gram(summand)[1]
        return Squares([(weight, self.system.polynomial(p)) for weight, p in squares])

    def _gram(self, summand: Summand) -> tuple[list[int], Gram]:
        rows = [{(k, e): c for k, p in enumerate(vector) for e, c in p.terms()} for vector in summand.vectors]
        members = list({member: None for row in rows for member in row})
        change = fmpq_mat([[row.get(member, 0) for member in members] for row in rows])
        numerators, denominator = (change.transpose() * summand.gram * change).numer_denom()
        gram = Gram(Matrix(numerators.tolist(), denominator), [self.system.monomial(e) for _, e in members])
        return [position for position, _ in members], hinted(gram, self.limits)


def _index(wanted: Side, sides: Sequence[Side]) -> int:
    """A strict row serves for a weak one."""
    relations = (">=", ">") if wanted.relation == ">=" else (wanted.relation,)
    return next(k for k, side in enumerate(sides) if side.relation in relations and side.form == wanted.form)


def _gathered(terms: Sequence[Product | MatrixMultiple]) -> list[Product | MatrixMultiple]:
    """One term for all the squares that have the same rows."""
    squares: dict[tuple[int, ...], list[tuple[fmpq, Polynomial]]] = {}
    others = []
    for term in terms:
        if isinstance(term, Product) and isinstance(term.sos, Squares) and not _is_constant(term.sos):
            squares.setdefault(tuple(term.rows), []).extend(term.sos.squares)
        else:
            others.append(term)
    return [*(Product(Squares(part), rows) for rows, part in sorted(squares.items())), *others]


def _is_constant(sos: Squares) -> bool:
    """Such a term stays apart, as it may be the strict one."""
    return not any(degree(p) for _, p in sos.squares)


def _squares(summand: Summand) -> list[tuple[fmpq, Form]] | None:
    """By completing squares. Each has coprime integer coefficients. None if that would be long."""
    numerators, denominator = summand.gram.numer_denom()
    if len(summand.vectors) > MOST_SQUARES or bits(numerators.tolist()) > 4 * LONGEST_SQUARES:
        return None
    squares = []
    for weight, row in ldl(Matrix(numerators.tolist(), denominator)):
        if p := sum(value * q for value, (q,) in zip(row, summand.vectors, strict=True)):
            content = reduce(fmpq.gcd, p.coeffs(), fmpq(0)) * (1 if p.leading_coefficient() > 0 else -1)
            squares.append((weight * content**2, p / content))
    short = len(squares) <= 2 or all(weight.height_bits() <= LONGEST_SQUARES for weight, _ in squares)
    return squares if short else None
