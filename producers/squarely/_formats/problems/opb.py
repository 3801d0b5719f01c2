"""OPB, the format of the pseudo-Boolean competitions, with products and negated literals."""

import re

from flint import fmpq

from ..._values.errors import Malformed, SquarelyError
from ..._values.kernel import ONE, Monomial, Polynomial
from ..._values.problem import Problem
from .draft import MINUS_ONE, VARIABLE_COST, Draft, add_term, checked_name, figure, numbered
from .tokens import END, NUMBER, NUMBER_STARTS, RELATIONS, Tokens

_NAME = r"[^\W\d](?>[\w']++|[#.]\w|\[[^\s\[\];]*+\]|\{[^\s{};]*+\}|\([^\s();]*+\))*+"
# Some writers allow names such as `p-1`. That could as well be a difference, so it is kept whole, to be refused.
_WORD = rf"x[0-9]++(?=[\s-])|{_NAME}(?:-\w[^\s;]*+)?"
_TOKEN = re.compile(rf"[+-]?{NUMBER}|[~@]?(?:{_WORD})|[<>=]++|[-+*~:;≤≥]|\S++")
_IS_NAME = re.compile(_NAME).fullmatch
_INDEXED = re.compile(r"x[1-9][0-9]{0,17}").fullmatch
_COUNT = re.compile(r"#(variable|constraint)=\s*([0-9]+)", re.IGNORECASE)
_TRAILING_COMMENT = re.compile(r";\s*+\*.*")
_SEMICOLON = re.compile(r"^[ \t]*+(?!\*)[^;\n]*+;", re.MULTILINE)
_AFTER_TERMS = frozenset([*RELATIONS, ";", END])


def read_opb(text: str, draft: Draft) -> Problem:
    tokens = Tokens(draft)
    stated: dict[str, int] = {}
    by_lines = not _SEMICOLON.search(text)  # CNFgen writes none.
    for line in draft.lines(text):
        if not line.lstrip().startswith("*"):
            tokens.add_line(
                _TOKEN.findall(_TRAILING_COMMENT.sub(";", line) if "*" in line else line) + [";"] * by_lines
            )
        elif not tokens.words and not stated:
            stated = {key.lower(): draft.count(digits, "a count") for key, digits in _COUNT.findall(line)}
            draft.charge(VARIABLE_COST * stated.get("variable", 0))
    if not tokens.words and not stated:
        raise Malformed("the file holds no objective and no constraint")
    if by_lines and tokens.words:
        draft.notes.append("the file has no ';', so each line is a statement")
    tokens.close()
    parser, position = _OpbParser(tokens), 0
    while tokens.words[position] != END:
        position = parser.statement(position)
    _compare_rows(draft, stated.get("constraint", len(draft.rows)))
    return draft.problem(_variables(draft, list(parser.monomials), stated.get("variable")))


def _compare_rows(draft: Draft, stated: int) -> None:
    found = len(draft.rows)
    counts = f"the header states {figure(stated)} constraints, and the file has {found}"
    if stated > found and stated != found + sum(row.relation == "=" for row in draft.rows):
        raise Malformed(f"{counts}: it seems truncated (if it is whole, correct the header)")
    if stated != found:  # Some writers count an equation twice.
        draft.notes.append(counts)


def _variables(draft: Draft, used: list[str], stated: int | None) -> list[str]:
    """x1 to xn if the header says so, whether used or not. Otherwise those that are used."""
    if all(map(_INDEXED, used)):
        used.sort(key=lambda name: int(name[1:]))
        if stated is not None and (not used or int(used[-1][1:]) <= stated):
            return numbered(stated)
    if stated is not None and stated != len(used):
        draft.notes.append(f"the header states {stated} variables, and the file uses {len(used)}")
    return used


class _OpbParser:
    def __init__(self, tokens: Tokens) -> None:
        self.tokens, self.words, self.draft = tokens, tokens.words, tokens.draft
        self.monomials: dict[str, Monomial] = {}

    def statement(self, i: int) -> int:
        """Read the objective or the constraint that begins at word i. Returns the index after its semicolon."""
        words, draft = self.words, self.draft
        self.tokens.go_to(i)
        if words[i] == ";":
            return i + 1
        if words[i + 1] == ":":
            i = self._objective(i)
        else:
            label = checked_name(words[i][1:]) if words[i].startswith("@") else ""
            p, i = self._terms(i + bool(label))
            if words[i] not in RELATIONS:
                raise self.tokens.unexpected(i, "a relation (>=, <= or =)")
            relation = RELATIONS[words[i]]
            self.tokens.go_to(i + 1)
            side, i = self._coefficient(i + 1)
            if side is None or words[i - 1] in ("+", "-"):
                raise self.tokens.unexpected(i, "a number")
            draft.add_row(p, relation, side, label)
        if words[i] != ";":
            raise self.tokens.unexpected(i, "';'")
        return i + 1

    def _objective(self, i: int) -> int:
        keyword = self.words[i].lower()
        if keyword not in ("min", "max", "minimize", "maximize", "minimise", "maximise"):
            what = "soft constraints (WBO) are" if keyword == "soft" else f"{self.words[i] + ':'!r:.40} is"
            raise Malformed(f"{what} not supported: expected 'min:', 'max:' or a constraint")
        if self.draft.objective is not None:
            raise Malformed("a second objective: only one is supported")
        p, i = self._terms(i + 2)
        self.draft.set_objective("max" if keyword.startswith("max") else "min", p)
        return i

    def _coefficient(self, i: int) -> tuple[fmpq | None, int]:
        """A sign, a number, or both. None if there is neither."""
        word = self.words[i]
        if word == "+" or word == "-":
            if self.words[i + 1][0] in NUMBER_STARTS:
                return self.draft.number(word + self.words[i + 1]), i + 2
            return (ONE if word == "+" else MINUS_ONE), i + 1
        if word[0] in NUMBER_STARTS or word[0] in "+-":
            return self.draft.number(word), i + 1
        return None, i

    def _terms(self, i: int) -> tuple[Polynomial, int]:
        words, monomials = self.words, self.monomials
        p: Polynomial = {}
        first = i
        while words[i] not in _AFTER_TERMS:
            start = i
            try:
                weight, i = self._coefficient(i)
                if weight is not None and words[i] in monomials and words[i + 1][0] in "+-<>=;":
                    self.draft.charge(1)
                    add_term(p, monomials[words[i]], weight)
                    i += 1
                    continue
                plain, negated, i = self._literals(i + (words[i] == "*" and weight is not None))
                # A constant must stand between signs: `1 000 x1` is not a sum.
                constant = words[i - 1][-1] in NUMBER_STARTS and (start == first or words[start][0] in "+-")
                ended = words[i] in _AFTER_TERMS or words[i][0] in "+-"
                complete = bool(plain or negated) or (i > start and constant and ended)
                if complete:
                    self.draft.add_product(p, ONE if weight is None else weight, plain, negated)
            except SquarelyError:
                self.tokens.go_to(start)
                raise
            if not complete:
                raise self.tokens.unexpected(i, "a variable")
        return p, i

    def _literals(self, i: int) -> tuple[list[str], list[str], int]:
        words = self.words
        plain: list[str] = []
        negated: list[str] = []
        while True:
            apart = words[i] == "~"
            word = words[i + apart]
            name = word if apart else word.removeprefix("~")
            if name not in self.monomials:
                if not _IS_NAME(name):
                    return plain, negated, i
                self.monomials[checked_name(name)] = (name,)
            (negated if apart or word[0] == "~" else plain).append(self.monomials[name][0])
            i += 1 + apart
            i += words[i] == "*" and bool(_IS_NAME(words[i + 1].removeprefix("~")))
