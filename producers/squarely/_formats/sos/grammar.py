"""From tokens to trees, by recursive descent. Text is parsed, never evaluated."""

import re
from collections.abc import Sequence

from flint import fmpq

from ..._values.budget import NESTING, Budget
from ..._values.errors import OverLimit
from ..._values.kernel import ONE, ZERO, Monomial
from .names import KEYWORDS, Names
from .syntax import Call, FileName, Listing, Node, Numbers, Power, RowName, Sum, Term, Times, constant
from .tokens import NAME, NUMBER, SUPERSCRIPTS, Passage, Scanner, Span

_DIGITS = str.maketrans(SUPERSCRIPTS + "⁻", "0123456789-")
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_IRRATIONAL = {"pi", "Pi", "π", "ℯ", "E", "exp", "log", "ln", "sin", "cos", "tan", "cbrt", "RootOf", "CRootOf", "root"}
_INTEGERS = {"BigInt", "Integer"}
_FRACTIONS = {"Rational", "Fraction", "QQ"}
_MATRICES = {"Matrix", "matrix", "array", "np.array"}
_FUNCTIONS = {"gram", "squares", "sqrt", "big", "S", "sym", *_INTEGERS, *_FRACTIONS, *_MATRICES}
_EXPONENT = re.compile(rf"[0-9.]++(?=([eE][0-9]*+))({NAME})")
_SUBSCRIPT = re.compile(r"\( ?([0-9]++(?: ?, ?[0-9]++)*+) ?\)|(?<=_)\{ ?([0-9]++(?: ?, ?[0-9]++)*+) ?\}")
_BRACES = re.compile(r"matrix(?= ?\{)")

# Long sums and matrices are nearly all of these two shapes, which are read without making tokens.
_FACTOR = r"[A-Za-z_][A-Za-z0-9_]*+(?:\[[0-9,]++\])?(?:(?:\^|\*\*)[0-9]{1,3}+)?"
_SIMPLE_TERM = re.compile(
    rf"\s*+(([-+]) *+(?:({NUMBER})(?://?([0-9]++))?(?: ?\* ?(?=[A-Za-z_])|(?![A-Za-z_])))?"
    rf"({_FACTOR}(?:\*{_FACTOR})*+)?)(?=\s*+(?:[-+<>=),\]]|\Z))"
)
_ENTRY = rf"-?{NUMBER}(?://?[0-9]++)?"
_NUMBERS = re.compile(rf"\[\s*+({_ENTRY}(?:\s*+,\s*+{_ENTRY})*+)\s*+\]")
_ROW = rf"{_ENTRY}(?:(?:[ \t]*+,[ \t]*+|[ \t]++){_ENTRY})*+"
_GRID = re.compile(rf"\[\s*+({_ROW}(?:[ \t]*+[;\n]\s*+{_ROW})*+)[\s;]*+\]")
_PRINTOUT = re.compile(
    r"GramMatrix(?:\{[^\n]*\})? with row/column basis:\s*+(?:MonomialBasis|SubBasis\{Monomial\})(?=\()"
)
_PRINTED_ENTRY = re.compile(_ENTRY)
_PRINTED_ENTRIES = re.compile(r"And entries in a ([0-9]{1,9})[^0-9\s]{1,3}([0-9]{1,9}) [^\n:]*+:")


class Parser(Scanner):
    """Reads one passage. Rows and files can be named, and `gram` and `squares` used, only in a `proof`."""

    def __init__(
        self, passage: Passage, position: int, names: Names, budget: Budget, *, proof: bool = False, files: bool = True
    ) -> None:
        self.names, self.budget, self.proof, self.files = names, budget, proof, proof and files
        self.depth = 0
        self.factors: dict[str, Monomial] = {}
        self.values: dict[str, fmpq] = {}
        super().__init__(passage, position, names.odd)

    def finish(self) -> None:
        self.accept(";")
        self.expect("end", "an operator or the end of the line")

    def expression(self) -> Node:
        try:
            return self.sum()
        except OverLimit as error:
            raise self.here().fault(str(error), OverLimit) from None

    def sum(self) -> Node:
        self.depth += 1
        if self.depth > NESTING:
            raise OverLimit(f"brackets are nested more than {NESTING} deep")
        start, terms = self.start, [self.product()]
        while self.kind in ("+", "-"):
            if not self.simple_terms(terms):
                terms.append(self.product())
        self.depth -= 1
        if len(terms) == 1:
            return terms[0]
        total = ZERO
        for term in terms:
            if (value := constant(term)) is None:
                return Sum(self.since(start), terms)
            total = self.budget.held(total + value)
        return Term(self.since(start), total)

    def simple_terms(self, terms: list[Node]) -> bool:
        """Read on while the terms are like `- 3/4*x^2*y`, and tell whether there was one."""
        position = self.start
        while not self.odd and (match := _SIMPLE_TERM.match(self.text, position)):
            _, sign, numerator, denominator, factors = match.groups()
            monomial = self.simple_monomial(factors) if factors else ()
            value = self.ratio(numerator, denominator) if numerator else ONE
            if monomial is None or value is None or not (numerator or factors):
                break
            if numerator and not numerator.isdecimal():
                self.refuse_exponent(Span(self.passage, *match.span(3)))
            position = match.end()
            terms.append(Term(Span(self.passage, match.start(1), position), -value if sign == "-" else value, monomial))
        if position == self.start:
            return False
        self.seek(position)
        return True

    def simple_monomial(self, text: str) -> Monomial | None:
        names: Monomial = ()
        for factor in text.replace("**", "^").split("*"):
            if factor not in self.factors:
                name, _, power = factor.partition("^")
                if name not in self.names.variables or (self.proof and name in self.names.rows):
                    return None
                self.factors[factor] = (name,) * int(power or 1)
            if len(names) + len(more := self.factors[factor]) > self.budget.limits.degree:
                return None
            names += more
        if len(names) > 16:
            self.budget.spend(len(names))
        return tuple(sorted(names))

    def ratio(self, numerator: str, denominator: str | None) -> fmpq | None:
        if not denominator:
            return self.number(numerator)
        return self.number(numerator) / divisor if (divisor := self.number(denominator)) else None

    def number(self, text: str) -> fmpq:
        if text not in self.values:
            self.values[text] = self.budget.number(text)
        elif "e" in text or "E" in text:
            return self.budget.number(text)  # Each copy of a huge number is counted.
        return self.values[text]

    def refuse_exponent(self, number: Span) -> None:
        """2e1 might be meant as 2*e1, 2e-1 as 2*e - 1, and 2e1_a as 2*e1_a."""
        if (match := _EXPONENT.match(self.text, number.start)) and match.start(1) < number.end:
            for word in match.groups():
                self.names.refuse_exponent(word, number)

    def product(self) -> Node:
        start = self.start
        factors, divided = self.signed(), False
        while True:
            if self.accept("*"):
                factors += self.signed()
                divided = False
            elif self.accept("/"):
                factors += [self.raised(divisor, -1, divisor.span) for divisor in self.signed()]
                divided = not self.proof
            elif self.kind in ("name", "quoted", "(", "√"):
                more = self.powers()
                # 1/2x is how programs print x/2. But b^2/4a and 6/2(1 + 2) may have a product below the line.
                if divided and (None in map(constant, factors) or constant(more[0]) is not None):
                    span = self.since(start)
                    raise span.fault(f"{span.excerpt} can be read in two ways: write a '*', or brackets")
                factors += more
                divided = False
            else:
                break
        return factors[0] if len(factors) == 1 else self.multiplied(factors, self.since(start))

    def multiplied(self, factors: list[Node], span: Span) -> Node:
        value, monomial, others = ONE, list[str](), list[Node]()
        for factor in factors:
            if isinstance(factor, Term):
                value = self.budget.held(value * factor.value) if value != 1 else factor.value
                monomial += factor.monomial
                self.budget.limits.enforce("degree", len(monomial))
            else:
                others.append(factor)
        term = Term(span, value, tuple(sorted(monomial)))
        return Times(span, [term, *others]) if others else term

    def signed(self) -> list[Node]:
        start, negative = self.start, False
        while self.kind in ("+", "-"):
            negative ^= self.kind == "-"
            self.advance()
        factors = self.powers()
        return [Term(self.since(start), -ONE), *factors] if negative else factors

    def powers(self) -> list[Node]:
        """An atom and its exponent. In `xy^2` the atom is two factors, and the exponent is the last one's."""
        start = self.start
        *factors, base = self.name() if self.kind in ("name", "quoted") else [self.atom()]
        if self.kind == "superscript":
            exponent = self.number(self.advance().translate(_DIGITS))
        elif self.accept("^"):
            exponent = self.exponent()
        else:
            return [*factors, base]
        if self.kind in ("^", "superscript"):
            raise self.here().fault("a power of a power needs brackets, since programs read a^b^c in two ways")
        span = self.since(start)
        if exponent.q != 1:
            base = Term(span, self.root(base, int(exponent.q), span))
        return [*factors, self.raised(base, int(exponent.p), span)]

    def exponent(self) -> fmpq:
        negative = self.accept("-")
        node = self.bracketed() if self.kind in ("(", "{") else self.atom() if self.kind == "number" else None
        if node is None or (value := constant(node)) is None:
            raise self.here().fault("an exponent must be a number")
        return -value if negative else value

    def raised(self, base: Node, exponent: int, span: Span) -> Node:
        value = constant(base)
        if exponent < 0 and not value:
            raise span.fault(f"division by {'zero' if value == 0 else base.span.excerpt + ', which is not a number'}")
        if value is None:
            self.budget.limits.enforce("degree", exponent)
        if not isinstance(base, Term):
            return Power(span, base, exponent)
        if value is not None:
            return Term(span, self.budget.power(value, exponent))
        self.budget.limits.enforce("degree", len(base.monomial) * exponent)
        self.budget.spend(len(base.monomial) * exponent)
        return Term(span, self.budget.power(base.value, exponent), tuple(sorted(base.monomial * exponent)))

    def root(self, node: Node, index: int, span: Span) -> fmpq:
        value = constant(node)
        if value is None:
            raise span.fault(f"{span.excerpt} is not a polynomial")
        if value >= 0 and index <= value.height_bits() + 1:
            root = fmpq(value.p.root(index), value.q.root(index))
            if root**index == value:
                return root
        raise span.fault(f"{span.excerpt} is irrational: write (sqrt(2)*p)^2 as 2*p^2, with rational numbers only")

    def atom(self) -> Node:
        span = self.here()
        if self.kind == "number":
            self.refuse_exponent(span)
            value = self.number(self.word)
            self.advance()
            return Term(span, value)
        if self.kind == "(":
            return self.bracketed()
        if self.kind in ("[", "{"):
            return self.listing()
        if self.kind == "string" and self.files:
            return FileName(span, self.advance())
        if self.accept("√") and self.kind in ("number", "("):
            return Term(span, self.root(self.atom(), 2, self.since(span.start)))
        raise self.unexpected("a number, a name or a bracket")

    def bracketed(self) -> Node:
        start, closing = self.start, _CLOSING[self.advance()]
        node = self.sum()
        self.expect(closing, f"an operator or '{closing}'")
        node.span = self.since(start)
        return node

    def items(self, separators: Sequence[str] = (",",)) -> list[Node]:
        closing, items = _CLOSING[self.advance()], []
        while not self.accept(closing):
            items.append(self.sum())
            if not any(map(self.accept, separators)) and self.kind != closing:
                raise self.unexpected(f"an operator, ',' or '{closing}'")
        return items

    def listing(self) -> Node:
        """A list, or a matrix of numbers in the manner of MATLAB and Julia: `[1 2; 2 5]`."""
        span = self.here()
        if match := self.take(_NUMBERS):
            return self.numbers(match[1], self.since(span.start))
        if match := self.take(_GRID):
            rows = [self.numbers(row, span) for row in re.split(r"[;\n]", match[1]) if row.strip()]
            return Listing(self.since(span.start), rows)
        items = self.items((",", ";"))
        return Listing(self.since(span.start), items)

    def numbers(self, text: str, span: Span) -> Numbers:
        values = []
        for word in text.replace(",", " ").replace("//", "/").split():
            numerator, _, denominator = word.partition("/")
            if (value := self.ratio(numerator, denominator)) is None:
                raise span.fault("division by zero")
            values.append(value)
        return Numbers(span, values)

    def name(self) -> list[Node]:
        span, word, names = self.here(), self.word, self.names
        rows = names.rows.get(word, []) if self.proof else []
        if self.kind == "name" and word not in names.variables and not rows:
            if self.proof and self.take(_PRINTOUT):
                return [self.printout(span)]
            if word == "GramMatrix":
                raise span.fault("expected 'GramMatrix with row/column basis:', and then 'MonomialBasis([...])'")
            if self.proof and self.take(_BRACES):
                return [self.listing()]
            if self.text.startswith("(", self.end) and word in _FUNCTIONS:
                self.advance()
                arguments = self.items()
                return [self.call(word, arguments, self.since(span.start))]
            if names.growing and self.text.startswith("(", self.end):
                raise span.fault(f"{word}(...) is not a polynomial: a product needs a '*' here")
            if word in _IRRATIONAL and not (names.growing and word == "E"):
                raise span.fault(f"{word} is not declared, and irrational numbers are not supported")
            if names.growing and not _SUBSCRIPT.match(self.text, self.end):
                names.guess(word, span)
        quoted = self.kind == "quoted"
        if not (quoted or rows) and (match := _SUBSCRIPT.match(self.text, self.end)):
            return [self.subscripted(match)]
        self.advance()
        if len(rows) + (word in names.variables) > 1:
            raise span.fault(f"{span.excerpt} names a row, and also a variable or another row")
        if rows:
            return [RowName(span, rows[0])]
        variable = names.variable(word)
        if run := (variable,) if variable else None if quoted else names.run(word):
            return [Term(span, ONE, (x,)) for x in run]
        advice = ", nor a row's name" if self.proof else ": declare it with 'boolean' or 'real'"
        if word in KEYWORDS:
            advice = ": to start a line with it, do not indent that line"
        raise span.fault(f"{span.excerpt} is not a declared variable{advice}")

    def subscripted(self, match: re.Match[str]) -> Node:
        """MATLAB's x(1), Macaulay2's x_(1,2) or LaTeX's x_{1}."""
        word, start, index = self.word, self.start, (match[1] or match[2]).replace(" ", "")
        self.seek(match.end())
        span = self.since(start)
        if word in self.names.variables:
            raise span.fault(f"{span.excerpt} could be an entry or a product: write {word}[{index}], or a '*'")
        if (variable := self.names.variable(f"{word.removesuffix('_')}[{index}]")) is None:
            raise span.fault(f"{span.excerpt} is not a declared variable")
        return Term(span, ONE, (variable,))

    def call(self, function: str, arguments: list[Node], span: Span) -> Node:
        if function in ("gram", "squares"):
            if not self.proof:
                raise span.fault(f"{function} belongs in a proof")
            return Call(span, function, arguments)
        if function == "sqrt" and len(arguments) == 1:
            return Term(span, self.root(arguments[0], 2, span))
        if function in _MATRICES and len(arguments) == 1 and isinstance(arguments[0], Listing | Numbers):
            return arguments[0]
        values = [value for value in map(constant, arguments) if value is not None]
        if function not in _MATRICES and len(values) == len(arguments) == 1:
            if function in _INTEGERS and values[0].q != 1:
                raise span.fault(f"{span.excerpt} is not an integer")
            return Term(span, values[0])
        if function not in _FRACTIONS or not len(values) == len(arguments) == 2 or not values[1]:
            raise span.fault(f"{span.excerpt} is not a rational number")
        return Term(span, self.budget.held(values[0] / values[1]))

    def printout(self, span: Span) -> Node:
        """A `GramMatrix` as SumOfSquares.jl prints it."""
        basis = self.bracketed()
        header = self.take(_PRINTED_ENTRIES)
        if header is None:
            raise self.unexpected("'And entries in a'")
        height, width = int(header[1]), int(header[2])
        self.budget.limits.enforce("order", max(height, width))
        rows = []
        for _ in range(height):
            words: list[str] = []
            while len(words) < width:
                if (match := self.take(_PRINTED_ENTRY)) is None:
                    raise self.unexpected(f"the entries of a {height} by {width} matrix")
                words.append(match[0])
            rows.append(self.numbers(" ".join(words), span))
        return Call(self.since(span.start), "gram", [basis, Listing(span, rows)])
