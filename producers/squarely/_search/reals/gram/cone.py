"""The Gram matrices whose terms add up to 0 modulo the equations: a subspace cut with a product of PSD cones.

The goal's negation is a row like any other, so a proof is a point of this cone at which certain blocks are not 0.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import scipy.sparse
from attrs import evolve, frozen
from flint import fmpq, fmpq_mat, fmpz, fmpz_mat

from ..algebra.ideal import Ideal
from ..algebra.system import Exponents, Form, largest_coefficient
from .operator import Layout, Sparse, Vector, independent_rows

Member = tuple[int, Exponents]
"""A monomial at a position of a vector."""


@frozen(eq=False, slots=False)
class ConeBlock:
    """A sum of v'Wv. The `weight` W is a matrix row, or a product of rows as a matrix of order 1.

    Each v is a combination of the rows of `face`, which are in turn combinations of the `members`; with no face,
    of the members themselves. `sizes` overrides `scales`.
    A proof needs, for each role, a block with that role that is not 0.
    """

    weight: list[list[Form]]
    members: list[Member]
    cited: tuple[int, ...] = ()
    matrix: int | None = None
    roles: frozenset[str] = frozenset()
    face: fmpz_mat | None = None
    sizes: Vector | None = None

    @property
    def order(self) -> int:
        return len(self.members) if self.face is None else self.face.nrows()

    @cached_property
    def directions(self) -> Vector:
        return np.eye(self.order) if self.face is None else np.array(self.face.tolist(), float)

    @cached_property
    def scales(self) -> Vector:
        """Powers of two that bring each direction's square, with the weight, to a size of about 1."""
        if self.sizes is not None:
            return self.sizes
        size = float(max(largest_coefficient(p) for row in self.weight for p in row))
        return np.asarray(2 ** -np.round(np.log2(np.linalg.norm(self.directions, axis=1) * size**0.5)))

    @cached_property
    def vectors(self) -> list[list[Form]]:
        """Each direction as a vector of polynomials."""
        ring = self.weight[0][0].context()
        rows = [[(member, fmpz(1))] for member in self.members]
        if self.face is not None:
            rows = [[pair for pair in zip(self.members, row, strict=True) if pair[1]] for row in self.face.tolist()]
        positions = range(len(self.weight))
        return [[ring.from_dict({e: c for (at, e), c in row if at == k}) for k in positions] for row in rows]

    def pairing(self, u: Sequence[Form], v: Sequence[Form]) -> Form:
        return sum(a * b * p for a, row in zip(u, self.weight, strict=True) for b, p in zip(v, row, strict=True))

    def value(self, gram: fmpq_mat) -> Form:
        ring = self.weight[0][0].context()
        if self.face is not None:
            gram = self.face.transpose() * gram * self.face
        total = ring.constant(0)
        for (position, exponents), row in zip(self.members, gram.tolist(), strict=True):
            for k, p in enumerate(self.weight[position]):
                line = ring.from_dict({e: c for (at, e), c in zip(self.members, row, strict=True) if c and at == k})
                total += line * ring.term(exp_vec=exponents) * p
        return total

    def within(self, rows: Sequence[Sequence[int]]) -> "ConeBlock":
        """On the span of these combinations of its directions."""
        if not rows:
            return evolve(self, members=[], face=None, sizes=None)
        face = fmpz_mat(list(rows))
        return evolve(self, face=face if self.face is None else (face * self.face).lll())

    def keeping(self, kept: Vector) -> "ConeBlock":
        if kept.all():
            return self
        if self.face is None:
            return evolve(self, members=[member for member, keep in zip(self.members, kept, strict=True) if keep])
        return self.within(np.eye(self.order, dtype=int)[kept].tolist())


class Cone:
    """`matrix` has a row for each monomial and a column for each scaled entry of the Gram matrices."""

    mixed = False
    """Whether the rows of `matrix` are combinations of the monomials' rows."""

    def __init__(self, blocks: Sequence[ConeBlock], ideal: Ideal) -> None:
        self.ideal = ideal
        self.blocks = sorted((block for block in blocks if block.order), key=lambda block: block.order)
        self.layout = Layout([block.order for block in self.blocks])
        self.monomials, raw = _coefficients(self.blocks, ideal)
        changes = [scipy.sparse.csr_array(b.directions.T * b.scales) for b in self.blocks]
        change = _squared(changes)
        self.row_scales = 1 / np.maximum((abs(raw) @ abs(change)).max(axis=1).toarray().ravel(), 1e-300)
        self.matrix = (scipy.sparse.diags_array(self.row_scales) @ raw @ change).tocsr()
        self.matrix.data[np.abs(self.matrix.data) < 1e-14] = 0
        self.matrix.eliminate_zeros()

    @cached_property
    def rows(self) -> Vector:
        return independent_rows(self.matrix, self.layout)

    def place(self, entry: int) -> tuple[int, int, int]:
        """An entry's block, row and column."""
        return int(self.layout.block[entry]), int(self.layout.row[entry]), int(self.layout.column[entry])

    def form(self, entry: int) -> Form:
        """What an entry, with its mirror image, adds to the sum of the terms."""
        k, i, j = self.place(entry)
        block = self.blocks[k]
        return self.ideal.normal(block.pairing(block.vectors[i], block.vectors[j]) * (1 if i == j else 2))

    def coefficients(self, p: Form) -> list[fmpq]:
        """Of p's normal form, in the independent rows."""
        terms = self.ideal.normal(p).to_dict()
        return [terms.get(self.monomials[row], fmpq(0)) for row in self.rows]

    def pruned(self) -> list[ConeBlock]:
        """An equation that sums diagonal entries of one sign makes them 0. This finds the Newton polytope, and more."""
        layout = self.layout
        offsets = np.concatenate([[0], np.cumsum(layout.orders)])
        left, right = offsets[layout.block] + layout.row, offsets[layout.block] + layout.column
        positive, negative = (self.matrix > 0).astype(float), (self.matrix < 0).astype(float)
        alive, either = np.ones(offsets[-1], bool), positive + negative
        while True:
            diagonal, other = (alive[left] & alive[right] & mask for mask in (left == right, left != right))
            forced = (either @ other == 0) & ((positive @ diagonal == 0) | (negative @ diagonal == 0))
            dead = left[(forced @ either > 0) & diagonal]
            if not len(dead):
                return [
                    block.keeping(alive[a:b]) for block, a, b in zip(self.blocks, offsets, offsets[1:], strict=False)
                ]
            alive[dead] = False


def _squared(changes: Sequence[Sparse]) -> Sparse:
    """The Kronecker square of each matrix, along a diagonal."""
    rows, columns, values, top, left = [], [], [], 0, 0
    for change in changes:
        (height, width), (i, j) = change.shape, (index.astype(int) for index in change.tocoo().coords)
        rows.append(top + np.add.outer(i * height, i).ravel())
        columns.append(left + np.add.outer(j * width, j).ravel())
        values.append(np.outer(change.data, change.data).ravel())
        top, left = top + height**2, left + width**2
    return scipy.sparse.csr_array(
        (np.concatenate(values), (np.concatenate(rows), np.concatenate(columns))), (top, left)
    )


def _coefficients(blocks: Sequence[ConeBlock], ideal: Ideal) -> tuple[list[Exponents], Sparse]:
    """The normal forms of member * member * weight. Monomials are told apart by a random additive hash."""
    count = ideal.ring.nvars()
    hashes = np.random.default_rng(0).integers(2**63, size=count, dtype=np.uint64)
    factors: list[Exponents] = []
    parts, start = [], 0
    for block in blocks:
        first, n = len(factors), len(block.members)
        factors += [exponents for _, exponents in block.members]
        at = [np.flatnonzero([position == k for position, _ in block.members]) for k in range(len(block.weight))]
        for a, b in np.ndindex(len(at), len(at)):
            p = block.weight[a][b]
            i, j, k = (axis.ravel() for axis in np.meshgrid(at[a], at[b], np.arange(len(p)), indexing="ij"))
            values = np.array(list(map(float, p.coeffs())))[k]
            parts.append((first + i, first + j, len(factors) + k, start + i * n + j, values))
            factors += p.monoms()
        start += n * n
    i, j, k, columns, values = map(np.concatenate, zip(*parts, strict=True))
    table = np.array(factors, dtype=np.uint64).reshape(-1, count)
    keys = table @ hashes
    _, some, rows = np.unique(keys[i] + keys[j] + keys[k], return_index=True, return_inverse=True)
    monomials = list(map(tuple, (table[i[some]] + table[j[some]] + table[k[some]]).tolist()))
    raw = scipy.sparse.csr_array((values, (rows, columns)), (len(monomials), start))
    if not ideal.members:
        return monomials, raw
    places: dict[Exponents, int] = {(0,) * count: 0}
    entries = [(0.0, 0, 0)] + [
        (float(value), places.setdefault(exponents, len(places)), column)
        for column, monomial in enumerate(monomials)
        for exponents, value in ideal.normal(ideal.ring.term(exp_vec=monomial)).terms()
    ]
    numbers, i, j = map(np.array, zip(*entries, strict=True))
    normal = scipy.sparse.csr_array((numbers, (i, j)), (len(places), max(1, len(monomials))))[:, : len(monomials)]
    reduced = normal @ raw
    return list(places), reduced.multiply(abs(reduced) > 1e-14 * (abs(normal) @ abs(raw))).tocsr()
