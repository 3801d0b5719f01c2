"""What a certificate holds (SPEC.md, section 3).

These classes are the grammar: `_reader` follows their annotations. A field is a JSON key, and is
optional if it has a default. Among alternatives, the first field's key tells which one is meant.
"""

from collections.abc import Sequence
from typing import Any, Literal, NewType

from attrs import field, frozen
from flint import fmpq, fmpz

from .polynomials import Monomial, Polynomial

Variable = NewType("Variable", str)
Integers = list[Any]  # Each is an int or an fmpz.

NEW_KEYS = set("roots matrices unbounded given symmetry matrix cases divisor matrix_hints vectors".split())  # noqa: SIM905


@frozen
class Matrix:
    rows: Sequence[Integers]
    denominator: fmpz


@frozen
class Hint:
    pivots: Sequence[int]
    factor: Matrix
    span: Matrix | None = None


@frozen
class Gram:
    gram: Matrix
    basis: Sequence[Monomial]
    hint: Hint | None = None


@frozen
class Factor:
    factor: Matrix
    basis: Sequence[Monomial]


@frozen
class Squares:
    squares: Sequence[tuple[fmpq, Polynomial]]


Sos = Squares | Gram | Factor


@frozen
class Product:
    """A sum of squares times known inequalities."""

    sos: Sos
    rows: Sequence[int] = ()
    steps: Sequence[int] = ()


@frozen
class RowMultiple:
    row: int
    multiplier: Polynomial


@frozen
class PairMultiple:
    """A multiple of the equation b = 0, known from steps for b >= 0 and -b >= 0."""

    pair: tuple[int, int]
    multiplier: Polynomial


@frozen
class MatrixMultiple:
    """A sum of v'Mv for a matrix row M. Member a of the basis stands in v at `positions[a]`."""

    matrix: int
    positions: Sequence[int]
    weights: Gram | Factor


@frozen
class Cases:
    """`value` is nonnegative, by one step that is given q >= 0 and one that is given -q > 0."""

    cases: tuple[int, int]
    value: Polynomial


Term = Product | RowMultiple | PairMultiple | MatrixMultiple | Cases


@frozen
class Step:
    polynomial: Polynomial
    terms: Sequence[Term]
    booleans: Sequence[tuple[str, Polynomial]] | None = None
    given: Sequence[tuple[Polynomial, Literal[">=", ">"]]] = ()
    symmetry: Sequence[Sequence[tuple[str, str]]] = ()


@frozen
class Root:
    root: Variable
    polynomial: Polynomial
    low: fmpq
    high: fmpq


@frozen
class Point:
    point: Polynomial
    matrix_hints: Sequence[tuple[int, Hint]] = ()


@frozen
class Conclusion:
    step: int
    multiplier: Sos | None = None
    rounding: bool = False
    divisor: tuple[int, Point] | None = None


@frozen
class Pseudoexpectation:
    moments: Polynomial
    denominator: fmpz
    hints: Sequence[tuple[int, Hint]] = ()
    solutions: Polynomial | None = None
    base: Monomial = ()


@frozen
class Vectors:
    """A pseudoexpectation of degree 2 on the whole cube, by a factor of its moment matrix."""

    vectors: Matrix


@frozen
class Claim:
    name: str = field(default="", kw_only=True)


@frozen
class Inequality(Claim):
    inequality: Polynomial
    strict: bool = False
    degree: int | None = None


@frozen
class Infeasible(Claim):
    infeasible: Literal[True]
    degree: int | None = None


@frozen
class Equations(Claim):
    equations: Sequence[Polynomial]


@frozen
class Solution(Claim):
    solution: Polynomial
    value: fmpq


@frozen
class Unprovable(Claim):
    unprovable: Polynomial
    degree: int


@frozen
class Bound(Claim):
    bound: fmpq


@frozen
class Bracket(Claim):
    bracket: Literal["K", "S"]
    degree: int
    attained: fmpq
    proved: fmpq


@frozen
class Optimum(Claim):
    optimum: fmpq


@frozen
class Unbounded(Claim):
    unbounded: Literal[True]


@frozen
class Row:
    polynomial: Polynomial
    relation: Literal[">=", ">", "="]
    name: str = ""
    assumed: bool = False


@frozen
class MatrixRow:
    """A symmetric matrix that is PSD. An entry (i, j, p) stands at (j, i) too."""

    order: int
    entries: Sequence[tuple[int, int, Polynomial]]
    name: str = ""


@frozen
class Objective:
    sense: Literal["max", "min"]
    polynomial: Polynomial


AnyClaim = Inequality | Infeasible | Equations | Solution | Unprovable | Bound | Bracket | Optimum | Unbounded
Piece = Conclusion | Point | Pseudoexpectation | Vectors


@frozen
class Statement:
    boolean: Sequence[Variable]
    real: Sequence[Variable]
    rows: Sequence[Row]
    claims: Sequence[AnyClaim]
    objective: Objective | None = None
    matrices: Sequence[MatrixRow] = ()


@frozen
class Certificate:
    squarely: Literal[1, 2]
    statement: Statement
    steps: Sequence[Step] = field(metadata={"turn": 1})  # Read last, as only steps may hold the roots' names.
    evidence: Sequence[Sequence[Piece]]
    roots: Sequence[Root] = ()
