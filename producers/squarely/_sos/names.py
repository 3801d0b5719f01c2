"""What a name in an expression stands for."""

import re
from collections.abc import Sequence
from functools import cached_property

from squarely_kernel._format import Row
from squarely_kernel._polynomials import spell_monomial

from .tokens import NAME

_PLAIN = re.compile(NAME)
_INDEXED = re.compile(r"([^\W\d_]+?)(?:\[([0-9,]+)\]|_?([0-9]+(?:_[0-9]+)*))")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
LONGEST_RUN = 60


def _indexed(name: str) -> tuple[str, str] | None:
    """x[1], x_1, x₁ and x1 all give ("x", "1")."""
    match = _INDEXED.fullmatch(name.translate(_SUBSCRIPTS)) if len(name) <= LONGEST_RUN else None
    return (match[1], match[2] or match[3].replace("_", ",")) if match else None


class Names:
    """The variables, and the rows that a proof may cite. If `growing`, any new name is a new variable."""

    def __init__(self, variables: Sequence[str], rows: Sequence[Row] = (), *, growing: bool = False) -> None:
        self.variables = dict.fromkeys(variables)
        self.growing = growing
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

    def run(self, word: str) -> tuple[str, ...] | None:
        """`word` as distinct variables with nothing between them, as Julia prints x*y, if it is so in one way only."""
        if len(word) > LONGEST_RUN:
            return None
        readings: list[list[tuple[str, ...]]] = [[()]]
        for end in range(1, len(word) + 1):
            starts = (start for start in range(end) if readings[start] and word[start].isalpha())
            names = ((start, self.variable(word[start:end])) for start in starts)
            readings.append([(*head, name) for start, name in names if name for head in readings[start]][:2])
        found = readings[-1]
        return found[0] if len(found) == 1 and len(set(found[0])) == len(found[0]) else None
