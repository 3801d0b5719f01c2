"""The Schur complement, factored once to solve with many times."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np
import scipy.linalg
from flint import arb_mat

from .arithmetic import Array, NotDefinite, from_flint, inverse_factor, is_precise

Solver = Callable[[Array], Array]

TILE = 96
SHIFTS = (1e-15, 1e-13, 1e-10)
"""Of the diagonal, relatively, to outweigh the rounding errors in the entries."""


def factored(matrix: Array, check_time: Callable[[], None]) -> Solver:
    """For a definite matrix, given by its lower triangle, which may be overwritten."""
    if is_precise(matrix):
        return TiledCholesky(matrix, check_time).solve
    diagonal = matrix.diagonal().copy()
    diagonal[diagonal == 0] = 1
    for shift in SHIFTS:
        np.fill_diagonal(matrix, diagonal * (1 + shift))
        with suppress(np.linalg.LinAlgError, ValueError):
            return partial(scipy.linalg.cho_solve, scipy.linalg.cho_factor(matrix.T), check_finite=False)
    raise NotDefinite


class TiledCholesky:
    """L L' in `arb`, by products of tiles, since flint keeps no factorisation. The diagonal tiles are inverted."""

    def __init__(self, matrix: Array, check_time: Callable[[], None]) -> None:
        self.spans = [slice(start, start + TILE) for start in range(0, len(matrix), TILE)]
        self.rows: list[list[arb_mat]] = []
        for i, span in enumerate(self.spans):
            row: list[arb_mat] = []
            self.rows.append(row)
            for j, above in enumerate(self.rows):
                check_time()
                tile = arb_mat(matrix[span, self.spans[j]].tolist())
                for k in range(j):
                    tile -= row[k] * above[k].transpose()
                if j < i:
                    row.append((tile.mid() * above[j].transpose()).mid())
                else:
                    row.append(arb_mat(inverse_factor(from_flint(tile)).tolist()))

    def solve(self, right: Array) -> Array:
        parts = [arb_mat(right[span, None].tolist()) for span in self.spans]
        for i, row in enumerate(self.rows):
            for k in range(i):
                parts[i] -= row[k] * parts[k]
            parts[i] = (row[i] * parts[i]).mid()
        parts = [part.transpose() for part in parts]
        for i, row in reversed(list(enumerate(self.rows))):
            parts[i] = (parts[i] * row[i]).mid()
            for k in range(i):
                parts[k] -= parts[i] * row[k]
        return np.concatenate([from_flint(part)[0] for part in parts])
