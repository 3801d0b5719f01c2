"""Pencils in which each variable stands alone on a diagonal, as in Max-Cut. Their Y is sought as a thin factor."""

from functools import reduce
from math import isqrt

import numpy as np
from flint import fmpq, fmpz
from scipy import sparse

from ..._exact.rounding import on_grid, places_for, vector_on_grid
from ..._solvers.low_rank import solve_low_rank
from ..._solvers.pencil import Pencil
from ..._values.kernel import ZERO, Factor, Matrix
from ..._values.progress import remark, stage
from .findings import Findings, Weights

LEAST_ORDER = 100
"""Below it the interior-point method is as quick."""

FINEST_GAP = 1e-10


def by_low_rank(found: Findings) -> None:
    """Does nothing if the pencil is of another kind. Further plain rows are only tested on the point."""
    pencil = found.pencil
    if pencil.dimension < LEAST_ORDER or (owners := _owners(pencil)) is None:
        return
    entries = [
        (ks[i], ks[j], f.get(0, ZERO)) for b, ks in owners.items() for (i, j), f in pencil.blocks[b].entries.items()
    ]
    slopes = {k: pencil.blocks[b].entries[i, i][k] for b, ks in owners.items() for i, k in enumerate(ks)}
    diagonal = {k: -pencil.objective.get(k, ZERO) / slopes[k] for k in range(1, pencil.dimension + 1)}
    if min(diagonal.values()) <= 0:
        return
    sizes = np.array(list(diagonal.values()), dtype=float)
    (i, j), values = np.array([entry[:2] for entry in entries]).T - 1, np.array([entry[2] for entry in entries], float)
    half = sparse.csr_array(
        (values * np.sqrt(sizes[i] * sizes[j]) / np.where(i == j, -2, -1), (i, j)), (len(sizes),) * 2
    )
    offset, aim = float(pencil.objective.get(0, ZERO)), found.aim

    def wanted(value: float) -> float:
        return max(aim.at(offset - value), FINEST_GAP * abs(value))

    with stage("solving, low rank"):
        answer = solve_low_rank(sparse.csr_array(half + half.T), wanted, aim.deadline)
    remark(f"every constraint is on the diagonal: a factor of rank {answer.vectors.shape[1]} was found")
    share = wanted(answer.value) / len(sizes)
    with stage("rounding"):
        steps = np.array([float(slopes[k]) for k in diagonal]) * sizes
        point = vector_on_grid((answer.duals + share) / steps, places_for(share / 4 / np.abs(steps).max()))
        found.offer_point(point)
        shrink = min(1e-6, share * len(sizes) / (4 + 8 * float(abs(half).sum())))
        vectors = answer.vectors * np.sqrt(sizes)[:, None] * (1 - shrink)
        places = places_for(shrink * (sizes.min() / vectors.shape[1]) ** 0.5 / 2)
        weights: list[Weights] = [None] * len(pencil.blocks)
        for b, ks in owners.items():
            weights[b] = _completed(on_grid(vectors[np.array(ks) - 1], places), [diagonal[k] for k in ks])
        found.offer_weights(weights)


def _owners(pencil: Pencil) -> dict[int, list[int]] | None:
    """For each block that is used, the variable at each place of its diagonal."""
    owners, seen = {}, set[int]()
    for b, block in sorted(enumerate(pencil.blocks), key=lambda pair: -pair[1].order):
        places = sorted((i, j, k) for (i, j), form in block.entries.items() for k in form if k)
        ks = [k for _, _, k in places]
        if block.order == 1 and seen.issuperset(ks):
            continue
        if [(i, j) for i, j, _ in places] != [(i, i) for i in range(block.order)] or len({*ks} - seen) < len(ks):
            return None
        owners[b] = ks
        seen.update(ks)
    return owners if len(seen) == pencil.dimension else None


def _completed(factor: Matrix, diagonal: list[fmpq]) -> Factor | None:
    """The factor with a few more columns, which make each row's square exactly this: greedy sums of squares."""
    widen = reduce(fmpz.lcm, {x.q for x in diagonal})
    denominator, rows = widen * factor.denominator, [[int(x * widen) for x in row] for row in factor.rows]
    rests = [int((x * denominator**2).p) - sum(y * y for y in row) for x, row in zip(diagonal, rows, strict=True)]
    if min(rests) < 0:
        return None
    while any(rests):
        for index, row in enumerate(rows):
            row.append(isqrt(rests[index]))
            rests[index] -= row[-1] ** 2
    return Factor(Matrix(rows, denominator), [()] * len(rows))
