"""Infeasible primal-dual path following, in doubles or in `arb`.

The direction is that of Helmberg, Rendl, Vanderbei and Wolkowicz, Kojima, Shindoh and Hara, and
Monteiro, with Mehrotra's predictor and corrector. It needs no condition on the optimum.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from time import monotonic

import numpy as np
from attrs import frozen

from ..gap import exponent
from .arithmetic import (
    Array,
    NotDefinite,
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
from .cholesky import factored
from .program import Program

CORRECTORS = 6
"""At most. Each costs a few products of blocks, far less than the factorisation that it reuses."""

LEAST_CENTRING, LEAST_PRECISE_CENTRING = 0.02, 1e-4
"""The least share of the gap that a step aims at. In multiprecision a good prediction is trusted further."""

POLISHES = 4
PATIENCE = 12
LARGEST_FULL_SPECTRUM = 250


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


def cold_start(program: Program) -> Iterate:
    """Multiples of the identity that are likely to be larger than the solution, after Borchers."""
    z, norms = np.zeros(program.dimension), np.sqrt(program.table.power(2).sum(axis=0))
    x = program.order * np.max((1 + np.abs(program.objective(z))) / (1 + norms[1:]), initial=1.0)
    return Iterate(z, program.identity * 10 * x, program.identity * 10 * (1 + norms.max() / program.order**0.5))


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

        if is_precise(at.x):
            schur = program.normal_matrix(at.x * self.s_inverse, image, check_time)
        else:
            schur = program.schur.matrix(at.x, self.s_inverse, check_time)
        self.solve = factored(schur, check_time)
        self.infeasibility = program.matrix(at.z) - at.s
        carried = program.adjoint(program.times(at.x, self.infeasibility, self.s_inverse), 1)
        self.residual = program.objective(at.z) + program.adjoint(at.x, 1) - carried

    def direction(self, change: Array) -> Iterate:
        """The step with dX + X dS S^-1 = `change`, symmetrised, that removes both infeasibilities."""
        program = self.program
        dz = self.solve(self.residual + program.adjoint(change, 1))
        ds = tidy(program.matrix(dz, 0) + self.infeasibility)
        return Iterate(dz, tidy(program.each(symmetric, change - program.times(self.at.x, ds, self.s_inverse))), ds)

    def polished(self, step: Iterate) -> Iterate:
        """Iterative refinement, for the dual's equations, which an ill-conditioned Schur complement leaves unmet."""
        program, best, least = self.program, step, np.inf
        for _ in range(0 if is_precise(step.x) else POLISHES):
            rest = program.objective(step.z) + program.adjoint(self.at.x + step.x, 1)
            if not (size := np.abs(rest).max(initial=0.0)) < least:
                break
            best, least = step, size
            if size < 1e-13:
                break
            ds = program.matrix(dz := self.solve(rest), 0)
            dx = program.each(symmetric, program.times(self.at.x, ds, self.s_inverse))
            step = Iterate(step.z + dz, step.x - dx, step.s + ds)
        return best

    def reach(self, direction: Iterate) -> tuple[float, float]:
        """How far X and S can go along a direction and stay PSD; 2 stands for anything longer."""
        stacks, changes = self.program.stacks, ((self.x_factor, direction.x), (self.s_factor, direction.s))
        x, s = (1 / max(0.5, -min(map(_least, stacks(factor), stacks(change)))) for factor, change in changes)
        return x, s


def _least(factors: Array, matrices: Array) -> float:
    """The least eigenvalue of any T M T'. Only the product needs the full precision."""
    if (order := matrices.shape[-1]) > LARGEST_FULL_SPECTRUM and not is_precise(matrices):
        with suppress(RuntimeError):
            return min(_by_lanczos(t, m, order) for t, m in zip(factors, matrices, strict=True))
    relative = product(factors, matrices, transposed(factors)).astype(float)
    if not np.isfinite(relative).all():
        raise NotDefinite
    return float(np.linalg.eigvalsh(relative).min())


def _by_lanczos(t: Array, m: Array, order: int) -> float:
    """Less 1, so that the tolerance is not relative to an eigenvalue near 0."""
    from scipy.sparse.linalg import LinearOperator, eigsh

    shifted = LinearOperator(m.shape, lambda v: t @ (m @ (v @ t)) - v, dtype=float)
    value = eigsh(shifted, 1, which="SA", v0=np.cos(np.arange(order) ** 2), tol=1e-3, maxiter=20)[0]
    return float(1 + 1.002 * value[0])


def corrected_step(newton: Linearisation, boldness: float = 0.8) -> Iterate:
    """Mehrotra's step, with the corrector repeated while that lengthens it.

    It goes the share `boldness` of the way to the boundary, and more if the way is long. Stopping well short
    keeps the iterate centred, which pays at degenerate optima.
    """
    program, at, gap = newton.program, newton.at, newton.at.gap()
    best = newton.direction(-at.x)
    x_length, s_length = (min(1.0, length) for length in newton.reach(best))
    predicted = max(0.0, float((at.x + best.x * x_length) @ (at.s + best.s * s_length) / gap))
    least = LEAST_CENTRING
    if is_precise(at.x) and predicted < least:
        least = max(predicted, LEAST_PRECISE_CENTRING)
        boldness = 1 - 5 * least
    centring = min(1.0, max(least, predicted ** max(1.0, 3 * min(x_length, s_length) ** 2)))
    to_centre = newton.s_inverse * middle(gap * centring / program.order) - at.x
    lengths = (0.0, 0.0)
    for _ in range(CORRECTORS if is_precise(at.x) else program.schur.correctors):
        candidate = newton.polished(newton.direction(to_centre - program.times(best.x, best.s, newton.s_inverse)))
        reach = newton.reach(candidate)
        if min(reach) < min(lengths):
            break
        best, lengths = candidate, reach
        if min(reach) > 1.1:
            break
    return _moved(at, best, lengths, boldness + (1 - boldness) * 0.6 * min(1.0, *lengths))


def centring_step(newton: Linearisation, mu: Number) -> Iterate:
    """Towards the feasible point with XS = mu*I. If one side has no interior, the other runs off along a ray."""
    step = newton.polished(newton.direction(newton.s_inverse * mu - newton.at.x))
    return _moved(newton.at, step, newton.reach(step), 0.8)


def _moved(at: Iterate, step: Iterate, reach: tuple[float, float], fraction: float) -> Iterate:
    x_length, s_length = (min(1.0, fraction * length) for length in reach)
    return Iterate(tidy(at.z + step.z * s_length), tidy(at.x + step.x * x_length), tidy(at.s + step.s * s_length))


def follow(program: Program, at: Iterate, deadline: float, mu: Number = None) -> Iterator[Iterate]:
    """The iterates after `at`, until the deadline or until the precision fails. With `mu`, they stay at that level."""

    def check_time() -> None:
        if monotonic() >= deadline:
            raise TimeoutError

    with suppress(NotDefinite, TimeoutError, np.linalg.LinAlgError):
        while True:
            with np.errstate(all="ignore"):
                newton = Linearisation(program, at, check_time)
                at = corrected_step(newton, 0.9) if mu is None else centring_step(newton, mu)
            if not is_precise(at.x) and not max(np.abs(at.x).max(), np.abs(at.s).max()) < 1e100:
                return
            yield at


def errors(program: Program, at: Iterate) -> tuple[float, float, float]:
    """The infeasibilities of z and of X, and the gap, relative to the data and to the value."""
    costs, moments = program.objective(at.z), program.adjoint(at.x)
    value = float(costs @ at.z)
    gap = max(float(at.gap()), abs(float(moments[0] - costs @ at.z)))
    unit = 2.0 ** -np.clip(exponent(program.objective_scale), -200, 200)
    primal, dual = (
        np.abs(a.astype(float)).max(initial=0.0) for a in (program.matrix(at.z) - at.s, moments[1:] + costs)
    )
    return float(primal), float(dual), float(gap / max(unit, abs(value)))


def improving(program: Program, iterates: Iterable[Iterate]) -> Iterator[tuple[Iterate, float]]:
    """The iterates with their greatest errors, for as long as one of the errors, or <X, S>, goes on falling."""
    marks, idle = np.full(4, np.inf), 0
    for at in iterates:
        primal, dual, gap = errors(program, at)
        yield at, (error := max(primal, dual, gap))
        levels = np.maximum([primal, dual, gap], error / 1e8 if error > 1e-4 else error)
        levels = np.append(levels, max(float(at.gap()), min(error, 1.0)))
        fallen = levels < 0.7 * marks
        marks[fallen], idle = levels[fallen], 0 if fallen.any() else idle + 1
        if idle >= (PATIENCE if marks.max() > 1e-6 or is_precise(at.x) else 3):
            return
