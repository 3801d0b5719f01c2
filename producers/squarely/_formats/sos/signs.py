"""Why a proof's tree is nonnegative: it is taken apart into pieces, or its first doubtful term is named."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property

from flint import fmpq

from ..._values.budget import Budget
from ..._values.errors import Rejected
from ..._values.kernel import ONE, Monomial, Polynomial, collect
from ..._values.problem import Problem
from .expressions import Expander
from .lists import Lists
from .pieces import UNIT, Piece, multiply, polynomial_of
from .syntax import Call, FileName, Listing, Node, Numbers, Power, RowName, Sum, Term, Times
from .tokens import Span

Shape = frozenset[tuple[Monomial, fmpq]]


class Doubtful(Exception):
    def __init__(self, span: Span, cause: str) -> None:
        self.span, self.cause = span, cause


def _shape(p: Polynomial) -> tuple[Shape, fmpq]:
    """p up to a factor, and that factor."""
    scale = p[min(p)]
    return frozenset((monomial, value / scale) for monomial, value in p.items()), scale


def _children(node: Node) -> Sequence[Node]:
    if isinstance(node, Sum | Times):
        return node.terms if isinstance(node, Sum) else node.factors
    return [node.base] if isinstance(node, Power) else []


def _plain(node: Node) -> bool:
    """Whether it is a polynomial as it stands."""
    return isinstance(node, Term | Sum | Times | Power) and all(map(_plain, _children(node)))


def _factors(node: Node) -> Iterator[Node]:
    if isinstance(node, Times):
        for factor in node.factors:
            yield from _factors(factor)
    else:
        yield node


class Signs(Expander):
    """If a `strict` term is wanted, powers of strict rows are kept as products of rows."""

    def __init__(self, problem: Problem, budget: Budget, lists: Lists, *, strict: bool) -> None:
        super().__init__(budget)
        self.problem, self.rows, self.lists, self.strict = problem, problem.rows, lists, strict

    def explain(self, node: Node) -> list[Piece]:
        try:
            return self.pieces(node)
        except Doubtful as doubt:
            cause = f"the term {doubt.span.excerpt} is not evidently nonnegative: {doubt.cause}"
            raise doubt.span.fault(cause, Rejected) from None

    def other(self, node: Node) -> Polynomial:
        if isinstance(node, RowName):
            return self.rows[node.index].polynomial
        return collect(x for piece in self.pieces(node) for x in polynomial_of(piece, self.rows, self.budget).items())

    def pieces(self, node: Node) -> list[Piece]:
        try:
            return self.evident(node)
        except Doubtful:
            if (pieces := self.written_row(node)) is None:
                raise
            return pieces

    def evident(self, node: Node) -> list[Piece]:
        if isinstance(node, Term):
            return self.term(node)
        if isinstance(node, RowName):
            return [Piece(rows=(node.index,))]
        if isinstance(node, Sum):
            return [piece for term in node.terms for piece in self.pieces(term)]
        if isinstance(node, Power):
            return self.power(node)
        if isinstance(node, Times):
            return self.product(node)
        if isinstance(node, FileName):
            return self.pieces(self.lists.proof(node))
        if isinstance(node, Call) and node.function == "gram":
            return [Piece(form=self.lists.form(node, self.polynomial))]
        if isinstance(node, Call | Listing | Numbers):
            return [self.square(weight, root) for weight, root in self.lists.squares(node)]
        raise node.span.fault(f"{node.span.excerpt} is not a proof")

    def square(self, weight: Term, root: Node) -> Piece:
        if weight.value < 0:
            raise Doubtful(root.span, f"the weight of its square is negative: {weight.value!s:.40}")
        return Piece(weight.value, self.polynomial(root))

    def term(self, node: Term) -> list[Piece]:
        if not node.value:
            return []
        if node.value < 0:
            raise Doubtful(node.span, "its coefficient is negative")
        powers = Counter(node.monomial)
        pieces = [Piece(node.value, {tuple(x for x in powers for _ in range(powers[x] // 2)): ONE})]
        for x in (x for x in powers if powers[x] % 2):
            if (row := self.row_like({(x,): ONE})) is None:
                advice = f" (for a Boolean variable, write {x}^2)" if x in self.problem.boolean else ""
                raise Doubtful(node.span, f"it has an odd power of {x}{advice}")
            pieces = multiply([pieces, [row]], self.budget)
        return pieces

    def power(self, node: Power) -> list[Piece]:
        base, (half, odd) = node.base, divmod(node.exponent, 2)
        if isinstance(base, RowName) and self.strict and self.rows[base.index].relation == ">":
            return [Piece(rows=(base.index,) * node.exponent)]
        root = self.budget.product([(self.polynomial(base), half)]) if half else UNIT
        try:
            return multiply([[Piece(root=root)], self.pieces(base)], self.budget) if odd else [Piece(root=root)]
        except Doubtful:
            raise Doubtful(node.span, "it is an odd power") from None

    def vanishes(self, node: Node) -> bool:
        """Whether each of its terms has an equation's name as a factor."""
        if isinstance(node, RowName):
            return self.rows[node.index].relation == "="
        if isinstance(node, Sum):
            return all(map(self.vanishes, node.terms))
        return any(map(self.vanishes, _children(node))) and not (isinstance(node, Power) and not node.exponent)

    def product(self, node: Times) -> list[Piece]:
        factors = list(_factors(node))
        for factor in factors:
            if self.vanishes(factor):
                return self.beside(self.ideal(factor), factor, factors)
        terms = [factor for factor in factors if isinstance(factor, Term)]
        lead = self.polynomial(Times(node.span, terms))
        others = [factor for factor in factors if not isinstance(factor, Term)]
        try:
            pieces = [piece for m, value in lead.items() for piece in self.pieces(Term(node.span, value, m))]
            return multiply([pieces, *map(self.pieces, self.paired(others))], self.budget) if pieces else []
        except Doubtful as doubt:
            for factor in factors:
                row = self.written_row(factor.base if isinstance(factor, Power) and factor.exponent else factor)
                if row is not None and all(self.rows[i].relation == "=" for piece in row for i in piece.rows):
                    lower = [Power(factor.span, factor.base, factor.exponent - 1)] if isinstance(factor, Power) else []
                    return self.beside(row, factor, factors + lower)
            if doubt.span is node.span or doubt.span.passage is not node.span.passage:
                raise
            raise Doubtful(node.span, f"its factor with {doubt.span.excerpt} is not, as {doubt.cause}") from None

    def ideal(self, node: Node) -> list[Piece]:
        """What `vanishes`, as multiples of equations."""
        if isinstance(node, Power):
            return self.beside(self.ideal(node.base), node, [Power(node.span, node.base, node.exponent - 1)])
        if isinstance(node, Sum):
            return [piece for term in node.terms for piece in self.ideal(term)]
        return self.pieces(node)

    def beside(self, equation: list[Piece], factor: Node, factors: list[Node]) -> list[Piece]:
        rest = Times(factor.span, [other for other in factors if other is not factor])
        return multiply([equation, [Piece(free=self.polynomial(rest))]], self.budget)

    def paired(self, factors: list[Node]) -> list[Node]:
        """The same factors, with (x - y)*(x - y) as one power."""
        if len(factors) < 2:
            return factors
        found: dict[object, Power] = {}
        for factor in factors:
            base, exponent = (factor.base, factor.exponent) if isinstance(factor, Power) else (factor, 1)
            key = frozenset(self.polynomial(base).items()) if _plain(base) else factor
            found.setdefault(key, Power(factor.span, base, 0)).exponent += exponent
        return factors if len(found) == len(factors) else list(found.values())

    def written_row(self, node: Node) -> list[Piece] | None:
        """A row that is written out instead of being named, or a multiple of x^2 - x for a Boolean x."""
        if not (self.rows or self.problem.boolean) or not _plain(node):
            return None
        p = self.polynomial(node)
        if not collect(p.items(), self.boolean):
            return []
        row = self.row_like(p)
        return None if row is None else [row]

    def row_like(self, p: Polynomial) -> Piece | None:
        shape, scale = _shape(p)
        for index, row_scale in self.shapes.get(shape, ()):
            if self.rows[index].relation == "=":
                return Piece(rows=(index,), free={(): scale / row_scale})
            if scale / row_scale > 0:
                return Piece(scale / row_scale, rows=(index,))
        return None

    @cached_property
    def boolean(self) -> frozenset[str]:
        return frozenset(self.problem.boolean)

    @cached_property
    def shapes(self) -> dict[Shape, list[tuple[int, fmpq]]]:
        """The rows by their shape: equations first, then strict rows, as each is worth more than the next."""
        table: dict[Shape, list[tuple[int, fmpq]]] = {}
        for index, row in sorted(enumerate(self.rows), key=lambda entry: entry[1].relation):
            if row.polynomial:
                shape, scale = _shape(row.polynomial)
                table.setdefault(shape, []).append((index, scale))
        return table
