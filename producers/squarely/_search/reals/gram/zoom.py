"""Any precision from solves in doubles: change the basis exactly, so that the last iterate X is about I, and go on.

The new basis is reduced in the metric of X's inverse. X is near the cone's centre, so a vector that some point of
the cone has in its range stays short in that metric, however inexact the eigenvectors are. The others grow with each
change. Leaving them out finds a face, and keeping them finds an interior that is too thin for doubles.
"""

import time
from collections.abc import Iterator, Sequence

import numpy as np
import scipy.linalg
import scipy.sparse
from attrs import evolve
from flint import arb, arb_mat, ctx, fmpz_mat, nmod_mat

from ...._values.progress import remark
from ..algebra.ideal import Ideal
from ..algebra.system import Exponents
from .cone import Cone, ConeBlock
from .operator import Layout, Vector
from .reduction import Boundary, Separation, Terms, has_roles, most_definite
from .rounding import rounded

MOST_COEFFICIENTS = 500_000
LEAST_GROWTH = 3
PRIME = 2**61 - 1
SMALLEST_SCALE = 2.0**-450


def is_zoomable(cone: Cone) -> bool:
    return len(cone.rows) * len(cone.layout.upper) <= MOST_COEFFICIENTS


class ZoomedCone(Cone):
    """Its equations are computed exactly, and made orthonormal before they are rounded to doubles."""

    mixed = True

    def __init__(self, blocks: Sequence[ConeBlock], ideal: Ideal) -> None:
        self.ideal = ideal
        self.blocks = sorted((block for block in blocks if block.order), key=lambda block: block.order)
        self.layout = layout = Layout([block.order for block in self.blocks])
        forms = [self.form(entry) for entry in layout.upper.tolist()]
        places: dict[Exponents, int] = {}
        terms = [(places.setdefault(e, len(places)), k, c) for k, p in enumerate(forms) for e, c in p.terms()]
        residues = nmod_mat(len(forms), len(places), PRIME)
        for row, column, value in terms:
            residues[column, row] = value
        echelon, rank = residues.rref()
        kept = [next(k for k in range(i, len(places)) if echelon[i, k]) for i in range(rank)]
        scales = np.concatenate([block.scales for block in self.blocks])
        first = np.cumsum([0, *layout.orders])[layout.block]
        sizes = (scales[first + layout.row] * scales[first + layout.column] / (2 - layout.identity))[layout.upper]
        with ctx.workprec(200 + 4 * int(np.log2(scales.max() / scales.min()))):
            table, position = arb_mat(rank, len(forms)), {row: k for k, row in enumerate(kept)}
            for row, column, value in terms:
                if row in position:
                    table[position[row], column] = arb(value) * sizes[column]
            matrix = np.zeros((rank, len(layout.identity)))
            matrix[:, layout.upper] = matrix[:, layout.mirror[layout.upper]] = _orthonormal(table)
        monomials = list(places)
        self.monomials, self.rows = [monomials[row] for row in kept], np.arange(rank)
        self.matrix, self.row_scales = scipy.sparse.csr_array(matrix), np.ones(rank)


def _orthonormal(table: arb_mat) -> Vector:
    """Rows with the same span. Each QR in doubles, applied precisely, takes 13 digits from the condition number."""
    shape = table.nrows(), table.ncols()
    for _ in range(ctx.prec // 30):
        rows = np.array(table.entries(), float).reshape(shape)
        sizes = np.abs(rows).max(axis=1, initial=1e-300)
        basis, triangle, order = scipy.linalg.qr((rows / sizes[:, None]).T, mode="economic", pivoting=True)
        pivots = triangle.diagonal()
        if np.abs(pivots).min(initial=1) > 1e-2:
            break
        np.fill_diagonal(triangle, np.where(np.abs(pivots) < 1e-15, 1e-15, pivots))
        change = scipy.linalg.solve_triangular(triangle, np.diag(1 / sizes)[order], trans="T")
        table = arb_mat(change.tolist()) * table
    return np.asarray(basis.T)


def zoomed(block: ConeBlock, x: Vector) -> ConeBlock:
    """The same block in a basis for which x is about I. The shortest vectors come first."""
    values, vectors = np.linalg.eigh(x)
    metric = vectors / np.sqrt(np.maximum(values, 1e-15)) / block.scales[:, None]
    unit = 2.0 ** np.floor(np.log2(1 / block.scales.max()) - 40)
    lattice = fmpz_mat([[int(value) for value in row] for row in (metric / unit).tolist()])
    reduced, change = lattice.lll(True)
    lengths = np.linalg.norm(np.array(reduced.tolist(), float) * unit, axis=1)
    order, rows = np.argsort(lengths, kind="stable"), change.tolist()
    face = fmpz_mat([rows[k] for k in order])
    sizes = 2 ** -np.round(np.log2(lengths[order]))
    return evolve(block, face=face if block.face is None else face * block.face, sizes=sizes)


def _lasting(before: ConeBlock, after: ConeBlock) -> ConeBlock:
    """Without the vectors from the first one that has grown."""
    count = int(np.cumprod(before.scales < LEAST_GROWTH * after.scales).sum())
    if after.face is None or not count:
        return after.within([])
    return evolve(after, face=fmpz_mat(after.face.tolist()[:count]), sizes=after.scales[:count])


def precise_terms(cone: Cone, roles: frozenset[str], solves: Iterator[int], deadline: float) -> Terms | None:
    """As `exact_terms`, with one solve for each of `solves` at most."""
    for _ in solves:
        found = most_definite(cone, deadline)
        if found is None or isinstance(found, Separation) or time.monotonic() > deadline:
            return None
        if not isinstance(found, Boundary) and (grams := rounded(cone, found)):
            return list(zip(cone.blocks, grams, strict=True))
        iterate = found.last if isinstance(found, Boundary) else found
        closer = list(map(zoomed, cone.blocks, cone.layout.blocks(iterate)))
        if min(block.scales.min() for block in closer) < SMALLEST_SCALE:
            return None
        if isinstance(cone, ZoomedCone):
            face = list(map(_lasting, cone.blocks, closer))
            before, after = sum(cone.layout.orders), sum(block.order for block in face)
            if after < before and has_roles(face, roles):
                remark(f"in higher precision, a face takes the orders from {before} to {after} in all")
                if terms := precise_terms(ZoomedCone(face, cone.ideal), roles, solves, deadline):
                    return terms
        cone = ZoomedCone(closer, cone.ideal)
    return None
