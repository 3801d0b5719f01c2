"""Positive semidefiniteness, by a hint or by the characteristic polynomial (SPEC.md, section 4)."""

from collections.abc import Sequence

from flint import fmpz, fmpz_mat, nmod_mat

from ..grammar import Hint, Integers, Matrix
from ..refusals import Limits, require


def shaped(matrix: Matrix, height: int, width: int | None) -> fmpz_mat:
    """The numerators of a matrix that must be height x width; any one width, if that is None."""
    width = max(map(len, matrix.rows), default=0) if width is None else width
    lengths = [len(row) for row in matrix.rows]
    require(lengths == [width] * height, f"a matrix should have {height} rows of {width} entries")
    return fmpz_mat(list(matrix.rows)) if height else fmpz_mat(0, width)


def bits(rows: Sequence[Integers]) -> int:
    return max([max(max(row), -min(row)).bit_length() for row in rows if row], default=0)


def check_psd(q: Matrix, order: int, hint: Hint | None, limits: Limits) -> None:
    """The roots of det(tI + Q) are real, and none is positive exactly if no coefficient is negative."""
    whole = shaped(q, order, order)
    require(whole == whole.transpose(), "the Gram matrix is not symmetric")
    if hint is None or not hint_shows_psd(q, whole, hint, limits):
        limits.enforce("elimination", order**4 * (1 + bits(q.rows)))
        require(min((-whole).charpoly().coeffs()) >= 0, "the matrix is not PSD")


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
        return rank == order or rank_at_most(whole, bits(q.rows), rank, limits)
    return span * fmpz_mat(rank, order, [x for i in pivots for x in q.rows[i]]) == whole * hint.span.denominator


def rank_at_most(q: fmpz_mat, entry_bits: int, rank: int, limits: Limits) -> bool:
    """A minor that vanishes modulo primes whose product passes Hadamard's bound is zero."""
    needed = (rank + 1) * (entry_bits + ((rank + 1).bit_length() + 1) // 2)
    limits.enforce("elimination", q.nrows() ** 3 * needed // 100)
    prime = 2**60
    for _ in range(needed // 60 + 1):
        prime = next(p for p in range(prime + 1, 2 * prime) if fmpz(p).is_prime())
        if nmod_mat(q, prime).rank() > rank:
            return False
    return True
