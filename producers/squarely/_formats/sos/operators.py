"""Operators, brackets and lists, by recursive descent. Text is parsed, never evaluated."""

import re
from abc import ABC, abstractmethod

from flint import fmpq

from ..._values.budget import NESTING, TermBudget
from ..._values.errors import OverLimit
from ..._values.kernel import ONE, ZERO, Monomial
from .folding import Folder
from .names import Names
from .syntax import FileName, Listing, Node, Numbers, Sum, Term, constant
from .tokens import CLOSING, NAME, NUMBER, SUPERSCRIPTS, Passage, Scanner, Span

_DIGITS = str.maketrans(SUPERSCRIPTS + "⁻", "0123456789-")
_EXPONENT = re.compile(rf"[0-9.]++(?=([eE][0-9]*+))({NAME})")

# Long sums and matrices are nearly all of these two shapes, which are read without making tokens.
_FACTOR = r"[A-Za-z_][A-Za-z0-9_]*+(?:\[[0-9,]++\])?(?:(?:\^|\*\*)[0-9]{1,3}+)?"
_SIMPLE_TERM = re.compile(
    rf"\s*+(([-+]) *+(?:({NUMBER})(?://?([0-9]++))?(?: ?\* ?(?=[A-Za-z_])|(?![A-Za-z_])))?"
    rf"({_FACTOR}(?>\*{_FACTOR})*+)?)(?=\s*+(?:[-+<>=),\]]|\Z))"
)
ENTRY = rf"-?{NUMBER}(?://?[0-9]++)?"
_NUMBERS = re.compile(rf"\[\s*+({ENTRY}(?>\s*+,\s*+{ENTRY})*+)\s*+\]")
_ROW = rf"{ENTRY}(?>(?:[ \t]*+,[ \t]*+|[ \t]++){ENTRY})*+"
_NEXT_ROW = re.compile(r"\s*+\[")
_ONE_ENTRY = re.compile(r"\s*+,\s*+\[++[^\s,;\]]++\]++\s*+\)")
_DRAKE = re.compile(r'<(?:Expression|Polynomial|Monomial) "([^"]*+)">')
_GRID = re.compile(rf"\[\s*+({_ROW}(?>[ \t]*+[;\n]\s*+{_ROW})*+)[\s;]*+\]")


class Operators(Scanner, ABC):
    """Reads one passage. `bindings` has the values of the indices of the loops that are open."""

    def __init__(
        self,
        passage: Passage,
        position: int,
        names: Names,
        budget: TermBudget,
        *,
        proof: bool = False,
        files: bool = True,
    ) -> None:
        self.names, self.budget, self.proof, self.files = names, budget, proof, proof and files
        self.folder = Folder(names, budget, proof=proof)
        self.depth, self.spaced = 0, -1  # At the depth `spaced`, a blank parts two entries of a row.
        self.factors: dict[str, Monomial] = {}
        self.values: dict[str, fmpq] = {}
        self.bindings: dict[str, Node] = {}
        super().__init__(passage, position, names.odd)

    @abstractmethod
    def name(self) -> list[Node]:
        """The factors that a word, with its index or arguments, stands for."""

    @abstractmethod
    def items(self) -> list[Node]:
        """The members between the bracket at hand and its partner."""

    @abstractmethod
    def at_clause(self) -> bool:
        """Whether the word at hand ends an expression, as `for` does."""

    def finish(self) -> None:
        self.accept(":" if self.proof and self.kind == ":" else ";")
        self.expect("end", "an operator or the end of the line")

    def expression(self) -> Node:
        try:
            return self.sum()
        except OverLimit as error:
            raise self.here().fault(str(error), OverLimit) from None
        except RecursionError:
            raise self.here().fault("brackets or definitions are nested too deep", OverLimit) from None

    def sum(self) -> Node:
        self.depth += 1
        if self.depth > NESTING:
            raise OverLimit(f"brackets are nested more than {NESTING} deep")
        start, terms = self.start, [self.product()]
        while self.kind in ("+", "-") and not self.at_entry():
            if self.depth == self.spaced or not self.simple_terms(terms):
                terms.append(self.product())
        self.depth -= 1
        return terms[0] if len(terms) == 1 else self.added(terms, self.since(start))

    def at_entry(self) -> bool:
        """By MATLAB's rule: `[a -b]` has two entries, and `[a - b]` one."""
        if self.depth != self.spaced or self.previous == self.start:
            return False
        return self.kind not in ("+", "-") or not self.text[self.end : self.end + 1].isspace()

    def added(self, terms: list[Node], span: Span) -> Node:
        total = ZERO
        for term in terms:
            if (value := constant(term)) is None:
                return Sum(span, terms)
            total = self.budget.held(total + value)
        return Term(span, total)

    def simple_terms(self, terms: list[Node]) -> bool:
        """Read on while the terms are like `- 3/4*x^2*y`, and tell whether there was one."""
        position = self.start
        while not (self.odd or self.bindings) and (match := _SIMPLE_TERM.match(self.text, position)):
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
        if not self.proof and text in self.names.variables and text.isidentifier():
            return (text,)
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
                factors += [self.folder.raised(divisor, -1, divisor.span) for divisor in self.signed()]
                divided = not self.proof
            elif self.bindings and self.accept("%"):
                left, right = (self.folder.multiplied(x, self.since(start)) for x in (factors, self.signed()))
                factors = [self.folder.remainder(left, right, self.since(start))]
            elif self.kind in ("name", "quoted", "(", "√", "∑", "∏") and not (self.at_clause() or self.at_entry()):
                more = self.powers()
                # 1/2x is how programs print x/2. But b^2/4a and 6/2(1 + 2) may have a product below the line.
                if divided and (None in map(constant, factors) or constant(more[0]) is not None):
                    span = self.since(start)
                    raise span.fault(f"{span.excerpt} can be read in two ways: write a '*', or brackets")
                factors += more
                divided = False
            else:
                break
        return factors[0] if len(factors) == 1 else self.folder.multiplied(factors, self.since(start))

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
        *factors, base = self.name() if self.kind in ("name", "quoted", "∑", "∏") else [self.atom()]
        if self.kind == "superscript":
            exponent = self.number(self.advance().translate(_DIGITS))
        elif self.accept("^"):
            exponent = self.exponent()
        else:
            return [*factors, base]
        if self.kind in ("^", "superscript"):
            raise self.here().fault("a power of a power needs brackets, since programs read a^b^c in two ways")
        return [*factors, self.folder.power(base, exponent, self.since(start))]

    def exponent(self) -> fmpq:
        negative = self.accept("-")
        node = self.bracketed() if self.kind in ("(", "{") else self.atom() if self.kind == "number" else None
        if node is None and self.kind == "name" and (self.word in self.bindings or self.word in self.names.lets):
            node = self.name()[0]
        if node is None or (value := constant(node)) is None:
            raise self.here().fault("an exponent must be a number")
        return -value if negative else value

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
        if match := self.take(_DRAKE):
            self.seek(match.start(1))
            node = self.sum()
            if self.previous != match.end(1):
                raise self.unexpected("an operator or the closing quote")
            self.seek(match.end())
            return node
        if self.kind == "string" and self.files:
            return FileName(span, self.advance())
        if self.accept("√") and self.kind in ("number", "("):
            return self.folder.root(self.atom(), 2, self.since(span.start))
        raise self.unexpected("a number, a name or a bracket")

    def bracketed(self) -> Node:
        start, closing = self.start, CLOSING[self.advance()]
        node = self.sum()
        self.expect(closing, f"an operator or '{closing}'")
        node.span = self.since(start)
        return node

    def listing(self) -> Node:
        """A list, or a matrix of numbers in the manner of MATLAB and Julia: `[1 2; 2 5]`, or a row of NumPy's."""
        span = self.here()
        if match := self.take(_NUMBERS):
            return self.numbers(match[1], self.since(span.start))
        nested = self.text[max(self.previous - 1, 0)] in "[]" and self.previous > 0
        if match := self.take(_GRID):
            if nested and ";" not in match[1]:
                return self.numbers(match[1], self.since(span.start))
            rows = [self.numbers(row, span) for row in re.split(r"[;\n]", match[1]) if row.strip()]
            return Listing(self.since(span.start), rows)
        items = self.spaced_rows() if self.is_spaced() else self.items()
        return Listing(self.since(span.start), items)

    def is_spaced(self) -> bool:
        """Whether the list at hand has no comma, and is a row or a basis of NumPy's, or a matrix of MATLAB's."""
        if self.kind != "[":
            return False
        kinds, end = set(), self.end
        for token in Scanner(self.passage, self.end, self.odd).ahead():
            if token.kind in (",", "[", "..") or token.word == "for":
                return False
            kinds.add(token.kind)
            end = token.end
        before = self.text[max(self.previous - 5, 0) : self.previous]
        if ";" in kinds:
            return not before.endswith("(")
        if before == "gram(":
            return not _ONE_ENTRY.match(self.text, end)
        return before.endswith("]") or _NEXT_ROW.match(self.text, end) is not None

    def spaced_rows(self) -> list[Node]:
        """The entries of the one row, or else the rows that `;` parts."""
        span, rows, outer, self.spaced = self.here(), [list[Node]()], self.spaced, self.depth + 1
        self.advance()
        while not self.accept("]"):
            if self.accept(";"):
                rows.append([])
            else:
                rows[-1].append(self.sum())
        self.spaced = outer
        return rows[0] if len(rows) == 1 else [Listing(span, row) for row in rows if row]

    def numbers(self, text: str, span: Span) -> Numbers:
        values = []
        for word in text.replace(",", " ").replace("//", "/").split():
            numerator, _, denominator = word.partition("/")
            if (value := self.ratio(numerator, denominator)) is None:
                raise span.fault("division by zero")
            values.append(value)
        return Numbers(span, values)
