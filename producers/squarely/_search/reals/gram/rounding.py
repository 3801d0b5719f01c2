"""From a point of the cone in doubles to an exact one: round, and solve exactly for one entry per equation."""

from collections.abc import Sequence

import numpy as np
import scipy.linalg
from flint import fmpq, fmpq_mat

from ..algebra.system import Form, rational
from .cone import Cone
from .operator import Vector

MOST_ENTRIES = 2 * 10**7
SMALL = 400
"""With fewer entries than this, coarse grids are tried first."""


class Corrector:
    """An entry that stands in just one equation settles that one. The others are settled together before."""

    def __init__(self, cone: Cone) -> None:
        self.cone, layout = cone, cone.layout
        upper = cone.matrix[cone.rows][:, layout.upper].tocsc()
        lengths = np.diff(upper.indptr)
        single = np.flatnonzero((lengths == 1) & (not cone.mixed))
        single = single[np.argsort(np.abs(upper.data[upper.indptr[single]]), kind="stable")]
        single = single[np.abs(upper.data[upper.indptr[single]]) > 0.01]
        self.own = dict(zip(upper.indices[upper.indptr[single]].tolist(), layout.upper[single].tolist(), strict=True))
        self.rest = [row for row in range(len(cone.rows)) if row not in self.own]
        self.shared: list[int] = []
        if self.rest:
            part = upper.tocsr()[self.rest]
            candidates = np.unique(part.indices)
            candidates = candidates[np.argsort(lengths[candidates], kind="stable")][: MOST_ENTRIES // len(self.rest)]
            weighted = part[:, candidates].toarray() / lengths[candidates]
            order = scipy.linalg.qr(weighted, mode="r", pivoting=True, check_finite=False)[1]
            self.shared = layout.upper[candidates[order[: len(self.rest)]]].tolist()
        self.forms = {entry: cone.form(entry) for entry in (*self.shared, *self.own.values())}
        self.positions = {cone.monomials[cone.rows[row]]: k for k, row in enumerate(self.rest)}
        self.system = self._table([self.forms[entry] for entry in self.shared])

    def _table(self, forms: Sequence[Form]) -> fmpq_mat:
        """A column for each form, with its coefficients in the rows that have no entry of their own."""
        table = fmpq_mat(len(self.rest), len(forms))
        for column, p in enumerate(forms):
            for exponents, value in p.terms():
                if (row := self.positions.get(exponents)) is not None:
                    table[row, column] = value
        return table

    def corrected(self, grams: list[fmpq_mat]) -> bool:
        """Change the matrices so that their terms add up to exactly 0, and tell whether they do."""
        cone = self.cone
        residual = cone.ideal.normal(sum(block.value(gram) for block, gram in zip(cone.blocks, grams, strict=True)))

        def lower(entry: int, amount: fmpq) -> Form:
            k, i, j = cone.place(entry)
            grams[k][i, j] = grams[k][j, i] = grams[k][i, j] - amount
            return self.forms[entry] * amount

        if self.rest:
            try:
                amounts = self.system.solve(self._table([residual]))
            except (ZeroDivisionError, ValueError):
                return False
            residual -= sum(map(lower, self.shared, amounts.entries()))
        for row, entry in self.own.items():
            monomial = cone.monomials[cone.rows[row]]
            if value := residual[monomial]:
                residual -= lower(entry, value / self.forms[entry][monomial])
        return not residual


def rounded(cone: Cone, x: Vector) -> list[fmpq_mat] | None:
    """Exact definite Gram matrices near definite ones, with as few digits as will do."""
    unit = max(part.max() for part, block in zip(cone.layout.blocks(x), cone.blocks, strict=True) if block.roles)
    parts, corrector = cone.layout.blocks(x / unit), Corrector(cone)
    margin = min(np.linalg.eigvalsh(part)[0] for part in parts)
    if not margin > 0:
        return None
    needed = int(np.ceil(-np.log2(margin)))
    for bits in (0, 2, 4, 7, 12, 24) if len(x) < SMALL else (6, 12, 24):
        grams = []
        for part, block in zip(parts, cone.blocks, strict=True):
            grid = np.outer(block.scales, block.scales) * 2.0 ** -(needed + bits)
            entries = np.rint((part + part.T) * 2.0 ** (needed + bits - 1)) * grid
            grams.append(fmpq_mat(block.order, block.order, list(map(rational, entries.ravel().tolist()))))
        if not corrector.corrected(grams):
            return None
        if all(_seems_definite(gram, block.scales) for gram, block in zip(grams, cone.blocks, strict=True)):
            return grams
    return None


def _seems_definite(gram: fmpq_mat, scales: Vector) -> bool:
    values = np.linalg.eigvalsh(np.array(gram.tolist(), float) / np.outer(scales, scales))
    return bool(values[0] > 2e-15 * values[-1] > 0)
