"""Which method runs when, at what precision, and when to stop."""

from collections.abc import Sequence
from contextlib import suppress
from time import monotonic

import numpy as np
from flint import arb, ctx, fmpq

from ..._values.progress import advance
from ..interior_point.arithmetic import Array, NotDefinite, is_precise, largest, log2, precise
from ..interior_point.path import Iterate, Linearisation, corrected_step, warm_start
from ..interior_point.program import Program
from ..pencil import ExactSolution, Pencil
from .newton import newton_steps
from .rounding import Record
from .size import MOST_PRECISE_COORDINATES

WARM_MU, COLD_MU = 1e-4, 1e2
PATIENCE = 12
"""The steps that may pass without a gain of one bit."""

# Errors, as exponents of 2.
USEFUL_ERROR = -12
LAST_DOUBLE_ERROR = -27
NEWTON_RETRIES = (-45, -70)
"""Where Newton's method is tried again, since the ranks may have become clear."""


class Finished(Exception):
    """The accuracy or the deadline has been reached."""


class Refinement:
    """One run. Errors and accuracies are in the program's scale, as exponents of 2."""

    def __init__(self, pencil: Pencil, epsilon: fmpq, deadline: float | None) -> None:
        self.program, self.epsilon, self.deadline = Program.of(pencil), epsilon, deadline
        self.record = Record(self.program, pencil)
        self.goal = min(-1.0, log2(arb(epsilon / self.program.objective_scale)))
        self.unrounded: dict[str, tuple[Array, Array, float]] = {}
        """Each method's best z and X, and the accuracy at which they can be rounded."""

    def run(self, point: Array, grams: Sequence[Array]) -> ExactSolution:
        with ctx.workprec(256), np.errstate(all="ignore"):
            z = np.nan_to_num(np.asarray(point, dtype=float)).clip(-1, 1)
            x = np.nan_to_num(self.program.scaled_grams(grams)).clip(-1e30, 1e30)
            with suppress(Finished):
                self._search(z, x)
            for z, x, accuracy in sorted(self.unrounded.values(), key=lambda candidate: candidate[2]):
                if not self.record.within(self.epsilon):
                    self.record.offer(z, x, min(0.0, accuracy))
        return self.record.solution()

    def _search(self, z: Array, x: Array) -> None:
        program = self.program
        if self.record.within(self.epsilon):
            return
        if (interior := self.record.pencil.interior) is not None:
            self.record.consider_anchor(precise(np.array(list(map(arb, interior)), dtype=object)))
        stacks = program.stacks(x) + program.stacks(program.matrix(z))
        outside = max(0.0, *(-float(np.linalg.eigvalsh(stack).min()) for stack in stacks))
        given = log2(program.error(z, x))
        self._keep("given", z, x, max(given + 1, log2(outside) - self.record.tolerance(0)))
        at, error = self._follow_in_doubles(warm_start(program, z, x, max(WARM_MU, 2 ** min(given, 16) / 1000)))
        if error > USEFUL_ERROR:
            cold = self._follow_in_doubles(warm_start(program, 0 * z, 0 * x, COLD_MU))
            at, error = min((at, error), cold, key=lambda attempt: attempt[1])
        self._try_newton(at)
        if program.dimension <= MOST_PRECISE_COORDINATES:
            self._follow_precisely(at.made_precise())

    def _follow_in_doubles(self, at: Iterate) -> tuple[Iterate, float]:
        """The best iterate, and its error."""
        best, mark, idle = (at, np.inf), np.inf, 0
        while best[1] > LAST_DOUBLE_ERROR and idle < (PATIENCE if mark > USEFUL_ERROR else 3):
            try:
                at = corrected_step(Linearisation(self.program, at, self._check_time))
            except NotDefinite:
                break
            error = self._note(at)
            best = (at, error) if error < best[1] else best
            mark, idle = (error, 0) if error < mark - 1 else (mark, idle + 1)
        return best

    def _follow_precisely(self, at: Iterate) -> None:
        retries, mark, idle, spare = list(NEWTON_RETRIES), np.inf, 0, 48
        while idle < PATIENCE and mark > self.goal - 16:
            # The Schur complement's condition number is about 1 / mu^2.
            with ctx.workprec(spare + 2 * max(32, int(-log2(at.gap() / self.program.order)))):
                try:
                    at = corrected_step(Linearisation(self.program, at, self._check_time))
                except NotDefinite:
                    idle, spare = idle + PATIENCE // 4, 2 * spare
                    continue
                error = self._note(at)
            mark, idle, spare = (error, 0, spare) if error < mark - 1 else (mark, idle + 1, spare + 16)
            if retries and error < retries[0]:
                del retries[0]
                self._try_newton(at)

    def _note(self, at: Iterate) -> float:
        """Take in an iterate of the path, and give its error."""
        program = self.program
        infeasibility = largest(program.matrix(at.z) - at.s)
        error = max(log2(program.error(at.z, at.x)), log2(at.gap()), log2(infeasibility))
        if self.record.anchor is None or not is_precise(at.z):
            self.record.consider_anchor(at.z)
        self._keep("path", at.z, at.x, error + 1)
        return error

    def _try_newton(self, start: Iterate) -> None:
        tolerance = self.record.tolerance(self.goal) - log2(self.program.order) - 8
        with ctx.workprec(96 - int(tolerance)):
            for z, x, residual in newton_steps(self.program, start.z, start.x, self._check_time):
                accuracy = log2(residual) + self.goal - tolerance
                self._keep("newton", z, x, accuracy)
                if accuracy < self.goal - 16:
                    return  # It has converged, but to matrices that are not PSD.

    def _keep(self, method: str, z: Array, x: Array, accuracy: float) -> None:
        record = self.record
        if accuracy <= self.goal:
            record.offer(z, x, self.goal)
            # With no point inside the body by now, it is taken to have none, and the bound is all there is to find.
            thin = record.anchor is None and method != "given"
            if record.within(self.epsilon) or (thin and record.bound_is_tight(z, self.goal)):
                raise Finished
        elif accuracy < (self.unrounded[method][2] if method in self.unrounded else np.inf):
            self.unrounded[method] = (z, x, accuracy)
            advance(f"{max(0, -accuracy):.0f} of {-self.goal:.0f} bits")

    def _check_time(self) -> None:
        if self.deadline is not None and monotonic() >= self.deadline:
            raise Finished
