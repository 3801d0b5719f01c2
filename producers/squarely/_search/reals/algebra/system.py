"""The rows of a problem, in one polynomial ring."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

from attrs import evolve, frozen
from flint import fmpq, fmpq_mat, fmpq_mpoly_ctx

from ...._values.kernel import HOLDS, ONE, ZERO, Monomial, Polynomial, collect
from ...._values.problem import Problem

Form = Any
"""An `fmpq_mpoly`. It need not be homogeneous."""
Ring = Any
Exponents = tuple[int, ...]
Relation = Literal[">=", ">", "="]
Place = tuple[fmpq, ...]
"""A rational value for each variable."""
Range = tuple[fmpq | None, fmpq | None]


def ring_of(count: int) -> Ring:
    return fmpq_mpoly_ctx.get(("t", count), "degrevlex")


def degree_of(p: Form) -> int:
    return max(int(p.total_degree()), 0)


def variables_of(p: Form) -> frozenset[int]:
    return frozenset(i for i, power in enumerate(p.degrees()) if power > 0)


def is_homogeneous(p: Form) -> bool:
    return len(set(map(sum, p.monoms()))) <= 1


def largest_coefficient(p: Form) -> fmpq:
    return max(map(abs, p.coeffs()), default=ONE)


def linear_part(p: Form) -> list[fmpq]:
    """The coefficient of each variable in a polynomial of degree at most 1, and last the constant."""
    row = [ZERO] * (p.context().nvars() + 1)
    for exponents, value in p.terms():
        row[exponents.index(1) if any(exponents) else -1] = value
    return row


def rational(x: float | fmpq, denominator: int | None = None) -> fmpq:
    """x itself, or the nearest fraction whose denominator is no greater than the one given."""
    value = Fraction(int(x.p), int(x.q)) if isinstance(x, fmpq) else Fraction(x)
    return fmpq(*(value if denominator is None else value.limit_denominator(denominator)).as_integer_ratio())


def on_grid(x: fmpq, step: fmpq) -> fmpq:
    """The nearest multiple of the step."""
    return (x / step + fmpq(1, 2)).floor() * step


def is_psd(matrix: fmpq_mat) -> bool:
    """The roots of det(x*I + M) are real, so none is positive if no coefficient is negative."""
    return all(value >= 0 for value in (-matrix).charpoly().coeffs())


@frozen(eq=False)
class Side:
    """The condition `form relation 0`."""

    form: Form
    relation: Relation


@frozen(eq=False, slots=False)
class RealSystem:
    """The first `booleans` variables are 0 or 1. `sides` are the problem's rows, and then those of the case at hand."""

    names: tuple[str, ...]
    booleans: int
    sides: tuple[Side, ...] = ()
    matrices: tuple[list[list[Form]], ...] = ()

    @classmethod
    def of(cls, problem: Problem) -> "RealSystem":
        bare = cls((*problem.boolean, *problem.real), len(problem.boolean))
        matrices = []
        for row in problem.matrices:
            matrix = [[bare.ring.constant(0)] * row.order for _ in range(row.order)]
            for i, j, entry in row.entries:
                matrix[i][j] = matrix[j][i] = bare.form(entry)
            matrices.append(matrix)
        sides = tuple(Side(bare.form(row.polynomial), row.relation) for row in problem.rows)
        return evolve(bare, sides=sides, matrices=tuple(filter(None, matrices)))

    @cached_property
    def ring(self) -> Ring:
        return ring_of(len(self.names))

    def form(self, p: Polynomial) -> Form:
        reduced = collect(p.items(), frozenset(self.names[: self.booleans]))
        return self.ring.from_dict({tuple(map(m.count, self.names)): value for m, value in reduced.items()})

    def monomial(self, exponents: Exponents) -> Monomial:
        return tuple(sorted(name for name, power in zip(self.names, exponents, strict=True) for _ in range(power)))

    def polynomial(self, p: Form) -> Polynomial:
        return {self.monomial(exponents): value for exponents, value in p.terms()}

    def point(self, place: Sequence[fmpq]) -> Polynomial:
        return {(name,): value for name, value in zip(self.names, place, strict=True) if value}

    def given(self, *sides: Side) -> "RealSystem":
        return evolve(self, sides=self.sides + sides)

    @cached_property
    def inequalities(self) -> list[Side]:
        return [side for side in self.sides if side.relation != "="]

    @cached_property
    def boolean_equations(self) -> list[Form]:
        return [x * x - x for x in self.ring.gens()[: self.booleans]]

    @cached_property
    def equations(self) -> list[Form]:
        return [side.form for side in self.sides if side.relation == "=" and side.form] + self.boolean_equations

    def forms(self) -> Iterable[Form]:
        yield from (side.form for side in self.sides)
        yield from self.boolean_equations
        yield from (entry for matrix in self.matrices for row in matrix for entry in row)

    def is_cone(self, goal: Form) -> bool:
        """Whether the rows and the goal are homogeneous, so that only a point's direction matters."""
        return not self.matrices and all(map(is_homogeneous, [goal, *self.forms()]))

    def holds(self, place: Sequence[fmpq]) -> bool:
        return (
            all(value in (0, 1) for value in place[: self.booleans])
            and all(HOLDS[side.relation](side.form(*place), 0) for side in self.sides)
            and all(is_psd(fmpq_mat([[p(*place) for p in row] for row in matrix])) for matrix in self.matrices)
        )

    @cached_property
    def box(self) -> list[Range]:
        """For each variable, the bounds that linear rows in it alone give."""
        lows: list[list[fmpq]] = [[] for _ in self.names]
        highs: list[list[fmpq]] = [[] for _ in self.names]
        for side in self.inequalities:
            if degree_of(side.form) == 1 and len(held := variables_of(side.form)) == 1:
                row, i = linear_part(side.form), min(held)
                (lows if row[i] > 0 else highs)[i].append(-row[-1] / row[i])
        return [(max(low, default=None), min(high, default=None)) for low, high in zip(lows, highs, strict=True)]
