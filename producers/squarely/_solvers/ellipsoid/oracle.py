"""Strong rational separation (Definition 2.1) for a pencil, by the exact PSD test of Lemma B.4."""

from collections.abc import Sequence
from operator import mul

from flint import fmpz, fmpz_mat

from ..._values.decimals import common_denominator
from ..._values.elimination import negative_witness
from ..pencil import Form, PencilBlock

Cut = list[fmpz]
"""The inequality h_0 + h_1 z_1 + ... + h_p z_p >= 0."""


def value_of(cut: Cut, query: list[fmpz]) -> fmpz:
    """A query is (d, d z_1, ..., d z_p), for some d > 0."""
    return sum(map(mul, cut, query), fmpz(0))


def integer_table(forms: Sequence[Form], dimension: int) -> fmpz_mat:
    """One row for each form, all times the same positive number."""
    scale = common_denominator(c for form in forms for c in form.values())
    table = fmpz_mat(len(forms), dimension + 1)
    for row, form in enumerate(forms):
        for k, c in form.items():
            table[row, k] = (c * scale).p
    return table


class IntegerBlock:
    """A positive multiple of a block."""

    def __init__(self, block: PencilBlock, dimension: int) -> None:
        self.order, self.positions = block.order, list(block.entries)
        self.table = integer_table(list(block.entries.values()), dimension)

    def witness(self, query: fmpz_mat) -> list[fmpz]:
        """An integer w with w'F(z)w < 0, or [] if F(z) is PSD."""
        rows = [[fmpz(0)] * self.order for _ in range(self.order)]
        for (i, j), entry in zip(self.positions, (self.table * query).entries(), strict=True):
            rows[i][j] = rows[j][i] = entry
        w = negative_witness(rows)
        scale = common_denominator(w)
        return [x.p * (scale // x.q) for x in w]

    def cut(self, w: Sequence[fmpz]) -> Cut:
        """w'F(z)w >= 0."""
        weights = [w[i] * w[j] if i == j else 2 * w[i] * w[j] for i, j in self.positions]
        return (fmpz_mat(1, len(weights), weights) * self.table).entries()


class Oracle:
    """For the points of [-1, 1]^p at which every block is PSD.

    The latest cuts are tried before any elimination: one of them separates most queries.
    """

    def __init__(self, blocks: Sequence[PencilBlock], dimension: int) -> None:
        self.blocks = [IntegerBlock(block, dimension) for block in sorted(blocks, key=lambda block: block.order)]
        self.latest = fmpz_mat(4 * dimension, dimension + 1)
        self.found = 0

    def separate(self, query: list[fmpz]) -> Cut | None:
        """An inequality that holds on the body and fails at the query, or None if the query is in the body."""
        for k, x in enumerate(query):
            if abs(x) > query[0]:
                cut = [fmpz(1)] + [fmpz(0)] * (len(query) - 1)
                cut[k] = fmpz(-1 if x > 0 else 1)
                return cut
        column = fmpz_mat(len(query), 1, query)
        for row, value in enumerate((self.latest * column).entries()):
            if value < 0:
                return [self.latest[row, k] for k in range(len(query))]
        for block in self.blocks:
            if w := block.witness(column):
                return self._remembered(_short_cut(block, w, query))
        return None

    def _remembered(self, cut: Cut) -> Cut:
        for k, c in enumerate(cut):
            self.latest[self.found % self.latest.nrows(), k] = c
        self.found += 1
        return cut


def _short_cut(block: IntegerBlock, w: list[fmpz], query: list[fmpz]) -> Cut:
    """Any vector gives a valid cut, so the witness keeps only the leading bits that it needs to separate."""
    length, kept = max(x.bit_length() for x in w), 32
    while kept < length:
        cut = block.cut([x >> length - kept for x in w])
        if value_of(cut, query) < 0:
            return cut
        kept *= 2
    return block.cut(w)
