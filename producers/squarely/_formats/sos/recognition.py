"""Rows that a proof writes out instead of naming them, alone, multiplied together or added up."""

from collections.abc import Iterator
from functools import cached_property
from itertools import combinations, islice

from attrs import evolve
from flint import fmpq, fmpq_mpoly
from flint.utils.flint_exceptions import DomainError

from ..._values.budget import TermBudget, from_flint, to_flint
from ..._values.elimination import ldl_rows
from ..._values.kernel import ONE, ZERO, Monomial, Polynomial, affine, collect, degree
from ..._values.problem import Problem
from .pieces import Piece, total
from .polyhedra import conic_weights

Shape = frozenset[tuple[Monomial, fmpq]]

MOST_PRODUCTS = 200
MOST_ENTRIES = 10**5
PROGRAM = 5000  # What a linear program costs, in terms.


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


def as_squares(p: Polynomial, budget: TermBudget) -> list[Piece] | None:
    """p as one square, or a nonnegative quadratic as several: its only Gram matrix is PSD."""
    if not degree(p) or degree(p) > 2:
        return [Piece(*square)] if degree(p) and (square := as_square(p)) else None
    basis: list[Monomial] = [*((x,) for x in _variables(p)), ()]
    budget.spend(len(basis) ** 3)
    rows = [[p.get(tuple(sorted(a + b)), ZERO) / (1 if a == b else 2) for b in basis] for a in basis]
    pieces = [Piece(weight, collect(zip(basis, vector, strict=True))) for weight, vector in ldl_rows(rows)]
    return pieces if all(x.weight > 0 for x in pieces) and total(pieces, Problem(), budget) == p else None


class WrittenRows:
    def __init__(self, problem: Problem, budget: TermBudget) -> None:
        self.rows, self.budget = problem.rows, budget
        self.combinations: dict[Shape, list[Piece] | None] = {}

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

    def combination(self, p: Polynomial) -> list[Piece] | None:
        """p as a sum of rows and of even monomials, with weights that are nonnegative but for the equations'."""
        if (key := frozenset(p.items())) not in self.combinations:
            self.combinations[key] = self._combination(p, []) or self._with_products(p)
        return self.combinations[key]

    def _with_products(self, p: Polynomial) -> list[Piece] | None:
        """The same, with products of two inequalities in p's variables among the rows."""
        known, rows = set(_variables(p)), self.rows
        usable = [
            i for i in self.ranked if rows[i].relation != "=" and known.issuperset(_variables(rows[i].polynomial))
        ]
        pairs = [
            (self.budget.product([(rows[i].polynomial, 1), (rows[j].polynomial, 1)]), Piece(rows=(i, j)))
            for i, j in islice(combinations(usable, 2), MOST_PRODUCTS)
            if degree(rows[i].polynomial) + degree(rows[j].polynomial) <= degree(p)
        ]
        return self._combination(p, pairs) if pairs else None

    def _combination(self, p: Polynomial, more: list[tuple[Polynomial, Piece]]) -> list[Piece] | None:
        self.budget.spend(len(self.rows) + len(p))
        terms = [(self.rows[i].polynomial, Piece(rows=(i,))) for i in self.ranked] + more
        terms += [
            (affine(-ONE, h), evolve(x, free={(): -ONE})) for h, x in terms if self.rows[x.rows[0]].relation == "="
        ]
        monomials = {monomial for q in (p, *(q for q, _ in terms)) for monomial in q}
        terms += [({m: ONE}, Piece(root={m[::2]: ONE})) for m in sorted(monomials) if m[::2] == m[1::2]]
        signs = {(monomial, value > 0) for q, _ in terms for monomial, value in q.items()}
        if not all((m, value > 0) in signs for m, value in p.items()) or len(terms) * len(monomials) > MOST_ENTRIES:
            return None
        self.budget.spend(PROGRAM + len(terms) * len(monomials))
        weights = conic_weights(p, [q for q, _ in terms])
        return [evolve(x, weight=w) for w, (_, x) in zip(weights, terms, strict=True) if w] if weights else None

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
