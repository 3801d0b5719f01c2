"""Both sides of one objective over a relaxation, exactly, by the chosen method."""

import math
import time
from collections.abc import Sequence

import numpy as np
from attrs import frozen
from flint import fmpq

from ..._exact.residual import residual_squares
from ..._exact.rounding import rational
from ..._formats.text import read_text
from ..._solvers.pencil import ExactSolution
from ..._solvers.schedule import Best, solve
from ..._solvers.sdp import Array
from ..._solvers.sdpa import read_solution
from ..._solvers.threads import LARGEST_SERIAL_EIGENPROBLEM, serial_if
from ..._values.cube import Poly, value_at
from ..._values.errors import OverLimit
from ..._values.kernel import ONE, ZERO
from ..._values.progress import stage
from ..settings import Settings
from .gaps import TIMED_OUT, Allowed, default_gap, spacing
from .model.model import Model, build_model
from .proof import Proof, Square
from .refutation import Refutation
from .relaxation import Relaxation
from .rounding import rounded_point, rounded_proof
from .solution import good_solution

FINEST_FLOAT_GAP = 1e-8
LARGEST_REFINED_UNASKED = 500


@frozen
class Sides:
    """`point` is exactly feasible. `guide` is a point that need not be, good only for rounding to 0/1."""

    model: Model
    proof: Proof
    point: Sequence[fmpq] | None
    guide: Sequence[float] | None
    notes: tuple[str, ...] = ()

    def within(self, allowed: Allowed) -> bool:
        return self.point is not None and self.proof.bound - self.model.value(self.point) <= allowed(self.proof.bound)


def optimise(relaxation: Relaxation, objective: Poly, allowed: Allowed, settings: Settings) -> Sides | Refutation:
    """Maximise. A bound below the objective's least value on the cube is returned as a refutation."""
    model = build_model(relaxation.space, relaxation.blocks, objective, relaxation.interior)
    if settings.method == "ellipsoid":
        from ..._solvers.ellipsoid import solve_by_ellipsoid

        sides = _from_exact(model, solve_by_ellipsoid(model.pencil, allowed(ZERO) / model.scale * 9 / 10))
    elif not model.form:
        sides = Sides(model, Proof(model, ()), relaxation.interior, _floats(relaxation.interior))
    else:
        with serial_if(len(model.blocks[0].basis) <= LARGEST_SERIAL_EIGENPROBLEM):
            sides = _numeric(model, allowed, settings)
    constant = sides.proof.bound - objective.get(0, ZERO) + sum(abs(c) for mask, c in objective.items() if mask)
    if constant >= 0:
        return sides
    derivations, step = relaxation.space.derivations, sides.proof.step(sides.proof.bound)
    terms = derivations.squares([(ONE, {0: ONE})], steps=(step,)) + derivations.squares(residual_squares(objective)[1])
    return Refutation(derivations, derivations.add({0: constant}, terms), constant)


def _floats(point: Sequence[fmpq] | None) -> list[float] | None:
    return None if point is None else list(map(float, point))


def _from_exact(model: Model, solution: ExactSolution, *notes: str) -> Sides:
    squares = [
        Square(block, np.array([list(map(int, row)) for row in gram.rows], object), int(gram.denominator))
        for block, gram in zip(model.blocks, solution.grams, strict=True)
    ]
    return Sides(model, Proof(model, squares), solution.point, _floats(solution.point), notes)


class _Tight:
    """Where the relaxation is tight, a 0/1 solution is a better point than any that a solver comes near."""

    def __init__(self, model: Model, deadline: float) -> None:
        self._model, self._deadline, self._tries = model, deadline, 3
        self._unit = spacing(model.form)
        self.point: list[fmpq] | None = None

    def value(self, guide: Array, upper: float) -> float:
        """It is sought only while the upper side lies just above a value that a solution can have."""
        model, steps = self._model, rational(upper) / self._unit
        if self._tries and steps - steps.floor() < fmpq(1, 50):
            self._tries -= 1
            enough = model.offset + model.scale * self._unit * (steps.floor() - 1)
            support = good_solution(model.space, model.objective, guide.tolist(), enough, self._deadline)
            if support is not None and value_at(model.objective, support) > enough:
                self._tries, self.point = 0, model.space.quotient.point(support)
        return -math.inf if self.point is None else float((model.value(self.point) - model.offset) / model.scale)


def _numeric(model: Model, allowed: Allowed, settings: Settings) -> Sides:
    def float_gap(value: float) -> float:
        gap = allowed(model.offset + model.scale * rational(value)) / model.scale
        return max(float(min(gap, fmpq(10**6))), FINEST_FLOAT_GAP * max(1.0, abs(value)))

    sdp, interior = model.sdp, _floats(model.interior)
    tight = _Tight(model, settings.deadline)
    best = Best(sdp, None if interior is None else np.array(interior), float_gap, tight.value)
    if settings.solution is None:
        solve(best, settings.method, settings.deadline)
    else:
        best.offer(read_solution(sdp, read_text(settings.solution, settings.limits), str(settings.solution)))
    with stage("making the solution exact"):
        allowance = max(best.allowed, best.excess * 0.7 * best.allowed if math.isfinite(best.excess) else 0) / 10
        point = model.interior
        if best.interior is not None and best.attained > best.lower and best.excess <= 1 and tight.point:
            point = tight.point
        elif best.point is not None and best.interior is not None:
            point = rounded_point(sdp, best.point, best.interior, allowance) or point
        guide = None if best.point is None else best.point.tolist()
        timed_out = time.monotonic() >= settings.deadline and best.excess > 1
        notes = (*best.faults, *([TIMED_OUT] if timed_out else []))
        sides = Sides(model, rounded_proof(model, best.gram, allowance), point, guide, notes)
    if best.point is None or point is None or sides.within(allowed) or time.monotonic() >= settings.deadline:
        return sides
    if allowed is default_gap and (settings.solution or model.dimension > LARGEST_REFINED_UNASKED):
        return sides
    return _refined(sides, best, allowed(sides.proof.bound) / model.scale * 9 / 10, settings)


def _refined(sides: Sides, best: Best, epsilon: fmpq, settings: Settings) -> Sides:
    """Go on in multiprecision, and keep the better of each side."""
    from ..._solvers.refine import refine

    model, sdp = sides.model, best.sdp
    grams = [sdp.matrix(best.gram, block) for block in range(len(sdp.orders))]
    deadline = settings.deadline if settings.time_limit else None
    try:
        finer = _from_exact(model, refine(model.pencil, np.array(sides.guide), grams, epsilon, deadline))
    except OverLimit as refusal:
        return Sides(model, sides.proof, sides.point, sides.guide, (*sides.notes, str(refusal)))
    point = max((point for point in (finer.point, sides.point) if point is not None), key=model.value)
    return Sides(model, min(finer.proof, sides.proof, key=lambda proof: proof.bound), point, sides.guide, sides.notes)
