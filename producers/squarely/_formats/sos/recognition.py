"""Rows that a proof writes out instead of naming them, alone or multiplied together."""

from collections.abc import Iterator
from functools import cached_property
from itertools import islice

from flint import fmpq, fmpq_mpoly
from flint.utils.flint_exceptions import DomainError

from ..._values.budget import Budget, from_flint, to_flint
from ..._values.kernel import Monomial, Polynomial, affine, degree
from ..._values.problem import Problem
from .pieces import Piece

Shape = frozenset[tuple[Monomial, fmpq]]

MOST_PRODUCTS = 200


def _shape(p: Polynomial) -> tuple[Shape, fmpq]:
    """p up to a factor, and that factor."""
    scale = p[min(p)]
    return frozenset((monomial, value / scale) for monomial, value in p.items()), scale


def _variables(p: Polynomial) -> list[str]:
    return sorted({x for monomial in p for x in monomial})


def as_square(p: Polynomial) -> tuple[fmpq, Polynomial] | None:
    """A positive weight and a polynomial whose square it multiplies to p, if there are such."""
    variables = _variables(p)
    weight = to_flint(p, variables).leading_coefficient()
    try:
        return (
            (weight, from_flint(to_flint(affine(1 / weight, p), variables).sqrt(), variables)) if weight > 0 else None
        )
    except DomainError:
        return None


class WrittenRows:
    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.rows, self.budget = problem.rows, budget

    @cached_property
    def ranked(self) -> list[int]:
        """Equations first, then strict rows, as each is worth more than the next."""
        return sorted((i for i, row in enumerate(self.rows) if row.polynomial), key=lambda i: self.rows[i].relation)

    @cached_property
    def shapes(self) -> dict[Shape, list[tuple[int, fmpq]]]:
        table: dict[Shape, list[tuple[int, fmpq]]] = {}
        for index in self.ranked:
            shape, scale = _shape(self.rows[index].polynomial)
            table.setdefault(shape, []).append((index, scale))
        return table

    def row(self, p: Polynomial) -> Piece | None:
        """p as a number times one row."""
        shape, scale = _shape(p)
        for index, row_scale in self.shapes.get(shape, ()):
            if self.rows[index].relation == "=":
                return Piece(rows=(index,), free={(): scale / row_scale})
            if scale / row_scale > 0:
                return Piece(scale / row_scale, rows=(index,))
        return None

    def products(self, p: Polynomial) -> Iterator[tuple[tuple[int, ...], Polynomial]]:
        """Products of rows that divide p, each with its quotient. An equation ends a product."""
        variables = _variables(p)
        self.budget.spend(len(self.rows) + len(p) * (1 + len(variables) // 8))
        known, top = set(variables), degree(p)
        fitting = (i for i in self.ranked if known.issuperset(x for m in self.rows[i].polynomial for x in m))
        divisors = [(i, to_flint(q, variables)) for i in fitting if 0 < degree(q := self.rows[i].polynomial) <= top]

        def search(rest: fmpq_mpoly, start: int, rows: tuple[int, ...]) -> Iterator[tuple[tuple[int, ...], Polynomial]]:
            for k, (index, divisor) in enumerate(divisors[start:], start):
                self.budget.spend(len(rest) * len(divisor))
                try:
                    quotient = rest / divisor
                except DomainError:
                    continue
                if self.rows[index].relation != "=":
                    yield from search(quotient, k, (*rows, index))
                yield (*rows, index), from_flint(quotient, variables)

        return islice(search(to_flint(p, variables), 0, ()), MOST_PRODUCTS)
