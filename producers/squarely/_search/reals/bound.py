"""Bracketing an optimum between a proved bound and an exact solution."""

from contextlib import suppress

import numpy as np
from attrs import evolve
from flint import fmpq

from ..._values.decimals import at_most, magnitude
from ..._values.kernel import ONE, Bound, Infeasible, Objective, Optimum, Point, Solution, Unbounded
from ..._values.problem import Problem
from ..._values.progress import remark, stage
from ..._values.result import Result, amended
from ..outcomes import Evidenced, conclude
from ..settings import Settings
from .algebra.system import Form, Place, RealSystem, Side, rational
from .answers import account, in_doubles, point_fact, scope_of, within_degree
from .points.best import Incumbent, best_solution
from .points.curves import FAR, falling_curve
from .points.descent import Floats, survey
from .proofs.argument import Argument, Ratio, StepWriter
from .proofs.estimates import relaxed
from .proofs.prover import FIRST_BUDGET, Disproved, Prover, Scope, budgets
from .prove import MOST_EFFORT

TIGHT_BUDGET = 4
"""Once the gap is closed, a proof of the exact optimum may cost so many times as much."""


@in_doubles()
def search_bound(problem: Problem, objective: Objective, epsilon: fmpq | None, settings: Settings) -> Result:
    system, scope = RealSystem.of(problem), scope_of(settings)
    sign = ONE if objective.sense == "min" else -ONE
    bracket = Enclosure(system, sign * system.form(objective.polynomial), epsilon, scope)
    bracket.narrow()
    return _reported(problem, objective, bracket, sign)


class Enclosure:
    """Of the infimum of f: `best` is a solution, and `proof` shows that f is at least `lower`.

    `seen` is the least value in doubles, where the rows hold to rounding error. It may have no exact solution near it.
    """

    def __init__(self, system: RealSystem, f: Form, epsilon: fmpq | None, scope: Scope) -> None:
        self.system, self.f, self.epsilon, self.scope = system, f, epsilon, scope
        self.best: Incumbent | None = None
        self.lower: fmpq | None = None
        self.proof: Argument | Ratio | None = None
        self.curve: list[Place] | None = None
        self.refutation: Argument | Ratio | None = None
        self.provers: dict[fmpq | None, Prover] = {}
        self.estimated: set[object] = set()
        self.minima: Floats | None = None
        self.seen: fmpq | None = None

    def allowed(self, value: fmpq) -> fmpq:
        return self.epsilon or max(ONE, abs(value)) / 10**5

    def is_closed(self) -> bool:
        return (
            self.best is not None
            and self.lower is not None
            and self.best.value - self.lower <= self.allowed(self.lower)
        )

    def narrow(self) -> None:
        self._explore(0)
        for effort, budget in enumerate(budgets(self.scope), 1):
            if self.curve:
                return
            try:
                if self._advance(budget):
                    return
                if effort <= MOST_EFFORT:
                    self._explore(effort)
                elif all(prover.exhausted for prover in self._provers()):
                    return
            except Disproved as found:
                self._offer(Incumbent(found.place, self.f(*found.place), None))
                self._explore(0, np.array([found.place], float))

    def _explore(self, effort: int, hints: Floats | None = None) -> None:
        with stage("looking for a good solution"):
            # The constant keeps a form from being searched on the sphere alone.
            found = survey(self.system, self.f + self.system.is_cone(self.f), self.scope.deadline, effort, hints)
            for x in found.minima[found.landscape.feasible(found.minima, 1e-11)][:1] if len(found.minima) else ():
                value = self.f(*map(rational, x))
                if self.seen is None or value < self.seen - self.allowed(value) / 8:
                    self.seen = value
            best = best_solution(self.system, self.f, found, self.allowed(0 * ONE) / 16, self.scope.deadline)
            if best and self._offer(best):
                self.minima = found.minima[:8]
            if best and (effort == 1 or np.abs(found.minima[:1]).max(initial=0) > FAR):
                self.curve = self.curve or falling_curve(self.system, self.f, found, best.place, self.scope.deadline)

    def _offer(self, best: Incumbent) -> bool:
        better = self.best is None or best.value < self.best.value - (
            0 if best.optimum else self.allowed(best.value) / 8
        )
        self.best = best if better else self.best
        return better

    def _prover(self, level: fmpq | None) -> Prover:
        """For f >= level, or with no level for infeasibility."""
        if level not in self.provers:
            goal = self.system.ring.constant(-1) if level is None else self.f - level
            found = survey(self.system, goal, self.scope.deadline, hints=self.minima)
            self.provers[level] = Prover(self.system, Side(goal, ">="), self.scope, found=found)
        return self.provers[level]

    def _below(self, value: fmpq, margin: fmpq) -> fmpq:
        """A short decimal, between one margin and 1.2 margins below the value."""
        grid = fmpq(10) ** magnitude(margin / 5)
        return ((value - margin) / grid).floor() * grid

    def _levels(self) -> list[fmpq | None]:
        """The exact optimum if there is a guess at it, and a level within the gap that is allowed."""
        if self.best is None or self._out_of_reach():
            return [None] if self.seen is None else [self._below(self.seen, self.allowed(self.seen) * 3 / 4)]
        loose = self._below(self.best.value, self.allowed(self.best.value) * 3 / 4)
        return [level for level in (self.best.optimum, loose) if level is not None]

    def _out_of_reach(self) -> bool:
        """Whether no exact solution was found that is about as good as the best point in doubles."""
        if self.seen is None:
            return False
        return self.best is None or self.best.value - self.seen > max(self.allowed(self.seen), abs(self.seen) / 10**8)

    def _provers(self) -> list[Prover]:
        return [self._prover(level) for level in self._levels()]

    def _record(self, level: fmpq, proof: Argument | Ratio | None) -> bool:
        if proof and (self.lower is None or level > self.lower):
            self.lower, self.proof = level, proof
        return proof is not None

    def _advance(self, budget: float) -> bool:
        """Whether the search is over."""
        levels = self._levels()
        for level in levels:
            if level is None:
                self.refutation = self._prover(None).advance(budget)
            elif self._record(level, self._prover(level).advance(budget)):
                if self._out_of_reach():
                    return True
                break
        if self.refutation:
            return True
        if not self.is_closed():
            self._relax(budget)
        if self.is_closed() and (exact := levels[0]) is not None and len(levels) > 1 and self.lower != exact:
            self._record(exact, self._prover(exact).advance(TIGHT_BUDGET * max(budget, 2 * FIRST_BUDGET)))
        return self.is_closed() or (self.best is None and self.lower is not None and budget > 16 * FIRST_BUDGET)

    def _relax(self, budget: float) -> None:
        """The relaxation's own optimum is a bound to fall back on, and its moments point to a better solution."""
        level = self._levels()[-1]
        level = self._floating_level() if level is None else level
        prover = self._prover(level)
        shape = prover.richest(budget)
        if shape is None or shape in self.estimated or self.scope.expired():
            return
        self.estimated.add(shape)
        estimate = relaxed(prover.model, shape, self.scope.deadline)
        if estimate is None:
            return
        value = level - rational(estimate[0])
        remark(f"the relaxation of {shape} has about the value {float(value):.10g}, up to the objective's sign")
        self._explore(0, estimate[1][None])
        for digits in (9, 6, 4, 2):
            target = self._below(value, max(max(ONE, abs(value)) / 10**digits, self.allowed(value) / 4))
            if self.lower is not None and target <= self.lower:
                return
            with suppress(Disproved):
                if self._record(target, self._prover(target).attempt(shape)):
                    return

    def _floating_level(self) -> fmpq:
        minima = survey(self.system, self.f, self.scope.deadline).minima
        return ONE + (self.f(*map(rational, minima[0])).ceil() if len(minima) else 1000)


def _reported(problem: Problem, objective: Objective, bracket: Enclosure, sign: fmpq) -> Result:
    system, scope, best, lower = bracket.system, bracket.scope, bracket.best, bracket.lower
    writer, claims = StepWriter(system, scope.limits), list[Evidenced]()
    if bracket.curve:
        points = [Point(system.point(place)) for place in bracket.curve]
        return conclude(problem, [(Unbounded(True), points)], [], scope.limits)
    if bracket.refutation:
        claims.append((Infeasible(True), [writer.conclusion(bracket.refutation)]))
        return within_degree(conclude(problem, claims, writer.steps, scope.limits), scope)
    pieces = [writer.conclusion(bracket.proof, bound=True)] if bracket.proof else []
    if lower is not None:
        claims.append((Bound(sign * lower), pieces))
    if best is not None:
        point = Point(system.point(best.place))
        attained = Solution(objective.polynomial, sign * best.value), [point]
        claims.append((Optimum(sign * best.value), [*pieces, point]) if lower == best.value else attained)
    result = within_degree(conclude(problem, claims, writer.steps, scope.limits), scope) if claims else None
    if result is not None and not result:
        return result
    result = result or Result("not-found", notes=problem.notes)
    if best is not None:
        gap = None if lower is None else best.value - lower
        result = amended(result, point=point_fact(system, best.place), solution_value=sign * best.value, gap=gap)
    if bracket.is_closed():
        return result
    if lower is None:
        far = best is not None and any(abs(x) > int(FAR) for x in best.place)
        hint = ", and the best points lie far out, so the objective may be unbounded" * far
        reason = f"undecided: no bound was found{hint}. {account(scope)}"
        return amended(evolve(result, verdict="not-found"), reason=reason)
    reached = "no exact solution was found" if best is None else f"the gap is {at_most(best.value - lower)}"
    if bracket.epsilon is None:
        wide = f", wider than the default of {at_most(bracket.allowed(lower))}" if best else ""
        return amended(result, reached + wide)
    reason = f"{reached}, but a gap of {at_most(bracket.epsilon)} was asked for. {account(scope)}"
    return amended(evolve(result, verdict="not-found"), reason=reason)
