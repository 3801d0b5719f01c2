"""The tree of an expression. Constants are already folded, and a difference or quotient is a sum or product."""

from collections.abc import Sequence

from attrs import define
from flint import fmpq

from ..._values.kernel import Matrix, Monomial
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
    base: Node
    exponent: int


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
    """`gram` or `squares`."""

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
