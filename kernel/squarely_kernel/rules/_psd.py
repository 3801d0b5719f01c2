"""Positive semidefiniteness, by a hint or by exact elimination (SPEC.md, section 4)."""

from collections.abc import Sequence

from flint import fmpq, fmpz, fmpz_mat, nmod_mat

from ..grammar import Hint, Integers, Matrix
from ..refusals import Limits, Rejected, require


def shaped(matrix: Matrix, height: int, width: int | None) -> fmpz_mat:
    """The numerators of a matrix that must be height x width; any one width, if that is None."""
    width = max(map(len, matrix.rows), default=0) if width is None else width
    lengths = [len(row) for row in matrix.rows]
    require(lengths == [width] * height, f"a matrix should have {height} rows of {width} entries")
    return fmpz_mat(list(matrix.rows)) if height else fmpz_mat(0, width)


def bits(rows: Sequence[Integers]) -> int:
    return max([max(max(row), -min(row)).bit_length() for row in rows if row], default=0)


def check_psd(q: Matrix, order: int, hint: Hint | None, limits: Limits) -> None:
    """A hint that does not work leaves the decision to elimination."""
    whole = shaped(q, order, order)
    require(whole == whole.transpose(), "the Gram matrix is not symmetric")
    if hint is None or not hint_shows_psd(q, whole, hint, limits):
        limits.enforce("elimination", order**4 * (1 + bits(q.rows)))
        if witness := negative_witness(q.rows):
            raise Rejected(f"the matrix is not PSD: w'Qw < 0 for w = [{', '.join(map(str, witness))}]")


def hint_shows_psd(q: Matrix, whole: fmpz_mat, hint: Hint, limits: Limits) -> bool:
    """A definite principal block of order r, in a matrix of rank r at most, leaves none negative."""
    order, rank, pivots = len(q.rows), len(hint.pivots), list(hint.pivots)
    require(len(set(pivots) & set(range(order))) == rank, "a hint's pivots must be distinct rows")
    factor, span = shaped(hint.factor, rank, None), shaped(hint.span, order, rank) if hint.span else None
    block = whole if pivots == list(range(order)) else fmpz_mat([[q.rows[i][j] for j in pivots] for i in pivots])
    rest = block * hint.factor.denominator**2 - factor * factor.transpose() * q.denominator
    if any(2 * row[i] <= sum(map(abs, row)) for i, row in enumerate(rest.tolist())):
        return False
    if hint.span is None or span is None:
        return rank == order or rank_at_most(q.rows, rank, limits)
    return span * fmpz_mat(rank, order, [x for i in pivots for x in q.rows[i]]) == whole * hint.span.denominator


def rank_at_most(rows: Sequence[Integers], rank: int, limits: Limits) -> bool:
    """A minor that vanishes modulo primes whose product passes Hadamard's bound is zero."""
    needed = (rank + 1) * (bits(rows) + ((rank + 1).bit_length() + 1) // 2)
    limits.enforce("elimination", len(rows) ** 3 * needed // 100)
    matrix, prime = fmpz_mat(list(rows)), 2**60
    for _ in range(needed // 60 + 1):
        prime = next(p for p in range(prime + 1, 2 * prime) if fmpz(p).is_prime())
        if nmod_mat(matrix, prime).rank() > rank:
            return False
    return True


def negative_witness(matrix: Sequence[Integers]) -> list[fmpq]:
    """A vector w with w'Qw < 0, or [] if Q is PSD, by Bareiss's exact divisions.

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
