"""The arguments of `gram` and `squares`, written inline or kept in files beside the `.sos` file."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path

from flint import fmpq

from ..._values.budget import Budget
from ..._values.errors import SquarelyError
from ..._values.kernel import ONE, Matrix, Polynomial
from ..matrices.tables import matrix_of, read_matrix
from ..text import read_text
from .grammar import Parser
from .names import Names
from .pieces import Form
from .syntax import Call, FileName, Listing, Node, Numbers, Table, Term, Times, constant
from .tokens import Passage


class Lists:
    """`folder` is where files are looked for. With None, no file is read."""

    def __init__(self, folder: Path | None, names: Names, budget: Budget) -> None:
        self.folder, self.names, self.budget = folder, names, budget
        self.loaded = 0

    def path(self, node: FileName) -> Path:
        if self.folder is None or "\0" in node.name:
            raise node.span.fault(f"{node.span.excerpt} cannot name a file here")
        path = self.folder / node.name.replace("\\", "/")
        if not Path(os.path.realpath(path)).is_relative_to(os.path.realpath(self.folder)):
            raise node.span.fault(f"{node.span.excerpt} is not at or below the folder of the .sos file")
        if not os.path.isfile(path):
            raise node.span.fault(f"{node.span.excerpt} is not a file in {self.folder}")
        return path

    def text(self, node: FileName) -> Passage:
        path = self.path(node)
        text = read_text(path, self.budget.limits)
        self.loaded += len(text) + 1000
        self.budget.limits.enforce("size", self.loaded)
        return Passage(text, str(path), 1)

    def parse(self, passage: Passage) -> Node:
        """What another file holds. It can name no further file."""
        parser = Parser(passage, 0, self.names, self.budget, proof=True, files=False)
        node = parser.expression()
        parser.finish()
        return node

    def proof(self, node: FileName) -> Node:
        return self.parse(self.text(node))

    def items(self, node: Node) -> Sequence[Node]:
        """The members of a list, of a column, or of a file with one a line."""
        if isinstance(node, FileName):
            text, source, _ = passage = self.text(node)
            if text.lstrip().startswith(("[", "{")):
                return self.items(self.parse(passage))
            lines = ((number, line.strip().rstrip(",")) for number, line in enumerate(text.split("\n"), 1))
            kept = [Passage(line, source, number) for number, line in lines if line and not line.startswith("#")]
            return [self.parse(line) for line in kept]
        if isinstance(node, Numbers):
            return [Term(node.span, value) for value in node.values]
        if not isinstance(node, Listing):
            raise node.span.fault(f"expected a list in brackets or a file's name, found {node.span.excerpt!r}")
        if node.items and all(isinstance(item, Listing | Numbers) for item in node.items):
            return [member for item in node.items for member in self.items(item)]
        return node.items

    def squares(self, node: Call | Listing | Numbers) -> list[tuple[Term, Node]]:
        """The weights and roots of `squares(weights, roots)`, of `squares(roots)` or of `[c1, p1, c2, p2]`."""
        if not isinstance(node, Call):
            items = self.items(node)
            weights, roots = items[::2], items[1::2]
        elif len(node.arguments) == 2:
            weights, roots = map(self.items, node.arguments)
        elif len(node.arguments) == 1:
            roots = self.items(node.arguments[0])
            weights = [Term(node.span, ONE)] * len(roots)
        else:
            raise node.span.fault("squares takes a list of weights and a list of polynomials")
        if len(weights) != len(roots):
            raise node.span.fault(f"there are {len(weights)} weights for {len(roots)} polynomials")
        return [(Term(weight.span, _number(weight)), root) for weight, root in zip(weights, roots, strict=True)]

    def form(self, node: Call, polynomial: Callable[[Node], Polynomial]) -> Form:
        match node.arguments:
            case [basis_node, FileName() as file, FileName(name=key)]:
                matrix = self.stored(file, key)
            case [basis_node, matrix_node]:
                matrix = self.matrix(matrix_node)
            case _:
                raise node.span.fault("gram takes a basis and a matrix, or a basis, a file and an array's name")
        basis = [polynomial(item) for item in self.items(basis_node)]
        if not basis or [len(row) for row in matrix.rows] != [len(basis)] * len(basis):
            widths = " or ".join(map(str, sorted({len(row) for row in matrix.rows})[:3])) or "0"
            shape = f"{len(matrix.rows)} rows of {widths} entries"
            raise node.span.fault(f"the basis has {len(basis)} members, but the matrix has {shape}")
        return Form(matrix, basis, node.span.place)

    def stored(self, node: FileName, key: str | None) -> Matrix:
        path = self.path(node)
        try:
            matrix = read_matrix(path, key, self.budget)
        except SquarelyError as error:
            raise node.span.fault(str(error), type(error)) from None
        self.loaded += 2 * sum(map(len, matrix.rows)) + 1000
        self.budget.limits.enforce("size", self.loaded)
        return matrix

    def matrix(self, node: Node, scale: fmpq = ONE) -> Matrix:
        match node:
            case FileName():
                matrix = self.stored(node, None)
            case Table():
                matrix = node.matrix
            case Times(factors=[Term(value=value, monomial=()), inner]):
                return self.matrix(inner, self.budget.held(scale * value))
            case Listing(items=[Listing() | Numbers(), *_] as rows):
                matrix = matrix_of([self.row(row) for row in rows], self.budget.limits)
            case _:
                matrix = matrix_of([self.row(node)], self.budget.limits)
        if scale == 1:
            return matrix
        self.budget.spend(sum(map(len, matrix.rows)) * (scale.height_bits() // 512))
        return Matrix([[x * scale.p for x in row] for row in matrix.rows], matrix.denominator * scale.q)

    def row(self, node: Node) -> Sequence[fmpq]:
        return node.values if isinstance(node, Numbers) else [_number(item) for item in self.items(node)]


def _number(node: Node) -> fmpq:
    if (value := constant(node)) is None:
        raise node.span.fault(f"expected a number, found {node.span.excerpt!r}")
    return value
