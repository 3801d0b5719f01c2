"""The LP format of CPLEX, with quadratic terms."""

import re

from flint import fmpq

from ..._values.errors import Malformed, SquarelyError
from ..._values.kernel import ONE, Monomial, Polynomial
from ..._values.problem import Problem
from .columns import INFINITIES, Column, Columns
from .draft import MINUS_ONE, Draft, add_term, checked_name
from .lp_sections import NAME, sections
from .tokens import END, NUMBER_STARTS, RELATIONS, Tokens

_IS_NAME = re.compile(NAME).fullmatch
_SIGNS = ("+", "-")
_MIRRORED = {"<=": ">=", ">=": "<=", "=": "="}
Side = Polynomial | str  # An infinite side is its sign.


def read_lp(text: str, draft: Draft) -> Problem:
    parser = _LpParser(draft)
    for kind, tokens in sections(text, draft):
        parser.section(kind, tokens)
    return parser.problem()


class _LpParser:
    """Each method takes the index of the word at which to begin, and returns that of the first word it left."""

    def __init__(self, draft: Draft) -> None:
        self.draft, self.columns = draft, Columns(draft)
        self.tokens = Tokens(draft)
        self.words = self.tokens.words
        self.binary: list[Column] = []
        self.exponents: list[tuple[str, int]] = []

    def section(self, kind: str, tokens: Tokens) -> None:
        self.tokens, self.words = tokens, tokens.words
        i = 0
        if kind in ("min", "max"):
            p, i = self._sum(2 if self.words[1] == ":" else 0, len(self.words), objective=True)
            if self.words[i] != END:
                raise self._unexpected(i, "+, - or the section Subject To")
            self.draft.set_objective("min" if kind == "min" else "max", p)
        while self.words[i] != END:
            tokens.go_to(i)
            i = self._row(i) if kind == "rows" else self._bound(i) if kind == "bounds" else self._declare(i, kind)

    def problem(self) -> Problem:
        for word, line in self.exponents:
            name = word[word.lower().index("e") :]
            if name in self.columns:
                self.draft.line = line
                raise Malformed(f"{word:.40} may be a number or a multiple of the variable {name:.40}: add a space")
        for column in self.binary:
            column.make_binary()
        return self.columns.problem()

    def _unexpected(self, i: int, expected: str) -> Malformed:
        error = self.tokens.unexpected(i, expected)
        return Malformed("indicator constraints are not supported") if self.words[i].endswith("->") else error

    def _column(self, i: int) -> Column:
        column = self.columns.get(self.words[i])
        if column is None:
            if not _IS_NAME(self.words[i]):
                raise self._unexpected(i, "a variable")
            self.tokens.go_to(i)
            column = self.columns.add(self.words[i])
        return column

    def _number(self, i: int) -> fmpq:
        try:
            return self.draft.number(self.words[i])
        except SquarelyError:
            self.tokens.go_to(i)
            raise

    def _declare(self, i: int, kind: str) -> int:
        column = self._column(i)
        column.integer = True
        if kind == "binary":
            self.binary.append(column)
        return i + 1

    def _sum(self, i: int, stop: int, *, objective: bool = False, inner: bool = False) -> tuple[Polynomial, int]:
        """Terms with signs between them. It ends at `stop`, or at the first word that cannot continue it."""
        words, columns, first = self.words, self.columns, i
        p: Polynomial = {}
        while i < stop and (words[i] in _SIGNS or (i == first and words[i] not in RELATIONS and words[i] != END)):
            negative = False
            while words[i] in _SIGNS:
                negative ^= words[i] == "-"
                i += 1
            value, counted = MINUS_ONE if negative else ONE, words[i][0] in NUMBER_STARTS
            if counted:
                value = -self._number(i) if negative else self._number(i)
                i += 1
            if words[i] in columns and words[i + 1] in _SIGNS and i < stop:  # The usual term, quickly.
                add_term(p, columns[words[i]].monomial, value)
                i += 1
            elif counted and (i >= stop or words[i + 1] == ":" or not (words[i] in "*[" or _IS_NAME(words[i]))):
                if "e" in words[i - 1].lower():
                    self.exponents.append((words[i - 1], self.tokens.line_of(i - 1)))
                add_term(p, (), value)
            elif words[i] == "[" and not inner:
                i = self._bracket(i, p, value, objective)
            else:
                monomial, i = self._monomial(i + (counted and words[i] == "*"))
                add_term(p, monomial, value)
        self.draft.charge(len(p))
        return p, i

    def _monomial(self, i: int) -> tuple[Monomial, int]:
        words = self.words
        names: Monomial = ()
        while True:
            if words[i + 1] == ":":
                raise self.tokens.unexpected(i + 1, "a term before the name of the next row")
            factor, power = self._column(i).monomial, 1
            if words[i + 1] == "^":
                self.tokens.go_to(i)
                i += 2
                power = self.draft.count(words[i], "a whole exponent")
            self.draft.limits.enforce("degree", len(names) + power)
            self.draft.charge(power - 1 if power else 0)
            names += factor * power
            if words[i + 1] != "*":
                return tuple(sorted(names)), i + 1
            i += 2

    def _bracket(self, i: int, p: Polynomial, scale: fmpq, objective: bool) -> int:
        words = self.words
        q, i = ({}, i + 1) if words[i + 1] == "]" else self._sum(i + 1, len(words), inner=True)
        if words[i] != "]":
            raise self._unexpected(i, "+, - or ]")
        if words[i + 1] == "/":
            if words[i + 2][0] not in NUMBER_STARTS or self._number(i + 2) != 2:
                raise self._unexpected(i + 2, "2 after ] /")
            scale, i = scale / 2, i + 2
        elif objective and q:
            self.tokens.go_to(i)
            raise Malformed("in the objective ] is followed by / 2: without it, solvers differ on what is meant")
        self.draft.charge_digits(scale, len(q))
        for monomial, value in q.items():
            add_term(p, monomial, scale * value)
        return i + 1

    def _side(self, i: int, stop: int) -> tuple[Side, int]:
        signed = self.words[i] in _SIGNS
        word = self.words[i + signed]
        if word.lower() in INFINITIES and word not in self.columns:
            return "-" if self.words[i] == "-" else "+", i + signed + 1
        p, end = self._sum(i, stop)
        if end == i:
            raise self._unexpected(i, "a number")
        return p, end

    def _relation(self, i: int) -> str:
        """In this format < means <=, and > means >=."""
        if self.words[i] not in RELATIONS:
            raise self._unexpected(i, "+, - or a relation (<=, >= or =)")
        return RELATIONS[self.words[i]].rstrip("=") + "="

    def _right_side(self, i: int) -> tuple[Side, int]:
        """A right side ends with its line, since the next row need not have a name."""
        return self._side(i, self.tokens.line_end(i + (self.words[i] in _SIGNS)))

    def _row(self, i: int) -> int:
        words, name = self.words, ""
        if words[i + 1] == ":":
            name, i = checked_name(words[i]), i + 2
        start = i
        left, i = ({}, i) if words[i] in RELATIONS else self._side(i, len(words))
        relation, turn = self._relation(i), i
        right, i = self._right_side(i + 1)
        unnamed_next = words[i] != END and words[i] not in RELATIONS and words[i + 1] != ":"
        if unnamed_next and (left and _is_constant(left) if _is_constant(right) else words[i] in _SIGNS):
            # Only a named range may wrap here. Otherwise the next line could as well be a new row.
            if not name or not _is_constant(left) or _is_constant(right):
                self.tokens.go_to(i)
                raise Malformed("this line may continue the right side above or begin a row: move variables left")
            right, i = self._side(turn + 1, len(words))
        if words[i] in RELATIONS and not _is_constant(right):
            far, end = self._right_side(i + 1)
            if self._relation(i) != relation or relation == "=" or not (_is_constant(left) and _is_constant(far)):
                self.tokens.go_to(i)
                raise Malformed("a row with two relations must be a range: number <= terms <= number")
            self.tokens.go_to(start)
            self._add(right, {_MIRRORED[relation]: left, relation: far}, name)
            i = end
        else:
            self.tokens.go_to(start)
            if isinstance(left, str):
                left, right, relation = right, left, _MIRRORED[relation]
            if not isinstance(left, str) and not isinstance(right, str):
                for monomial in [monomial for monomial in right if monomial]:
                    add_term(left, monomial, -right.pop(monomial))
            self._add(left, {relation: right}, name)
        if words[i] != END and words[i + 1] != ":" and self.tokens.line_end(i - 1) != i:
            raise self._unexpected(i, "the end of the row")
        if words[i] in RELATIONS:
            raise self._unexpected(i, "a new row")
        return i

    def _add(self, p: Side, sides: dict[str, Side], name: str) -> None:
        if isinstance(p, str):
            raise Malformed("both sides of the row are infinite")
        values = {relation: _finite(side, relation) for relation, side in sides.items()}
        self.draft.charge(1)
        self.draft.add_range(p, values.get(">=", values.get("=")), values.get("<=", values.get("=")), name)

    def _bound(self, i: int) -> int:
        """`l <= x <= u`, either half of it, `x = v` or `x free`."""
        words = self.words
        sides: list[tuple[str, Side]] = []
        if words[i] in _SIGNS or words[i][0] in NUMBER_STARTS or self._is_infinity(i):
            side, i = self._bound_value(i)
            sides.append((_MIRRORED[self._relation(i)], side))
            i += 1
        column, i = self._column(i), i + 1
        if not sides and words[i].lower() == "free":
            sides, i = [(">=", "-"), ("<=", "+")], i + 1
        elif not sides or words[i] in RELATIONS:
            relation = self._relation(i)
            side, i = self._bound_value(i + 1)
            if sides and {relation, sides[0][0]} != {"<=", ">="}:
                raise Malformed("a bound with two relations must be: number <= variable <= number")
            sides.append((relation, side))
        for relation, side in sides:
            value = _finite(side, relation)
            column.lower = column.lower if relation == "<=" else value
            column.upper = column.upper if relation == ">=" else value
        column.line = self.draft.line
        return i

    def _is_infinity(self, i: int) -> bool:
        return self.words[i].lower() in INFINITIES and self.words[i] not in self.columns

    def _bound_value(self, i: int) -> tuple[Side, int]:
        sign = self.words[i] if self.words[i] in _SIGNS else ""
        i += bool(sign)
        if self.words[i].lower() in INFINITIES:
            return sign or "+", i + 1
        if self.words[i][0] not in NUMBER_STARTS:
            raise self._unexpected(i, "a number")
        return {(): -self._number(i) if sign == "-" else self._number(i)}, i + 1


def _is_constant(side: Side) -> bool:
    return isinstance(side, str) or not any(side)


def _finite(side: Side, relation: str) -> fmpq | None:
    """The value of a constant side, or None for an infinity that restricts nothing."""
    if not isinstance(side, str):
        return side.get((), fmpq(0))
    if relation + side not in ("<=+", ">=-"):
        raise Malformed(f"nothing is {relation} {side}infinity")
    return None
