"""Hints that let the kernel see a matrix to be PSD in one integer product (SPEC.md, section 4)."""

from collections.abc import Sequence
from math import lcm

import numpy as np
import scipy.linalg
from flint import arb, arb_mat, ctx, fmpq, fmpz, fmpz_mat, nmod_mat

from squarely_kernel._format import Hint, Matrix
from squarely_kernel._psd import bits

PRIME = 2**61 - 1


def find_hint(q: Matrix) -> Hint | None:
    """A hint for a symmetric matrix, singular or not, or None if it is not seen to be PSD."""
    order = len(q.rows)
    if all(row[i] > 0 for i, row in enumerate(q.rows)) and (factor := definite_factor(q)):
        return Hint(tuple(range(order)), factor)
    echelon, rank = nmod_mat(fmpz_mat(list(q.rows)), PRIME).rref()
    residues = [list(map(int, row)) for row in echelon.tolist()[:rank]]
    pivots = tuple(next(j for j, x in enumerate(row) if x) for row in residues)
    block = Matrix([[q.rows[i][j] for j in pivots] for i in pivots], q.denominator)
    factor = definite_factor(block, precision=4 * bits(q.rows) + 256)
    if factor is None:
        return None
    return Hint(pivots, factor, _small_span(residues, order) if rank < order else None)


def _small_span(residues: list[list[int]], order: int) -> Matrix | None:
    """Each row as a combination of the pivot rows, if the coefficients are small fractions."""
    fractions = {}
    for residue in {x for row in residues for x in row}:
        if (fraction := _reconstruct(residue)) is None:
            return None
        fractions[residue] = fraction
    denominator = fmpz(lcm(*(int(x.q) for x in fractions.values())))
    numerators = {residue: (x * denominator).p for residue, x in fractions.items()}
    return Matrix([[numerators[row[i]] for row in residues] for i in range(order)], denominator)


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
    factor = _float_factor(q)
    working = 128
    while factor is None and working < 2 * precision:
        factor = _precise_factor(q, working)
        working *= 2
    return factor


def _float_factor(q: Matrix) -> Matrix | None:
    order, top = len(q.rows), bits(q.rows)
    drop = max(0, top - 200)
    rows: Sequence[Sequence[fmpz]] = [[x >> drop for x in row] for row in q.rows] if drop else q.rows
    # Q = a * 4^half * extra, with the entries of a at most 1 and extra in (1/8, 1].
    half = (top - q.denominator.bit_length() + 2) // 2
    extra = int(fmpz(2) ** (top + max(0, -2 * half))) / int(q.denominator * fmpz(4) ** max(0, half))
    a = np.array([list(map(float, row)) for row in rows]) * (2.0 ** (drop - top) * extra)
    least = scipy.linalg.eigvalsh(a, subset_by_index=(0, 0))[0]
    try:
        lower = np.linalg.cholesky(a - least / 2 * np.eye(order))
    except np.linalg.LinAlgError:
        return None
    if least <= 0:
        return None
    for places in range(max(1, int(np.log2(order / least)) + 1), 62, 3):
        rounded = np.rint(np.ldexp(lower, places))
        scaled = np.ldexp(rounded, -places)
        rest = a - scaled @ scaled.T
        noise = 2.0**-50 * np.abs(a).max() * order
        if np.all(2 * np.diag(rest) - np.abs(rest).sum(axis=1) > noise):
            return _dyadic([list(map(fmpz, row)) for row in rounded.astype(np.int64).tolist()], places - half)
    return None


def _dyadic(rows: list[list[fmpz]], places: int) -> Matrix:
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


def integer_part(x: arb) -> fmpz:
    """The floor of the midpoint."""
    mantissa, exponent = x.mid().man_exp()
    return mantissa << int(exponent) if exponent >= 0 else mantissa >> int(-exponent)
