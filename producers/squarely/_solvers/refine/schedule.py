"""Which method runs when, at what precision, and when to stop."""

from collections.abc import Sequence
from contextlib import suppress
from time import monotonic

import numpy as np
from flint import arb, ctx, fmpq

from ..._progress import advance
from ..pencil import ExactSolution, Pencil
from .arithmetic import Array, NotDefinite, is_precise, largest, log2
from .newton import newton_steps
from .path import Iterate, next_iterate, warm_start
from .program import Program
from .rounding import Record
from .size import MOST_PRECISE_COORDINATES

FIRST_MU = 1e-4
LAST_DOUBLE_ERROR = -27
NEWTON_RETRIES = (-45, -70)
"""Errors, as exponents of 2, at which Newton's method is tried again: the ranks may be clearer there."""

PATIENCE = 12
"""The steps that may pass without a gain of one bit."""


class Finished(Exception):
    """The accuracy or the deadline has been reached."""


class Refinement:
    """One run. Errors and accuracies are in the program's scale, as exponents of 2."""

    def __init__(self, pencil: Pencil, epsilon: fmpq, deadline: float | None) -> None:
        self.program, self.epsilon, self.deadline = Program(pencil), epsilon, deadline
        self.record = Record(self.program)
        self.goal = min(-1.0, log2(arb(epsilon / self.program.objective_scale)))
        self.unrounded: dict[str, tuple[Array, Array, float]] = {}
        """Each method's best z and X, and the accuracy at which they can be rounded."""

    def run(self, point: Array, grams: Sequence[Array]) -> ExactSolution:
        program = self.program
        z, x = np.nan_to_num(np.asarray(point, dtype=float)).clip(-1, 1), np.nan_to_num(program.scaled_grams(grams))
        with ctx.workprec(256), np.errstate(all="ignore"), suppress(Finished):
            if (interior := program.interior()) is not None:
                self.record.consider_anchor(interior)
            given = max(log2(program.error(z, x)), log2(self._negativity(z, x) * program.weight * 32))
            self.unrounded["given"] = (z, x, min(0.0, given))
            self._check_time()
            if not self.record.within(self.epsilon):
                self._follow_precisely(self._follow_in_doubles(warm_start(program, z, x, FIRST_MU)))
        for z, x, accuracy in self.unrounded.values():
            if not self.record.within(self.epsilon):
                self.record.offer(z, x, max(self.goal, accuracy))
        return self.record.solution()

    def _negativity(self, z: Array, x: Array) -> float:
        stacks = self.program.stacks(x) + self.program.stacks(self.program.matrix(z))
        return max(0.0, *(-float(np.linalg.eigvalsh(stack).min()) for stack in stacks))

    def _follow_in_doubles(self, at: Iterate) -> Iterate:
        """Returns a late iterate that is still well inside the cones."""
        best, error, least, idle = at, np.inf, np.inf, 0
        while error > LAST_DOUBLE_ERROR and idle < (PATIENCE if least > -12 else 2):
            try:
                at, _ = next_iterate(self.program, at, self._check_time)
                self.program.each(np.linalg.cholesky, at.x), self.program.each(np.linalg.cholesky, at.s)
            except (NotDefinite, np.linalg.LinAlgError):
                break
            error = self._note(at)
            best = at if error < least else best
            least, idle = (error, 0) if error < least - 1 else (least, idle + 1)
        self._try_newton(best)
        return best

    def _follow_precisely(self, at: Iterate) -> None:
        if self.program.dimension > MOST_PRECISE_COORDINATES:
            return
        at, retries = at.made_precise(), list(NEWTON_RETRIES)
        least, idle, spare = np.inf, 0, 64
        while idle < PATIENCE:
            # The Schur complement's condition number is about 1 / mu^2.
            with ctx.workprec(spare + 2 * max(32, int(-log2(at.gap() / self.program.order)))):
                try:
                    at, _ = next_iterate(self.program, at, self._check_time)
                except NotDefinite:
                    idle, spare = idle + PATIENCE // 4, 2 * spare
                    continue
                error = self._note(at)
            least, idle, spare = (error, 0, spare) if error < least - 1 else (least, idle + 1, spare + 16)
            if error < self.goal - 8:
                return  # The proof side is done, and the body is too thin for a point.
            if retries and error < retries[0]:
                del retries[0]
                self._try_newton(at)

    def _note(self, at: Iterate) -> float:
        """Take in an iterate of the path, and give its error."""
        program = self.program
        infeasibility = largest(program.matrix(at.z) - at.s)
        error = max(log2(program.error(at.z, at.x)), log2(at.gap()), log2(infeasibility))
        advance(f"{max(0, -error):.0f} of {-self.goal:.0f} bits")
        if DEBUG: print("path", is_precise(at.z), round(error, 1), round(log2(at.gap()), 1), round(monotonic() % 1000, 2))
        if self.record.anchor is None or not is_precise(at.z):
            self.record.consider_anchor(at.z)
        self._keep("path", at.z, at.x, error + 1)
        return error

    def _try_newton(self, start: Iterate) -> None:
        tolerance = self.record.tolerance(self.goal) - log2(self.program.order) - 8
        with ctx.workprec(64 - int(tolerance)):
            for z, x, residual in newton_steps(self.program, start.z, start.x, self._check_time):
                accuracy = max(self.goal - 64, log2(residual) + self.goal - tolerance)
                advance(f"{max(0, -accuracy):.0f} of {-self.goal:.0f} bits")
                if DEBUG: print("newton", round(log2(residual), 1), round(monotonic() % 1000, 2))
                self._keep("newton", z, x, accuracy)
                if accuracy < self.goal - 16:
                    return

    def _keep(self, method: str, z: Array, x: Array, accuracy: float) -> None:
        if accuracy <= self.goal:
            self.record.offer(z, x, self.goal)
            if self.record.within(self.epsilon):
                raise Finished
        elif method not in self.unrounded or accuracy < self.unrounded[method][2]:
            self.unrounded[method] = (z, x, accuracy)

    def _check_time(self) -> None:
        if self.deadline is not None and monotonic() >= self.deadline:
            raise Finished
DEBUG = False
