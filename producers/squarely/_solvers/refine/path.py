"""Infeasible primal-dual path following, in doubles or in `arb`.

The direction is that of Helmberg, Rendl, Vanderbei and Wolkowicz, Kojima, Shindoh and Hara, and
Monteiro, with Mehrotra's predictor and corrector. It needs no condition on the optimum.
"""

from collections.abc import Callable

import numpy as np
from attrs import frozen

from .arithmetic import (
    Array,
    NotDefinite,
    Number,
    inverse_factor,
    middle,
    precise,
    product,
    symmetric,
    tidy,
    transposed,
)
from .cholesky import factored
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
        self.solve = factored(schur, check_time)
        self.infeasibility = program.matrix(at.z) - at.s
        carried = program.adjoint(program.times(at.x, self.infeasibility, self.s_inverse), 1)
        self.residual = program.objective(at.z) + program.adjoint(at.x, 1) - carried

    def direction(self, change: Array, repair: int = 1) -> Iterate:
        """The step with dX + X dS S^-1 = `change`, symmetrised, that removes `repair` times both infeasibilities."""
        program = self.program
        dz = self.solve(self.residual * repair + program.adjoint(change, 1))
        ds = tidy(program.matrix(dz, 0) + self.infeasibility * repair)
        return Iterate(dz, tidy(program.each(symmetric, change - program.times(self.at.x, ds, self.s_inverse))), ds)

    def reach(self, direction: Iterate) -> tuple[float, float]:
        """How far X and S can go along a direction and stay PSD; 2 stands for anything longer."""
        changes = (self.x_factor, direction.x), (self.s_factor, direction.s)
        x, s = (1 / max(0.5, -least_eigenvalue(self.program, factor, change)) for factor, change in changes)
        return x, s


def least_eigenvalue(program: Program, factor: Array, matrix: Array) -> float:
    """Of T M T'. Only the product needs the full precision."""
    relative = program.each(lambda t, m: product(t, m, transposed(t)), factor, matrix).astype(float)
    if not np.isfinite(relative).all():
        raise NotDefinite
    return min(float(np.linalg.eigvalsh(stack).min()) for stack in program.stacks(relative))


def corrected_step(newton: Linearisation) -> Iterate:
    """Mehrotra's step, with the corrector repeated while that lengthens it."""
    program, at, gap = newton.program, newton.at, newton.at.gap()
    best = newton.direction(-at.x)
    x_length, s_length = (min(1.0, length) for length in newton.reach(best))
    predicted = max(0.0, float((at.x + best.x * x_length) @ (at.s + best.s * s_length) / gap))
    centring = min(1.0, max(0.02, predicted ** max(1.0, 3 * min(x_length, s_length) ** 2)))
    to_centre = newton.s_inverse * middle(gap * centring / program.order) - at.x
    lengths = (0.0, 0.0)
    for _ in range(CORRECTORS):
        candidate = newton.direction(to_centre - program.times(best.x, best.s, newton.s_inverse))
        reach = newton.reach(candidate)
        if min(reach) < min(lengths):
            break
        best, lengths = candidate, reach
    # Stopping well short of the boundary keeps the iterate centred, which pays at degenerate optima.
    fraction = 0.8 + 0.1 * min(1.0, *lengths)
    x_length, s_length = (min(1.0, fraction * length) for length in lengths)
    return Iterate(tidy(at.z + best.z * s_length), tidy(at.x + best.x * x_length), tidy(at.s + best.s * s_length))
