"""Trees as polynomials, and relations as rows."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

from ..._values.budget import TermBudget
from ..._values.errors import OverLimit
from ..._values.kernel import DEFAULT_LIMITS, ZERO, Limits, Polynomial, Row
from ..._values.problem import Problem
from .grammar import Parser
from .names import Names
from .syntax import Listing, Node, Power, Sum, Term, Times, members
from .tokens import Passage, Scanner, Span

Relation = Literal[">=", ">", "="]
Sides = tuple[Polynomial, str, Polynomial]
RELATIONS: dict[str, Relation] = {"<=": ">=", ">=": ">=", "<": ">", ">": ">", "=": "="}


@contextmanager
def limited(span: Span) -> Iterator[None]:
    """Give its place to a limit that is passed inside."""
    try:
        yield
    except OverLimit as error:
        placed = str(error).startswith(span.passage.source + ":")
        raise (error if placed else span.fault(str(error), OverLimit)) from None
    except RecursionError:
        raise span.fault("brackets are nested too deep", OverLimit) from None


class Expander:
    """Expands trees exactly as they are written: x^2 stays x^2 even if x is Boolean."""

    def __init__(self, budget: TermBudget) -> None:
        self.budget = budget

    def polynomial(self, node: Node) -> Polynomial:
        if isinstance(node, Term):
            return {node.monomial: node.value} if node.value else {}
        if isinstance(node, Sum):
            total: Polynomial = {}
            for term in node.terms:
                pairs = ((term.monomial, term.value),) if type(term) is Term else self.polynomial(term).items()
                for monomial, value in pairs:
                    total[monomial] = self.budget.held(total[monomial] + value) if monomial in total else value
            return {monomial: value for monomial, value in total.items() if value}
        if isinstance(node, Times | Power):
            powers = []
            for factor in node.factors if isinstance(node, Times) else [node]:
                base, exponent = (factor.base, factor.exponent) if isinstance(factor, Power) else (factor, 1)
                if exponent < 0:
                    raise factor.span.fault(f"division by {base.span.excerpt} cannot stand here")
                powers.append((self.polynomial(base), exponent))
            return self.budget.product(powers)
        return self.other(node)

    def matrix(self, node: Node) -> list[list[Polynomial]]:
        """A square matrix of polynomials, perhaps with factors before it."""
        if isinstance(node, Times) and len(tables := [x for x in node.factors if isinstance(x, Listing)]) == 1:
            scale = self.polynomial(Times(node.span, [x for x in node.factors if x is not tables[0]]))
            return [[self.budget.product([(scale, 1), (p, 1)]) for p in row] for row in self.matrix(tables[0])]
        rows = [members(row) for row in members(node)]
        self.budget.limits.enforce("order", len(rows))
        if not rows or any(len(row) != len(rows) for row in rows):
            raise node.span.fault(f"{node.span.excerpt} is not a square matrix")
        return [[self.polynomial(entry) for entry in row] for row in rows]

    def other(self, node: Node) -> Polynomial:
        raise node.span.fault(f"expected a polynomial, found {node.span.excerpt!r}")


def read_polynomial(parser: Parser) -> Polynomial:
    node = parser.expression()
    with limited(node.span):
        return Expander(parser.budget).polynomial(node)


def read_chain(parser: Parser) -> list[Sides]:
    """`A <= B`, or `A <= B <= C` as two relations; also in brackets, as Drake prints it, or as SymPy's `Eq(A, B)`."""
    if parser.word == "Eq" and not parser.names.known("Eq") and parser.text.startswith("(", parser.end):
        parser.seek(parser.end + 1)
        left, _, right, _ = read_polynomial(parser), parser.expect(","), read_polynomial(parser), parser.expect(")")
        return [(left, "=", right)]
    if parser.kind == "(" and any(x.kind in RELATIONS for x in Scanner(parser.passage, parser.end, parser.odd).ahead()):
        _, chain, _ = parser.advance(), _chain(parser), parser.expect(")")
        return chain
    return _chain(parser)


def _chain(parser: Parser) -> list[Sides]:
    chain, left = list[Sides](), read_polynomial(parser)
    while (sign := parser.kind) in RELATIONS:
        parser.advance()
        node = parser.expression()
        with limited(node.span):
            chain.append((left, sign, left := Expander(parser.budget).polynomial(node)))
        if parser.kind in RELATIONS and "\n" in node.span.passage.text[node.span.start : node.span.end]:
            raise parser.here().fault("a second relation: write each on a line of its own, not indented")
    if not chain:
        raise parser.unexpected("an operator, or one of <=, >=, =, < and >")
    if {"<", ">"} <= {sign[0] for _, sign, _ in chain}:
        raise parser.here().fault("a chain of relations must run one way, as 0 <= x <= 1 does")
    return chain


def read_sides(parser: Parser) -> Sides:
    first, *others = read_chain(parser)
    if others:
        raise parser.here().fault("a second relation: only one can stand here")
    return first


def numbered(name: str, count: int) -> list[str]:
    """The names of the relations of one chain."""
    return [f"{name}.{k + 1}" if name and count > 1 else name for k in range(count)]


def difference(left: Polynomial, sign: str, right: Polynomial, name: str = "") -> Row:
    """The larger side minus the smaller, or left minus right for an equation."""
    larger, smaller = (right, left) if sign in ("<", "<=") else (left, right)
    total = dict(larger)
    for monomial, value in smaller.items():
        total[monomial] = total.get(monomial, ZERO) - value
    return Row({monomial: value for monomial, value in total.items() if value}, RELATIONS[sign], name)


def _parser(text: str, problem: Problem, source: str, limits: Limits) -> Parser:
    return Parser(Passage(text, source), 0, Names.of(problem), TermBudget(limits))


def parse_polynomial(
    text: str, problem: Problem, source: str = "the polynomial", limits: Limits = DEFAULT_LIMITS
) -> Polynomial:
    """A polynomial in the problem's variables."""
    parser = _parser(text, problem, source, limits)
    polynomial = read_polynomial(parser)
    parser.finish()
    return polynomial


def parse_relation(text: str, problem: Problem, source: str = "the claim", limits: Limits = DEFAULT_LIMITS) -> Row:
    """`A >= B` or another relation in the problem's variables, as its larger side minus its smaller side."""
    parser = _parser(text, problem, source, limits)
    row = difference(*read_sides(parser))
    parser.finish()
    return row
