"""Why a proof's tree is nonnegative: it is taken apart into pieces, or its first doubtful term is named."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from attrs import evolve

from ..._values.budget import TermBudget
from ..._values.errors import Rejected
from ..._values.kernel import ONE, Monomial, Polynomial, Row, collect
from ..._values.problem import Problem
from .expressions import Expander
from .fields import Field
from .folding import is_number
from .forms import form_pieces
from .lists import Lists
from .pieces import UNIT, Doubtful, Piece, multiply, total
from .recognition import WrittenRows, as_square, as_squares
from .syntax import Call, FileName, Listing, MatrixName, Node, Numbers, Power, RowName, Sum, Term, Times, children
from .tokens import Span


def _plain(node: Node) -> bool:
    """Whether it is a polynomial as it stands."""
    return isinstance(node, Term | Sum | Times | Power) and all(map(_plain, children(node)))


def _factors(node: Node) -> Iterator[Node]:
    if isinstance(node, Times):
        for factor in node.factors:
            yield from _factors(factor)
    else:
        yield node


class Signs(Expander):
    """If a `strict` term is wanted, powers of strict rows are kept as products of rows.

    Inside a case, the last rows of the problem are the `given` ones.
    """

    def __init__(self, problem: Problem, budget: TermBudget, lists: Lists, *, strict: bool) -> None:
        super().__init__(budget)
        self.problem, self.rows, self.lists, self.strict = problem, problem.rows, lists, strict
        self.field, self.given = Field(lists.names, budget), tuple[Row, ...]()
        self.quadratics = False  # Whether a square or a nonnegative quadratic may be multiplied out.

    def assuming(self, *rows: Row) -> "Signs":
        inner = Signs(evolve(self.problem, rows=(*self.rows, *rows)), self.budget, self.lists, strict=True)
        inner.field, inner.given = self.field, (*self.given, *rows)
        return inner

    @cached_property
    def written(self) -> WrittenRows:
        return WrittenRows(self.problem, self.budget)

    def explain(self, node: Node) -> list[Piece]:
        try:
            return self.pieces(node)
        except Doubtful as doubt:
            span = doubt.span or node.span
            raise span.fault(f"the term {span.excerpt} is not evidently nonnegative: {doubt.cause}", Rejected) from None

    def other(self, node: Node) -> Polynomial:
        if isinstance(node, RowName):
            return self.rows[node.index].polynomial
        return total(self.pieces(node), self.problem, self.budget)

    def pieces(self, node: Node) -> list[Piece]:
        try:
            return self.evident(node)
        except Doubtful:
            pieces = self.written_row(node)
            if pieces is None and self.quadratics and _plain(node):
                pieces = as_squares(self.polynomial(node), self.budget)
            if pieces is None:
                raise
            return pieces

    def evident(self, node: Node) -> list[Piece]:
        if isinstance(node, Term) or (self.field.constants and is_number(node, self.lists.names)):
            return self.monomials(self.polynomial(node), node.span)
        if isinstance(node, RowName):
            return [Piece(rows=(node.index,))]
        if isinstance(node, Sum):
            return self.summands(node)
        if isinstance(node, Power):
            return self.power(node)
        if isinstance(node, Times):
            return self.product(node)
        if isinstance(node, FileName):
            return self.pieces(self.lists.proof(node))
        if isinstance(node, Call) and node.function in ("gram", "dot"):
            return form_pieces(node, self, self.problem, self.lists, self.field)
        if isinstance(node, Listing | Numbers) or (isinstance(node, Call) and node.function == "squares"):
            return [piece for weight, root in self.lists.squares(node) for piece in self.square(weight, root)]
        if isinstance(node, MatrixName):
            raise node.span.fault(f"{node.span.excerpt} is a matrix row m: use it as gram([1, x], m), or as dot(m, Q)")
        raise node.span.fault(f"{node.span.excerpt} cannot be a part of a proof")

    def summands(self, node: Sum) -> list[Piece]:
        """SymPy multiplies out 3*(1 - x) and (sqrt(2) - 1)*x^2, so the loose terms may only be nonnegative together."""
        try:
            return [piece for term in node.terms for piece in self.pieces(term)]
        except Doubtful as doubt:
            loose = self.polynomial(Sum(node.span, [term for term in node.terms if isinstance(term, Term)]))
            if not any(doubt.span is term.span for term in node.terms if isinstance(term, Term)):
                raise
            explain = self.monomials if any(self.field.split(monomial)[0] for monomial in loose) else self.from_rows
            if not (pieces := explain(loose, node.span) if loose else None):
                raise
        return pieces + [piece for term in node.terms if not isinstance(term, Term) for piece in self.pieces(term)]

    def square(self, weight: Node, root: Node) -> list[Piece]:
        try:
            return [evolve(x, root=self.polynomial(root)) for x in self.monomials(self.polynomial(weight), weight.span)]
        except Doubtful:
            raise Doubtful(root.span, "the weight of its square is negative") from None

    def monomials(self, p: Polynomial, span: Span) -> list[Piece]:
        """A polynomial that is nonnegative term by term."""
        pieces = []
        for monomial, number in self.field.coefficients(p).items():
            sign = self.field.sign(number) if any(number) else number[()]
            if sign < 0 and (row := None if any(number) else self.written.row({monomial: number[()]})):
                pieces.append(row)
            elif sign < 0:
                raise Doubtful(span, "its coefficient is negative")
            elif sign:
                lead = Piece(scale=number) if any(number) else Piece(number[()])
                pieces += self.monomial(lead, monomial, span)
        return pieces

    def monomial(self, lead: Piece, monomial: Monomial, span: Span) -> list[Piece]:
        root, rows = list[str](), []
        for x, power in Counter(monomial).items():
            row = self.written.row({(x,): ONE}) if power % 2 or self.strict else None
            copies = power if self.is_strict(row) else power % 2
            factor = [row] if row else copies and self.rows and self.written.combination({(x,): ONE})
            if copies and not factor:
                advice = f" (for a Boolean variable, write {x}^2)" if x in self.problem.boolean else ""
                raise Doubtful(span, f"it has an odd power of {x}{advice}")
            root += [x] * ((power - copies) // 2)
            rows += [factor] * copies if factor else []
        return multiply([[evolve(lead, root={tuple(root): ONE})], *rows], self.budget)

    def is_strict(self, piece: Piece | None) -> bool:
        return self.strict and piece is not None and all(self.rows[index].relation == ">" for index in piece.rows)

    def power(self, node: Power) -> list[Piece]:
        base, (half, odd) = node.base, divmod(node.exponent, 2)
        if half < 0:
            raise node.span.fault(f"division by {base.span.excerpt} cannot stand here")
        p = self.polynomial(base) if half else UNIT
        if half and self.strict and p and (row := self.written.row(p)) and self.is_strict(row):
            return multiply([[row]] * node.exponent, self.budget)
        root = self.budget.product([(p, half)])
        try:
            return multiply([[Piece(root=root)], self.pieces(base)], self.budget) if odd else [Piece(root=root)]
        except Doubtful:
            if node.exponent == 1:
                raise
            raise Doubtful(node.span, "it is an odd power") from None

    def vanishes(self, node: Node) -> bool:
        """Whether each of its terms has an equation's name as a factor."""
        if isinstance(node, RowName):
            return self.rows[node.index].relation == "="
        if isinstance(node, Sum):
            return all(map(self.vanishes, node.terms))
        return any(map(self.vanishes, children(node))) and not (isinstance(node, Power) and not node.exponent)

    def product(self, node: Times) -> list[Piece]:
        factors = list(_factors(node))
        for factor in factors:
            if self.vanishes(factor):
                return self.beside(self.ideal(factor), factor, factors)
        simple = [isinstance(x, Term) or bool(self.field.constants) and is_number(x, self.lists.names) for x in factors]
        lead = self.polynomial(Times(node.span, [x for x, kept in zip(factors, simple, strict=True) if kept]))
        others = [x for x, kept in zip(factors, simple, strict=True) if not kept]
        try:
            pieces = self.monomials(lead, node.span)
            return multiply([pieces, *map(self.pieces, self.paired(others))], self.budget) if pieces else []
        except Doubtful as doubt:
            for factor in factors:
                row = self.written_row(factor.base if isinstance(factor, Power) and factor.exponent else factor)
                if row is not None and all(any(self.rows[i].relation == "=" for i in x.rows) for x in row):
                    lower = [Power(factor.span, factor.base, factor.exponent - 1)] if isinstance(factor, Power) else []
                    return self.beside(row, factor, factors + lower)
            if doubt.span is None or doubt.span is node.span or doubt.span.passage is not node.span.passage:
                raise
            if doubt.cause.startswith("its factor"):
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
        place = next((k for k, other in enumerate(factors) if other is factor), len(factors))
        rest = Times(factor.span, factors[:place] + factors[place + 1 :])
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
        """Rows that are written out instead of being named, or a multiple of x^2 - x for a Boolean x."""
        if not (self.rows or self.problem.boolean) or not _plain(node):
            return None
        p = self.polynomial(node)
        if not collect(p.items(), frozenset(self.problem.boolean)):
            return []
        return self.from_rows(p, node.span)

    def from_rows(self, p: Polynomial, span: Span) -> list[Piece] | None:
        """p as a row; as a product of rows and what is evidently nonnegative; or as a sum of rows."""
        if not self.rows:
            return None
        if row := self.written.row(p):
            return [row]
        for rows, rest in self.written.products(p):
            if self.rows[rows[-1]].relation == "=":
                return [Piece(rows=rows, free=rest)]
            if square := as_square(rest):
                return [Piece(*square, rows=rows)]
            with suppress(Doubtful):
                return multiply([[Piece(rows=rows)], self.monomials(rest, span)], self.budget)
        return self.written.combination(p)
