"""Which method runs when. Each answer is judged by the bracket that it would certify, never by its status."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property

import numpy as np

from .._values.errors import OverLimit
from .._values.progress import advance, remark, stage
from .alternating import Alternating, is_separable
from .first_order import FirstOrder
from .interior_point import solve_by_interior_point
from .memory import available_memory
from .repair import depth, feasible_gram, feasible_point
from .sdp import Array, FloatSolution, Sdp, centring
from .standard_form import constraint_count
from .symmetry import Reduction, reductions

MOST_ITERATIONS = 20_000
FIRST_EXCESS = 1e4
LEAST_REDUCED_SECONDS = 0.1
SOLVER_FAULTS = (ArithmeticError, ValueError, RuntimeError, MemoryError, np.linalg.LinAlgError)


class Best:
    """The best of each side so far. It starts from the empty proof, and from the interior point if there is one.

    `allowed` gives the gap that will do at a value. Without an interior point nothing can be made
    feasible, and `lower` is only the last answer's own value. `rounded` may give, from a point and the upper
    side, the value of another that is feasible exactly: `attained` is the best of those.
    """

    def __init__(
        self,
        sdp: Sdp,
        interior: Array | None,
        allowed: Callable[[float], float],
        rounded: Callable[[Array, float], float] | None = None,
    ) -> None:
        self.sdp, self.interior, self._allowed, self._rounded = sdp, interior, allowed, rounded
        self.attained = -math.inf
        self.gram, self.upper = feasible_gram(sdp, np.zeros(len(sdp.constant)))
        self.point = interior
        self.lower = -math.inf if interior is None else float(sdp.objective @ interior)
        self.faults: list[str] = []

    @property
    def allowed(self) -> float:
        return self._allowed(self.upper)

    @property
    def relative(self) -> float:
        return self.allowed / max(1.0, abs(self.upper))

    @property
    def excess(self) -> float:
        """The gap as a multiple of the allowed one. Three tenths of that is kept for rounding."""
        return min(abs(self.upper - self.lower), self.upper - self.attained) / max(0.7 * self.allowed, 1e-12)

    def offer(self, solution: FloatSolution) -> bool:
        """Keep what is better. False for an answer that is no use at all."""
        if not solution.finite():
            return False
        gram, upper = feasible_gram(self.sdp, solution.gram)
        if upper < self.upper:
            self.gram, self.upper = gram, upper
        point = solution.point
        if self.interior is not None:
            with suppress(np.linalg.LinAlgError):
                point = feasible_point(self.sdp, point, self.interior)
                if self.sdp.objective @ point > self.lower:
                    self.point, self.lower = point, float(self.sdp.objective @ point)
        else:
            self.point, self.lower = point, float(self.sdp.objective @ point)
        if self._rounded and self.excess > 1:
            self.attained = max(self.attained, self._rounded(solution.point, self.upper))
        advance(f"the gap is {self.excess:.2g} times the aim")
        return True


def interior_point_seconds(sdp: Sdp) -> float:
    """A rough forecast, infinite if the Schur complement would not fit in memory."""
    m = constraint_count(sdp)
    if 48 * m * m > available_memory():
        return math.inf
    orders, free = np.array(sdp.orders, float), m == len(sdp.objective)
    terms = np.diff(sdp.linear.indptr[sdp.starts]) * 1.0 if free else np.full(len(orders), 1.3 * m / len(orders))
    # In nanoseconds, a block's part of the Schur complement: entry by entry, or constraint by constraint.
    entries, touched = np.minimum(terms, np.diff(sdp.starts)), np.minimum(terms, m)
    paired = 8 * entries**2 + terms * (entries + touched)
    formed = touched * (orders**2 * 2 + 2 * terms) + np.minimum(2 * terms, touched * orders) * orders**2 / 20
    blocks = (np.minimum(paired, formed) + 3 * touched**2 + orders**3 + 150 * orders**2 + 1e5)[orders > 1]
    return 18e-9 * (m**3 / 110 + 5 * m**2 + float(blocks.sum()) + 3e5 * len(set(sdp.orders)))


def iteration_seconds(sdp: Sdp) -> float:
    return sum(order**3 / 4e9 + order**2 / 1e7 for order in sdp.orders) + sdp.linear.nnz / 1e8 + 5e-6


def solve(best: Best, method: str, deadline: float) -> None:
    """Improve `best` until its gap will do, the methods are spent, or the deadline comes.

    By default the first-order method gets a part of the time that the interior-point method would
    take, which then runs if it is still needed. If that stalls too, the first-order method goes on.
    """
    sdp = best.sdp
    forecast = interior_point_seconds(sdp)
    if method != "first-order" and forecast > LEAST_REDUCED_SECONDS and best.excess > 1:
        _by_symmetry(best, forecast if method != "auto" else min(forecast, 2000 * iteration_seconds(sdp)), deadline)
    if best.excess <= 1:
        return
    if method == "interior-point" and forecast == math.inf:
        raise OverLimit(
            f"the interior-point method needs a dense matrix of order {constraint_count(sdp):,}, "
            "which does not fit in memory; use --method first-order"
        )
    # Localizing blocks, dense rows above all, tend to stall the first-order method.
    trial = min(MOST_ITERATIONS, forecast / (3 if len(sdp.orders) == 1 else 10) / iteration_seconds(sdp))
    plans: dict[str, list[int | None]] = {
        "auto": [int(trial) if trial > 250 else 0, None, MOST_ITERATIONS // 8],
        "first-order": [5 * MOST_ITERATIONS],
        "interior-point": [None],
    }
    first_order = _FirstOrderRuns(best, deadline)
    for iterations in plans[method]:
        if best.excess <= 1 or time.monotonic() >= deadline or not len(sdp.objective):
            return
        name = "interior-point" if iterations is None else "first-order"
        try:
            with stage(f"solving, {name}"):
                if iterations != 0:
                    remark(f"solving by the {name} method")
                if iterations is not None:
                    first_order.advance(iterations)
                elif forecast < math.inf:
                    _interior_point(best, deadline)
        except SOLVER_FAULTS as fault:
            best.faults.append(f"the {name} solver failed: {fault!r}")


def deepest(sdp: Sdp, allowed: Callable[[float], float], method: str, deadline: float) -> Best:
    """Maximise the least eigenvalue of the blocks, which is the answer's last coordinate."""
    origin = np.zeros(len(sdp.objective))
    best = Best(centring(sdp), np.append(origin, depth(sdp, origin) - 1), allowed)
    solve(best, method, deadline)
    return best


def _remaining(deadline: float) -> float:
    return min(1e9, max(1e-3, deadline - time.monotonic()))


def _by_symmetry(best: Best, seconds: float, deadline: float) -> None:
    """Solve the smallest reduced program, if it is forecast to take less than `seconds`."""
    if time.monotonic() >= deadline or not len(best.sdp.objective):
        return
    with stage("solving, by symmetry"), suppress(*SOLVER_FAULTS):
        found = [(interior_point_seconds(reduction.sdp), reduction) for reduction in reductions(best.sdp)]
        if not found or (chosen := min(found, key=lambda pair: pair[0]))[0] >= seconds:
            remark("symmetry: " + ("some, but too little to pay" if found else "none of use"))
            return
        small, whole = chosen[1].sdp, best.sdp
        remark(
            f"symmetry: {len(whole.objective):,} moments fall into {len(small.objective):,} classes; "
            f"the largest of {len(small.orders):,} blocks has order {max(small.orders):,}, from {max(whole.orders):,}"
        )
        _interior_point(best, deadline, chosen[1])


def _interior_point(best: Best, deadline: float, reduction: Reduction | None = None) -> None:
    for tolerance in (max(1e-10, min(2e-6, best.relative / 5)), max(1e-11, min(1e-8, best.relative / 1000))):
        solution = solve_by_interior_point(reduction.sdp if reduction else best.sdp, tolerance, _remaining(deadline))
        if not best.offer(reduction.lift(solution) if reduction else solution):
            raise ValueError("its answer is not finite")
        if best.excess <= 1 or best.interior is None or tolerance <= 1e-10 or time.monotonic() >= deadline:
            return


class _FirstOrderRuns:
    """Runs at falling tolerances, each aimed just inside the cones once the traces are known."""

    def __init__(self, best: Best, deadline: float) -> None:
        self.best, self.deadline = best, deadline
        self.solver: FirstOrder | Alternating | None = None
        self.tolerance = 1e-3
        self.share = 0.2

    def advance(self, iterations: int) -> None:
        """That many, or a few times more while the gap is closing quickly."""
        best = self.best
        if not iterations:
            return
        solver = self.solver = self.solver or (Alternating if is_separable(best.sdp) else FirstOrder)(best.sdp)
        end, most = solver.iterations + iterations, solver.iterations + 4 * iterations
        while solver.iterations < end and self.tolerance > 1e-13 and time.monotonic() < self.deadline:
            start, before = solver.iterations, best.excess
            solution, met = solver.run(
                self.tolerance, min(end - start, max(400, start // 2)), _remaining(self.deadline)
            )
            if not best.offer(solution):
                raise ValueError("its answer is not finite")
            if best.interior is None and not met:
                best.lower = -math.inf
            if best.excess <= 1:
                return
            if met:
                self.tolerance /= min(30.0, max(2.0, best.excess))
            if solver.iterations > start and before < 4 and best.excess > 0.9 * before:
                # It has converged, and the margins themselves cost too much.
                self.share /= 2
            if met or best.excess < 4:
                self._aim(solver, solution)
            if solver.iterations >= end and best.excess < before < math.inf:
                # At the rate so far, would it be done sooner than the next method?
                needed = solver.iterations * math.log(best.excess) / math.log(max(1.01, FIRST_EXCESS / best.excess))
                end = min(most, solver.iterations + int(needed) + 50) if solver.iterations + needed < most else end

    def _aim(self, solver: FirstOrder | Alternating, solution: FloatSolution) -> None:
        """A margin on one side costs itself times the trace of the other side."""
        best, sdp = self.best, self.best.sdp
        cost = best.allowed * self.share
        moment_trace = (sdp.identity * sdp.entries(solution.point))[sdp.span(0)].sum()
        solver.aim_inside(
            min(cost / max(1e-9, float(sdp.identity @ solution.gram)), self._room), cost / max(1.0, float(moment_trace))
        )

    @cached_property
    def _room(self) -> float:
        return 0.0 if self.best.interior is None else depth(self.best.sdp, self.best.interior) / 2
