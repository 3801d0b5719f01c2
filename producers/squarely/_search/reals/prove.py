"""Deciding an inequality, an equation or infeasibility: by a counterexample, which is cheap, or else by a proof."""

from collections.abc import Sequence

from flint import fmpq

from ..._values.errors import Malformed
from ..._values.kernel import ONE, AnyClaim, Equations, Inequality, Infeasible, Row, affine
from ..._values.problem import Problem
from ..._values.progress import stage
from ..._values.result import Result
from ..outcomes import conclude, difference_named
from ..settings import Settings
from .algebra.system import RealSystem, Side, degree_of
from .answers import account, false_at, in_doubles, scope_of, spelled, within_degree
from .points.counterexamples import negative_points
from .points.descent import survey
from .proofs.argument import Argument, Ratio, StepWriter
from .proofs.prover import FIRST_BUDGET, Disproved, Prover, Scope, budgets

MOST_EFFORT = 4
"""Of the rounds of further starts for a counterexample."""


def search_proof(problem: Problem, goal: Row, epsilon: fmpq, settings: Settings) -> Result:
    """`verified`; `rejected`, with a counterexample; or `not-found`."""
    if goal.relation == "=" and epsilon:
        raise Malformed("epsilon goes with an inequality, not with an equation")
    system, scope, p = RealSystem.of(problem), scope_of(settings), affine(ONE, goal.polynomial, epsilon)
    form = system.form(p)
    goals = [Side(form, ">="), Side(-form, ">=")] if goal.relation == "=" else [Side(form, goal.relation)]
    claim = Equations([p]) if goal.relation == "=" else Inequality(p, goal.relation == ">")
    try:
        return _decided(problem, system, claim, goals, scope)
    except Disproved as found:
        name = difference_named(p)
        return false_at(problem, system, p, found.place, f"{name} is {form(*found.place)}", scope)


def search_refutation(problem: Problem, settings: Settings) -> Result:
    """As `search_proof`. It gives up soon if the rows hold to rounding error at a point that cannot be made exact."""
    system, scope = RealSystem.of(problem), scope_of(settings)
    try:
        return _decided(problem, system, Infeasible(True), [Side(system.ring.constant(-1), ">=")], scope)
    except Disproved as found:
        return false_at(problem, system, {}, found.place, "the rows have a solution", scope)


@in_doubles()
def _decided(problem: Problem, system: RealSystem, claim: AnyClaim, goals: Sequence[Side], scope: Scope) -> Result:
    with stage("looking for a counterexample"):
        provers = [Prover(system, goal, scope) for goal in goals]
        for prover in provers:
            prover.refute(prover.found)
    writer, pieces = StepWriter(system, scope.limits), []
    for prover in provers:
        proof = _proved(prover)
        if proof is None:
            return Result("not-found", {"reason": _reason(prover)}, notes=problem.notes)
        pieces.append(writer.conclusion(proof))
    return within_degree(conclude(problem, [(claim, pieces)], writer.steps, scope.limits), scope)


def _proved(prover: Prover) -> Argument | Ratio | None:
    """As the budget for proofs grows, so does the effort for a counterexample."""
    scope, effort = prover.scope, 0
    seems_false = len(negative_points(prover.system, prover.found)) > 0
    for budget in budgets(scope):
        if proof := prover.advance(budget):
            return proof
        over = prover.exhausted or (seems_false and budget > FIRST_BUDGET)
        while effort < (1 if seems_false else MOST_EFFORT) and (over or budget > FIRST_BUDGET * 3 ** (effort + 1)):
            effort += 1
            prover.refute(survey(prover.system, prover.goal.form, scope.deadline, effort))
        if over:
            break
    return None


def _reason(prover: Prover) -> str:
    if len(points := negative_points(prover.system, prover.found)):
        where = spelled(dict(zip(prover.system.names, (f"{value:.6g}" for value in points[0]), strict=True)))
        curved = any(side.relation == "=" and degree_of(side.form) > 1 for side in prover.system.sides)
        advice = "write each equation as two inequalities with a little room" if curved else "try a longer --time-limit"
        return f"undecided: it seems false near {where}, but no rational solution was found there: {advice}"
    advice = account(prover.scope)
    tight = ", or an --epsilon, as the claim is tight" if prover.scope.tried and prover.zeros else ""
    return f"undecided: neither a proof nor a counterexample was found. {advice}{tight}"
