"""Python's values as the trees of the .sos format: text, numbers, SymPy expressions, arrays.

SymPy and NumPy are never imported for this: their values are told by what they offer.
"""

from collections.abc import Iterable, Mapping, Sequence
from numbers import Rational
from typing import Any

from attrs import frozen
from flint import fmpq, fmpz

from ..._values.budget import TermBudget
from ..._values.errors import Malformed, at
from ..._values.kernel import ONE, Polynomial, Row
from ..sos.claims import StatedClaim, read_claims, read_label, with_sides
from ..sos.expressions import RELATIONS, Expander, difference, limited, numbered, read_chain
from ..sos.folding import Folder, is_number
from ..sos.grammar import Parser
from ..sos.groups import Permutation, permutation, read_generators
from ..sos.lists import read_output
from ..sos.names import Names
from ..sos.syntax import Call, Listing, Node, RowName, Sum, Table, Term, Times
from ..sos.tokens import Passage, Scanner, Span, whole


@frozen(eq=False)
class Part:
    """Part of a proof, as it was given. It is read by `certify`."""

    _kind: str
    _operands: tuple[Any, ...]

    __array_ufunc__ = None  # So that a NumPy number leaves a product with a part to the part.

    def __add__(self, other: object) -> "Part":
        return Part("sum", (*self._operands, other) if self._kind == "sum" else (self, other))

    def __mul__(self, other: object) -> "Part":
        return Part("product", (self, other))

    def __truediv__(self, other: object) -> "Part":
        return Part("quotient", (self, other))

    __radd__ = __add__
    __rmul__ = __mul__


class _Shown(str):
    """A value's text, which is costly for SymPy, made only when a message cuts an excerpt from it."""

    value: Any

    def __getitem__(self, key: Any) -> str:
        return str(self.value)


def _span(value: Any, source: str) -> Span:
    text = _Shown()
    text.value = value
    return whole(text, source)


def _name(symbol: Any) -> str:
    if type(symbol).__name__ == "Symbol":
        return str(symbol.name)  # SymPy's printer gives the same, slowly.
    return str(symbol).replace(" ", "") if getattr(symbol, "is_Indexed", False) else str(symbol)


def several(given: Any) -> Iterable[Any]:
    """A single row or variable stands for a list of one."""
    return given if isinstance(given, Iterable) and not isinstance(given, str) else [given]


class ValueReader:
    """Whatever name it meets is a variable, unless `names` has been given it as a row's."""

    def __init__(self, budget: TermBudget) -> None:
        self.budget, self.names = budget, Names((), growing=True)
        self.folder = Folder(self.names, budget, proof=False)
        self.symbols: dict[str, Any] = {}

    def variable(self, symbol: Any) -> str:
        name = _name(symbol)
        if not name or not name.isprintable():
            raise Malformed(f"{name!r} is not a printable name")
        if not isinstance(symbol, str) and self.symbols.setdefault(name, symbol) != symbol:
            raise Malformed(f"two different symbols are named {name}")
        if getattr(symbol, "is_commutative", True) is False:
            raise Malformed(f"{name} does not commute, and variables are numbers")
        self.names.variable(name)
        return name

    def start_proof(self, rows: Sequence[Row]) -> None:
        """What is read from here on may cite these rows, divide by polynomials and hold algebraic numbers."""
        self.names.cite(rows)
        self.folder = Folder(self.names, self.budget, proof=True)

    def parser(self, text: str, source: str) -> Parser:
        return Parser(Passage(text, source), 0, self.names, self.budget, proof=self.folder.proof, files=False)

    def claim(self, value: Any) -> StatedClaim:
        if isinstance(value, str):
            claim, *others = read_claims(self.parser(value, "the claim"))
            if others or claim.kind not in ("relation", "infeasible"):
                raise Malformed("the claim: only one relation, or 'infeasible', is proved by a sum of squares")
            return claim
        return with_sides(StatedClaim(kind="relation", source="the claim", line=0), *self.sides(value, "the claim"))

    def rows(self, given: Any, *, decided: bool = False) -> list[Row]:
        """A relation, a list, or a dict by name. With `decided`, those that SymPy found true are passed over."""
        named = given.items() if isinstance(given, Mapping) else (("", row) for row in several(given))
        kept = (x for x in enumerate(named) if not (decided and type(x[1][1]).__name__ == "BooleanTrue"))
        return [row for index, (name, chain) in kept for row in self.row(chain, str(name), index)]

    def row(self, value: Any, name: str, index: int) -> list[Row]:
        source = f"row {name or index}"
        if not name.isprintable():
            raise Malformed(f"{name!r} is not a printable name")
        if not isinstance(value, str):
            return [difference(*self.sides(value, source), name)]
        parser = self.parser(value, source)
        label, chain = read_label(parser), read_chain(parser)
        parser.finish()
        return [difference(*sides, x) for sides, x in zip(chain, numbered(name or label, len(chain)), strict=True)]

    def sides(self, value: Any, source: str) -> tuple[Polynomial, str, Polynomial]:
        sign = getattr(value, "rel_op", "").replace("==", "=")
        if sign not in RELATIONS:
            advice = "SymPy decided it at once, so give it as text or with evaluate=False"
            decided = str(value) in ("True", "False")
            raise Malformed(f"{source}: expected a relation such as p >= 0" + (f": {advice}" if decided else ""))
        with limited(whole("", source)):
            left, right = (Expander(self.budget).polynomial(self.tree(x, source)) for x in (value.lhs, value.rhs))
        return left, sign, right

    def tree(self, value: Any, source: str) -> Node:
        if isinstance(value, str):
            return read_output(self.parser(value, source))
        span = _span(value, source)
        if isinstance(value, Part):
            return self.part(value._kind, value._operands, whole(f"{value._kind}(...)", source))
        if isinstance(value, list | tuple):
            return Sum(span, [self.tree(member, source) for member in value])
        if getattr(value, "is_Poly", False):
            return self.tree(value.as_expr(), source)
        if getattr(value, "is_Symbol", False) or getattr(value, "is_Indexed", False):
            if (name := _name(value)) in self.names.rows and name not in self.names.variables:
                return RowName(span, self.names.rows[name][0])
            return Term(span, ONE, (self.variable(value),))
        if getattr(value, "is_Add", False):
            return Sum(span, [self.tree(term, source) for term in value.args])
        if getattr(value, "is_Mul", False):
            with limited(span):
                return self.folder.multiplied([self.tree(factor, source) for factor in value.args], span)
        if getattr(value, "is_Pow", False) and value.exp.is_Rational:
            with limited(span):
                return self.folder.power(self.tree(value.base, source), fmpq(value.exp.p, value.exp.q), span)
        if type(value).__name__ == "ComplexRootOf" and value.is_real:
            return self.tree(str(value), source)
        if type(value).__name__ in ("CyclicSum", "CyclicProduct", "UnevaluatedExpr"):
            return self.tree(value.doit(deep=False), source)
        return Term(span, self.number(value, span))

    def part(self, kind: str, operands: tuple[Any, ...], span: Span) -> Node:
        source = span.passage.source
        if kind == "gram":
            basis = Listing(span, [self.tree(member, source) for member in operands[0]])
            with at(f"{source}: gram"):
                return Call(span, kind, [basis, self.matrix(operands[1], span)])
        if kind == "squares":
            return Call(span, kind, [Listing(span, [self.tree(x, source) for x in members]) for members in operands])
        nodes = [self.tree(operand, source) for operand in operands]
        if kind == "quotient":
            nodes[1] = self.folder.raised(nodes[1], -1, nodes[1].span)
        return Sum(span, nodes) if kind == "sum" else Times(span, nodes)

    def number(self, value: Any, span: Span) -> fmpq:
        """A single float is the decimal that it prints as, so 0.1 is 1/10."""
        if isinstance(value, fmpq | fmpz):
            return fmpq(value)
        if isinstance(value, Rational):
            return fmpq(int(value.numerator), int(value.denominator))
        if getattr(value, "is_Float", False) and value._prec <= 53:
            value = float(value)
        if hasattr(value, "as_integer_ratio") or getattr(value, "is_Float", False):
            with at(span.place):
                return self.budget.number(str(value))
        what = (
            "is irrational" if getattr(value, "is_number", False) else "is not a polynomial with rational coefficients"
        )
        raise span.fault(f"{span.excerpt} {what}")

    def matrix(self, value: Any, span: Span) -> Node:
        """A float in a matrix is its exact binary value."""
        value = value.toarray() if hasattr(value, "toarray") else value
        value = value.to_numpy() if hasattr(value, "to_numpy") else value
        if getattr(getattr(value, "dtype", None), "kind", "O") not in "OUS":
            from ..matrices.arrays import exact_matrix

            return Table(span, exact_matrix(value, self.budget.limits))
        rows = value.tolist() if hasattr(value, "tolist") else value
        if not isinstance(rows, list | tuple) or not all(hasattr(row, "__len__") for row in rows):
            raise Malformed("expected an array, or a list of rows")
        return Listing(span, [Listing(span, [self.entry(x, span) for x in row]) for row in rows])

    def entry(self, value: Any, span: Span) -> Node:
        if isinstance(value, int):
            return Term(span, fmpq(value))
        if isinstance(value, float) and value - value == 0:
            return Term(span, fmpq(*value.as_integer_ratio()))
        if not is_number(node := self.tree(value, "an entry"), self.names):
            raise node.span.fault(f"{node.span.excerpt} is not a number")
        return node

    def generators(self, given: Any) -> list[Permutation]:
        """Mappings of symbols or names, or cycles as on a `symmetry` line."""
        found: list[Permutation] = []
        for g in [given] if isinstance(given, Mapping) else several(given):
            if isinstance(g, str):
                found += read_generators(Scanner(Passage(g, "the symmetry")), self.names, self.budget)
            elif isinstance(g, Mapping):
                found.append(
                    permutation([(_name(x), _name(y)) for x, y in g.items()], self.names, whole("", "the symmetry"))
                )
            else:
                raise Malformed("the symmetry: expected mappings such as {x: y, y: x}, or cycles such as '(x y z)'")
        return found
