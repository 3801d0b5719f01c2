"""The moment model of an objective over an identity space: in floats for the solvers, and exactly on demand."""

from collections.abc import Sequence
from functools import cache, cached_property

import numpy as np
from attrs import frozen
from flint import fmpq
from scipy import sparse

from ...._solvers.pencil import Form, Pencil, PencilBlock
from ...._solvers.sdp import Sdp
from ...._values.cube import Poly, product, scaled
from ...._values.kernel import ONE, ZERO
from ..identities.space import Space
from .blocks import Block, natural_scale


@frozen(eq=False)
class Model:
    """Maximise `objective`, which is offset + scale * form modulo the identities."""

    space: Space
    blocks: Sequence[Block]
    objective: Poly
    offset: fmpq
    scale: fmpq
    form: Form
    interior: Sequence[fmpq] | None

    @property
    def dimension(self) -> int:
        return len(self.space.quotient.standard) - 1

    def value(self, point: Sequence[fmpq]) -> fmpq:
        return self.offset + self.scale * sum((c * point[k - 1] for k, c in self.form.items()), ZERO)

    @cached_property
    def sdp(self) -> Sdp:
        tables, counts = self.space.quotient.tables, [block.monomials.shape[1] for block in self.blocks]
        slots = tables.slot[np.concatenate([block.monomials.T.ravel() for block in self.blocks])]
        shares = np.concatenate([np.tile(list(map(float, b.g.values())), b.monomials.shape[1]) for b in self.blocks])
        starts = np.append(0, np.cumsum(np.repeat([len(block.g) for block in self.blocks], counts)))
        whole = sparse.csr_array((shares, slots, starts), (sum(counts), tables.count)) @ tables.forms
        whole.sort_indices()
        objective = np.zeros(self.dimension + 1)
        objective[list(self.form)] = list(map(float, self.form.values()))
        orders = [len(block.basis) for block in self.blocks]
        return Sdp(orders, whole[:, [0]].toarray().ravel(), whole[:, 1:], objective[1:])

    @cached_property
    def pencil(self) -> Pencil:
        return Pencil(self.dimension, self.form, list(map(self._exactly, self.blocks)), self.interior)

    def _exactly(self, block: Block) -> PencilBlock:
        form = cache(lambda mask: self.space.quotient.reduce(product(block.g, {mask: ONE})))
        pairs = ((i, j, a | b) for i, a in enumerate(block.basis) for j, b in enumerate(block.basis[: i + 1]))
        return PencilBlock(len(block.basis), {(i, j): entry for i, j, mask in pairs if (entry := form(mask))})


def build_model(space: Space, blocks: Sequence[Block], objective: Poly, interior: Sequence[fmpq] | None) -> Model:
    form = space.quotient.reduce(objective)
    offset = form.pop(0, ZERO)
    scale = natural_scale(form)
    return Model(space, blocks, objective, offset, scale, scaled(form, 1 / scale), interior)
