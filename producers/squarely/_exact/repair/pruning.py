"""Bases without the monomials that no exact proof can use.

If m^2 is not in the target and is no product of two other members, m's diagonal entry is 0, and so is its row. A solver
leaves errors in such rows that are far above its tolerance, and makes up for them in the other entries.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations

import numpy as np
from attrs import evolve

from ..._values.kernel import Monomial, Polynomial
from ..hints import Floats
from ..rounding import dyadic
from .draft import GramBlock, ProofDraft

SWEEPS = 2000
CUBES = 3 * 10**8  # The sweeps times the cubes of the orders: about a second.


def pruned(draft: ProofDraft) -> ProofDraft | None:
    """The smaller draft, moved back towards the identity. None if nothing can be dropped."""
    if draft.boolean or draft.multiples or any(block.rows for block in draft.blocks):
        return None
    target = draft.remainder([])
    usable = _usable([block.basis for block in draft.blocks], target)
    if usable == [set(block.basis) for block in draft.blocks]:
        return None
    bases, values = [], []
    for block, members in zip(draft.blocks, usable, strict=True):
        if kept := [i for i, m in enumerate(block.basis) if m in members]:
            bases.append([block.basis[i] for i in kept])
            values.append(block.values[np.ix_(kept, kept)])
    pairs = zip(bases, _settled(bases, values, target, draft.scale) if bases else [], strict=True)
    return evolve(draft, blocks=[GramBlock((), basis, dyadic(q, draft.scale), q) for basis, q in pairs])


def _usable(given: Sequence[Sequence[Monomial]], target: Polynomial) -> list[set[Monomial]]:
    bases = [set(basis) for basis in given]
    unused = {m for basis in bases for m in basis if tuple(sorted(m + m)) not in target}
    products = Counter(tuple(sorted(a + b)) for basis in bases if unused for a, b in combinations(basis, 2))
    while dropped := [m for m in unused if not products[tuple(sorted(m + m))]]:
        for m in dropped:
            unused.remove(m)
            for basis in (basis for basis in bases if m in basis):
                basis.remove(m)
                products.subtract(tuple(sorted(m + other)) for other in basis)
    return bases


def _settled(bases: list[list[Monomial]], values: list[Floats], target: Polynomial, scale: float) -> list[Floats]:
    """PSD matrices that nearly meet the identity, by the method of Douglas and Rachford."""
    index: dict[Monomial, int] = {}
    cells = [np.array([[index.setdefault(tuple(sorted(a + b)), len(index)) for b in v] for a in v]) for v in bases]
    flat, wanted = np.concatenate(cells, axis=None), np.array([float(target.get(m, 0)) for m in index])
    counts = np.bincount(flat)

    def shares(matrices: list[Floats]) -> Floats:
        return np.asarray((wanted - np.bincount(flat, np.concatenate(matrices, axis=None))) / counts, float)

    points = values
    for _ in range(min(SWEEPS, CUBES // sum(len(basis) ** 3 + 30**3 for basis in bases))):
        values = [(vectors * np.maximum(levels, 0)) @ vectors.T for levels, vectors in map(np.linalg.eigh, points)]
        if np.abs(shares(values)).max() < 1e-13 * scale:
            break
        step = shares([2 * q - point for q, point in zip(values, points, strict=True)])
        points = [q + step[table] for q, table in zip(values, cells, strict=True)]
    return [(q + q.T) / 2 for q in values]
