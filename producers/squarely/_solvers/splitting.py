"""Blocks split into the simple parts of the algebra that they generate (after Murota, Kanno, Kojima and Kojima).

Each eigenspace of a random element lies in one part. From a basis T_1 of one eigenspace, multiplying by other
elements and projecting on the eigenspaces gives T_2, T_3, ... On their span a block F is copies of the small matrix
of tr(T_i' F T_j) / d, where d is the eigenspace's dimension. Parts that are equal, in any blocks, are kept once.
"""

from collections.abc import Callable, Iterator

import numpy as np
from attrs import frozen
from scipy import sparse

from .sdp import Array, Sdp

SAME_EIGENVALUE = 1e-10
NO_LINK = 1e-7
SAMPLES = 5


@frozen
class _Component:
    """`frames` has the T_i of one part of a block, in an array of shape (order of the block, order of the part, d)."""

    block: int
    frames: Array


def split(sdp: Sdp, most_products: float) -> tuple[Sdp, Callable[[Array], Array]] | None:
    """The program on the parts, and the way back for its Gram matrices. None if it takes too many products."""
    chance, count = np.random.default_rng(0), len(sdp.objective)
    samples = [chance.normal() * sdp.constant + sdp.linear @ chance.normal(size=count) for _ in range(SAMPLES)]
    kinds: dict[int, list[tuple[Array, list[_Component]]]] = {}
    for block in range(len(sdp.orders)):
        matrices = [sdp.matrix(sample, block) for sample in samples]
        for frames in _simple_parts(matrices[:-1]):
            mark = frames[:, :, 0].T @ matrices[-1] @ frames[:, :, 0]
            known, tolerance = kinds.setdefault(len(mark), []), 1e-8 * np.abs(mark).max()
            copies = next((copies for other, copies in known if np.abs(other - mark).max() <= tolerance), None)
            if copies is not None:
                copies.append(_Component(block, frames))
            elif np.abs(mark).max() > NO_LINK * np.abs(matrices[-1]).max():
                known.append((mark, [_Component(block, frames)]))
    groups = [copies for known in kinds.values() for _, copies in known]
    if count * sum(sdp.orders[copies[0].block] * copies[0].frames.shape[1] ** 2 for copies in groups) > most_products:
        return None
    whole = np.vstack([_restricted(sdp, copies[0]) for copies in groups])
    whole[np.abs(whole) < 1e-14 * np.abs(whole).max(axis=0)] = 0
    orders = [copies[0].frames.shape[1] for copies in groups]
    small = Sdp(orders, whole[:, 0], sparse.csr_array(whole[:, 1:]), sdp.objective)

    def lift(gram: Array) -> Array:
        """Each Gram matrix is shared equally among all its copies."""
        lifted = np.zeros(len(sdp.constant))
        for index, copies in enumerate(groups):
            share = small.matrix(gram, index) / sum(part.frames.shape[2] for part in copies)
            for part in copies:
                left, right = (x.reshape(len(x), -1) for x in (part.frames, share @ part.frames))
                lifted[sdp.span(part.block)] += sdp.triangle(left @ right.T, part.block)
        return lifted

    return small, lift


def _simple_parts(samples: list[Array]) -> Iterator[Array]:
    a, b, c, d = (sample / (np.linalg.norm(sample) or 1.0) for sample in samples)
    product = b @ c * np.sqrt(len(a))
    values, vectors = np.linalg.eigh(a + product + product.T)
    starts = np.flatnonzero(np.diff(values, prepend=-np.inf) > SAME_EIGENVALUE)
    sizes, left = np.diff(starts, append=len(values)), np.ones(len(starts), bool)
    links, space = [vectors.T @ x @ vectors for x in (b, d)], np.repeat(np.arange(len(starts)), sizes)
    while left.any():
        first, chance = int(left.argmax()), np.random.default_rng(1)
        # A layer holds at most one T_i in each eigenspace, in the eigenvectors' coordinates.
        layers, idle = [np.eye(len(a), sizes[first], -starts[first])], 0
        while idle < 2:
            mixed = sum(chance.normal() * layer for layer in layers)
            layer = sum(link @ (mixed * chance.normal(size=len(starts))[space, None]) for link in links)
            for earlier in 2 * layers:
                layer -= earlier * (np.bincount(space, np.sum(layer * earlier, axis=1)) / sizes[first])[space, None]
            norms = np.sqrt(np.bincount(space, np.sum(layer**2, axis=1)) / sizes[first])
            held = sum(np.bincount(space, np.sum(earlier**2, axis=1)) for earlier in layers) / sizes[first]
            fresh = (norms > NO_LINK) & left & (held < sizes - 0.5)
            layers += [layer / np.where(fresh, norms, np.inf)[space, None]] if fresh.any() else []
            idle = 0 if fresh.any() else idle + 1
        found = [(k, layer) for layer in layers for k in np.unique(space[layer.any(axis=1)])]
        left[[k for k, _ in found]] = False
        spans = ((slice(starts[k], starts[k] + sizes[k]), layer) for k, layer in found)
        yield np.stack([vectors[:, span] @ layer[span] for span, layer in spans], axis=1)


def _restricted(sdp: Sdp, part: _Component) -> Array:
    """The part's lower triangle, with a column for the constant and for each coordinate."""
    span, basis = sdp.span(part.block), np.ascontiguousarray(part.frames[:, :, 0])
    order, (rows, columns) = len(basis), np.tril_indices(basis.shape[1])
    table = sparse.coo_array(sparse.hstack([sparse.csr_array(sdp.constant[span, None]), sdp.linear[span]]))
    places = table.col.astype(np.intp) * order + sdp.row[span][table.row], sdp.column[span][table.row]
    halves = sparse.csr_array((table.data * sdp.weights[span][table.row] / 2, places), (table.shape[1] * order, order))
    products = basis.T @ (halves @ basis).reshape(table.shape[1], order, -1)
    return np.asarray(products[:, rows, columns] + products[:, columns, rows]).T
