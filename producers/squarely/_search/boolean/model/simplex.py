"""The simplex whose vertices are a hull's solutions (Lemma B.2): its barycentre, and a point's signed weights."""

from collections.abc import Sequence

import numpy as np
from flint import fmpq, fmpz_mat

from ..identities.hull import Hull
from ..identities.ranking import Ranks
from ..identities.tables import Integers, Tables

PAIRS_AT_ONCE = 4_000_000


def barycentre(hull: Hull, tables: Tables) -> list[fmpq]:
    """The coordinates of the solutions' average, without the constant 1."""
    counts = np.bincount(_incidence(hull.points, tables)[1]).tolist()
    fractions = {count: fmpq(count, len(counts)) for count in set(counts)}
    return [fractions[count] for count in counts[1:]]


def signed_weights(hull: Hull, tables: Tables, coordinates: Integers) -> Sequence[fmpq]:
    """Weights on the solutions, whose moments then add up to these coordinates."""
    points, ones = _incidence(hull.points, tables)
    if not hull.triangular:
        values = np.zeros((len(coordinates),) * 2, int)
        values[ones, points] = 1
        return list(fmpz_mat(values.tolist()).solve(fmpz_mat(coordinates[:, None].tolist())).entries())
    # A coordinate is 1 at its own closure, and otherwise only at larger ones.
    weights, sizes = coordinates.copy(), np.array([point.bit_count() for point in hull.points])
    points, ones = points[points != ones], ones[points != ones]
    order = np.argsort(-sizes[points], kind="stable")
    for pairs in np.split(order, np.flatnonzero(np.diff(sizes[points[order]])) + 1):
        np.subtract.at(weights, ones[pairs], weights[points[pairs]])
    return list(map(fmpq, weights))


def _incidence(points: Sequence[int], tables: Tables) -> tuple[Ranks, Ranks]:
    """The pairs of a point and a coordinate that is 1 there. Standard monomials are closed under division."""
    ranking, count = tables.ranking, len(tables.standard)
    coordinate = np.full(ranking.count, -1)
    coordinate[tables.standard] = np.arange(count)
    width, largest = ranking.size // 8 + 1, max(map(int.bit_count, points))
    step = max(1, PAIRS_AT_ONCE // (8 * width + min(count, 2**largest) * largest))
    found = [(np.arange(len(points)), np.zeros(len(points), np.intp))]
    for first in range(0, len(points), step):
        raw = np.frombuffer(b"".join([point.to_bytes(width, "little") for point in points[first : first + step]]), "u1")
        holders, positions = np.divmod(np.flatnonzero(np.unpackbits(raw, bitorder="little").view(bool)), 8 * width)
        ends, last = np.searchsorted(holders, holders, side="right"), np.arange(len(holders))
        ranks = np.zeros(len(holders), np.intp)
        while len(last):
            ranks = ranking.grown[ranks, positions[last]]
            last, ranks = last[coordinate[ranks] >= 0], ranks[coordinate[ranks] >= 0]
            found.append((first + holders[last], coordinate[ranks]))
            later = (ends[last] - last - 1) * (ranks < len(ranking.grown))
            last = np.repeat(ends[last] - np.cumsum(later), later) + np.arange(later.sum())
            ranks = np.repeat(ranks, later)
    return np.concatenate([holders for holders, _ in found]), np.concatenate([ones for _, ones in found])
