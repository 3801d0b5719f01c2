"""`gram` and `dot` as pieces: quadratic forms in a constant matrix, or in a matrix row."""

from collections.abc import Sequence
from contextlib import suppress

from attrs import evolve

from ..._values.elimination import ldl_rows
from ..._values.errors import Malformed, Rejected
from ..._values.kernel import ONE, Matrix, Polynomial, collect
from ..._values.problem import Problem
from .expressions import Expander
from .fields import Element, Field
from .lists import Lists
from .pieces import Piece, QuadraticForm, position
from .syntax import Call, Listing, MatrixName, Node, Numbers
from .tokens import Span


def form_pieces(node: Call, expander: Expander, problem: Problem, lists: Lists, field: Field) -> list[Piece]:
    """v'Qv for a constant Q; and for a matrix row M, v'Mv or the inner product of M and Q."""
    first, *rest = [_named(x, expander, problem) for x in node.arguments] or [node]
    if node.function == "dot" and not isinstance(first, MatrixName) and len(rest) == 1:
        first, rest = rest[0], [first]
    if isinstance(first, MatrixName) and node.function == "dot":
        order = problem.matrices[first.index].order
        basis: list[Polynomial] = [{(position(k),): ONE} for k in range(order)]
        return [evolve(x, matrix=first.index) for x in _quadratic(basis, rest, node.span, lists, field)]
    basis = [expander.polynomial(item) for item in lists.items(first)]
    if len(rest) != 1 or not isinstance(rest[0], MatrixName):
        return _quadratic(basis, rest, node.span, lists, field)
    if len(basis) != (order := problem.matrices[rest[0].index].order):
        raise node.span.fault(f"the vector has {len(basis)} members, but the matrix has {order} rows")
    vector = {(position(k), *monomial): value for k, p in enumerate(basis) for monomial, value in p.items()}
    return [Piece(root=vector, matrix=rest[0].index)]


def _named(node: Node, expander: Expander, problem: Problem) -> Node:
    """A matrix row by its number, if this is one written out."""
    if problem.matrices and isinstance(node, Listing) and all(isinstance(x, Listing | Numbers) for x in node.items):
        with suppress(Malformed):
            rows = expander.matrix(node)
            entries = {(i, j): p for i, row in enumerate(rows) for j, p in enumerate(row) if p}
            for index, matrix in enumerate(problem.matrices if any(map(any, entries.values())) else ()):
                stated = {place: p for i, j, p in matrix.entries for place in ((i, j), (j, i)) if p}
                if (matrix.order, stated) == (len(rows), entries):
                    return MatrixName(node.span, index)
    return node


def _quadratic(
    basis: Sequence[Polynomial], arguments: Sequence[Node], span: Span, lists: Lists, field: Field
) -> list[Piece]:
    """The kernel tests a rational matrix. One over a larger field is written as squares, by elimination."""
    matrix = lists.square_matrix(arguments, basis, span)
    if isinstance(matrix, Matrix):
        return [Piece(form=QuadraticForm(matrix, basis, span.place))]
    pieces: list[Piece] = []
    field.adjoin(p for row in matrix for p in row)
    rows = [[Element(field.value(p), field.zero.modulus) for p in row] for row in matrix]
    if rows != [list(column) for column in zip(*rows, strict=True)]:
        raise span.fault("the matrix is not symmetric", Rejected)
    for weight, vector in ldl_rows(rows):
        if field.zero.sign(weight.value) < 0:
            raise span.fault(f"the matrix is not PSD: pivot {len(pieces) + 1} is negative", Rejected)
        height = max(x.value.numer().height_bits() for x in vector)
        field.budget.spend(sum(map(bool, vector)) ** 2 * field.zero.modulus.degree() * (1 + height // 512))
        parts = (
            field.budget.product([(field.written(x.value), 1), (p, 1)]) for x, p in zip(vector, basis, strict=True)
        )
        pieces.append(Piece(root=collect(x for p in parts for x in p.items()), scale=field.written(weight.value)))
    for k, row in enumerate(rows):
        if not row[k] and any(row[k:]):
            raise span.fault(f"the matrix is not PSD: row {k + 1} has a zero pivot, and is not zero", Rejected)
    return pieces
