"""Hints that let the kernel see a matrix to be PSD in one integer product (SPEC.md, section 4)."""

from collections.abc import Sequence
from math import lcm
from typing import Any

import numpy as np
from flint import arb, arb_mat, ctx, fmpq, fmpz, fmpz_mat, nmod_mat
from numpy.typing import NDArray

from .._solvers.gap import integer_part
from .._solvers.threads import LARGEST_SERIAL_EIGENPROBLEM, serial_if
from .._values.kernel import Hint, Matrix, bits

PRIME = 2**61 - 1
LEAST_THREADED = 32  # Below this order, limiting the threads costs more than it saves.
LARGEST_FULL_SPECTRUM = 1100

Floats = NDArray[np.float64]
Integers = NDArray[Any]
"""Of 64 bits, or Python's own as objects."""


def find_hint(q: Matrix, *, precision: int | None = None) -> Hint | None:
    """A hint for a symmetric matrix, singular or not, or None if it is not seen to be PSD.

    Where floating point does not suffice, up to `precision` bits are used: by default, what the entries call for.
    """
    return array_hint(_numerators(q), q.denominator, precision)


def array_hint(numerators: Integers, denominator: fmpz, precision: int | None = None) -> Hint | None:
    """As `find_hint`. Rows that are zero or repeat another are seen at once, and sparse rows are taken first."""
    order, counts = len(numerators), np.count_nonzero(numerators, axis=-1)
    if not counts.any():
        return Hint((), Matrix((), fmpz(1)), Matrix([[]] * order, fmpz(1)) if order else None)
    with serial_if(LEAST_THREADED <= order <= LARGEST_SERIAL_EIGENPROBLEM):
        a, half = _scaled(numerators, denominator)
        firsts: dict[bytes, int] = {}
        first = np.array([firsts.setdefault(row.tobytes(), i) for i, row in enumerate(a)])
        pivots = np.flatnonzero((first == np.arange(order)) & (counts > 0))
        if 4 * counts.sum() < len(pivots) ** 2:
            pivots = pivots[np.argsort(counts[pivots], kind="stable")]
        if factor := _float_factor(a[np.ix_(pivots, pivots)], half):
            if len(pivots) == order:
                return Hint(pivots.tolist(), factor)
            if np.array_equal(numerators[first], numerators):
                return Hint(pivots.tolist(), factor, Matrix((first[:, None] == pivots).astype(int).tolist(), fmpz(1)))
        return _by_rank(Matrix(numerators.tolist(), denominator), a, half, precision)


def _numerators(q: Matrix) -> Integers:
    try:
        return np.array(q.rows, np.int64)
    except OverflowError:
        return np.array([list(map(int, row)) for row in q.rows], object)


def _by_rank(q: Matrix, a: Floats, half: int, precision: int | None) -> Hint | None:
    order, spectrum = len(a), np.linalg.eigvalsh(a)
    if spectrum[0] < -(2.0**-40) * spectrum[-1]:
        return None
    echelon, rank = nmod_mat(fmpz_mat(list(q.rows)), PRIME).rref()
    pivots = leading_columns(echelon, rank)
    factor = _float_factor(a[np.ix_(pivots, pivots)], half) if rank else Matrix((), fmpz(1))
    if factor is None and rank < order:
        chosen = _steady_pivots(a, rank)
        if factor := definite_factor(_block(q, chosen)):
            pivots, rows = chosen, nmod_mat([q.rows[i] for i in chosen], PRIME)
            echelon = nmod_mat(list(_block(q, chosen).rows), PRIME).solve(rows)
    if factor is None:
        factor = definite_factor(
            _block(q, pivots), precision=4 * bits(q.rows) + 256 if precision is None else precision
        )
    if factor is None:
        return None
    return Hint(tuple(pivots), factor, _small_span(echelon, rank) if rank < order else None)


def leading_columns(echelon: nmod_mat, rank: int) -> list[int]:
    """Where each nonzero row of an echelon form starts."""
    columns: list[int] = []
    for j in range(echelon.ncols()):
        if len(columns) < rank and int(echelon[len(columns), j]):
            columns.append(j)
    return columns


def _block(q: Matrix, pivots: Sequence[int]) -> Matrix:
    return Matrix([[q.rows[i][j] for j in pivots] for i in pivots], q.denominator)


def _steady_pivots(a: Floats, rank: int) -> list[int]:
    """The rows that Cholesky's method takes if it always takes the largest pivot. Their block is well conditioned."""
    lower, diagonal, pivots = np.zeros((len(a), rank)), np.diag(a).copy(), []
    for k in range(rank):
        pivots.append(int(diagonal.argmax()))
        if (pivot := diagonal[pivots[-1]]) > 2.0**-60:
            lower[:, k] = (a[pivots[-1]] - lower @ lower[pivots[-1]]) / np.sqrt(pivot)
            diagonal -= lower[:, k] ** 2
        diagonal[pivots[-1]] = -np.inf
    return sorted(pivots)


def negative_vector(q: Matrix, depth: int = 3) -> list[fmpz] | None:
    """Integers w with w'Qw < 0 exactly, if floating point leads to some.

    They are a rounded eigenvector. If the least eigenvalues are lost in rounding error, Q is restricted exactly
    to their eigenvectors, which magnifies them, and the search goes on there.
    """
    order = len(q.rows)
    for i, row in enumerate(q.rows):
        if row[i] < 0:
            return [fmpz(int(i == j)) for j in range(order)]
    spectrum, vectors = np.linalg.eigh(floats(q)[0])
    exact, least = fmpz_mat(list(q.rows)), vectors[:, :1] / np.abs(vectors[:, 0]).max()
    for places in (0, 2, 4, 8, 16, 32, 52):
        w = _integers(least, places)
        if (w.transpose() * exact * w)[0, 0] < 0:
            return list(w.entries())
    near = spectrum < 2.0**-30 * spectrum[-1]
    if not depth or not 1 < near.sum() < order:
        return None
    space = _integers(vectors[:, near], 60)
    inner = negative_vector(Matrix((space.transpose() * exact * space).tolist(), fmpz(1)), depth - 1)
    return inner and list((space * fmpz_mat(len(inner), 1, inner)).entries())


def _integers(a: Floats, places: int) -> fmpz_mat:
    return fmpz_mat(np.rint(np.ldexp(a, places)).astype(np.int64).tolist())


def _small_span(echelon: nmod_mat, rank: int) -> Matrix | None:
    """Each row as a combination of the pivot rows, if the coefficients are small fractions."""
    fractions: dict[int, fmpq] = {}
    columns = []
    for j in reversed(range(echelon.ncols())):
        columns.append([int(echelon[i, j]) for i in range(rank)])
        for residue in set(columns[-1]) - fractions.keys():
            if (fraction := _reconstruct(residue)) is None:
                return None
            fractions[residue] = fraction
    denominator = fmpz(lcm(*(int(x.q) for x in fractions.values())))
    if denominator.bit_length() > 256:
        return None
    numerators = {residue: (x * denominator).p for residue, x in fractions.items()}
    return Matrix([[numerators[residue] for residue in column] for column in reversed(columns)], denominator)


def _reconstruct(residue: int) -> fmpq | None:
    """The fraction with this residue and with both parts below 2^20, by Euclid's algorithm."""
    r0, r1, t0, t1 = PRIME, residue, 0, 1
    while r1 >= 2**20:
        r0, r1, t0, t1 = r1, r0 % r1, t1, t0 - r0 // r1 * t1
    return fmpq(r1, t1) if abs(t1) < 2**20 else None


def definite_factor(q: Matrix, *, precision: int = 0) -> Matrix | None:
    """A dyadic L with Q - L*L' strictly diagonally dominant, or None if Q is not seen to be definite.

    L is the rounded Cholesky factor of Q - s*I, for s near half the least eigenvalue, with as few
    bits as s allows. Floating point is tried first, and then up to `precision` bits.
    """
    if not q.rows:
        return Matrix((), fmpz(1))
    a, half = floats(q)
    factor = _float_factor(a, half)
    working = 128
    while factor is None and working < 2 * precision:
        factor = _precise_factor(q, working)
        working *= 2
    return factor


def floats(q: Matrix) -> tuple[Floats, int]:
    """A and h with Q close to A * 4^h, where the entries of A are at most 1 and, unless Q = 0, one is above 1/16."""
    return _scaled(_numerators(q), q.denominator)


def _scaled(numerators: Integers, denominator: fmpz) -> tuple[Floats, int]:
    top = max(int(numerators.max(initial=0)), -int(numerators.min(initial=0))).bit_length()
    drop, half = max(0, top - 200), (top - denominator.bit_length() + 2) // 2
    extra = 2 ** (top + max(0, -2 * half)) / (int(denominator) * 4 ** max(0, half))
    return (numerators >> drop if drop else numerators).astype(float) * (2.0 ** (drop - top) * extra), half


def _least_eigenvalue(a: Floats) -> float:
    """For a large matrix only to within a small factor, by inverse iteration. Raises if that is not definite."""
    if len(a) <= LARGEST_FULL_SPECTRUM:
        return float(np.linalg.eigvalsh(a)[0])
    from scipy.linalg import cho_factor, cho_solve

    factor, vector = cho_factor(a.T, check_finite=False), np.cos(np.arange(len(a)) ** 2)
    for _ in range(12):
        vector = cho_solve(factor, vector / np.linalg.norm(vector), check_finite=False)
    return float(1 / np.linalg.norm(vector))


def _float_factor(a: Floats, half: int) -> Matrix | None:
    order = len(a)
    try:
        least = _least_eigenvalue(a)
        if not least > 2.0**-60:
            return None
        lower = np.linalg.cholesky(a - least / 2 * np.eye(order))
    except np.linalg.LinAlgError:
        return None
    noise = 2.0**-50 * np.abs(a).max() * order
    # The errors in a row of L*L' add up like a random walk in each entry.
    lengths = np.sqrt(np.abs(a.diagonal()))
    for places in range(max(1, int(np.log2((lengths.sum() + order * lengths.max()) / 2 / least)) + 1), 62, 2):
        rounded = np.rint(lower * 2.0**places)
        rest = a - rounded @ rounded.T * 4.0**-places
        if np.all(2 * np.diag(rest) - np.abs(rest).sum(axis=1) > noise):
            return _dyadic(rounded.astype(np.int64).tolist(), places - half)
    return None


def _dyadic(rows: list[list[Any]], places: int) -> Matrix:
    """rows / 2^places."""
    if places < 0:
        return Matrix([[x << -places for x in row] for row in rows], fmpz(1))
    return Matrix(rows, fmpz(1) << places)


def _precise_factor(q: Matrix, working: int) -> Matrix | None:
    """As `_float_factor`, with a shift that is just above the rounding error at `working` bits."""
    order = len(q.rows)
    half = (bits(q.rows) - q.denominator.bit_length() + 2) // 2
    margin = 2 * order.bit_length() + 8
    with ctx.workprec(working + margin):
        a = arb_mat(fmpz_mat(list(q.rows))) / (arb(q.denominator) * arb(4) ** half)
        for i in range(order):
            a[i, i] -= arb(2) ** (margin - working)
        lower = cholesky(a)
        if lower is None:
            return None
        rows = [[integer_part(x * arb(2) ** working) for x in row] for row in lower]
    return _dyadic(rows, working - half)


def cholesky(a: arb_mat) -> list[list[arb]] | None:
    """The lower Cholesky factor in midpoint arithmetic, or None at a pivot that is not positive."""
    order = a.nrows()
    if order == 1:
        return [[a[0, 0].mid().sqrt().mid()]] if a[0, 0].mid() > 0 else None
    rows, k = a.tolist(), order // 2
    first = cholesky(arb_mat([row[:k] for row in rows[:k]]))
    if first is None:
        return None
    below = arb_mat(first).solve(arb_mat([row[k:] for row in rows[:k]]), algorithm="approx").transpose().mid()
    second = cholesky((arb_mat([row[k:] for row in rows[k:]]) - below * below.transpose()).mid())
    if second is None:
        return None
    upper = [row + [arb(0)] * (order - k) for row in first]
    return upper + [left + right for left, right in zip(below.tolist(), second, strict=True)]
