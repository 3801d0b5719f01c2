"""Strong rational separation (`def:strong`) for a pencil, by the exact PSD test of `lem:psd`."""

from collections.abc import Iterable, Sequence
from functools import reduce

from flint import fmpq, fmpz, fmpz_mat

from squarely_kernel._psd import negative_witness

from ..pencil import Form, PencilBlock

Cut = list[fmpz]
"""The inequality h_0 + h_1 z_1 + ... + h_p z_p >= 0."""


def common_denominator(values: Iterable[fmpq]) -> fmpz:
    return reduce(fmpz.lcm, (value.q for value in values), fmpz(1))


def integer_table(forms: Sequence[Form], dimension: int) -> fmpz_mat:
    """One row for each form, all times the same positive number."""
    scale = common_denominator(c for form in forms for c in form.values())
    table = fmpz_mat(len(forms), dimension + 1)
    for row, form in enumerate(forms):
        for k, c in form.items():
            table[row, k] = (c * scale).p
    return table


class IntegerBlock:
    """A positive multiple of a block. A query is the column (d, d z_1, ..., d z_p), for some d > 0."""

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
    """For the points of [-1, 1]^p at which every block is PSD."""

    def __init__(self, blocks: Sequence[PencilBlock], dimension: int) -> None:
        self.blocks = [IntegerBlock(block, dimension) for block in sorted(blocks, key=lambda block: block.order)]

    def separate(self, query: list[fmpz]) -> Cut | None:
        """An inequality that holds on the body and fails at the query, or None if the query is in the body."""
        for k, x in enumerate(query):
            if abs(x) > query[0]:
                cut = [fmpz(1)] + [fmpz(0)] * (len(query) - 1)
                cut[k] = fmpz(-1 if x > 0 else 1)
                return cut
        column = fmpz_mat(len(query), 1, query)
        for block in self.blocks:
            if w := block.witness(column):
                return block.cut(w)
        return None
