"""Exact elimination on a symmetric matrix (Lemma B.4): its weighted squares if it is PSD, and a witness if not."""

from collections.abc import Callable, Iterator, Sequence
from operator import floordiv, truediv
from typing import Any

from flint import fmpq, fmpz

from .kernel import Matrix


def _eliminated(rows: list[list[Any]], divide: Callable[[Any, Any], Any], one: Any = 1) -> Iterator[tuple[int, Any]]:
    """Each index, with the pivot before it, by Bareiss's exact divisions. The rows are overwritten.

    When k is given, the upper triangle from row k on is that pivot times the Schur complement.
    """
    previous = one
    for k, top in enumerate(rows):
        yield k, previous
        if top[k]:
            for i, row in enumerate(rows[k + 1 :], k + 1):
                row[i:] = [divide(top[k] * row[j] - top[i] * top[j], previous) for j in range(i, len(row))]
            previous = top[k]


def ldl(matrix: Matrix) -> Iterator[tuple[fmpq, list[fmpq]]]:
    """Weights w and vectors v with Q = the sum of w*v*v', one for each pivot. Q must be PSD."""
    rows = [list(map(fmpz, row)) for row in matrix.rows]
    for k, previous in _eliminated(rows, floordiv):
        if rows[k][k]:
            vector = [fmpq(x if j >= k else 0, previous * matrix.denominator) for j, x in enumerate(rows[k])]
            yield 1 / vector[k], vector


def ldl_rows(rows: list[list[Any]]) -> Iterator[tuple[Any, list[Any]]]:
    """The same over any field, whose members need not mix with integers. The rows are overwritten."""
    one = next((row[k] / row[k] for k, row in enumerate(rows) if row[k]), None)
    for k, previous in _eliminated(rows, truediv, one):
        if pivot := rows[k][k]:
            yield previous / pivot, [pivot - pivot] * k + [x / previous for x in rows[k][k:]]


def negative_witness(matrix: Sequence[Sequence[Any]]) -> list[fmpq]:
    """A vector w with w'Qw < 0, or [] if Q is PSD."""
    rows = [list(map(fmpz, row)) for row in matrix]
    for k, _ in _eliminated(rows, floordiv):
        if (top := rows[k])[k] <= 0 and any(top[k:]):
            j = next(j for j in range(k, len(top)) if top[j])
            w = [fmpq(i == j) for i in range(len(top))]
            if j > k:
                w[k] = fmpq(-rows[j][j] - 1, 2 * top[j])
            for i in (i for i in reversed(range(k)) if rows[i][i]):
                w[i] = -sum(rows[i][j] * w[j] for j in range(i + 1, len(w))) / fmpq(rows[i][i])
            return w
    return []
