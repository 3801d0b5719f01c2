"""What a name in an expression stands for."""

import re
from collections.abc import Sequence
from functools import cached_property

from ..._values.kernel import Row, spell_monomial
from .tokens import NAME, Span

_PLAIN = re.compile(NAME)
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


class Names:
    """The variables, and the rows that a proof may cite.

    If `growing`, any new name is a new variable. Whether `xy` or `2e1` might be a product is then known only at the
    end, so `guessed` and `exponents` keep those words for `settle`.
    """

    def __init__(self, variables: Sequence[str], rows: Sequence[Row] = (), *, growing: bool = False) -> None:
        self.variables = dict.fromkeys(variables)
        self.growing = growing
        self.guessed: dict[str, Span] = {}
        self.exponents: dict[str, Span] = {}
        self.cite(rows)

    def cite(self, rows: Sequence[Row]) -> None:
        self.rows: dict[str, list[int]] = {}
        for index, row in enumerate(rows):
            if row.name:
                self.rows.setdefault(row.name, []).append(index)
        unusual = (x for x in [*self.variables, *self.rows] if not _PLAIN.fullmatch(x))
        self.odd = sorted((x for x in unusual if spell_monomial((x,)) == x), key=len, reverse=True)

    @cached_property
    def _by_index(self) -> dict[tuple[str, str] | None, list[str]]:
        table: dict[tuple[str, str] | None, list[str]] = {}
        for name in self.variables:
            table.setdefault(_indexed(name), []).append(name)
        table.pop(None, None)
        return table

    def variable(self, name: str) -> str | None:
        """The declared variable that is spelt so, or the only one with the same letters and index."""
        if self.growing:
            self.variables.setdefault(name)
        if name in self.variables:
            return name
        found = self._by_index.get(_indexed(name), [])
        return found[0] if len(found) == 1 else None

    def known(self, word: str) -> bool:
        """Whether a word already means a variable, a row or a product, and so is no word of the language."""
        return word in self.variables or word in self.rows or (not self.growing and self.run(word) is not None)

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
        elif self.variable(word):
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
