"""Facial reduction: seek the point of the cone that is most definite, and if it is singular, go to its face."""

import time
from collections.abc import Sequence

import numpy as np
import scipy.sparse
from attrs import frozen
from flint import fmpq_mat

from ...._values.progress import remark
from ..algebra.ideal import Ideal
from ..points.zeros import Zero
from .central import CentralPath, Station
from .cone import Cone, ConeBlock
from .faces import recognised, vanishing_at
from .operator import Layout, Vector
from .rounding import rounded

MOST_REDUCTIONS = 10

Terms = list[tuple[ConeBlock, fmpq_mat]]


@frozen(eq=False)
class Boundary:
    """Two iterates on the way to a singular point, and the ratio of their gaps."""

    earlier: Vector
    last: Vector
    progress: float


@frozen(eq=False)
class Separation:
    """A linear function, by its values on the cone's independent rows, that is definite on every block."""

    values: Vector


def has_roles(blocks: Sequence[ConeBlock], roles: frozenset[str]) -> bool:
    return roles <= {role for block in blocks if block.order for role in block.roles}


def pruned_cone(blocks: Sequence[ConeBlock], ideal: Ideal, roles: frozenset[str]) -> Cone | None:
    if not has_roles(blocks, roles):
        return None
    cone = Cone(blocks, ideal)
    kept = cone.pruned()
    if not has_roles(kept, roles):
        return None
    return cone if all(a is b for a, b in zip(kept, cone.blocks, strict=True)) else Cone(kept, ideal)


def cone_through(
    zeros: Sequence[Zero], blocks: Sequence[ConeBlock], ideal: Ideal, roles: frozenset[str]
) -> Cone | None:
    """The face that holds every proof, as far as exact reasoning shows it."""
    cone = pruned_cone(blocks, ideal, roles)
    if cone and zeros:
        return pruned_cone([vanishing_at(block, zeros) for block in cone.blocks], ideal, roles)
    return cone


def exact_terms(first: Cone, roles: frozenset[str], deadline: float) -> Terms | Separation | None:
    """PSD Gram matrices, none of them 0, whose terms add up to 0 and fill the roles. None leaves room for doubt."""
    cone: Cone | None = first
    for _ in range(MOST_REDUCTIONS):
        if cone is None or time.monotonic() > deadline:
            return None
        found = most_definite(cone, deadline)
        if found is None or isinstance(found, Separation) or time.monotonic() > deadline:
            return found if cone is first and isinstance(found, Separation) else None
        if not isinstance(found, Boundary):
            grams = rounded(cone, found)
            return list(zip(cone.blocks, grams, strict=True)) if grams else None
        pairs = zip(cone.blocks, cone.layout.blocks(found.earlier), cone.layout.blocks(found.last), strict=True)
        faces = [recognised(block, earlier, last, found.progress) for block, earlier, last in pairs]
        smaller = [face or block for face, block in zip(faces, cone.blocks, strict=True)]
        if sum(block.order for block in smaller) == sum(cone.layout.orders):
            smaller = [face for face in faces if face]
        before, after = sum(cone.layout.orders), sum(block.order for block in smaller)
        remark(f"the Gram matrices are singular: a face takes their orders from {before} to {after} in all")
        cone = pruned_cone(smaller, first.ideal, roles) if after < before else None
    return None


def most_definite(cone: Cone, deadline: float) -> Vector | Boundary | Separation | None:
    """Maximise t where Y + t*I is in the cone, and Y is PSD with trace n. If t < 0, only 0 is in the cone.

    The solver's first block is t + 2, so that X = I is feasible. Both sides have an interior, whatever the cone.
    """
    layout, matrix = cone.layout, cone.matrix[cone.rows]
    shift, order = matrix @ layout.identity, sum(layout.orders)
    if not shift.any():
        return np.asarray(layout.identity)
    table = scipy.sparse.block_array([[shift[:, None], matrix], [None, layout.identity[None] / order]], format="csr")
    objective = np.concatenate([[-1.0], np.zeros(len(layout.identity))])
    path = CentralPath(table, Layout([1, *layout.orders]), np.append(2 * shift, 1), objective, (1, 1))
    early, late = (1e-7, 1e-11) if path.accurate else (1e-5, 1e-8)
    earlier: Station | None = None
    for here in path.follow(deadline):
        t, doubt = here.x[0] - 2, 100 * here.error + 1e-14
        if t > 1 or (t > doubt and t > here.gap / 2):
            return np.asarray(here.x[1:] + t * layout.identity)
        if t + 2 * here.gap < -doubt - 1e-11:
            return Separation(-here.y[:-1] * cone.row_scales[cone.rows])
        if here.gap < early and earlier is None:
            earlier = path.centred(deadline)
        elif here.gap < late and t < doubt:
            break
    last = path.centred(deadline)
    if (t := last.x[0] - 2) > 100 * last.error + 1e-14:
        return np.asarray(last.x[1:] + t * layout.identity)
    if earlier is None or last.gap > earlier.gap / 8:
        return None
    return Boundary(earlier.x[1:], last.x[1:], last.gap / earlier.gap)
