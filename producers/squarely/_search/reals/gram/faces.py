"""Smaller faces of the cone: from exact zeros, and from the eigenvectors of a solution with no interior."""

from collections.abc import Sequence
from math import prod

import numpy as np
from flint import fmpq_mat, fmpz_mat

from ..algebra.system import degree_of
from ..points.zeros import Zero
from .cone import ConeBlock
from .operator import Vector

LEAST_JUMP = 12
"""The ratio of lengths in a reduced lattice that is taken for structure, and not for chance."""


def vanishing_at(block: ConeBlock, zeros: Sequence[Zero]) -> ConeBlock:
    """Every term is 0 at a zero. So where its weight is not, each of its squares is."""
    conditions = []
    for zero in zeros:
        if block.matrix is None and zero.value(block.weight[0][0]):
            values = [prod(map(pow, zero.coordinates, e)) % zero.modulus for _, e in block.members]
            conditions += [[value[(k,)] for value in values] for k in range(degree_of(zero.modulus))]
    if not conditions or not block.members:
        return block
    echelon, rank = fmpq_mat(conditions).rref()
    rows = echelon.tolist()[:rank]
    if all(sum(map(bool, row)) == 1 for row in rows):
        return block.keeping(np.array([not any(row[k] for row in rows) for k in range(block.order)]))
    integers = fmpq_mat(rows).numer_denom()[0]
    weight = 2 ** (20 + block.order // 2) * max(map(abs, integers.entries()))
    reduced = _reduced((integers.transpose() * weight).tolist())
    return block.within([row[: block.order] for row in reduced if not any(row[block.order :])])


def _reduced(columns: Sequence[Sequence[int]]) -> list[list[int]]:
    """A reduced basis of the integer vectors v, each followed by v times the matrix."""
    lattice = fmpz_mat([[*(int(i == j) for j in range(len(columns))), *row] for i, row in enumerate(columns)])
    return [list(map(int, row)) for row in lattice.lll().tolist()]


def recognised(block: ConeBlock, earlier: Vector, last: Vector, progress: float) -> ConeBlock | None:
    """The rational face that two iterates approach, whose gaps have the ratio `progress`. None if none is seen.

    An eigenvalue that shrinks with the gap belongs to the kernel. If it shrinks more slowly, its vector is less
    accurate, so the kernel is tried both with and without those.
    """
    (old, old_vectors), (new, vectors) = np.linalg.eigh(earlier), np.linalg.eigh(last)
    rates = np.log(np.maximum(new, 1e-17) / np.maximum(old, 1e-17)) / np.log(progress)
    rates[new < 1e-15] = 1
    counts = [int(np.cumprod((rates > least) & (new < 1e-3)).sum()) for least in (0.15, 0.35, 0.75)]
    if counts[1] == block.order:
        return block.within([])
    for count in sorted(set(counts) - {0}, reverse=True):
        if count == block.order:
            return block.within([])
        drift = float(np.linalg.norm(old_vectors[:, count:].T @ vectors[:, :count], 2))
        kernel = vectors[:, :count] / block.scales[:, None] * block.scales.min()
        for error in (drift * progress**0.5, drift * progress, drift):
            if rows := _orthogonal(np.linalg.qr(kernel)[0], max(error, 1e-13)):
                return block.within(rows)
    return None if counts[1] else block


def _orthogonal(kernel: Vector, error: float) -> list[list[int]]:
    """The integer vectors that are orthogonal to these columns, and so to their conjugates.

    Weighted by 1/error, they are the short vectors of a lattice: those before a jump in its Gram-Schmidt lengths.
    """
    order, count = kernel.shape
    reduced = _reduced(np.rint(kernel / error).astype(int).tolist())
    lengths = np.abs(np.linalg.qr(np.array(reduced, float).T).R.diagonal())
    jumps = [lengths[k:].min() / max(1, lengths[:k].max()) for k in range(1, order - count + 1)]
    best = int(np.argmax(jumps))
    return [row[:order] for row in reduced[: best + 1]] if jumps[best] > LEAST_JUMP else []
