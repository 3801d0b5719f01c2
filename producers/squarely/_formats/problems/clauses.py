"""DIMACS CNF, and WCNF in both its forms: with a p line, or with `h` before each hard clause."""

from collections import Counter

from flint import fmpq

from ..._values.errors import Malformed
from ..._values.kernel import ONE, Monomial, Polynomial, Row, times
from ..._values.problem import Problem
from .draft import MINUS_ONE, VARIABLE_COST, Draft, figure, numbered

_XOR = "a line that begins with x is an XOR clause: an equation which says that an odd number of its literals is true"
Literal = tuple[Monomial, bool]  # The variable, and whether it is negated.


def read_cnf(text: str, draft: Draft) -> Problem:
    return _read(text, draft, weighted=False)


def read_wcnf(text: str, draft: Draft) -> Problem:
    return _read(text, draft, weighted=True)


def _read(text: str, draft: Draft, *, weighted: bool) -> Problem:
    """A hard clause is the row `its literals >= 1`. A soft one adds its weight to the objective where it is false."""
    formula = _Formula(draft, weighted)
    lines = draft.lines(text)
    for line in lines:
        words = line.split()
        first = words[0][0]
        if first in "cC":
            continue
        if first == "%":  # SATLIB ends its files with the lines % and 0.
            for rest in lines:
                if rest.strip() != "0" and rest.lstrip()[0] not in "cC":
                    raise Malformed("text after the % that ends the clauses")
        elif first in "xX" and not weighted and not formula.is_open:
            formula.parity(line.strip()[1:].split())
        elif first in "pP":
            formula.header(words)
        elif not weighted and formula.is_blank() and len(words) == 2 and "0" not in words and "-" not in line:
            formula.header(["p", "cnf", *words])
            formula.bare_header = draft.line
        else:
            formula.feed(words)
    return formula.problem()


class _Formula:
    def __init__(self, draft: Draft, weighted: bool) -> None:
        self.draft, self.weighted, self.has_weights = draft, weighted, weighted
        self.variables = 0
        self.stated: int | None = None
        self.bare_header = 0
        self.top: fmpq | None = None
        self.literals: dict[str, Literal] = {}
        self.cost: Polynomial = {}
        self.clauses = 0
        self.empty_lines: list[int] = []
        self.ends_empty = False
        # The clause that is open: it may span lines. A weight of None is that of a hard clause.
        self.is_open = False
        self.weight: fmpq | None = None
        self.clause: dict[Literal, None] = {}

    def is_blank(self) -> bool:
        return self.stated is None and not self.clauses and not self.is_open

    def header(self, words: list[str]) -> None:
        if not self.is_blank():
            raise Malformed("the p line must stand once, before the clauses")
        kind = words[1].lower() if len(words) > 1 else ""
        if (kind, len(words)) not in ((("cnf", 4), ("wcnf", 4), ("wcnf", 5)) if self.weighted else (("cnf", 4),)):
            expected = "p wcnf VARIABLES CLAUSES TOP" if self.weighted else "p cnf VARIABLES CLAUSES"
            raise Malformed(f"expected '{expected}', found {' '.join(words)!r:.60}")
        self.variables = self.draft.count(words[2], "the number of variables")
        self.stated = self.draft.count(words[3], "the number of clauses")
        self.draft.charge(VARIABLE_COST * self.variables)
        self.top = self.draft.number(words[4]) if len(words) == 5 else None
        if self.weighted and kind == "cnf":
            self.has_weights = False
            self.draft.notes.append("a 'p cnf' file read as WCNF: every clause is soft, and weighs 1")

    def feed(self, words: list[str]) -> None:
        literals, clause = self.literals, self.clause
        for word in words:
            if not self.is_open:
                self.is_open = True
                if self.has_weights:
                    self.weight = self._weight(word)
                    continue
                self.weight = ONE if self.weighted else None
            if word == "0":
                self._close()
            else:
                clause[literals.get(word) or self._literal(word)] = None

    def parity(self, words: list[str]) -> None:
        """CryptoMiniSat's `x1 -2 0`: an odd number of literals is true, so the product of all 1 - 2*literal is -1."""
        if words[-1:] != ["0"]:
            raise Malformed("an XOR clause stands on one line, and ends in 0")
        literals = [self._literal(word) for word in words[:-1]]
        odd = [monomial for monomial, count in Counter(monomial for monomial, _ in literals).items() if count % 2]
        self.draft.limits.enforce("degree", len(odd))
        self.draft.charge(len(odd) << len(odd))
        product: Polynomial = {(): fmpq((-1) ** sum(negated for _, negated in literals), -2)}
        for monomial in odd:
            product = times(product, {(): ONE, monomial: fmpq(-2)})
        self.draft.add_row(product, "=", fmpq(1, 2))
        self.clauses, self.ends_empty = self.clauses + 1, False
        if _XOR not in self.draft.notes:
            self.draft.notes.append(_XOR)

    def _weight(self, word: str) -> fmpq | None:
        if word in ("h", "H"):
            return None
        weight = self.draft.number(word)
        if weight < 0:
            raise Malformed(f"a clause begins with its weight, which cannot be negative: found {word:.40}")
        return None if self.top is not None and weight >= self.top else weight

    def _literal(self, word: str) -> Literal:
        index = self.draft.count(word[1:] if word[0] in "+-" and word[1:].isdigit() else word, "a literal")
        if not index:
            raise Malformed(f"expected a literal, or the 0 that ends a clause, found {word!r:.40}")
        if index > self.variables:
            if self.stated is not None:
                raise self._against_header(f"the literal {word:.40} is past the {self.variables} variables stated")
            self.draft.charge(VARIABLE_COST * (index - self.variables))
            self.variables = index
        self.literals[word] = (f"x{index}",), word[0] == "-"
        return self.literals[word]

    def _close(self) -> None:
        clause = self.clause
        if self.weight is None:
            self.draft.charge(len(clause) + 1)
            self.draft.rows.append(Row(_at_least_one(clause), ">="))
        elif not any((monomial, not negated) in clause for monomial, negated in clause):
            plain = [monomial[0] for monomial, negated in clause if negated]
            self.draft.add_product(self.cost, self.weight, plain, [m[0] for m, negated in clause if not negated])
        self.ends_empty = not clause and not self.weighted
        if self.ends_empty:
            self.empty_lines.append(self.draft.line)
        self.clauses += 1
        self.is_open = False
        clause.clear()

    def problem(self) -> Problem:
        if self.is_open:
            raise Malformed("the last clause has no 0 at its end: the file seems truncated")
        if self.is_blank():
            raise Malformed("the file holds no p line and no clause")
        if self.stated is not None and self.stated != self.clauses:
            self._settle_count(self.stated)
        if self.bare_header:
            self.draft.notes.append("the first line is read as the counts of variables and clauses: it lacks 'p cnf'")
        if self.empty_lines:
            self.draft.notes.append("an empty clause, which is false, leaves no solution")
        if self.weighted:
            self.draft.set_objective("min", self.cost)
        return self.draft.problem(numbered(self.variables))

    def _settle_count(self, stated: int) -> None:
        counts = f"{figure(stated)} clauses are stated, and the file has {self.clauses}"
        if self.clauses == stated + 1 and self.ends_empty:
            self.draft.rows.pop()
            self.empty_lines.pop()
            self.draft.notes.append("the 0 after the last stated clause is not read as an empty clause")
        elif self.clauses < stated or self.bare_header:
            raise self._against_header(f"{counts}: it seems truncated, or the count is wrong")
        elif self.empty_lines:
            self.draft.line = self.empty_lines[0]
            raise Malformed(f"a 0 here may be an empty clause or a slip, since {counts}")
        else:
            self.draft.notes.append(counts)

    def _against_header(self, cause: str) -> Malformed:
        hint = f" (line {self.bare_header} was taken for the counts: add a 'p cnf' line)" if self.bare_header else ""
        return Malformed(cause + hint)


def _at_least_one(clause: dict[Literal, None]) -> Polynomial:
    """The sum of the literals, less 1. The terms of x and of 1 - x cancel."""
    p: Polynomial = {}
    constant = -1
    for monomial, negated in clause:
        constant += negated
        if monomial in p:
            del p[monomial]
        else:
            p[monomial] = MINUS_ONE if negated else ONE
    if constant:
        p[()] = ONE if constant == 1 else fmpq(constant)
    return p
