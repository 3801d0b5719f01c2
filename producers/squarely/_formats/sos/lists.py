"""The arguments of `gram` and `squares`, written inline or kept in files beside the `.sos` file."""

import os
import re
from collections.abc import Sequence, Sized
from pathlib import Path

from flint import fmpq

from ..._values.budget import TermBudget
from ..._values.errors import Malformed
from ..._values.kernel import ONE, Matrix, Polynomial
from ..matrices.tables import Place, matrix_of, read_matrix
from ..text import read_text
from .expressions import Expander
from .folding import is_number
from .grammar import Parser
from .inclusion import lies_in, reading
from .lines import COMMENT
from .names import Names
from .syntax import Call, FileName, Listing, Node, Numbers, Table, Term, Times, children, constant
from .tokens import NAME, Passage, Span

_ASSIGNMENT = rf"(?:{NAME}\s*:?=(?![=>])\s*)"
_WHOLE = re.compile(rf"\s*{_ASSIGNMENT}?(?:[\[{{]|[\w.]*(?:[Mm]atrix|array|Vector\S*?)\s*[({{])")
_RADICAL = r"sqrt\(|cbrt\(|RootOf\(|√|[0-9)] ?(?:\^|\*\*) ?\(-?[0-9]+/"
_BRACES = r"\{\s*+[{(]"  # The rows of Macaulay2, or the entries of Maple.
_BINARY = (".npy", ".npz", ".mat", ".xlsx")
_ECHO = re.compile(_ASSIGNMENT)


def read_output(parser: Parser) -> Node:
    """A whole expression, also as a program echoes it: `sos := ...` or `o5 = ...`."""
    parser.take(_ECHO)
    node = parser.expression()
    parser.finish()
    return node


def _lines(passage: Passage) -> list[Passage]:
    lines = ((number, line.strip().rstrip(",")) for number, line in enumerate(passage.text.split("\n"), 1))
    return [passage._replace(text=line, line=number) for number, line in lines if line and not line.startswith("#")]


def _require_order(rows: Sequence[Sized], order: int, span: Span) -> None:
    if not order or list(map(len, rows)) != [order] * order:
        widths = " or ".join(map(str, sorted(set(map(len, rows)))[:3])) or "0"
        raise span.fault(f"the basis has {order} members, but the matrix has {len(rows)} rows of {widths} entries")


class Lists:
    """`folder` is where files are looked for. With None, no file is read."""

    def __init__(self, folder: Path | None, names: Names, budget: TermBudget) -> None:
        self.folder, self.names, self.budget = folder, names, budget
        self.loaded = 0

    def path(self, node: FileName) -> Path:
        if self.folder is None or "\0" in node.name:
            raise node.span.fault(f"{node.span.excerpt} cannot name a file here")
        path = self.folder / node.name.replace("\\", "/")
        if not lies_in(path, self.folder):
            raise node.span.fault(f"{node.span.excerpt} is not at or below the folder of the .sos file")
        return path

    def text(self, node: FileName) -> Passage:
        with reading(path := self.path(node), node.span):
            text = read_text(path, self.budget.limits)
        self.loaded += len(text) + 1000
        self.budget.limits.enforce("size", self.loaded)
        return Passage(text, str(path), 1, not lies_in(path, os.curdir))

    def parse(self, passage: Passage) -> Node:
        """What another file holds. It can name no further file."""
        parser = Parser(passage, 0, self.names, self.budget, proof=True, files=False)
        return read_output(parser)

    def proof(self, node: FileName) -> Node:
        return self.parse(self.text(node))

    def items(self, node: Node) -> Sequence[Node]:
        """The members of a list, of a column, or of a file with one a line."""
        if isinstance(node, FileName):
            passage = self.text(node)
            if _WHOLE.match(passage.text):
                return self.items(self.parse(passage))
            return [self.parse(line) for line in _lines(passage)]
        if isinstance(node, Numbers):
            return [Term(node.span, value) for value in node.values]
        if not isinstance(node, Listing):
            raise node.span.fault(f"expected a list in brackets or a file's name, found {node.span.excerpt!r}")
        if node.items and all(isinstance(item, Listing | Numbers) for item in node.items):
            return [member for item in node.items for member in self.items(item)]
        return node.items

    def squares(self, node: Call | Listing | Numbers) -> list[tuple[Node, Node]]:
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
        for weight in weights:
            if not is_number(weight, self.names):
                raise weight.span.fault(f"expected a number, found {weight.span.excerpt!r}")
        return list(zip(weights, roots, strict=True))

    def square_matrix(
        self, arguments: Sequence[Node], basis: Sequence[Polynomial], span: Span
    ) -> Matrix | list[list[Polynomial]]:
        """A rational matrix for this basis, or the entries of one with algebraic numbers."""

        def place(label: str) -> int | None:
            """Which member of the basis a label in a file names."""
            try:
                return basis.index(Expander(self.budget).polynomial(self.parse(Passage(label, "a label", 1))))
            except (Malformed, ValueError):
                return None

        order = len(basis)
        match arguments:
            case [FileName() as file, FileName(name=key)]:
                matrix = self.stored(file, key, place)
            case [FileName() as file] if table := self.algebraic_table(file):
                return self.square_matrix([table], basis, span)
            case [node] if self.names.constants and self.irrational(node):
                entries = Expander(self.budget).matrix(node)
                if any(x not in self.names.constants for row in entries for p in row for m in p for x in m):
                    raise node.span.fault("the entries of this matrix must be numbers")
                _require_order(entries, order, span)
                return entries
            case [node]:
                matrix = self.matrix(node, place)
            case _:
                raise span.fault("gram takes a basis and a matrix, or a basis, a file and an array's name")
        _require_order(matrix.rows, order, span)
        return matrix

    def irrational(self, node: Node) -> bool:
        below = node.items if isinstance(node, Listing) else children(node)
        return bool(node.monomial) if isinstance(node, Term) else any(map(self.irrational, below))

    def algebraic_table(self, node: FileName) -> Node | None:
        """The expressions of a text file that has a radical, a root or a matrix in braces in it."""
        if Path(node.name).suffix.lower() in _BINARY:
            return None
        try:
            passage = self.text(node)
        except Malformed:
            return None
        text = COMMENT.sub("", passage.text)
        named = (rf"(?<!\w){re.escape(name)}(?!\w)" for name in self.names.constants)
        if not any(re.search(pattern, text) for pattern in (_RADICAL, _BRACES, *named)):
            return None
        if _WHOLE.match(text):
            return self.parse(passage)
        rows = []
        for line in _lines(passage):
            cells = COMMENT.sub("", line.text).replace('"', "").replace("\t", ",")
            cells = cells if "," in cells or ";" in cells else ",".join(cells.split())
            rows.append(self.parse(line._replace(text=f"[{cells.replace(';', ',')}]")))
        return Listing(node.span, rows)

    def stored(self, node: FileName, key: str | None, place: Place) -> Matrix:
        with reading(path := self.path(node), node.span):
            matrix = read_matrix(path, key, self.budget, place)
        self.loaded += 2 * sum(map(len, matrix.rows)) + 1000
        self.budget.limits.enforce("size", self.loaded)
        return matrix

    def matrix(self, node: Node, place: Place, scale: fmpq = ONE) -> Matrix:
        match node:
            case FileName():
                matrix = self.stored(node, None, place)
            case Table():
                matrix = node.matrix
            case Times(factors=[Term(value=value, monomial=()), inner]):
                return self.matrix(inner, place, self.budget.held(scale * value))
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
