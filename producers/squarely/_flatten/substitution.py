"""One step, with everything that it cites, as the single identity (5) of the paper (Theorem 3.2).

Each lemma enters the identity times some sum of squares. Going from the last step to the first, that
multiplier is complete when the lemma is reached, so each lemma is substituted once.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush

from flint import fmpq

from .._exact.hinting import hinted
from .._values.kernel import (
    ONE,
    Certificate,
    Factor,
    Gram,
    Limits,
    Matrix,
    Monomial,
    PairMultiple,
    Polynomial,
    Product,
    RowMultiple,
    Step,
    collect,
    expand,
    size,
    times,
)
from .._values.terms import as_gram
from .booleans import boolean_multipliers
from .budget import ProductBudget
from .squares import UNIT, SquareTable, Sum

NO_REDUCTION: frozenset[str] = frozenset()


class Substitution:
    """The steps reached must be within the paper's system: no term has two inequalities."""

    def __init__(self, certificate: Certificate, last: int, budget: ProductBudget) -> None:
        self.rows, self.budget = certificate.statement.rows, budget
        self.table = SquareTable(frozenset(certificate.statement.boolean), budget)
        self.whole: list[Product] = []
        """Matrices that are multiplied by a constant only, and so stay matrices."""
        self.squares: dict[tuple[int, ...], Sum] = defaultdict(dict)
        """The other squares, by the row that they multiply, if any."""
        self.multiples: list[tuple[Sum, RowMultiple]] = []
        self._multipliers: dict[int, Sum] = {last: {UNIT: ONE}}
        self._waiting = [-last]
        while self._waiting:
            index = -heappop(self._waiting)
            if multiplier := self._multipliers.pop(index):
                budget.foresee(self.table.expansion_size(multiplier))
                for term in certificate.steps[index].terms:
                    assert isinstance(term, Product | RowMultiple | PairMultiple)
                    self._substitute(multiplier, term)
        for cited, total in self.squares.items():
            budget.charge(self.table.expansion_size(total) * size(self._factor(cited)))

    def _substitute(self, multiplier: Sum, term: Product | RowMultiple | PairMultiple) -> None:
        table = self.table
        if isinstance(term, RowMultiple):
            self.budget.charge(
                table.expansion_size(multiplier) * size(term.multiplier) * size(self._factor([term.row]))
            )
            self.multiples.append((multiplier, term))
        elif isinstance(term, PairMultiple):
            for index, part in zip(term.pair, table.signed_parts(term.multiplier), strict=True):
                table.add_product(self._multiplier_of(index), multiplier, part)
        elif term.steps:
            table.add_product(self._multiplier_of(term.steps[0]), multiplier, table.read(term.sos))
        elif isinstance(term.sos, Gram | Factor) and len(multiplier) == 1 and UNIT in multiplier:
            self.budget.charge(len(term.sos.basis) ** 2 * size(self._factor(term.rows)))
            self.whole.append(Product(_scaled(term.sos, multiplier[UNIT], self.budget.limits), term.rows))
        else:
            table.add_product(self.squares[tuple(term.rows)], multiplier, table.read(term.sos))

    def _multiplier_of(self, index: int) -> Sum:
        if index not in self._multipliers:
            heappush(self._waiting, -index)
        return self._multipliers.setdefault(index, {})

    def _factor(self, cited: Sequence[int]) -> Polynomial:
        return self.rows[cited[0]].polynomial if cited else {(): ONE}

    def step(self, target: Polynomial) -> Step:
        """The identity for `target`, which must equal the last step's polynomial modulo x^2 = x."""
        table = self.table
        products = self.whole + [Product(table.written(s), cited) for cited, s in sorted(self.squares.items()) if s]
        equations: dict[int, list[tuple[Monomial, fmpq]]] = defaultdict(list)
        for multiplier, term in self.multiples:
            sigma = expand(table.written(multiplier), table.boolean, self.budget.limits)
            equations[term.row] += times(sigma, term.multiplier, table.boolean).items()
        multiples = [RowMultiple(row, p) for row in sorted(equations) if (p := collect(equations[row]))]
        rest = collect(self._difference(target, products, multiples))
        return Step(target, (*products, *multiples), tuple(boolean_multipliers(rest, table.boolean)))

    def _difference(
        self, target: Polynomial, products: list[Product], multiples: list[RowMultiple]
    ) -> Iterator[tuple[Monomial, fmpq]]:
        yield from target.items()
        leads = ((expand(term.sos, NO_REDUCTION, self.budget.limits), term.rows) for term in products)
        for group in (leads, ((term.multiplier, (term.row,)) for term in multiples)):
            for lead, cited in group:
                yield from ((m, -c) for m, c in times(lead, self._factor(cited)).items())


def _scaled(sos: Gram | Factor, weight: fmpq, limits: Limits) -> Gram | Factor:
    if weight == 1:
        return sos
    gram = as_gram(sos).gram
    gram = Matrix([[entry * weight.p for entry in row] for row in gram.rows], gram.denominator * weight.q)
    return hinted(Gram(gram, sos.basis), limits)
