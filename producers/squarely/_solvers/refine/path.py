"""Infeasible primal-dual path following, in doubles or in `arb`.

The direction is that of Helmberg, Rendl, Vanderbei and Wolkowicz, Kojima, Shindoh and Hara, and
Monteiro, with Mehrotra's predictor and corrector. It needs no condition on the optimum.
"""

from collections.abc import Callable

import numpy as np
from attrs import frozen

from .arithmetic import (
    Array,
    DefiniteSystem,
    Number,
    inverse_factor,
    is_precise,
    middle,
    precise,
    product,
    symmetric,
    tidy,
    transposed,
)
from .program import Program

CORRECTORS = 6
"""At most. Each costs a few products of blocks, far less than the factorisation that it reuses."""


@frozen(eq=False)
class Iterate:
    """X and S are definite. S tends to F(z), and X to the dual's equations."""

    z: Array
    x: Array
    s: Array

    def gap(self) -> Number:
        return middle(self.x @ self.s)

    def made_precise(self) -> "Iterate":
        return Iterate(precise(self.z), precise(self.x), precise(self.s))


def warm_start(program: Program, z: Array, x: Array, mu: float) -> Iterate:
    """The X and S with XS = mu*I whose difference is that of the solution given."""
    xs, ss = [], []
    for difference in program.stacks(x - program.matrix(z)):
        values, vectors = np.linalg.eigh(symmetric(difference))
        greater = (np.abs(values) + np.sqrt(values**2 + 4 * mu)) / 2
        own = np.where(values > 0, greater, mu / greater)[:, None, :]
        xs.append(symmetric(vectors * own @ transposed(vectors)))
        ss.append(symmetric(vectors * (mu / own) @ transposed(vectors)))
    return Iterate(z, program.flat(xs), program.flat(ss))


class Linearisation:
    """Newton's equations for XS = mu*I at one iterate. Raises NotDefinite where the precision is too low."""

    def __init__(self, program: Program, at: Iterate, check_time: Callable[[], None]) -> None:
        self.program, self.at = program, at
        self.x_factor, self.s_factor = program.each(inverse_factor, at.x), program.each(inverse_factor, at.s)
        self.s_inverse = tidy(program.each(lambda t: product(transposed(t), t), self.s_factor))
        left, right = program.stacks(at.x), program.stacks(self.s_inverse)

        def image(stack: int, member: int, rows: Array, columns: Array, values: Array) -> Array:
            return product(left[stack][member][:, rows] * values, right[stack][member][columns])

        schur = program.normal_matrix(at.x * self.s_inverse, image, check_time)
        if not is_precise(schur):
            schur[np.diag_indices_from(schur)] *= 1 + 1e-14
        self.system = DefiniteSystem(schur)
        self.infeasibility = program.matrix(at.z) - at.s
        self.right = program.objective(at.z) - program.adjoint(program.times(at.x, self.infeasibility, self.s_inverse), 1)

    def direction(self, target: Array) -> Iterate:
        """To a feasible point at which XS, to first order, is `target` times S."""
        program, x = self.program, self.at.x
        dz = self.system.solve(self.right + program.adjoint(target, 1))
        ds = tidy(program.matrix(dz, 0) + self.infeasibility)
        return Iterate(dz, tidy(program.each(symmetric, target - program.times(x, ds, self.s_inverse)) - x), ds)

    def reach(self, direction: Iterate) -> tuple[float, float]:
        """How far X and S can go along a direction and stay PSD; 2 stands for anything longer."""
        return self._reach(self.x_factor, direction.x), self._reach(self.s_factor, direction.s)

    def _reach(self, factor: Array, change: Array) -> float:
        relative = self.program.each(lambda t, d: product(t, d, transposed(t)), factor, change).astype(float)
        least = min(np.linalg.eigvalsh(stack).min() for stack in self.program.stacks(np.nan_to_num(relative)))
        return 1 / max(0.5, -float(least))


def next_iterate(program: Program, at: Iterate, check_time: Callable[[], None]) -> tuple[Iterate, float]:
    """One step, and the shorter of its two lengths."""
    newton, gap = Linearisation(program, at, check_time), at.gap()
    best = newton.direction(at.x * 0)
    x_length, s_length = (min(1.0, length) for length in newton.reach(best))
    predicted = float((at.x + best.x * x_length) @ (at.s + best.s * s_length) / gap)
    centring = min(1.0, max(0.02, predicted ** max(1.0, 3 * min(x_length, s_length) ** 2) if predicted > 0 else 0))
    centre = newton.s_inverse * middle(gap * centring / program.order)
    lengths = (0.0, 0.0)
    for _ in range(CORRECTORS):
        check_time()
        candidate = newton.direction(centre - program.times(best.x, best.s, newton.s_inverse))
        reach = newton.reach(candidate)
        if min(reach) < min(lengths):
            break
        best, lengths = candidate, reach
    x_length, s_length = (min(1.0, (0.9 + 0.09 * min(1.0, *lengths)) * length) for length in lengths)
    moved = Iterate(tidy(at.z + best.z * s_length), tidy(at.x + best.x * x_length), tidy(at.s + best.s * s_length))
    return moved, min(x_length, s_length)
