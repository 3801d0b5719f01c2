"""Weighted sums of squares, and their products, in which equal squares are merged.

What is squared is first reduced modulo x^2 = x. That changes no value on 0/1 points and raises no
degree, and Lemma A.1 makes up the difference at the end.
"""

from collections.abc import Iterable
from functools import reduce

from flint import fmpq

from .._exact.ldl import weighted_squares
from .._values.kernel import ONE, ZERO, Factor, Gram, Monomial, Polynomial, Squares, affine, bits, collect, size, times
from .budget import ProductBudget

Sum = dict[int, fmpq]
"""The weight of each square, by its number in a `SquareTable`."""

UNIT = 0
"""The number of the square of 1."""

NEW_SQUARE = 100
"""What it costs to enter a square in the table, beside its terms, in products of terms."""


class SquareTable:
    """Numbers the polynomials that are squared, up to a constant factor."""

    def __init__(self, boolean: frozenset[str], budget: ProductBudget) -> None:
        self.boolean, self.budget = boolean, budget
        self.roots: list[Polynomial] = []
        self.sizes: list[int] = []
        self._numbers: dict[frozenset[tuple[Monomial, int]], int] = {}
        self._products: dict[tuple[int, int], Sum] = {}
        self.sum_of([(ONE, {(): ONE})])

    def sum_of(self, squares: Iterable[tuple[fmpq, Polynomial]]) -> Sum:
        total: Sum = {}
        for weight, p in squares:
            if weight and (p := collect(p.items(), self.boolean)):
                content = reduce(fmpq.gcd, p.values(), ZERO) * (1 if p[min(p)] > 0 else -1)
                root = {m: c / content for m, c in p.items()}
                number = self._numbers.setdefault(frozenset((m, int(c.p)) for m, c in root.items()), len(self.roots))
                if number == len(self.roots):
                    self.roots.append(root)
                    self.sizes.append(size(root))
                total[number] = total.get(number, ZERO) + weight * content * content
        return total

    def read(self, sos: Squares | Gram | Factor) -> Sum:
        if isinstance(sos, Gram):
            order = len(sos.basis)
            self.budget.charge(order**3 * (1 + order * bits(sos.gram.rows) // 512))
        elif isinstance(sos, Factor):
            self.budget.charge(sum(map(len, sos.factor.rows)))
        return self.sum_of(weighted_squares(sos))

    def signed_parts(self, a: Polynomial) -> tuple[Sum, Sum]:
        """Two sums of squares whose difference is a (the paper's equation (6)). A constant needs only one."""
        if set(a) <= {()}:
            value = a.get((), ZERO)
            return {UNIT: value} if value > 0 else {}, {UNIT: -value} if value < 0 else {}
        half = fmpq(1, 2)
        return self.sum_of([(ONE, affine(half, a, half))]), self.sum_of([(ONE, affine(half, a, -half))])

    def add_product(self, total: Sum, left: Sum, right: Sum) -> None:
        """total += left * right."""
        self.budget.charge(2 * len(left) * len(right))
        lefts, rights = ([self.sizes[number] for number in side if number != UNIT] for side in (left, right))
        self.budget.charge(4 * sum(lefts) * sum(rights) + NEW_SQUARE * len(lefts) * len(rights))
        for j, v in right.items():
            for i, u in left.items():
                if i == UNIT or j == UNIT:
                    total[i + j] = total.get(i + j, ZERO) + u * v
                    continue
                if (i, j) not in self._products:
                    self._products[i, j] = self.sum_of([(ONE, times(self.roots[i], self.roots[j]))])
                for k, w in self._products[i, j].items():
                    total[k] = total.get(k, ZERO) + u * v * w

    def expansion_size(self, total: Sum) -> int:
        return sum(self.sizes[number] ** 2 * size({(): weight}) for number, weight in total.items())

    def written(self, total: Sum) -> Squares:
        return Squares(tuple((weight, self.roots[number]) for number, weight in total.items()))
