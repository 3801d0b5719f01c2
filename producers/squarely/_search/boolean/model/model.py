"""The moment model of an objective over an identity space."""

from collections.abc import Sequence

from attrs import frozen
from flint import fmpq

from ...._solvers.pencil import Pencil
from ...._values.cube import Poly, scaled
from ...._values.kernel import ZERO
from ..identities.space import Space
from .blocks import Block, natural_scale


@frozen
class Model:
    """Maximise `objective`, which is offset + scale * the pencil's objective modulo the identities."""

    space: Space
    blocks: Sequence[Block]
    objective: Poly
    offset: fmpq
    scale: fmpq
    pencil: Pencil

    def value(self, point: Sequence[fmpq]) -> fmpq:
        return self.offset + self.scale * sum((c * point[k - 1] for k, c in self.pencil.objective.items()), ZERO)


def build_model(space: Space, blocks: Sequence[Block], objective: Poly, interior: Sequence[fmpq] | None) -> Model:
    form = space.quotient.reduce(objective)
    offset = form.pop(0, ZERO)
    scale = natural_scale(form)
    dimension = len(space.quotient.standard) - 1
    pencil = Pencil(dimension, scaled(form, 1 / scale), [block.matrix for block in blocks], interior)
    return Model(space, blocks, objective, offset, scale, pencil)
