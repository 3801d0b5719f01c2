"""From approximate solutions to short dyadic ones that are exactly feasible, keeping the best of each side."""

from collections.abc import Sequence

import numpy as np
from flint import arb, ctx, fmpq, fmpz

from ..._values.kernel import Matrix
from ..gap import integer_part, proved_bound, value_at, zero_grams
from ..interior_point.arithmetic import (
    Array,
    NotDefinite,
    inverse_factor,
    log2,
    mapped,
    middle,
    precise,
    surely_definite,
)
from ..interior_point.program import Program
from ..pencil import ExactSolution, Pencil


class Record:
    """The best exact point and Gram matrices so far. Accuracies are in the program's scale, as exponents of 2."""

    def __init__(self, program: Program, pencil: Pencil) -> None:
        self.program, self.pencil = program, pencil
        self.point: Sequence[fmpq] | None = self.pencil.interior
        self.grams = zero_grams(self.pencil)
        self.bound = proved_bound(self.pencil, self.grams)
        self.anchor: Array | None = None
        self.depth = -np.inf
        """The least eigenvalue of F(anchor) is 2^depth or more."""

    def solution(self) -> ExactSolution:
        return ExactSolution(self.point, self.grams)

    def within(self, epsilon: fmpq) -> bool:
        return self.point is not None and self.bound - value_at(self.pencil.objective, self.point) <= epsilon

    def bound_is_tight(self, z: Array, accuracy: float) -> bool:
        """Whether z, feasible or nearly so, comes within the accuracy of the bound."""
        program, z = self.program, precise(z)
        proved = arb((self.bound - self.pencil.objective.get(0, 0)) / program.objective_scale)
        slack = precise(program.identity) * arb(2) ** int(self.tolerance(accuracy))
        return log2(proved - program.objective(z) @ z) <= accuracy and self._definite(program.matrix(z) + slack)

    def consider_anchor(self, z: Array) -> None:
        """Keep the point that lies deepest in the body: a little of it makes an almost feasible point feasible."""
        try:
            factor = self.program.each(inverse_factor, self.program.matrix(z))
        except NotDefinite:
            return
        depth = -log2(factor @ factor)
        if depth > max(self.depth, 40 - ctx.prec if z.dtype == object else -40):
            self.anchor, self.depth = precise(z), depth

    def tolerance(self, accuracy: float) -> float:
        """How far below PSD the two sides may be, for `offer` to lose no more than the accuracy."""
        program = self.program
        dual = accuracy - log2(8 * program.weight)
        return dual if self.anchor is None else min(dual, accuracy + self.depth - log2(32 * program.dimension))

    def offer(self, z: Array, x: Array, accuracy: float) -> None:
        """Round both sides, at a loss of half the accuracy at most, and keep whichever is an improvement."""
        with ctx.workprec(64 + 2 * max(32, int(-self.tolerance(accuracy)))):
            self._offer_point(precise(z), accuracy)
            self._offer_grams(precise(x), accuracy)

    def _offer_point(self, z: Array, accuracy: float) -> None:
        if self.anchor is None:
            return
        program, towards = self.program, self.anchor - z
        loss = max(log2(middle(program.objective(z) @ towards)), accuracy)
        share = int(np.floor(accuracy - loss)) - 3
        places = int(log2(program.weight) - min(share + self.depth, accuracy - 2)) + 2
        scaled = (z + towards * arb(2) ** share) * arb(2) ** places
        point = [fmpq(integer_part(value), fmpz(1) << places) for value in scaled]
        objective = self.pencil.objective
        better = self.point is None or value_at(objective, point) > value_at(objective, self.point)
        if better and self._definite(program.matrix(mapped(arb, np.array(point, dtype=object)))):
            self.point = point

    def _offer_grams(self, x: Array, accuracy: float) -> None:
        program = self.program
        shift = 2 * max(order for _, _, order in program.layout)
        places = int(log2(program.weight * shift) - accuracy) + 4
        units = mapped(integer_part, x * arb(2) ** places) + (program.identity.astype(int) * shift).astype(object)
        units = program.each(lambda stack: np.tril(stack) + np.tril(stack, -1).swapaxes(1, 2), units)
        grams = []
        for block, start, scale in zip(self.pencil.blocks, program.starts, program.scales, strict=True):
            unit = program.objective_scale / scale / fmpq(2) ** places
            rows = units[start : start + block.order**2].reshape(block.order, block.order).tolist()
            grams.append(Matrix([[entry * unit.p for entry in row] for row in rows], unit.q))
        bound = proved_bound(self.pencil, grams)
        if bound < self.bound and self._definite(mapped(arb, units)):
            self.grams, self.bound = grams, bound

    def _definite(self, flat: Array) -> bool:
        return all(map(surely_definite, self.program.stacks(flat)))
