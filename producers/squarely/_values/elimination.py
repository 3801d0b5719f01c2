"""Exact elimination on a symmetric matrix."""

from collections.abc import Sequence
from typing import Any

from flint import fmpq, fmpz


def negative_witness(matrix: Sequence[Sequence[Any]]) -> list[fmpq]:
    """A vector w with w'Qw < 0, or [] if Q is PSD (Lemma B.4), by Bareiss's exact divisions.

    From row k on, the upper triangle is always a positive multiple of the Schur complement.
    """
    rows, previous = [list(map(fmpz, row)) for row in matrix], fmpz(1)
    for k, top in enumerate(rows):
        if top[k] > 0:
            for i, row in enumerate(rows[k + 1 :], k + 1):
                row[i:] = [(top[k] * row[j] - top[i] * top[j]) // previous for j in range(i, len(row))]
            previous = top[k]
        elif any(top[k:]):
            j = next(j for j in range(k, len(top)) if top[j])
            w = [fmpq(i == j) for i in range(len(top))]
            if j > k:
                w[k] = fmpq(-rows[j][j] - 1, 2 * top[j])
            for i in (i for i in reversed(range(k)) if rows[i][i]):
                w[i] = -sum(rows[i][j] * w[j] for j in range(i + 1, len(w))) / fmpq(rows[i][i])
            return w
    return []
