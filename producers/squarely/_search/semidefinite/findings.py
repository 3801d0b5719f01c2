"""The best exact point and the best exact bound so far, and how an iterate is rounded to each."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property
from operator import mul

import numpy as np
from attrs import define, frozen
from flint import fmpq

from ..._exact.blocks import NO_VALUES, BlockSystem, Hinted, with_hints
from ..._exact.faces import Face, add_multiple
from ..._exact.points import matrix_at
from ..._exact.rounding import places_for, rational, vector_on_grid
from ..._solvers.gap import value_at
from ..._solvers.interior_point.arithmetic import Array, NotDefinite, inverse_factor, is_precise, tidy
from ..._solvers.pencil import Form, Pencil, PencilBlock
from ..._values.kernel import ZERO, Factor, Gram, Hint
from .coordinates import linear_part, without_constant

Weights = Gram | Factor | None
"""A block's PSD matrix Y in a proof. None is 0."""

LARGEST_PRECISE_HINT = 1100


@frozen
class Aim:
    """`allowed` gives the gap that will do at a value, and `wanted` a smaller one that is worth a few more steps.

    A search is also over once a bound below `floor` is proved, or a value above it attained.
    """

    allowed: Callable[[fmpq], fmpq]
    wanted: Callable[[fmpq], fmpq]
    deadline: float
    floor: fmpq | None = None

    def at(self, value: float) -> float:
        return float(self.wanted(rational(value)))


@frozen
class Attained:
    """`hints` has one for each block."""

    value: fmpq
    point: list[fmpq]
    hints: list[Hint]


@frozen
class Proved:
    """The objective plus the sum of <Y, F(z)> over the blocks is the constant `value`."""

    value: fmpq
    weights: Sequence[Weights]


def paired(weights: Weights, block: PencilBlock) -> Form:
    """<Y, F(z)>."""
    total: Form = {}
    for (i, j), form in block.entries.items() if weights else ():
        if isinstance(weights, Gram):
            entry = fmpq(weights.gram.rows[i][j], weights.gram.denominator)
        elif weights:
            rows = weights.factor.rows
            entry = fmpq(sum(map(mul, rows[i], rows[j])), weights.factor.denominator**2)
        add_multiple(total, form, entry if i == j else 2 * entry)
    return total


def as_grams(matrices: Sequence[Hinted]) -> list[Weights]:
    return [Gram(q, [()] * len(q.rows), hint) if hint.pivots else None for q, hint in matrices]


def margin(matrices: Sequence[Array]) -> float:
    """A lower estimate of the least eigenvalue, as 1 / tr(A^-1). Raises NotDefinite."""
    factors = (inverse_factor(matrix) for matrix in matrices if len(matrix))
    return min((float(1 / np.sum(factor * factor)) for factor in factors), default=1.0)


@define(slots=False)
class Findings:
    """Only what has been checked in exact arithmetic is kept. The pencil's objective is maximised."""

    pencil: Pencil
    aim: Aim
    attained: Attained | None = None
    proved: Proved | None = None
    _restricted: tuple[Sequence[Face], BlockSystem] | None = None

    @property
    def closed(self) -> bool:
        low, high, floor = self.attained, self.proved, self.aim.floor
        if floor is not None and ((low and low.value > floor) or (high and high.value < floor)):
            return True
        return low is not None and high is not None and high.value - low.value <= self.aim.allowed(high.value) * 9 / 10

    @cached_property
    def dual(self) -> BlockSystem:
        """The equations that cancel every variable."""
        target = {k: -c for k, c in without_constant(self.pencil.objective).items()}
        return BlockSystem([linear_part(block) for block in self.pencil.blocks], target)

    def offer_point(self, point: list[fmpq]) -> bool:
        """Whether the point is feasible, or no better than one that is."""
        value = value_at(self.pencil.objective, point)
        if self.attained is None or value > self.attained.value:
            hinted = with_hints((matrix_at(block, point) for block in self.pencil.blocks), LARGEST_PRECISE_HINT)
            if hinted is None:
                return False
            self.attained = Attained(value, point, [hint for _, hint in hinted])
        return True

    def offer_weights(self, weights: Sequence[Weights]) -> bool:
        """For matrices that are PSD. Whether they prove a bound."""
        total = dict(self.pencil.objective)
        for each, block in zip(weights, self.pencil.blocks, strict=True):
            add_multiple(total, paired(each, block), fmpq(1))
        if without_constant(total):
            return False
        if self.proved is None or total.get(0, ZERO) < self.proved.value:
            self.proved = Proved(total.get(0, ZERO), weights)
        return True

    def round_grams(self, grams: Sequence[Array], loss: float, faces: Sequence[Face] = ()) -> bool:
        """Project definite matrices, or their parts on the faces, onto the equations, at about this loss at most."""
        system = self._dual_on(faces) if faces else self.dual
        if faces:
            grams = [face.inner(gram) for face, gram in zip(faces, grams, strict=True)]
        if not any(map(is_precise, grams)):
            if (nearest := system.nearest(grams)) is None:
                return False
            grams = nearest[0]
        with suppress(NotDefinite):
            exact = system.exact(grams, NO_VALUES, min(margin(list(map(tidy, grams))), loss / self._constants))
            if exact is not None:
                hinted = with_hints(map(Face.lifted, faces, exact[0]) if faces else exact[0], LARGEST_PRECISE_HINT)
                return hinted is not None and self.offer_weights(as_grams(hinted))
        return False

    def _dual_on(self, faces: Sequence[Face]) -> BlockSystem:
        if self._restricted is None or self._restricted[0] != faces:
            self._restricted = faces, self.dual.on(faces)
        return self._restricted[1]

    @cached_property
    def _constants(self) -> float:
        return 1 + sum(abs(float(form.get(0, 0))) for block in self.pencil.blocks for form in block.entries.values())


def short_point(z: Array, matrices: Sequence[Array], weight: float, loss: float) -> list[fmpq] | None:
    """A dyadic point near z at which these blocks stay definite. A change of 1 moves no entry by more than `weight`."""
    with suppress(NotDefinite):
        return vector_on_grid(z, places_for(min(margin(matrices), loss) / weight))
    return None
