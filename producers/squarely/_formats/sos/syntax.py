"""The tree of an expression. Constants are already folded, and a difference or quotient is a sum or product."""

from collections.abc import Callable, Sequence

from attrs import define, evolve
from flint import fmpq

from ..._values.kernel import Matrix, Monomial, Polynomial
from .tokens import Span


@define(eq=False)
class Node:
    span: Span


@define(eq=False)
class Term(Node):
    """A number times a monomial. A plain number has the empty monomial."""

    value: fmpq
    monomial: Monomial = ()


@define(eq=False)
class RowName(Node):
    index: int


@define(eq=False)
class Sum(Node):
    terms: Sequence[Node]


@define(eq=False)
class Times(Node):
    factors: Sequence[Node]


@define(eq=False)
class Power(Node):
    """Only in a proof may the exponent be negative."""

    base: Node
    exponent: int


@define(eq=False)
class Orbit(Node):
    """`Σ(body)` or `∏(body)`, over a group that is not written."""

    body: Node
    product: bool


@define(eq=False)
class MatrixName(Node):
    index: int


@define(eq=False)
class Listing(Node):
    items: Sequence[Node]


@define(eq=False)
class Numbers(Node):
    """A list of plain numbers, kept apart because a matrix has very many."""

    values: Sequence[fmpq]


@define(eq=False)
class Table(Node):
    matrix: Matrix


@define(eq=False)
class FileName(Node):
    name: str


@define(eq=False)
class Call(Node):
    """`gram`, `squares`, `dot` or `cases`."""

    function: str
    arguments: Sequence[Node]


def constant(node: Node) -> fmpq | None:
    return node.value if isinstance(node, Term) and not node.monomial else None


def members(node: Node) -> Sequence[Node]:
    if isinstance(node, Numbers):
        return [Term(node.span, value) for value in node.values]
    if not isinstance(node, Listing):
        raise node.span.fault(f"expected a list in brackets, found {node.span.excerpt!r}")
    return node.items


def children(node: Node) -> Sequence[Node]:
    """The operands of a sum, product or power."""
    if isinstance(node, Sum | Times):
        return node.terms if isinstance(node, Sum) else node.factors
    return [node.base] if isinstance(node, Power) else []


def rebuilt(node: Node, change: Callable[[Node], Node]) -> Node:
    """The same node, with each node directly below it changed."""
    match node:
        case Sum(span, parts) | Times(span, parts) | Listing(span, parts):
            return type(node)(span, list(map(change, parts)))
        case Power():
            return evolve(node, base=change(node.base))
        case Orbit():
            return evolve(node, body=change(node.body))
        case Call():
            return evolve(node, arguments=list(map(change, node.arguments)))
    return node


def tree_of(p: Polynomial, span: Span) -> Node:
    terms = [Term(span, value, monomial) for monomial, value in p.items()] or [Term(span, fmpq(0))]
    return terms[0] if len(terms) == 1 else Sum(span, terms)
