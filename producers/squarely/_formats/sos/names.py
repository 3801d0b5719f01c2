"""What a name in an expression stands for."""

import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from attrs import Factory, frozen
from flint import fmpq

from ..._values.kernel import Polynomial, Row, spell_monomial
from ..._values.problem import Problem
from .syntax import Node
from .tokens import NAME, Span, Unparsed

_PLAIN = re.compile(NAME)
_PRIMED = re.compile(r"[^\W\d][\w']*+").fullmatch
_INDEXED = re.compile(r"([^\W\d_]+?)(?:\[([0-9,]+)\]|_?([0-9]+(?:_[0-9]+)*))")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
LONGEST_RUN = 60
KEYWORDS = frozenset(
    ["boolean", "real", "maximize", "minimize", "maximise", "minimise", "claim", "proof", "multiplier", "problem"]
)
_NO_VARIABLE = re.compile(r"(?i:nan|inf|infinity)|z?oo|I|im|_[0-9].*")


def _indexed(name: str) -> tuple[str, str] | None:
    """x[1], x_1, x₁ and x1 all give ("x", "1")."""
    match = _INDEXED.fullmatch(name.translate(_SUBSCRIPTS)) if len(name) <= LONGEST_RUN else None
    return (match[1], match[2] or match[3].replace("_", ",")) if match else None


class Algebraic(NamedTuple):
    """A real number: the zero of `equation`, which holds its name, between `low` and `high` if they are given.

    Of several, it is the one of this `rank`, from 0; or that of this `turn` among all the complex zeros, from 1, by
    argument and then by modulus. `power` is (n, a) if it is the n-th root of an integer a.
    """

    equation: Node
    low: fmpq | None = None
    high: fmpq | None = None
    rank: int | None = None
    power: tuple[int, fmpq] | None = None
    turn: int | None = None


@frozen
class Definitions:
    """What the `let` and `root` lines of a section define, and its notes on rows that look like results."""

    lets: Mapping[str, Unparsed] = Factory(dict)
    roots: Mapping[str, Algebraic] = Factory(dict)
    notes: tuple[str, ...] = ()


def spin_variable(name: str) -> str:
    """The Boolean variable b of a spin, which is 2b - 1."""
    return f"[{name}=1]"


class Names:
    """The variables and what is defined from them; and for a proof, the rows and the algebraic numbers.

    `trees` has each `let` that was met, with its length, and None while it is being read. `orbits` and `quotients`
    tell whether a tree with one was made.

    If `growing`, any new name is a new variable. Whether `xy` or `2e1` might be a product is then known only at the
    end, so `guessed` and `exponents` keep those words for `settle`.
    """

    def __init__(self, variables: Sequence[str], rows: Sequence[Row] = (), *, growing: bool = False) -> None:
        self.variables = dict.fromkeys(variables)
        self.growing = growing
        self.guessed: dict[str, Span] = {}
        self.exponents: dict[str, Span] = {}
        self.lets: Mapping[str, Unparsed] = {}
        self.trees: dict[tuple[str, bool], tuple[Node, int] | None] = {}
        self.aliases: dict[str, Polynomial] = {}
        self.constants: dict[str, Algebraic] = {}
        self.matrices: dict[str, int] = {}
        self.orbits = self.quotients = False
        self.cite(rows)

    @classmethod
    def of(cls, problem: Problem, scope: Definitions | None = None, *, rows: bool = False) -> "Names":
        names = cls([*problem.boolean, *problem.real], problem.rows if rows else ())
        names.aliases = dict(problem.aliases)
        names.matrices = {row.name: index for index, row in enumerate(problem.matrices)}
        if scope:
            names.lets, names.constants = scope.lets, dict(scope.roots)
        return names

    def cite(self, rows: Sequence[Row]) -> None:
        self.listed = rows
        self.rows: dict[str, list[int]] = {}
        for index, row in enumerate(rows):
            if row.name:
                self.rows.setdefault(row.name, []).append(index)
        unusual = (x for x in [*self.variables, *self.rows] if not _PLAIN.fullmatch(x))
        self.odd = sorted((x for x in unusual if spell_monomial((x,)) == x or _PRIMED(x)), key=len, reverse=True)

    @cached_property
    def _by_index(self) -> dict[tuple[str, str] | None, list[str]]:
        table: dict[tuple[str, str] | None, list[str]] = {}
        for name in {**self.variables, **self.aliases}:
            table.setdefault(_indexed(name), []).append(name)
        table.pop(None, None)
        return table

    def variable(self, name: str) -> str | None:
        """The variable or alias that is spelt so, or the only one with the same letters and index."""
        if self.growing:
            self.variables.setdefault(name)
        if name in self.variables or name in self.aliases:
            return name
        found = self._by_index.get(_indexed(name), [])
        return found[0] if len(found) == 1 else None

    def defined(self, word: str) -> bool:
        return any(word in table for table in (self.variables, self.rows, self.lets, self.aliases, self.constants))

    def known(self, word: str) -> bool:
        """Whether a word already means something, if only a product, and so is no word of the language."""
        return self.defined(word) or (not self.growing and self.run(word) is not None)

    def unused(self, name: str) -> str:
        while name in self.variables:
            name += "'"
        return name

    def guess(self, word: str, span: Span) -> None:
        """Take a bare word that nothing declares for a variable."""
        if _NO_VARIABLE.fullmatch(word) or spell_monomial((word,)) != word:
            raise span.fault(f"{word} is no rational number: if it is a variable, write it as `{word}`")
        self.variables[word], self.guessed[word] = None, span

    def settle(self) -> None:
        """Stop growing, and refuse the words that have a second reading among the variables as they now are."""
        self.growing = False
        for word, span in self.guessed.items():
            if twins := [x for x in self._by_index.get(_indexed(word), []) if x != word]:
                raise span.fault(f"{word} and {twins[0]} could be one variable: spell them alike, or write `{word}`")
            if runs := [run for run in self._runs(word) if len(run) == len(set(run)) > 1]:
                raise span.fault(f"{word} could be a variable or a product: write {'*'.join(runs[0])}, or `{word}`")
        for word, span in self.exponents.items():
            self.refuse_exponent(word, span)

    def refuse_exponent(self, word: str, span: Span) -> None:
        """`word` is the `e1` of the number `2e1`, which is ambiguous if it is a variable too."""
        if self.growing:
            self.exponents.setdefault(word, span)
        elif self.variable(word) or word in self.lets or word in self.constants:
            raise span.fault(f"{span.excerpt} could be a number or a product: write it with a '*', or in full")

    def run(self, word: str) -> tuple[str, ...] | None:
        """`word` as distinct variables with nothing between them, as Julia prints x*y, if it is so in one way only."""
        found = self._runs(word)
        return found[0] if len(found) == 1 and len(set(found[0])) == len(found[0]) else None

    def _runs(self, word: str) -> list[tuple[str, ...]]:
        """Up to two ways to cut `word` into variables."""
        if len(word) > LONGEST_RUN:
            return []
        readings: list[list[tuple[str, ...]]] = [[()]]
        for end in range(1, len(word) + 1):
            starts = (start for start in range(end) if readings[start] and word[start].isalpha())
            names = ((start, self.variable(word[start:end])) for start in starts)
            readings.append([(*head, name) for start, name in names if name for head in readings[start]][:2])
        return readings[-1]
